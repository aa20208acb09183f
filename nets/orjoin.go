package nets

import "slices"

// An orJoin is the enabling rule of an OR-join, in a form that is quick to test.
type orJoin struct {
	transition int32
	// in is the inputs and then the store, a further input with nothing
	// upstream, in which tidying gathers the tokens of the others.
	in        []Arc
	positions map[int32]int // of the inputs, counted from one
	// awaited has, for each place, the set of inputs that it lies upstream of.
	awaited []uint64
	words   int
	// gathers says that tokens may be moved to the store.
	gathers bool
}

func newOrJoin(transition int32, inputs []Arc, store int32) *orJoin {
	j := &orJoin{transition: transition, in: append(slices.Clip(inputs), Arc{store, 1}), words: len(inputs)/64 + 1}
	j.positions = make(map[int32]int, len(j.in))
	for i, a := range j.in {
		j.positions[a.Place] = i + 1
	}
	return j
}

func (j *orJoin) inputs() []Arc { return j.in[:len(j.in)-1] }
func (j *orJoin) store() int32  { return j.in[len(j.in)-1].Place }

// locate records what lies upstream, once the kernel has all its places.
func (j *orJoin) locate(k *kernel, m *meter) {
	if !m.hold(4*j.words*len(k.places)) || !m.work(len(k.pending)+len(k.joins)) {
		return
	}
	j.awaited = make([]uint64, j.words*len(k.places))
	for i, upstream := range k.net.Transitions[j.transition].Upstream {
		for _, p := range upstream {
			j.ahead(p).add(i)
		}
	}
	for _, other := range k.joins {
		j.ahead(other.store()).addAll(j.ahead(other.in[0].Place))
	}
	for _, p := range k.pending {
		j.ahead(p.place).addAll(j.ahead(p.target))
		if i := j.position(p.target); i >= 0 {
			j.ahead(p.place).add(i)
		}
	}
}

// ahead returns the inputs that a token on the place can reach.
func (j *orJoin) ahead(p int32) bitRow { return j.awaited[int(p)*j.words:][:j.words] }

// position returns which input the place is, or -1.
func (j *orJoin) position(p int32) int { return j.positions[p] - 1 }

func (j *orJoin) watches(p int32) bool { return j.ahead(p).any() || j.position(p) >= 0 }

// waitsFor reports whether a token on p holds the join back while the given inputs are marked.
func (j *orJoin) waitsFor(p int32, marked bitRow) bool {
	ahead := j.ahead(p)
	return ahead.any() && !ahead.meets(marked)
}

// mayHinder reports whether the move can make the join wait where it did not.
// It cannot if each output lies upstream of every input that a token it takes did.
func (j *orJoin) mayHinder(m *move) bool {
	return slices.ContainsFunc(m.out, func(out Arc) bool {
		ahead := j.ahead(out.Place)
		vouches := func(in Arc) bool { return j.ahead(in.Place).any() && ahead.covers(j.ahead(in.Place)) }
		switch {
		case !ahead.any():
			return false
		case m.join != nil:
			return slices.ContainsFunc(m.in, func(in Arc) bool { return !vouches(in) })
		}
		return !slices.ContainsFunc(m.in, vouches)
	})
}

// canGather reports whether nothing but the join itself tells its inputs
// apart, and whether only what lies upstream of an input can ever mark it.
func (j *orJoin) canGather(k *kernel) bool {
	for _, a := range j.inputs() {
		p := &k.places[a.Place]
		foreign := func(t taker) bool { return k.moves[t.move].join != j }
		differs := func(other *orJoin) bool { return !slices.Equal(other.ahead(a.Place), other.ahead(j.in[0].Place)) }
		if p.ends || p.reset || j.ahead(a.Place).any() || slices.ContainsFunc(p.takers, foreign) || slices.ContainsFunc(k.joins, differs) {
			return false
		}
	}
	reached := make(bitRow, j.words)
	for i := range k.moves {
		m := &k.moves[i]
		if slices.ContainsFunc(m.inhibitors, func(p int32) bool { return j.position(p) >= 0 }) {
			return false
		}
		if m.join != j && m.kind < retiring && !j.foresees(m, reached) {
			return false
		}
	}
	return true
}

// foresees reports whether the move needs a token upstream of every input that its outputs lead to.
func (j *orJoin) foresees(m *move, reached bitRow) bool {
	clear(reached)
	for _, a := range m.out {
		reached.addAll(j.ahead(a.Place))
		if i := j.position(a.Place); i >= 0 {
			reached.add(i)
		}
	}
	if m.join != nil {
		return !slices.ContainsFunc(m.in, func(a Arc) bool { return !j.ahead(a.Place).covers(reached) })
	}
	for _, a := range m.in {
		for i, word := range j.ahead(a.Place) {
			reached[i] &^= word
		}
	}
	return !reached.any()
}
