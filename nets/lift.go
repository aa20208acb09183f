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

// lift returns the run of the moves. A choice that they leave pending follows
// startSet for a start, and is otherwise declined.
func (k *kernel) lift(moves []int32, startSet []bool) Run {
	l := newLifter(k)
	for _, i := range moves {
		l.fire(i, nil, 0)
	}
	for i, chosen := range startSet {
		if p := k.net.Starts[i]; chosen && !slices.Contains(l.run.Start, p) {
			l.run.Start = append(l.run.Start, p)
		}
	}
	return l.finish()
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
			at := slices.IndexFunc(have, func(t liveToken) bool { return t.colour == wanted })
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

func (l *lifter) finish() Run {
	slices.Sort(l.run.Start)
	for i := range l.run.Events {
		event := &l.run.Events[i]
		if t := &l.k.net.Transitions[event.Transition]; t.AnyOut && len(event.Out) == 0 {
			event.Out = []int32{t.Out[len(t.Out)-1].Place} // the one branch that cannot have been declined yet
		}
		slices.Sort(event.Out)
	}
	return l.run
}
