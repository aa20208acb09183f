package modelfile

import (
	"sync"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// A Library is the files that are read together, among which calls and
// imported definitions are resolved.
type Library interface {
	// Find returns the files in which some model has the key among its [Links.Defines].
	Find(key string) []File
}

// A File is one file of a [Library].
type File struct {
	Path string
	Data []byte
}

// finder returns the reader's view of a library. It parses each file once.
func finder(library Library) func(key string) []reading.File {
	if library == nil {
		return nil
	}
	parsed := map[string][]reading.File{}
	return func(key string) []reading.File {
		var found []reading.File
		for _, file := range library.Find(key) {
			documents, known := parsed[file.Path]
			if !known {
				documents = bpmnDocuments(file)
				parsed[file.Path] = documents
			}
			found = append(found, documents...)
		}
		return found
	}
}

// bpmnDocuments passes over a file that cannot be parsed, since reading that file reports it.
func bpmnDocuments(file File) []reading.File {
	s, err := parse(file.Path, file.Data)
	if err != nil || !bpmn.Recognize(s.document.Root) {
		return nil
	}
	return []reading.File{{Path: file.Path, Root: s.document.Root}}
}

// An entryLibrary is the entries of an archive, in front of the files around it.
type entryLibrary struct {
	byKey func() map[string][]File
	outer Library
}

// withEntries returns the library for the entries of an archive. The outer one may be nil.
func withEntries(entries []File, outer Library) Library {
	return &entryLibrary{outer: outer, byKey: sync.OnceValue(func() map[string][]File {
		byKey := map[string][]File{}
		for _, entry := range entries {
			for _, document := range bpmnDocuments(entry) {
				for _, key := range bpmn.Keys(document.Root) {
					byKey[key] = append(byKey[key], entry)
				}
			}
		}
		return byKey
	})}
}

func (l *entryLibrary) Find(key string) []File {
	if found := l.byKey()[key]; len(found) > 0 || l.outer == nil {
		return found
	}
	return l.outer.Find(key)
}
