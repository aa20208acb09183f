package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

// standardStream is the file name that stands for standard input or output.
const standardStream = "-"

// openInput opens a file or standard input, and returns what to call it in errors.
func openInput(c *console.Console, path string) (in io.ReadCloser, name string, err error) {
	if path == standardStream {
		return io.NopCloser(c.In), "stdin", nil
	}
	in, err = os.Open(path)
	return in, path, err
}

// maxQueryFile is one byte more than the longest query takes in UTF-16 with a byte-order mark.
const maxQueryFile = 2*grammar.MaxLength + 3

// readQueryFile returns the name and the decoded text of a query file.
func readQueryFile(c *console.Console, path string) (name, text string, err error) {
	in, name, err := openInput(c, path)
	if err != nil && looksLikeQuery(path) {
		return "", "", fmt.Errorf("%w; give a file that holds the query, or - for standard input", err)
	}
	if err != nil {
		return "", "", err
	}
	defer in.Close()
	data, err := io.ReadAll(io.LimitReader(in, maxQueryFile))
	if err != nil {
		return "", "", err
	}
	text, err = grammar.Decode(name, data)
	if err != nil && isPlan(data) {
		return "", "", fmt.Errorf(`%s is a plan, not a query file; "pqlc run" answers it`, name)
	}
	return name, text, err
}

// looksLikeQuery tells a query from a path, to explain a mix-up of arguments.
func looksLikeQuery(argument string) bool {
	return strings.ContainsAny(argument, `"*`) && strings.Contains(strings.ToUpper(argument), "SELECT")
}

func isPlan(data []byte) bool {
	_, err := ir.ReadPlan("", bytes.NewReader(data))
	return err == nil
}

// isStandardOutput reports whether the value of an -o flag means standard output.
func isStandardOutput(path string) bool { return path == "" || path == standardStream }

// writeDocument writes a text to the file of an -o flag.
func writeDocument(c *console.Console, path string, text []byte) error {
	if isStandardOutput(path) {
		c.Document(string(text))
		return nil
	}
	return replaceFile(path, text)
}

// replaceFile gives a file new contents, or on an error leaves it as it was.
func replaceFile(path string, data []byte) error {
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		return os.WriteFile(path, data, 0o666) // a device or a pipe must not be renamed over
	}
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	draft := filepath.Join(filepath.Dir(target), fmt.Sprintf(".pqlc-%x.tmp", rand.Uint64()))
	if err = writeDraft(draft, data, old); err == nil {
		err = os.Rename(draft, target)
	}
	if err != nil {
		os.Remove(draft)
		return fmt.Errorf("cannot write %s: %w", path, cmp.Or(errors.Unwrap(err), err))
	}
	return nil
}

// writeDraft writes a new file, with the permissions of old unless that is nil.
func writeDraft(path string, data []byte, old fs.FileInfo) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if old != nil {
		err = file.Chmod(old.Mode().Perm())
	}
	if err == nil {
		_, err = file.Write(data)
	}
	return cmp.Or(err, file.Sync(), file.Close())
}

// sameFile reports whether two paths name one existing file.
func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}
