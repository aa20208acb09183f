package nets

import "slices"

// A lifter turns the moves of a kernel into a run of its net.
type lifter struct {
	k      *kernel
	tokens map[int32][]liveToken
	run    Run
}

// A liveToken knows the events that made it. One that tidying gathered has several.
type liveToken struct {
	causes []int32
	colour colour
}

func newLifter(k *kernel) *lifter {
	l := &lifter{k: k, tokens: map[int32][]liveToken{}}
	for _, p := range k.initial {
		l.tokens[p] = append(l.tokens[p], liveToken{})
	}
	return l
}

// lift returns the run of the moves. A start that they leave pending follows startSet.
func (k *kernel) lift(moves []int32, startSet []bool) Run {
	l := newLifter(k)
	l.fireAll(moves)
	return l.finish(startSet)
}

// liftPump returns the run of a pump's lead and one stretch, and the number of events in the lead.
func (k *kernel) liftPump(p pump, startSet []bool) (run Run, leadEvents int) {
	l := newLifter(k)
	l.fireAll(p.lead)
	leadEvents = len(l.run.Events)
	l.fireAll(p.stretch)
	events := len(l.run.Events)
	if len(k.pending) > len(k.net.Starts) {
		// The branches of an OR-split in this round may be decided in later ones.
		for range p.tokens {
			l.fireAll(p.stretch)
		}
	}
	run = l.finish(startSet)
	run.Events = run.Events[:events]
	return run, leadEvents
}

func (l *lifter) fireAll(moves []int32) {
	for _, i := range moves {
		l.fire(i, nil, 0)
	}
}

// fire plays a move that takes the given coloured tokens, and plain ones for
// the rest of its inputs, and gives its outputs a colour.
func (l *lifter) fire(i int32, coloured []token, paint colour) {
	m := &l.k.moves[i]
	causes := l.take(m, coloured)
	switch m.kind {
	case firing:
		l.run.Events = append(l.run.Events, Occurrence{Transition: i, Causes: causes})
		causes = []int32{int32(len(l.run.Events) - 1)}
	case takeBranch:
		split := &l.run.Events[causes[0]]
		split.Out = append(split.Out, m.out[0].Place)
	case takeStart:
		l.run.Start = append(l.run.Start, m.out[0].Place)
	}
	for _, p := range m.resets {
		delete(l.tokens, p)
	}
	for _, a := range m.out {
		for range a.Weight {
			l.tokens[a.Place] = append(l.tokens[a.Place], liveToken{causes, paint})
		}
	}
}

func (l *lifter) take(m *move, coloured []token) (causes []int32) {
	for _, a := range m.in {
		have := l.tokens[a.Place]
		for range min(int(a.Weight), len(have)) {
			var wanted colour
			if at := slices.IndexFunc(coloured, func(t token) bool { return t.place() == a.Place }); at >= 0 {
				wanted = coloured[at].colour()
				coloured = slices.Delete(slices.Clone(coloured), at, at+1)
			}
			at := len(have) - 1 // the newest, so that each round of a pump decides alike
			for have[at].colour != wanted {
				at--
			}
			causes = append(causes, have[at].causes...)
			have = slices.Delete(have, at, at+1)
		}
		if l.tokens[a.Place] = have; len(have) == 0 {
			delete(l.tokens, a.Place)
		}
	}
	slices.Sort(causes)
	return slices.Compact(causes)
}

// recolour changes the colour of every token.
func (l *lifter) recolour(change func(colour) colour) {
	for _, tokens := range l.tokens {
		for i := range tokens {
			tokens[i].colour = change(tokens[i].colour)
		}
	}
}

// finish decides what is still pending. Nothing has looked at those places, so
// any choice is valid; a branch is taken, because a pump may rest on it.
func (l *lifter) finish(startSet []bool) Run {
	// An offer stands after the moves of the pending tokens that it makes.
	for i := range slices.Backward(l.k.moves) {
		m := &l.k.moves[i]
		takes := m.kind == takeBranch || m.kind == takeStart && startSet != nil && startSet[m.origin]
		for takes && len(l.tokens[m.in[0].Place]) > 0 {
			l.fire(int32(i), nil, 0)
		}
	}
	slices.Sort(l.run.Start)
	for _, event := range l.run.Events {
		slices.Sort(event.Out)
	}
	return l.run
}
