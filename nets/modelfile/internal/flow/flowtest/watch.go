package flowtest

import "slices"

// watchedBy returns the instance, x or one around it, that a watcher is on or in.
func (x *instance) watchedBy(w *piece) *instance {
	for x.of != w.host && !(w.handler && slices.Contains(x.of.inside, w)) {
		x = x.parent
	}
	return x
}

// trigger does to an instance what its boundary event or event subprocess
// does, and returns the instance that the watcher's token belongs to.
func (x *instance) trigger(watcher *piece) *instance {
	switch {
	case watcher.handler && watcher.interrupts:
		x.clear()
		x.stopped = true
		return x
	case watcher.handler:
		return x
	case watcher.interrupts:
		return x.leave()
	}
	return x.parent
}

// serial returns the path of a non-interrupting watcher whose instances wait for each other, or nil.
func (b *board) serial(w *piece) []*piece {
	path, meets := b.path(w)
	switch {
	case w.interrupts:
		return nil
	case w.host != nil && w.parent.isAdHoc():
		return path[:1]
	case meets:
		return nil
	}
	return path
}

// addQueue gives a throw a slot in front of its catcher, if the instances of that wait for each other.
func (b *board) addQueue(w, throw *piece) {
	if _, known := w.queues[throw]; known || b.serial(w) == nil {
		return
	}
	if w.queues == nil {
		w.queues = map[*piece]int{}
	}
	w.queues[throw], b.slots = len(b.slots), append(b.slots, slot{to: w})
}

// hasInstance reports whether an instance that a serial watcher has started is under way in x.
func (t *turn) hasInstance(x *instance, w *piece) bool {
	path := t.serial(w)
	onPath := func(p *piece) bool { return slices.Contains(path, p) }
	return x.runs(onPath) || slices.ContainsFunc(x.tokens, func(s int) bool {
		return t.slots[s].to != w && onPath(t.slots[s].to) && (t.slots[s].from == nil || onPath(t.slots[s].from))
	})
}

// isBusy reports whether a watcher of x must wait for an instance that runs, or waits for its turn.
func (t *turn) isBusy(x *instance, w *piece) bool {
	if !w.handler {
		x = x.parent
	}
	waits := func(s int) bool { return t.slots[s].to == w }
	return t.serial(w) != nil && (t.hasInstance(x, w) || slices.ContainsFunc(x.tokens, waits))
}

// mayCome reports whether a watcher of x can fire now, if its trigger comes.
func (t *turn) mayCome(x *instance, w *piece) bool {
	switch {
	case slices.Contains(x.spent, w.door), t.isBusy(x, w), slices.ContainsFunc(w.pacedBy, x.carries):
		return false
	case w.handler:
		return !x.fresh && !x.stopped && !x.isQuiet()
	}
	return len(x.of.inside) == 0 || !x.isQuiet() || x.of.repeats || x.of.receivesLast()
}

// isSideHandler reports whether the piece is an event subprocess whose token does not keep its scope open for others.
func (p *piece) isSideHandler() bool {
	return p.handler && !p.interrupts && p.comesUnasked() && !p.thrownAt && len(p.around) == 0
}

// watch plays the watchers that the outside world triggers.
func (t *turn) watch(x *instance) {
	for _, w := range slices.Concat(x.of.around, x.of.inside) {
		if w.host != x.of && !w.handler || !w.comesUnasked() || !t.mayCome(x, w) {
			continue
		}
		if x.of.overlaps && (x.begun == 0 || x.cutOff) {
			continue
		}
		ownTokens := x.open || len(x.tokens) > 0 || x.runs(func(p *piece) bool { return !p.isSideHandler() })
		if w.handler && !w.interrupts && !ownTokens {
			continue
		}
		for _, y := range x.receive(w) {
			recurs := t.serial(w) != nil && slices.ContainsFunc(w.events, func(e event) bool { return e.recurs })
			if !w.interrupts && !recurs {
				y.spent = union(y.spent, w.door)
			}
			y = y.trigger(w)
			if w.handler && w.interrupts {
				y.tokens = plus(y.tokens, w.door)
				t.emit(move{}, y)
			} else {
				t.occur(y, w)
			}
		}
	}
}

// fail lets a running task throw what is not drawn.
func (t *turn) fail(x *instance) {
	if x.of.parent == nil {
		return
	}
	for _, w := range x.chain().failures() {
		y := x.fork().watchedBy(w)
		if !t.mayCome(y, w) {
			continue
		}
		if !w.interrupts {
			y.spent = union(y.spent, w.door)
		}
		y = y.trigger(w)
		y.tokens = plus(y.tokens, w.door)
		t.emit(move{}, y)
	}
}
