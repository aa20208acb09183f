package sheet

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// Edit reads a file as [Read] does, lets change add rows and set cells, and
// replaces the file in one step. A missing file is created. Other calls of Edit
// on the file, in any process, wait meanwhile. On an error the file is left as it was.
//
// All that change does not touch keeps its bytes, and new cells are written in
// the file's encoding. A file that was all ASCII gets a byte-order mark with its
// first other character, since Excel needs one to read UTF-8.
func Edit(ctx context.Context, path string, columns []string, change func(*Table) error) error {
	failure := func(err error) error {
		// The cause is given alone, as the user does not know the lock or the draft that it may name.
		return fmt.Errorf("cannot write %s: %w", path, cmp.Or(errors.Unwrap(err), err))
	}
	target, err := followLinks(path)
	if err != nil {
		return failure(err)
	}
	unlock, err := lock(ctx, beside(target, "lock"))
	if err != nil {
		return failure(err)
	}
	defer unlock()
	old, info, err := readWritable(target)
	if err != nil {
		return failure(err)
	}
	table, err := Read(path, old, columns...)
	if err != nil {
		return err
	}
	if err := change(table); err != nil {
		return err
	}
	data, err := table.Bytes()
	if err == nil && !bytes.Equal(data, old) {
		err = replace(target, info, old, data)
	}
	if err != nil {
		return failure(err)
	}
	return nil
}

// followLinks returns the file that a path leads to, which need not exist.
func followLinks(path string) (string, error) {
	for {
		target, err := filepath.EvalSymlinks(path)
		if !errors.Is(err, fs.ErrNotExist) {
			return target, err
		}
		link, err := os.Readlink(path)
		if err != nil {
			return path, nil
		}
		if dir, _ := filepath.Split(path); !filepath.IsAbs(link) {
			link = dir + link
		}
		path = link
	}
}

// beside names a hidden file next to the target. The next edit removes one that a killed process left.
func beside(target, suffix string) string {
	dir, name := filepath.Split(target)
	return dir + "." + name + ".pqlc-" + suffix
}

const lockRetryDelay = 10 * time.Millisecond

// lock takes a lock that the system drops if the process dies.
func lock(ctx context.Context, path string) (unlock func(), err error) {
	for {
		file := flock.New(path, flock.SetPermissions(0o666))
		if _, err := file.TryLockContext(ctx, lockRetryDelay); err != nil {
			return nil, err
		}
		held, err := file.Stat()
		if err != nil {
			file.Close()
			return nil, err
		}
		// The holder before us removes the file, and a lock on a removed file keeps nobody out.
		if named, err := os.Stat(path); err == nil && os.SameFile(held, named) {
			return func() {
				err := os.Remove(path)
				file.Close()
				if err != nil { // Windows removes only a file that nobody has open
					os.Remove(path)
				}
			}, nil
		}
		file.Close()
	}
}

// readWritable refuses a file that is read-only or, on Windows, open in Excel.
// For a missing file it returns nothing.
func readWritable(path string) ([]byte, fs.FileInfo, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil, nil
	case err != nil:
		return nil, nil, err
	case !info.Mode().IsRegular():
		return nil, nil, errors.New("it is not a regular file")
	}
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(file)
	return data, info, err
}

// replace renames a draft over the target, unless that no longer holds the bytes old.
func replace(target string, info fs.FileInfo, old, data []byte) error {
	name := beside(target, "draft")
	os.Remove(name)
	draft, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(name)
	if info != nil {
		err = draft.Chmod(info.Mode().Perm())
	}
	if err == nil {
		_, err = draft.Write(data)
	}
	if err := cmp.Or(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	// A spreadsheet does not heed our lock.
	if now, _, err := readWritable(target); err != nil || !bytes.Equal(now, old) {
		return cmp.Or(err, errors.New("another program has just changed it; try again"))
	}
	return os.Rename(name, target)
}
