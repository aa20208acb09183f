package flowtest

import (
	"cmp"
	"slices"
)

// compensate finds out silently whether each activity in reach has completed, and starts the handlers of those that have.
func (t *turn) compensate(x *instance) {
	for _, door := range x.due {
		y := x.fork()
		y.due = minus(y.due, door)
		if slices.Contains(y.world().due, door) {
			y.world().due, y.called = minus(y.world().due, door), plus(y.called, door)
		}
		t.emit(move{}, y)
	}
	for _, door := range x.called {
		y := x.fork()
		y.called = minus(y.called, door)
		if p := t.slots[door].to; p.rerun != nil {
			t.occur(y, p)
		} else {
			t.occur(y, p.compensation())
		}
	}
}

// record notes, for compensations, that an activity or one of its instances has completed.
func (x *instance) record(p *piece) {
	world := x.world()
	for _, done := range []*piece{p, p.activity()} {
		switch {
		case done.again == nil:
		case slices.Contains(world.due, done.door):
			world.due = union(world.due, done.again.door)
		default:
			world.due = union(world.due, done.door)
		}
		if !p.isInstance {
			break
		}
	}
}

// markForgetting finds, for each compensation and each activity in its reach, the scope
// in one instance of which it counts the completions: the innermost that holds both.
func (b *board) markForgetting() {
	b.eachChain(func(c chain) {
		for _, activity := range cmp.Or(c[0].runner, c[0]).undoes() {
			if activity.again == nil {
				activity.again = &piece{kind: "subProcess", parent: activity.parent, silent: true, repeats: true, rerun: activity, door: len(b.slots)}
				b.slots = append(b.slots, slot{to: activity.again})
			}
			scopes := slices.Concat([]*piece{c[0].host}, c[1:])
			holds := func(s *piece) bool {
				return s != nil && slices.ContainsFunc(s.inside, func(p *piece) bool { return p.within(func(q *piece) bool { return q == activity }) })
			}
			if i := slices.IndexFunc(scopes, holds); i >= 0 {
				scopes[i].forgets = append(scopes[i].forgets, activity)
			}
		}
	})
}

// isAsked reports whether any compensation has yet to find out if one of the
// activities has completed. Until it has, nothing may change the answer.
func (x *instance) isAsked(activities ...*piece) bool {
	var asks func(*instance) bool
	asks = func(y *instance) bool {
		isDue := func(p *piece) bool {
			return p.again != nil && (slices.Contains(y.due, p.door) || slices.Contains(y.due, p.again.door))
		}
		return slices.ContainsFunc(activities, isDue) || slices.ContainsFunc(y.children, asks)
	}
	return slices.ContainsFunc(x.world().children, asks)
}

// touches returns the activities whose completion the start of a piece forgets, or asks about.
func (p *piece) touches() []*piece { return slices.Concat(p.forgets, cmp.Or(p.runner, p).undoes()) }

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
