package statespace

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/scratch"
)

// rankNodes prepares a thorough search. Making the choice of the lowest rank
// first finishes one branch before it opens the next, so few tokens wait at once.
// The ranks affect only the size of a search, never its outcome.
func (s *structure) rankNodes() {
	s.rank, s.clock = scratch.Zeroed(s.rank, len(s.fromStart)), 0
	r := ranker{structure: s, heights: make([]int32, len(s.net.places)), seen: make([]bool, len(s.net.places))}
	var ends []int32
	for p := range s.net.Source.Places {
		if s.net.places[p].mayBeFinal {
			ends = append(ends, int32(p))
		}
	}
	r.rankSources(ends)
	for node := range s.rank {
		s.rankFrom(int32(node))
	}
}

// A ranker orders the starts as a compiler orders operands to save registers:
// walking back from the ends, and taking the longest way first.
type ranker struct {
	*structure
	heights []int32
	seen    []bool
}

// before lists the inputs of the moves that feed the place.
func (r *ranker) before(p int32) (places []int32) {
	for _, m := range r.net.places[p].givers {
		for _, a := range r.net.Moves[m].In {
			places = append(places, a.Place)
		}
	}
	return places
}

func (r *ranker) height(p int32) int32 {
	if r.heights[p] == 0 {
		r.heights[p] = 1
		for _, q := range r.before(p) {
			r.heights[p] = max(r.heights[p], r.height(q)+1)
		}
	}
	return r.heights[p]
}

func (r *ranker) rankSources(places []int32) {
	for _, p := range places {
		r.height(p)
	}
	slices.SortStableFunc(places, func(a, b int32) int { return int(r.heights[b] - r.heights[a]) })
	for _, p := range places {
		if r.seen[p] {
			continue
		}
		r.seen[p] = true
		if len(r.net.places[p].givers) == 0 {
			r.rankFrom(p)
		}
		r.rankSources(r.before(p))
	}
}

func (s *structure) rankFrom(node int32) {
	if s.rank[node] != 0 {
		return
	}
	s.rank[node] = -1
	if places := int32(len(s.net.places)); node < places {
		for _, t := range s.net.places[node].takers {
			s.rankFrom(s.node(t.move))
		}
	} else {
		for _, a := range s.net.Moves[node-places].Out {
			s.rankFrom(a.Place)
		}
	}
	s.clock++
	s.rank[node] = s.clock
}
