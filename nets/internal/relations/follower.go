package relations

import "github.com/pqlc/pqlc/nets/internal/statespace"

// A follower moves coloured tokens along the run graph. Colours pass from each event
// to its successors in the ordering, except [caused], which passes only with tokens.
type follower struct {
	b         *statespace.Behaviour
	order     ordering
	colouring colouring
	// forced is nil if only tokens order the events of the net.
	forced *forcedOrder

	soleChoice [1]choice
	soleToken  [1]token
}

// The colours of what comes after a followed event.
const (
	// An event with the colour succeeds is later in every firing sequence of the run.
	succeeds colour = 1 << iota
	// One that is also blocked succeeds an event that a [walker] is not to pass.
	blocked
	// One that is also caused descends from the followed event by tokens alone.
	caused
)

func (f *follower) reset(b *statespace.Behaviour, order ordering) {
	f.b, f.order, f.forced = b, order, nil
	f.colouring.reset(b)
	if b.Net.HasObservers && order == runOrder {
		f.forced = newForcedOrder(b)
	}
}

func (f *follower) resetLike(other *follower) {
	f.b, f.order, f.forced = other.b, other.order, other.forced
	f.colouring.reset(f.b)
}

// choose lists the ways to fire an edge of the node. The next call overwrites them.
func (f *follower) choose(node int32, edge statespace.Edge, coloured []token) []choice {
	if f.order == pathOrder {
		f.soleChoice[0].past = 0
		if len(coloured) > 0 {
			f.soleChoice[0].past = coloured[0].colour()
		}
		f.b.Meter.Work(16)
		return f.soleChoice[:]
	}
	m := &f.b.Net.Moves[edge.Move]
	if f.forced == nil {
		return f.colouring.choose(m, node, coloured)
	}
	tokens, marks := f.forced.split(coloured)
	choices, past := f.colouring.choose(m, node, tokens), f.forced.past(edge.Move, node, tokens, marks)
	for i := range choices {
		choices[i].past |= past &^ caused
	}
	return choices
}

// fire returns the coloured tokens after an edge whose event keeps some tokens
// and has a colour. The next call overwrites them.
func (f *follower) fire(node int32, edge statespace.Edge, coloured, kept []token, paint colour) []token {
	if f.order == pathOrder {
		f.soleToken[0] = newToken(0, paint)
		return f.soleToken[:min(paint, 1)]
	}
	tokens := f.colouring.paint(kept, &f.b.Net.Moves[edge.Move], paint)
	if f.forced == nil {
		return tokens
	}
	_, marks := f.forced.split(coloured)
	return f.forced.appendMarks(tokens, node, edge, marks, paint&^caused)
}

// coloursAll reports whether every event after the node will have a colour.
func (f *follower) coloursAll(coloured []token, node int32) bool {
	if f.order == pathOrder {
		return len(coloured) > 0
	}
	return isAllColoured(f.b, coloured, node)
}

// isAllColoured reports whether every event after the node will take a coloured token.
func isAllColoured(b *statespace.Behaviour, coloured []token, node int32) bool {
	for _, p := range b.MarkingAt(node) {
		if len(coloured) > 0 && coloured[0].place() == p {
			coloured = coloured[1:]
		} else if !b.Net.IsSink(p) {
			return false
		}
	}
	return !b.Net.HasInputlessMove()
}
