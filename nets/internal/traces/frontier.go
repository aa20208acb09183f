package traces

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/intern"
	"github.com/pqlc/pqlc/nets/internal/scratch"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// A cost is what a path has spent so far.
type cost uint64

// A frontier is the states that a search has met. It hands out the cheapest
// first, as in Dijkstra's algorithm, and of equal ones the newest. So a search
// without costs goes depth first.
type frontier struct {
	meter  *statespace.Meter
	keys   intern.Table[int32]
	states scratch.List[state]
	// levels has the states that wait, by rising cost. Few costs wait at once.
	levels []level
	key    []int32
}

// A state records the cheapest known way to it.
type state struct {
	cost cost
	// from is the state before, or noState. The move may be [statespace.NoMove].
	from, move int32
	// anchor is an earlier state on the way, for [Searcher.skipRounds].
	anchor   int32
	expanded bool
}

const noState = -1

type level struct {
	cost   cost
	states []int32
}

func (f *frontier) reset(meter *statespace.Meter) {
	f.meter, f.levels = meter, f.levels[:0]
	f.states.Clear()
	f.keys.Reset()
}

// reach notes a way to the state whose key is a head and a marking. It returns
// the state, and whether no way to it was as cheap.
func (f *frontier) reach(head []int32, tokens statespace.Marking, way state) (number int32, cheaper bool) {
	f.key = append(append(f.key[:0], head...), tokens...)
	number, added := f.keys.Add(f.key)
	switch {
	case added:
		f.states.Push(way)
		f.meter.Hold(statespace.NodeBytes + 4*len(f.key))
	case way.cost < f.states.At(number).cost:
		*f.states.At(number) = way
	default:
		f.meter.Work(4 * len(f.key))
		return number, false
	}
	at, found := slices.BinarySearchFunc(f.levels, way.cost, func(l level, c cost) int { return cmp.Compare(l.cost, c) })
	if !found {
		f.levels = slices.Insert(f.levels, at, level{cost: way.cost})
	}
	f.levels[at].states = append(f.levels[at].states, number)
	return number, true
}

// hasMet reports whether a way to such a state has been noted.
func (f *frontier) hasMet(head []int32, tokens statespace.Marking) bool {
	f.key = append(append(f.key[:0], head...), tokens...)
	f.meter.Work(4 * len(f.key))
	return f.keys.Has(f.key)
}

// next returns a state to expand, unless none is left or the meter has stopped.
func (f *frontier) next() (number int32, ok bool) {
	for len(f.levels) > 0 && f.meter.Err() == nil {
		waiting := &f.levels[0].states
		if len(*waiting) == 0 {
			f.levels = slices.Delete(f.levels, 0, 1)
			continue
		}
		number, *waiting = (*waiting)[len(*waiting)-1], (*waiting)[:len(*waiting)-1]
		if s := f.states.At(number); !s.expanded {
			s.expanded = true
			return number, true
		}
	}
	return noState, false
}

// pathTo returns the states on the way to one, without the first.
func (f *frontier) pathTo(number int32) (path []int32) {
	for ; f.states.At(number).from != noState; number = f.states.At(number).from {
		path = append(path, number)
	}
	slices.Reverse(path)
	return path
}

// eventWork is the work of recording one event of a run.
const eventWork = 256

// runTo returns the run that leads to a state. It counts only if the meter has no error.
func (f *frontier) runTo(number int32, n *statespace.Net) statespace.Run {
	path := f.pathTo(number)
	recorder := statespace.NewRecorder(n, len(path))
	for _, at := range path {
		if !f.meter.Work(eventWork) {
			return statespace.Run{}
		}
		if move := f.states.At(at).move; move != statespace.NoMove {
			recorder.Fire(move, nil, 0)
		}
	}
	return recorder.Finish(nil)
}
