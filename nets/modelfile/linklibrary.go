package modelfile

import (
	"bytes"
	"slices"
	"sync"

	"github.com/pqlc/pqlc/nets/modelfile/internal/aml"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn"
	"github.com/pqlc/pqlc/nets/modelfile/internal/epc"
	"github.com/pqlc/pqlc/nets/modelfile/internal/epml"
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
				documents = documentsIn(file)
				parsed[file.Path] = documents
			}
			found = append(found, documents...)
		}
		return found
	}
}

// documentsIn returns the document of a file, or those of an archive's entries.
// It passes over what cannot be parsed, since reading that file reports it.
func documentsIn(file File) (documents []reading.File) {
	add := func(path, name string, data []byte) {
		if s, err := parse(name, data); err == nil {
			documents = append(documents, reading.File{Path: path, Root: s.document.Root, BPMN: s.bpmn()})
		}
	}
	if !isArchive(file.Path, file.Data) {
		add(file.Path, file.Path, file.Data)
		return documents
	}
	for e, err := range Entries(file.Path, bytes.NewReader(file.Data), int64(len(file.Data))) {
		if err == nil {
			add(entryPrefix+file.Path+entryPrefix+e.Part, e.Name, e.Data)
		}
	}
	return documents
}

// keysOf returns the keys that the models of a document define.
func keysOf(document reading.File) []string {
	switch root := document.Root; {
	case document.BPMN != nil:
		return bpmn.Keys(document.BPMN)
	case epml.Recognize(root):
		return epc.Format(epml.Chains).Keys(root)
	case aml.Recognize(root):
		return epc.Format(aml.Chains).Keys(root)
	}
	return nil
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
			for _, document := range documentsIn(entry) {
				for _, key := range slices.Compact(slices.Sorted(slices.Values(keysOf(document)))) {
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
