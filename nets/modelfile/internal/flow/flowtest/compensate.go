package flowtest

import (
	"cmp"
	"slices"
)

// compensate finds out silently whether each activity in reach has completed, and starts the handlers of those that have.
func (t *turn) compensate(x *instance) {
	for _, door := range x.due {
		y := x.fork()
		if y.due = minus(y.due, door); slices.Contains(y.world().due, door) {
			y.world().due, y.called = minus(y.world().due, door), plus(y.called, door)
		}
		t.emit(move{}, y)
	}
	for _, door := range x.called {
		y := x.fork()
		y.called = minus(y.called, door)
		t.occur(y, t.slots[door].to.compensation())
	}
}

// isAsked reports whether any compensation has yet to find out if one of the
// activities has completed. Until it has, nothing may change the answer.
func (x *instance) isAsked(activities ...*piece) bool {
	var asks func(*instance) bool
	asks = func(y *instance) bool {
		isDue := func(p *piece) bool { return slices.Contains(y.due, p.door) }
		return slices.ContainsFunc(activities, isDue) || slices.ContainsFunc(y.children, asks)
	}
	return slices.ContainsFunc(x.world().children, asks)
}

// touches returns the activities whose completion the start of a piece forgets, or asks about.
func (p *piece) touches() []*piece { return slices.Concat(p.inside, cmp.Or(p.runner, p).undoes()) }

func (b *board) markCompensations(pieces []*piece) {
	for _, p := range pieces {
		if p.isThrow() && !p.isEnd() && slices.ContainsFunc(p.events, func(e event) bool { return e.goesOn }) {
			p.runner = &piece{kind: p.kind, parent: p.parent, events: p.events, isRunner: true, door: len(b.slots)}
			b.slots = append(b.slots, slot{to: p.runner})
		}
	}
	for _, p := range pieces {
		if p.host == nil || !p.compensates {
			continue
		}
		if path, meets := b.path(p); !meets {
			for _, q := range path {
				cmp.Or(q.runner, q).handling = path
			}
		}
	}
}
