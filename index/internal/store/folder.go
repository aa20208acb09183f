// Package store keeps segments in a folder, under a manifest that one atomic
// rename replaces. Readers take a [Snapshot] and no lock. A writer holds a
// [Transaction], and so the folder's lock. docs/internals/index-format.md has the layout.
package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index/internal/segment"
)

// A Folder is all that the store asks of a file system. Names have no
// separators, and methods may be called concurrently.
type Folder interface {
	// Path returns how messages refer to a file, or to the folder for "".
	Path(name string) string
	// Make creates the folder durably, unless it exists.
	Make() error
	List() ([]string, error)
	// Lock excludes other writers. It calls waiting once if it has to wait.
	Lock(ctx context.Context, waiting func()) (io.Closer, error)

	Read(name string) ([]byte, error)
	// Map returns a file's bytes, which outlive its removal.
	Map(name string) (Mapping, error)

	// Create fails if the file exists.
	Create(name string) (io.WriteCloser, error)
	// Sync makes a file's content durable, or the folder's entries for "".
	Sync(name string) error
	Rename(from, to string) error
	Remove(name string) error
}

// A Mapping is the bytes of a file, aligned to eight.
type Mapping interface {
	Bytes() []byte
	// Release takes the pages that were read out of resident memory.
	Release()
	Close() error
}

const (
	manifestName = "pqlc.manifest"
	stagedName   = "pqlc.manifest.new"
	lockName     = "pqlc.lock"
	idDigits     = 16
)

func tableName(id string, table segment.Table) string { return id + "." + table.String() + ".arrow" }

func isID(text string) bool {
	return len(text) == idDigits && strings.Trim(text, "0123456789abcdef") == ""
}

func isTableName(name string) bool {
	id, _, _ := strings.Cut(name, ".")
	if !isID(id) {
		return false
	}
	for table := range segment.Table(segment.TableCount) {
		if name == tableName(id, table) {
			return true
		}
	}
	return false
}

// Owns reports whether a file name is one that the store writes.
func Owns(name string) bool {
	return name == manifestName || name == stagedName || name == lockName || isTableName(name)
}

// Exists reports whether a folder has a manifest.
func Exists(folder Folder) bool {
	_, err := folder.Read(manifestName)
	return err == nil
}

// ErrNoIndex says that a folder is absent or has no manifest.
var ErrNoIndex = errors.New("there is no index")

func noIndex(folder Folder) error { return fmt.Errorf("%w in %s", ErrNoIndex, folder.Path("")) }

// A DamageError names a file of an index that cannot be used.
type DamageError struct {
	File string
	Err  error
}

func (e *DamageError) Error() string {
	return fmt.Sprintf("the index file %s is damaged: %v", e.File, e.Err)
}

func (e *DamageError) Unwrap() error { return e.Err }

// incidentalFiles is what file managers and version control leave in a folder that people think of as empty.
var incidentalFiles = []string{".DS_Store", "Thumbs.db", "desktop.ini", ".gitignore", ".gitkeep", "lost+found"}

// prepareFolder checks that a folder is an index or, if the mode allows, that it can become one.
func prepareFolder(folder Folder, mode Mode) error {
	names, err := folder.List()
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return err
	case slices.Contains(names, manifestName):
		return nil
	case mode == Replace && slices.ContainsFunc(names, Owns): // a reset that was cut short
		return nil
	case mode != Create:
		return noIndex(folder)
	}
	for _, name := range names {
		if !Owns(name) && !slices.Contains(incidentalFiles, name) {
			return fmt.Errorf("%s is not an index, and holds other files such as %q; choose a new or empty folder", folder.Path(""), name)
		}
	}
	return folder.Make()
}
