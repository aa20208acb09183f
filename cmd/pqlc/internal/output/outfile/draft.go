// Package outfile writes the files that output flags name. A file is replaced
// in one step or not at all, and a [Guard] keeps a slip of the hand from
// replacing a model, an input or a part of an index.
package outfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
)

// drafts has, as its keys, the names of the files that are being written.
var drafts sync.Map

// RemoveDrafts removes the files that are being written, for a process that is about to end.
func RemoveDrafts() {
	for name := range drafts.Range {
		os.Remove(name.(string))
	}
}

// Replace gives a file the contents that write produces. On an error it leaves the file as it was.
func Replace(path string, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		return writeThrough(path, write)
	}
	target := resolve(path)
	draft, err := os.OpenFile(filepath.Join(filepath.Dir(target), fmt.Sprintf(".pqlc-%x.tmp", rand.Uint64())), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return cannotWrite(path, err)
	}
	drafts.Store(draft.Name(), true)
	defer drafts.Delete(draft.Name())
	if old != nil {
		err = draft.Chmod(old.Mode().Perm())
	}
	if err == nil {
		err = write(draft)
	}
	if err = cmp.Or(err, draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), target)
	}
	if err == nil {
		return nil
	}
	os.Remove(draft.Name())
	// The user knows nothing of the draft, so its errors are given the file's name.
	if fault, ok := errors.AsType[*fs.PathError](err); ok && fault.Path == draft.Name() {
		return cannotWrite(path, fault)
	}
	if fault, ok := errors.AsType[*os.LinkError](err); ok {
		return cannotWrite(path, fault)
	}
	return err
}

// ReplaceWith is [Replace] for contents that are at hand.
func ReplaceWith(path string, data []byte) error {
	return Replace(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// writeThrough is for a device or a pipe, which must not be renamed over.
func writeThrough(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return cannotWrite(path, err)
	}
	return cmp.Or(write(file), file.Close())
}

func cannotWrite(path string, err error) error {
	return fmt.Errorf("cannot write %s: %w", path, cmp.Or(errors.Unwrap(err), err))
}

// resolve returns the absolute path without links. The end of the path need not exist.
func resolve(path string) string {
	if !filepath.IsAbs(path) {
		// Not filepath.Abs, which would drop "link/.." without following the link.
		if dir, err := os.Getwd(); err == nil && filepath.VolumeName(path) == "" {
			path = dir + string(filepath.Separator) + path
		}
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	dir, name := filepath.Split(path)
	if len(dir) <= len(filepath.VolumeName(dir))+1 {
		return filepath.Clean(path)
	}
	return filepath.Join(resolve(dir[:len(dir)-1]), name)
}
