package relations

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// This file extends causality to the order that inhibitors, resets and OR-joins force.
//
// Order each observer after the events that took a token out of one of its
// watches before it fired, and before those that brought one in afterwards (see
// [statespace.Watch]). With causality this is a partial order. Every linearisation
// of it can fire, since each observer finds the same places empty. And swapping
// two neighbouring events cannot carry a token's whole life past an observer, so
// the swaps of the stubborn set reduction keep the order. Hence the firing
// sequences are exactly the linearisations of the paths of the run graph.
//
// A search follows that order with marks, which are coloured tokens on places
// that the net does not have. Marks that can change nothing more are dropped,
// which keeps the product about as small as that of causality.

// A markKind is what a mark says of its watch.
type markKind int32

const (
	// A mark of the kind left says that a coloured event took a token out of the watch,
	// so the observer comes after that event.
	left markKind = iota
	// A mark of the kind observed says that the observer fired with a colour, so an
	// event that brings a token into the watch comes after it.
	observed
	// A mark of the kind suspended is like one of the kind left, but counts only after the observer's next firing.
	suspended
	markKinds
)

// A prospect is something that may happen to a watch after a node of the run graph.
type prospect int32

const (
	firesInForce prospect = iota
	firesOutOfForce
	isEntered
	prospects
)

// A forcedOrder moves marks along the edges of a run graph.
type forcedOrder struct {
	b       *statespace.Behaviour
	watches *statespace.Watches
	// ahead has a row for each node, with a bit for each prospect of each watch.
	ahead matrix
	// firesTwice says for each move whether a run can have it twice.
	firesTwice []bool

	list  []int32
	marks []token
}

func newForcedOrder(b *statespace.Behaviour) *forcedOrder {
	f := &forcedOrder{b: b, watches: statespace.NewWatches(&b.Net, &b.Meter), firesTwice: make([]bool, len(b.Net.Moves))}
	if f.markPlace(int32(len(f.watches.All)), 0) > statespace.MaxPlaces {
		b.Meter.Exceed(statespace.MaxPlaces, "places and branches")
	}
	width := (int(prospects)*len(f.watches.All) + 63) / 64
	if b.Meter.Hold(4 * width * len(b.Runs.Spans)) {
		f.ahead = matrix{make([]uint64, width*len(b.Runs.Spans)), width}
		f.findProspects()
	}
	return f
}

func (f *forcedOrder) markPlace(watch int32, kind markKind) int32 {
	return int32(f.b.Net.Places()) + watch*int32(markKinds) + int32(kind)
}

func (f *forcedOrder) readMark(mark token) (watch int32, kind markKind) {
	offset := mark.place() - int32(f.b.Net.Places())
	return offset / int32(markKinds), markKind(offset) % markKinds
}

func (f *forcedOrder) isAhead(node, watch int32, p prospect) bool {
	return f.ahead.has(node, watch*int32(prospects)+int32(p))
}

func (f *forcedOrder) findProspects() {
	g, meter := &f.b.Runs.Graph, &f.b.Meter
	expect := func(node int32, watches []int32, p prospect) {
		for _, watch := range watches {
			f.ahead.put(node, watch*int32(prospects)+int32(p), true)
		}
		meter.Work(8 + 4*len(watches))
	}
	for node := int32(0); int(node) < len(g.Spans) && meter.Err() == nil; node++ {
		for _, edge := range g.Out(node) {
			f.list = f.watches.AppendInForce(f.list[:0], edge.Move, f.b.MarkingAt(node))
			expect(node, f.list, firesInForce)
			inForce := f.list
			for i, watch := range f.watches.Of[edge.Move] {
				if len(inForce) > 0 && inForce[0] == watch {
					inForce = inForce[1:]
				} else {
					expect(node, f.watches.Of[edge.Move][i:i+1], firesOutOfForce)
				}
			}
			expect(node, f.watches.AppendSuspended(f.list[:0], edge.Move), firesOutOfForce)
			expect(node, f.watches.Entered[edge.Move], isEntered)
		}
	}
	g.Sweep(meter, func(node int32) (changed bool) {
		row := f.ahead.row(node)
		before := row.Count()
		for _, edge := range g.Out(node) {
			row.InPlaceUnion(f.ahead.row(edge.To))
		}
		return meter.Work(4*f.ahead.width) && row.Count() != before
	})
	for node := range int32(len(g.Spans)) {
		for _, edge := range g.Out(node) {
			if own := f.watches.Of[edge.Move]; len(own) > 0 && f.isAhead(edge.To, own[0], firesInForce) {
				f.firesTwice[edge.Move] = true
			}
		}
	}
}

// split parts a sorted list into the net's tokens and the marks.
func (f *forcedOrder) split(all []token) (tokens, marks []token) {
	at := len(all)
	for at > 0 && int(all[at-1].place()) >= f.b.Net.Places() {
		at--
	}
	return all[:at], all[at:]
}

// past returns the colours of the events that must come before the move, though it takes no token of theirs.
func (f *forcedOrder) past(move, node int32, tokens, marks []token) (past colour) {
	if resets := f.b.Net.Moves[move].Resets; len(resets) > 0 {
		f.b.Meter.Work(len(resets) * len(tokens))
		for _, t := range tokens {
			if slices.Contains(resets, t.place()) {
				past |= t.colour()
			}
		}
	}
	if len(marks) == 0 {
		return past
	}
	f.list = f.watches.AppendInForce(f.list[:0], move, f.b.MarkingAt(node))
	for _, mark := range marks {
		watch, kind := f.readMark(mark)
		if kind == left && slices.Contains(f.list, watch) || kind == observed && slices.Contains(f.watches.Entered[move], watch) {
			past |= mark.colour()
		}
	}
	return past
}

// appendMarks appends, to the coloured tokens after the edge, the marks that go with them.
// The edge's event has the given colour.
func (f *forcedOrder) appendMarks(tokens []token, node int32, edge statespace.Edge, marks []token, paint colour) []token {
	if len(marks) == 0 && (paint == 0 || !f.watches.MayLeaveOrObserve(edge.Move)) {
		return tokens
	}
	f.marks = f.marks[:0]
	needless := f.sharedColour(tokens, edge.To)
	if len(marks) > 0 {
		f.list = f.watches.AppendSuspended(f.list[:0], edge.Move)
	}
	for _, mark := range marks {
		watch, kind := f.readMark(mark)
		switch {
		case kind == left && slices.Contains(f.list, watch):
			kind = suspended
		case kind == suspended && f.watches.All[watch].Observer == edge.Move:
			kind = left
		}
		f.add(edge.To, watch, kind, mark.colour(), needless)
	}
	if paint&^needless != 0 {
		at := f.b.MarkingAt(node)
		f.list = f.watches.AppendLeft(f.list[:0], edge.Move, at)
		for _, watch := range f.list {
			f.add(edge.To, watch, left, paint, needless)
		}
		f.list = f.watches.AppendInForce(f.list[:0], edge.Move, at)
		for _, watch := range f.list {
			f.add(edge.To, watch, observed, paint, needless)
		}
	}
	f.b.Meter.Work(16 * (len(f.list) + len(f.marks)))
	return f.appendMerged(tokens)
}

// sharedColour returns the colours that every later event will have from its tokens alone.
func (f *forcedOrder) sharedColour(tokens []token, node int32) colour {
	if !isAllColoured(f.b, tokens, node) {
		return 0
	}
	shared := ^colour(0)
	for _, t := range tokens {
		if !f.b.Net.IsSink(t.place()) {
			shared &= t.colour()
		}
	}
	return shared
}

// add keeps a mark if it can still colour an event after the node.
func (f *forcedOrder) add(node, watch int32, kind markKind, c, needless colour) {
	observer := f.watches.All[watch].Observer
	switch {
	case c&^needless == 0,
		kind == observed && !f.isAhead(node, watch, isEntered),
		kind != observed && !f.isAhead(node, watch, firesInForce),
		kind == suspended && !f.firesTwice[observer]:
		return
	case kind == left && !f.isAhead(node, watch, firesOutOfForce):
		watch = f.watches.Of[observer][0] // all watches that are sure to be in force act alike
	}
	f.marks = append(f.marks, newToken(f.markPlace(watch, kind), c))
}

// appendMerged appends one mark for each watch and kind, but none that the
// observer's first watch, which is always in force, makes needless.
func (f *forcedOrder) appendMerged(tokens []token) []token {
	slices.Sort(f.marks)
	certainFor, certain := int32(-1), colour(0)
	for rest := f.marks; len(rest) > 0; {
		mark := rest[0]
		for ; len(rest) > 0 && rest[0].place() == mark.place(); rest = rest[1:] {
			mark |= rest[0]
		}
		watch, kind := f.readMark(mark)
		switch observer := f.watches.All[watch].Observer; {
		case kind == left && watch == f.watches.Of[observer][0]:
			certainFor, certain = observer, mark.colour()
		case kind != observed && observer == certainFor && mark.colour()&^certain == 0:
			continue
		}
		tokens = append(tokens, mark)
	}
	return tokens
}
