package task

import (
	"sync"
	"weak"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
)

// An open index never changes, so neither do the labels that ~"a" or LIKE "a%" takes in.
// An audit, a server or a shell asks for the same ones again and again, and finding them
// takes longer than most queries. So the process remembers its recent look-ups.

// A lookup is all that the labels of one alternative depend on.
type lookup struct {
	// index is weak, so that a closed index can be freed.
	index  weak.Pointer[index.Index]
	engine index.Similarity
	// part has the threshold that is in force, and no further alternative.
	part ir.Task
}

// matches are the labels that a look-up found, sorted. Nothing changes them.
type matches struct {
	labels    []string
	textBytes int
}

// maxRecentBytes is room for about half a million labels. Once it is full, all look-ups are forgotten.
const maxRecentBytes = 32 << 20

// lookupBytes is about what a look-up takes beside its text and its labels.
const lookupBytes = 200

var recent recentLookups

type recentLookups struct {
	mu    sync.RWMutex
	found map[lookup]matches
	bytes int
}

func (r *recentLookups) get(key lookup) (matches, bool) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	found, known := r.found[key]
	return found, known
}

func (r *recentLookups) put(key lookup, found matches) {
	bytes := lookupBytes + len(key.part.Label) + labelBytes*len(found.labels) + found.textBytes
	if bytes > maxRecentBytes {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.found == nil || r.bytes+bytes > maxRecentBytes {
		r.found, r.bytes = map[lookup]matches{}, 0
	}
	r.found[key], r.bytes = found, r.bytes+bytes
}
