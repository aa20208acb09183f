package index

import (
	"fmt"
	"path"
	"runtime/debug"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/pqlc/pqlc/nets"
)

// FindModel returns the model that a person means by a name: its path, with or
// without the first slash; or else the one model that has it as its ID, as its
// file's name or as its Name, compared as labels are.
func (ix *Index) FindModel(name string) (Model, error) {
	if m, ok := ix.Model(cleanLocation(name)); ok {
		return m, nil
	}
	candidates := ix.named(name)
	if len(candidates) == 0 && name != "" {
		for m := range ix.Models(name) {
			if m.segment.data.Part(m.number) == "" || m.fileIndexPath() != ix.storedSpelling(cleanLocation(name)) {
				return Model{}, fmt.Errorf("%q is a folder, not a model; it has models such as %q", name, m.Path())
			}
			candidates = append(candidates, m)
		}
	}
	switch len(candidates) {
	case 0:
		if nearest := ix.NearestLocation(name); nearest != "/" {
			return Model{}, fmt.Errorf("the index has no model %q; did you mean %q?", name, nearest)
		}
		return Model{}, fmt.Errorf("the index has no model %q", name)
	case 1:
		return candidates[0], nil
	}
	paths := make([]string, len(candidates))
	for i, m := range candidates {
		paths[i] = m.path()
	}
	return Model{}, fmt.Errorf("%q could be any of %d models; give the path of one: %s", name, len(paths), quoteFirst(paths))
}

// named returns the models that match a name in the first way that any does.
func (ix *Index) named(name string) []Model {
	if name = nets.Normalize(name); name == "" {
		return nil
	}
	var matches [3][]Model
	for m := range ix.Models("/") {
		id, _ := m.segment.data.Attribute(m.number, "ID")
		title, _ := m.segment.data.Attribute(m.number, "Name")
		for way, text := range [...]string{id, path.Base(m.path()), title} {
			if nets.Normalize(text) == name {
				matches[way] = append(matches[way], m)
			}
		}
	}
	for _, models := range matches {
		if len(models) > 0 {
			return models
		}
	}
	return nil
}

// quotedItems is the most items that a message lists.
const quotedItems = 5

// quoteFirst lists the first few texts for a message, and counts the rest.
func quoteFirst(texts []string) string {
	var quoted []string
	for _, text := range texts[:min(len(texts), quotedItems)] {
		quoted = append(quoted, fmt.Sprintf("%.200q", text))
	}
	list := strings.Join(quoted, ", ")
	if more := len(texts) - len(quoted); more > 0 {
		list += fmt.Sprintf(" and %d more", more)
	}
	return list
}

// storedSpelling returns a location with each of its names as the index has it.
// Paths are stored as the file system spells them, and macOS may spell "é" as
// "e" and an accent, which looks the same and cannot be typed. So a name that the
// index lacks stands for one that is equal under Unicode normalisation.
func (ix *Index) storedSpelling(location string) string {
	if isASCII(location) || ix.has(location) {
		return location
	}
	folder, name := path.Split(location)
	folder = ix.storedSpelling(strings.TrimSuffix(folder, "/"))
	if location = folder + "/" + name; isASCII(name) || ix.has(location) {
		return location
	}
	wanted := norm.NFC.String(name)
	for child := range ix.children(folder + "/") {
		child = strings.TrimSuffix(child[len(folder)+1:], "/")
		// The name may be that of a file whose parts are stored.
		for end := len(child); end >= 0; end = strings.LastIndexByte(child[:end], '#') {
			if norm.NFC.String(child[:end]) == wanted {
				return folder + "/" + child[:end]
			}
		}
	}
	return location
}

// storedSpelling is that of the target's index, before a write has opened it. The write reports any failure.
func (t target) storedSpelling(location string) (spelled string) {
	if spelled = location; isASCII(location) {
		return location
	}
	if ix, err := t.open(); err == nil {
		defer ix.Close()
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		defer ix.Recover(&err)
		spelled = ix.storedSpelling(location)
	}
	return spelled
}

// has reports whether a live model is at or below a location that is spelled as stored.
func (ix *Index) has(location string) bool {
	for _, s := range ix.segments {
		for r := range s.data.Ranges(location) {
			if s.anyLive(r) {
				return true
			}
		}
	}
	return false
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
