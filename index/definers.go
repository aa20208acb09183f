package index

import (
	"slices"

	"github.com/cespare/xxhash/v2"
)

// Definers returns a function that gives the models which have a key among their
// [modelfile.Links.Defines], in path order. Making it costs a look at every model.
func (ix *Index) Definers() (func(key string) []Model, error) {
	byKey := map[uint64][]Model{}
	for model := range ix.Models("/") {
		origin, err := model.stored().Origin()
		if err != nil {
			return nil, err
		}
		for _, key := range origin.Links.Defines {
			byKey[key] = append(byKey[key], model)
		}
	}
	return func(key string) []Model { return slices.Clip(byKey[xxhash.Sum64String(key)]) }, nil
}
