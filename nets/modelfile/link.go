package modelfile

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// Links say how a model bears on others. A key is an opaque name for something
// that one file can refer to in another, such as a process or an error.
type Links struct {
	// Defines are the keys of the model and of its file's definitions.
	Defines []string
	// Needs are the keys that reading the model looked for in other files, found
	// or not. The model may change when a file that defines one of them does.
	Needs []string

	// Joinable says that [Options.EndToEnd] would join the model with another of
	// its file, and Calls are the keys that it would look for in other files.
	// Neither is set under that option.
	Joinable bool
	Calls    []string

	// Apart holds the pools of a joined model as models of their own, to be
	// stored in its place if it cannot be queried.
	Apart []Model

	discards []int
	again    *rereader
}

// links returns the links and the parts of a file's models.
func (s *source) links(found []reading.Model, options Options) ([]Links, []string) {
	links := make([]Links, len(found))
	var apart []reading.Model
	for i := range found {
		m := &found[i]
		links[i] = Links{
			Defines: cloneAll(m.Defines), Needs: cloneAll(m.Needs), Calls: cloneAll(m.Calls), Joinable: m.Joinable,
			discards: m.Discards, again: s.rereader(m, options),
		}
		apart = append(apart, m.Apart...)
	}
	if len(apart) == 0 {
		return links, parts(found)
	}
	// Any joined model may give way to its pools, so no two of them all share a part.
	names, pools := parts(slices.Concat(found, apart)), s.finish(apart, options)
	for i := range pools {
		pools[i].Part = strings.Clone(names[len(found)+i])
	}
	for i := range found {
		count := len(found[i].Apart)
		links[i].Apart, pools = pools[:count:count], pools[count:]
	}
	if len(found) == 1 {
		return links, parts(found)
	}
	return links, names[:len(found)]
}

// cloneAll moves strings out of the file's bytes.
func cloneAll(texts []string) []string {
	clones := slices.Clone(texts)
	for i, text := range clones {
		clones[i] = strings.Clone(text)
	}
	return clones
}
