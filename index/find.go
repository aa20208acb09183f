package index

import (
	"fmt"
	"path"

	"github.com/pqlc/pqlc/index/internal/message"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/nets"
)

// FindModel returns the model that a person means by a name: its path, with or
// without the first slash; or else the one model that has it as its ID, as its
// file's name or as its Name, compared as labels are.
func (ix *Index) FindModel(name string) (Model, error) {
	if m, ok := ix.Model(store.CleanLocation(name)); ok {
		return m, nil
	}
	candidates := ix.named(name)
	if len(candidates) == 0 && name != "" {
		for m := range ix.Models(name) {
			if m.segment.data.Part(m.number) == "" || m.stored().FileIndexPath() != ix.snapshot.StoredSpelling(store.CleanLocation(name)) {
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
	return Model{}, fmt.Errorf("%q could be any of %d models; give the path of one: %s", name, len(paths), message.QuoteFirst(paths))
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
