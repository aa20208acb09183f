package stored

import (
	"bytes"
	"context"
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// A Search puts one question to the nets of many models of one segment. Much of
// a real collection is copies, so it remembers the answers for recent nets.
type Search struct {
	search *nets.Search
	// recent has, for each hash of a model's labels, the latest model with that hash.
	recent [1 << recentBits]answer
}

const recentBits = 9

type answer struct {
	model, hash  uint32
	known, found bool
}

// Start forgets the last question. A nil one lets go of it.
func (s *Search) Start(search *nets.Search) {
	s.search = search
	if search != nil {
		clear(s.recent[:])
	}
}

// Started reports whether there is a question.
func (s *Search) Started() bool { return s.search != nil }

// Finds answers the question for one model.
func (s *Search) Finds(ctx context.Context, v *View) (found bool, err error) {
	const spread = 0x9e3779b1 // 2³² over the golden ratio
	hash := uint32(0)
	for _, label := range v.Labels {
		hash = (hash + label + 1) * spread
	}
	last, segment := &s.recent[hash>>(32-recentBits)], v.Segment
	if last.known && last.hash == hash && slices.Equal(segment.ModelSlots(last.model), v.Labels) &&
		bytes.Equal(segment.EncodedNet(int(last.model)), segment.EncodedNet(int(v.Model))) {
		return last.found, nil
	}
	found, err = v.Finds(ctx, s.search, v.Labels)
	*last = answer{v.Model, hash, err == nil, found}
	return found, err
}
