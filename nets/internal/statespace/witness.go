package statespace

import "slices"

// A Recorder turns the moves of a lowered net into a run of its source.
type Recorder struct {
	net    *Net
	tokens map[int32][]liveToken
	run    Run
}

// A liveToken lists the events that made it. There are several if tokens were merged at an OR-join.
type liveToken struct {
	causes []int32
	colour uint64
}

// A Token is a token with a colour, by which a search tells it from the others of its place.
type Token struct {
	Place  int32
	Colour uint64
}

// NewRecorder returns a recorder at the initial marking, with room for so many moves.
func NewRecorder(n *Net, moves int) *Recorder {
	r := &Recorder{net: n, tokens: map[int32][]liveToken{}}
	r.run.Events = slices.Grow(r.run.Events, moves)
	for _, p := range n.Initial {
		r.tokens[p] = append(r.tokens[p], liveToken{})
	}
	return r
}

// Witness returns the run of the moves. A start that they leave pending follows startSet.
func (n *Net) Witness(moves []int32, startSet []bool) Run {
	r := NewRecorder(n, len(moves))
	r.fireAll(moves)
	return r.Finish(startSet)
}

// CoveringWitness returns the run of the prefix and one round of the cycle, and the number of events in the prefix.
func (n *Net) CoveringWitness(p Covering, startSet []bool) (run Run, prefixEvents int) {
	r := NewRecorder(n, len(p.Prefix)+len(p.Cycle))
	r.fireAll(p.Prefix)
	prefixEvents = len(r.run.Events)
	r.fireAll(p.Cycle)
	events := len(r.run.Events)
	if len(n.pending) > len(n.Source.Starts) {
		// The branches of an OR-split in this round may be decided in later ones.
		for range p.tokens {
			r.fireAll(p.Cycle)
		}
	}
	run = r.Finish(startSet)
	run.Events = run.Events[:events]
	return run, prefixEvents
}

func (r *Recorder) fireAll(moves []int32) {
	for _, i := range moves {
		r.Fire(i, nil, 0)
	}
}

// Fire records a move that takes the given coloured tokens, and plain ones for
// the rest of its inputs, and gives a colour to its outputs that are not terminal.
func (r *Recorder) Fire(i int32, coloured []Token, paint uint64) {
	m := &r.net.Moves[i]
	causes := r.take(m, coloured)
	switch m.kind {
	case firing:
		r.run.Events = append(r.run.Events, Occurrence{Transition: i, Causes: causes})
		causes = []int32{int32(len(r.run.Events) - 1)}
	case takeBranch:
		split := &r.run.Events[causes[0]]
		split.Out = append(split.Out, m.Out[0].Place)
	case takeStart:
		r.run.Start = append(r.run.Start, m.Out[0].Place)
	}
	for _, p := range m.Resets {
		delete(r.tokens, p)
	}
	for _, a := range m.Out {
		made := liveToken{causes, paint}
		if r.net.IsTerminal(a.Place) {
			made.colour = 0
		}
		for range a.Weight {
			r.tokens[a.Place] = append(r.tokens[a.Place], made)
		}
	}
}

func (r *Recorder) take(m *Move, coloured []Token) (causes []int32) {
	for _, a := range m.In {
		have := r.tokens[a.Place]
		for range min(int(a.Weight), len(have)) {
			var wanted uint64
			if at := slices.IndexFunc(coloured, func(t Token) bool { return t.Place == a.Place }); at >= 0 {
				wanted = coloured[at].Colour
				coloured = slices.Delete(slices.Clone(coloured), at, at+1)
			}
			at := len(have) - 1 // the newest, so that each round of a cycle decides alike
			for have[at].colour != wanted {
				at--
			}
			causes = append(causes, have[at].causes...)
			have = slices.Delete(have, at, at+1)
		}
		r.tokens[a.Place] = have
		if len(have) == 0 {
			delete(r.tokens, a.Place)
		}
	}
	slices.Sort(causes)
	return slices.Compact(causes)
}

// Recolour changes the colour of every token.
func (r *Recorder) Recolour(change func(uint64) uint64) {
	for _, tokens := range r.tokens {
		for i := range tokens {
			tokens[i].colour = change(tokens[i].colour)
		}
	}
}

// Finish decides what is still pending. Nothing has looked at those places, so
// any choice is valid; a branch is taken, because a covering may need its token.
func (r *Recorder) Finish(startSet []bool) Run {
	// Taking an OR-split's first branch leaves pending tokens, whose moves have
	// lower numbers. Going backwards decides those too.
	for i := range slices.Backward(r.net.Moves) {
		m := &r.net.Moves[i]
		takes := m.kind == takeBranch || m.kind == takeStart && startSet != nil && startSet[m.Origin]
		for takes && len(r.tokens[m.In[0].Place]) > 0 {
			r.Fire(int32(i), nil, 0)
		}
	}
	slices.Sort(r.run.Start)
	for _, event := range r.run.Events {
		slices.Sort(event.Out)
	}
	return r.run
}
