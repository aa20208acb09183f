package traces

import (
	"math"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// An Edit changes the trace of a run: it skips one of its events, or adds one.
type Edit struct {
	// Event is the position in the run of the skipped event, or of the kept
	// event that the added one comes after. It is -1 if the added one is first.
	Event int
	// Step is the position in the pattern of the added event, or Skipped.
	Step int
}

// Skipped is the step of an edit that adds nothing.
const Skipped = -1

// editPrices make one added event cost more than any number of skipped ones.
var editPrices = prices{skip: 1, add: 1 << 32}

// Closest returns a run, and in their order the edits that make the automaton
// accept its trace: the fewest added events, and then the fewest skipped ones.
// It fails only if the net has no run, or a step matches no label at all.
func (s *Searcher) Closest() (run statespace.Run, edits []Edit, found bool) {
	end := s.search(editPrices, math.MaxInt64)
	if end == noState {
		return run, nil, false
	}
	n := &s.Behaviour.Net
	event, lastKept := -1, -1
	for _, number := range s.pathTo(end) {
		way, visible := s.states.At(number), false
		if way.move != statespace.NoMove && n.IsTransition(way.move) {
			event++
			_, visible = s.class(way.move)
		}
		switch price := way.cost - s.states.At(way.from).cost; {
		case price == editPrices.skip:
			edits = append(edits, Edit{event, Skipped})
		case price == editPrices.add:
			before, _ := splitKey(s.keys.Key(way.from))
			edits = append(edits, Edit{lastKept, s.Automaton.stages[before.stage].step})
		case visible:
			lastKept = event
		}
	}
	slices.SortStableFunc(edits, func(a, b Edit) int { return a.Event - b.Event })
	return s.runTo(end, n), edits, true
}
