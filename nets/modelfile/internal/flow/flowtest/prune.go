package flowtest

import "slices"

// without returns the pieces of a scope that are left when some are taken away, with all that only those lead to.
func (b *board) without(inside, origins []*piece) []*piece {
	var doomed, kept []*piece
	for _, p := range origins {
		path, _ := b.path(p)
		doomed = append(doomed, slices.DeleteFunc(slices.Clone(path), func(q *piece) bool { return q == p.host })...)
	}
	for _, p := range inside {
		if !slices.Contains(doomed, p) {
			path, _ := b.path(p)
			kept = append(kept, path...)
		}
	}
	return slices.DeleteFunc(slices.Clone(inside), func(p *piece) bool { return !slices.Contains(kept, p) })
}

// drop takes pieces out of a scope, with all that only they lead to, and the flows from those.
func (b *board) drop(scope *piece, origins []*piece) {
	scope.inside = b.without(scope.inside, origins)
	for _, p := range scope.inside {
		p.in = slices.DeleteFunc(p.in, func(s int) bool { return !slices.Contains(scope.inside, b.slots[s].from) })
	}
}

// dropUnused drops what a call does not start at, and what belongs to an activity without instances.
func (b *board) dropUnused(process *piece, isCalled bool, pieces []*piece) {
	isPlain := func(p *piece) bool { return p.kind == "startEvent" && p.events == nil }
	if isCalled && slices.ContainsFunc(process.inside, isPlain) {
		b.drop(process, slices.DeleteFunc(slices.Clone(process.inside), func(p *piece) bool { return isPlain(p) || !p.starts }))
	}
	for _, p := range pieces {
		if events := p.around; p.silent && !p.overlaps {
			p.inside, p.around = nil, nil
			b.drop(p.parent, events)
		}
	}
}

// splitHandler makes an event subprocess into one for each of its start events. They share the pieces that both lead to.
func (b *board) splitHandler(h *piece) {
	starts := slices.DeleteFunc(slices.Clone(h.inside), func(p *piece) bool { return p.kind != "startEvent" })
	whole := *h
	for i, start := range starts {
		one := h
		if i > 0 {
			one = b.add(new(whole))
			h.parent.inside = append(h.parent.inside, one)
		}
		one.inside = b.without(whole.inside, slices.Delete(slices.Clone(starts), i, i+1))
		one.events, one.interrupts, one.compensates = start.events, start.interrupts, start.is("compensate")
		for _, p := range one.inside {
			if !slices.Contains(h.inside, p) {
				p.parent = one
			}
		}
	}
}

// listPieces lists the pieces that are left, and finds out whether overlapping instances share state.
func (b *board) listPieces() {
	b.pieces = nil
	for queue := slices.Clone(b.pools); len(queue) > 0; queue = queue[1:] {
		for _, p := range queue[0].inside {
			isSecondStart := p.handler && slices.ContainsFunc(b.pieces, func(q *piece) bool { return q.id == p.id && q.parent == p.parent })
			hasState := func(q *piece) bool { return q.compensation() != nil || q.isThrow() && q.is("escalation") }
			b.sharesState = b.sharesState || (p.isInstance || isSecondStart) && p.within(hasState)
			if !slices.Contains(b.pieces, p) {
				b.pieces, queue = append(b.pieces, p), append(queue, p)
			}
		}
	}
}
