package server

import (
	"errors"
	"io/fs"
	"os"
	"sync/atomic"

	"github.com/pqlc/pqlc/index"
)

// A glossaryFile is the glossary that the server follows and writes. A nil one never changes.
type glossaryFile struct {
	path string
	// seen is the state of the file when it was last read. It is nil if the file must be read again.
	seen atomic.Pointer[fileState]
}

// A fileState tells one version of a file from another. It is zero for a missing file.
type fileState struct{ size, modified int64 }

func (f *glossaryFile) state() fileState {
	info, err := os.Stat(f.path)
	if err != nil {
		return fileState{}
	}
	return fileState{info.Size(), info.ModTime().UnixNano()}
}

// changed reports whether the file may have other decisions than when it was last read.
func (f *glossaryFile) changed() bool {
	if f == nil {
		return false
	}
	seen := f.seen.Load()
	return seen == nil || *seen != f.state()
}

// markChanged is for after a save, which may leave both the size and the time as they were.
func (f *glossaryFile) markChanged() { f.seen.Store(nil) }

// read takes a missing file for a glossary without decisions.
func (f *glossaryFile) read() (*index.Glossary, error) {
	f.seen.Store(new(f.state()))
	g, err := index.ReadGlossary(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return index.ParseGlossary(f.path, nil)
	}
	return g, err
}
