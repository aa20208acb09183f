package flowtest

import (
	"cmp"
	"slices"
)

// A chain is a piece and what it runs in, from the inside out. The last is a pool.
type chain []*piece

// A ring is the watchers at one distance from a throw: the boundary events of
// chain[depth], or the event subprocesses beside it.
type ring struct {
	watchers []*piece
	depth    int
}

func (c chain) rings() []ring {
	var rings []ring
	for depth, p := range c[:len(c)-1] {
		handlers := slices.DeleteFunc(slices.Clone(c[depth+1].inside), func(h *piece) bool { return !h.handler })
		rings = append(rings, ring{p.around, depth}, ring{handlers, depth})
	}
	return rings
}

func (c chain) reaches(w *piece, depth int) bool {
	from := c[depth]
	return w.isWatcher() && !(w.handler && from.handler && (w == from || from.interrupts))
}

// fits are the ways in which a catcher can fit a throw, the best first.
var fits = [...]func(catcher, thrown event) bool{
	func(c, t event) bool { return c.sameCode(t) && c.sameName(t) },
	event.sameCode,
	event.sameName,
	func(c, _ event) bool { return c.code == "" && len(c.names) == 0 },
	func(c, _ event) bool { return c.code == "" },
}

func (e event) sameCode(other event) bool {
	return e.code != "" && e.code == other.code || e.reference != "" && e.reference == other.reference
}

func (e event) sameName(other event) bool {
	return slices.ContainsFunc(e.names, func(name string) bool { return slices.Contains(other.names, name) })
}

// match returns the watcher that fits one of the thrown events best, or nil.
func match(watchers []*piece, thrown ...event) *piece {
	for _, fit := range fits {
		for _, w := range watchers {
			for _, t := range thrown {
				if t.isThrown() && slices.ContainsFunc(w.events, func(e event) bool { return e.kind == t.kind && fit(e, t) }) {
					return w
				}
			}
		}
	}
	return nil
}

// catcher returns the watcher that takes what the first piece throws, or nil.
func (c chain) catcher() *piece {
	if !c[0].isThrow() {
		return nil
	}
	for _, r := range c.rings() {
		hearing := slices.DeleteFunc(slices.Clone(r.watchers), func(w *piece) bool { return !c.reaches(w, r.depth) })
		if w := match(hearing, c[0].events...); w != nil {
			return w
		}
	}
	return nil
}

// failures returns the watchers that a task can throw to, though that is not drawn.
func (c chain) failures() []*piece {
	if !c[0].isActivity() || len(c[0].inside) > 0 || c[0].silent {
		return nil
	}
	isCall := c[0].kind == "callActivity"
	var found, inner []*piece
	for _, r := range c.rings() {
		unshadowed := func(e event) bool { return match(inner, e) == nil }
		for _, w := range r.watchers {
			if c.reaches(w, r.depth) && !w.comesUnasked() && (isCall || !w.thrownAt) && slices.ContainsFunc(w.events, unshadowed) {
				found = append(found, w)
			}
		}
		for _, w := range r.watchers {
			if !isCall || c.reaches(w, r.depth) {
				inner = append(inner, w)
			}
		}
	}
	return found
}

func (b *board) markCatchers() {
	b.eachChain(func(c chain) {
		if w := c.catcher(); w != nil {
			w.thrownAt = true
			b.addQueue(w, c[0])
		}
	})
	b.eachChain(func(c chain) {
		for _, w := range c.failures() {
			w.failedAt = true
		}
	})
}

// eachChain visits every piece wherever it can run: in its scope, and in each compensation that runs it.
func (b *board) eachChain(visit func(chain)) {
	var enter func(p *piece, outer chain)
	enter = func(p *piece, outer chain) {
		c := slices.Concat(chain{p}, outer)
		if outer != nil {
			visit(c)
		}
		for _, q := range p.inside {
			enter(q, c)
		}
		for _, activity := range cmp.Or(p.runner, p).undoes() {
			path, _ := b.path(activity.compensation())
			for _, q := range path {
				enter(q, c)
			}
		}
	}
	for _, pool := range b.pools {
		enter(pool, nil)
	}
}

// undoes returns the activities that the piece compensates, if they have completed.
func (p *piece) undoes() []*piece {
	if p.is("cancel") && p.host != nil {
		return compensable(p.host.ownContent())
	}
	i := slices.IndexFunc(p.events, func(e event) bool { return e.kind == "compensate" })
	if i < 0 || !p.isThrow() || p.runner != nil || p.endsAbruptly() {
		return nil
	}
	reach := p.parent.inside
	if p.handling != nil {
		reach = p.handling
	} else if p.parent.handler {
		reach = slices.Concat(reach, slices.DeleteFunc(slices.Clone(p.parent.parent.inside), func(q *piece) bool { return q == p.parent }))
	}
	if id := p.events[i].reference; id != "" {
		for j := 0; j < len(reach); j++ {
			reach = slices.Concat(reach, reach[j].ownContent())
		}
		reach = slices.DeleteFunc(slices.Clone(reach), func(q *piece) bool { return q.id != id || q.isInstance })
	}
	return compensable(reach)
}

// compensable returns the outermost activities, among the pieces and inside them, that have a handler.
func compensable(pieces []*piece) []*piece {
	var found []*piece
	for _, p := range pieces {
		switch {
		case p.compensates:
		case p.compensation() != nil:
			found = append(found, p)
		default:
			found = append(found, compensable(p.ownContent())...)
		}
	}
	return found
}

// ownContent returns what a compensation can reach inside the piece, which is nothing for a call.
func (p *piece) ownContent() []*piece {
	if p.kind == "callActivity" {
		return nil
	}
	return p.inside
}

// compensation returns the boundary event or event subprocess that compensates the piece, or nil.
func (p *piece) compensation() *piece {
	for _, w := range slices.Concat(p.around, p.ownContent()) {
		if w.compensates && (w.host == p || w.handler) {
			return w
		}
	}
	return nil
}
