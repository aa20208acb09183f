package statespace

import (
	"slices"

	"github.com/bits-and-blooms/bitset"
)

// An orJoin is the enabling rule of an OR-join, in a form that is quick to test.
type orJoin struct {
	transition int32
	// in has the join's inputs, and then its store. The store is an added input with nothing
	// upstream of it. Canonical markings move the tokens of the other inputs there.
	in        []Arc
	positions map[int32]int // of the inputs, counted from one
	// awaited has, for each place, the set of inputs that it lies upstream of, or nil for none.
	awaited []*bitset.BitSet
	// mayGather says that tokens may be moved to the store.
	mayGather bool
}

func newOrJoin(transition int32, inputs []Arc, store int32) *orJoin {
	j := &orJoin{transition: transition, in: append(slices.Clip(inputs), Arc{store, 1})}
	j.positions = make(map[int32]int, len(j.in))
	for i, a := range j.in {
		j.positions[a.Place] = i + 1
	}
	return j
}

func (j *orJoin) inputs() []Arc { return j.in[:len(j.in)-1] }
func (j *orJoin) store() int32  { return j.in[len(j.in)-1].Place }

// locate records what lies upstream, once the net has all its places.
func (j *orJoin) locate(n *Net, m *Meter) {
	if !m.Hold((4+len(j.in)/16)*len(n.places)) || !m.Work(len(n.pending)+len(n.joins)) {
		return
	}
	j.awaited = make([]*bitset.BitSet, len(n.places))
	for i, upstream := range n.Source.Transitions[j.transition].Upstream {
		for _, p := range upstream {
			j.awaitedSet(p).Set(uint(i))
		}
	}
	for _, other := range n.joins {
		j.inherit(other.store(), other.in[0].Place)
	}
	for _, p := range n.pending {
		j.inherit(p.place, p.target)
		if i := j.position(p.target); i >= 0 {
			j.awaitedSet(p.place).Set(uint(i))
		}
	}
}

func (j *orJoin) awaitedSet(p int32) *bitset.BitSet {
	if j.awaited[p] == nil {
		j.awaited[p] = bitset.New(uint(len(j.in)))
	}
	return j.awaited[p]
}

// inherit records that p is upstream of each input that the other place is upstream of.
func (j *orJoin) inherit(p, other int32) {
	if j.isUpstream(other) {
		j.awaitedSet(p).InPlaceUnion(j.awaited[other])
	}
}

var noInputs bitset.BitSet

// ahead returns the inputs that a token on the place can reach. It must not be changed.
func (j *orJoin) ahead(p int32) *bitset.BitSet {
	if !j.isUpstream(p) {
		return &noInputs
	}
	return j.awaited[p]
}

// cost returns the work of testing the join against so many tokens.
func (j *orJoin) cost(tokens int) int { return 2*len(j.in) + tokens*(2+len(j.in)/64) }

func (j *orJoin) isUpstream(p int32) bool { return j.awaited[p] != nil }

// position returns which input the place is, or -1.
func (j *orJoin) position(p int32) int { return j.positions[p] - 1 }

func (j *orJoin) watches(p int32) bool { return j.isUpstream(p) || j.position(p) >= 0 }

// waitsFor reports whether a token on p holds the join back while the given inputs are marked.
func (j *orJoin) waitsFor(p int32, marked *bitset.BitSet) bool {
	return j.isUpstream(p) && j.awaited[p].IntersectionCardinality(marked) == 0
}

// mayHinder reports whether the move can make the join wait where it did not.
// It cannot if each output lies upstream of every input that a token it takes did.
func (j *orJoin) mayHinder(m *Move) bool {
	return slices.ContainsFunc(m.Out, func(out Arc) bool {
		ahead := j.ahead(out.Place)
		isCovered := func(in Arc) bool { return j.isUpstream(in.Place) && ahead.IsSuperSet(j.ahead(in.Place)) }
		switch {
		case !j.isUpstream(out.Place):
			return false
		case m.join != nil:
			return slices.ContainsFunc(m.In, func(in Arc) bool { return !isCovered(in) })
		}
		return !slices.ContainsFunc(m.In, isCovered)
	})
}

// canGather reports whether nothing but the join itself tells its inputs
// apart, and whether only what lies upstream of an input can ever mark it.
func (j *orJoin) canGather(n *Net) bool {
	for _, a := range j.inputs() {
		p := &n.places[a.Place]
		foreign := func(t taker) bool { return n.Moves[t.move].join != j }
		differs := func(other *orJoin) bool { return !other.ahead(a.Place).Equal(other.ahead(j.in[0].Place)) }
		if p.mayBeFinal || p.isReset || j.isUpstream(a.Place) || slices.ContainsFunc(p.takers, foreign) || slices.ContainsFunc(n.joins, differs) {
			return false
		}
	}
	reached := bitset.New(uint(len(j.in)))
	for i := range n.Moves {
		m := &n.Moves[i]
		if slices.ContainsFunc(m.inhibitors, func(p int32) bool { return j.position(p) >= 0 }) {
			return false
		}
		if m.join != j && m.kind < dropping && !j.takesFromUpstream(m, reached) {
			return false
		}
	}
	return true
}

// takesFromUpstream reports whether the move needs a token upstream of every input that its outputs lead to.
func (j *orJoin) takesFromUpstream(m *Move, reached *bitset.BitSet) bool {
	reached.ClearAll()
	for _, a := range m.Out {
		reached.InPlaceUnion(j.ahead(a.Place))
		if i := j.position(a.Place); i >= 0 {
			reached.Set(uint(i))
		}
	}
	if m.join != nil {
		return !slices.ContainsFunc(m.In, func(a Arc) bool { return !j.ahead(a.Place).IsSuperSet(reached) })
	}
	for _, a := range m.In {
		reached.InPlaceDifference(j.ahead(a.Place))
	}
	return !reached.Any()
}
