package flowtest

import "slices"

// A move is a step of the game, at which a node occurs unless piece is nil.
type move struct {
	piece *piece
	// early says that the node starts, and its label comes only when it completes.
	early bool
	next  *instance
}

// A turn lists the moves that a state allows.
type turn struct {
	*board
	// only, if set, is the ID of the one node that may occur. If that is a
	// gateway, it must send tokens to the nodes with the IDs in targets.
	only    string
	targets []string
	moves   []move
}

func (t *turn) emit(m move, x *instance) {
	if m.piece != nil && m.piece.silent {
		m.piece = nil
	}
	m.next = x.world()
	t.moves = append(t.moves, m)
}

// start returns the first state of a process, or of an EPC with the given start nodes.
func (b *board) start(ids ...string) *instance {
	world := &instance{}
	for _, pool := range b.pools {
		if b.startsOnDemand(pool) == nil {
			world.enter(pool)
		}
	}
	if b.isEPC {
		x := world.children[0]
		x.tokens = slices.DeleteFunc(x.tokens, func(door int) bool { return !slices.Contains(ids, b.slots[door].to.id) })
	}
	return world
}

// isComplete reports whether all pools have ended, and no message is about to start one.
func (b *board) isComplete(world *instance) bool {
	if b.isEPC && world.faulty {
		return false
	}
	for _, pool := range b.pools {
		if slices.ContainsFunc(b.startsOnDemand(pool), world.hasMessage) {
			return false
		}
	}
	return !slices.ContainsFunc(world.children, func(x *instance) bool { return !x.isQuiet() })
}

func (t *turn) play(world *instance) []move {
	for _, pool := range t.pools {
		if t.startsOnDemand(pool) != nil && !world.runs(func(p *piece) bool { return p == pool }) {
			t.step(world.fork().enter(pool))
		}
	}
	for _, x := range world.children {
		t.playIn(x)
		if x.isQuiet() && t.startsOnDemand(x.of) != nil {
			t.emit(move{}, x.fork().leave())
		}
	}
	return t.moves
}

func (t *turn) playIn(x *instance) {
	t.step(x)
	t.watch(x)
	t.fail(x)
	t.compensate(x)
	t.playInstances(x)
	t.resetComplexJoins(x)
	if x.open && !x.runs(func(p *piece) bool { return !p.handler && !p.isRunner }) && !x.hasFreshHandler() {
		y := x.fork()
		y.open, y.tokens = false, slices.DeleteFunc(slices.Clone(y.tokens), func(s int) bool { return !t.slots[s].to.handler })
		y.fired = nil
		t.emit(move{}, y)
	}
	if p := x.of; p.parent != nil && x.isQuiet() {
		var m move
		if t.isLabelledLast(p) {
			m.piece = p
		}
		ways := []*instance{x.fork()}
		if p.receivesLast() {
			ways = x.receive(p)
		}
		for _, y := range ways {
			if !p.repeats || x.rounds >= p.count || p.stopsEarly {
				t.complete(y.leave(), p, m)
			}
		}
		if p.repeats && x.rounds != p.count && !x.isAsked(append(p.touches(), p)...) {
			y := x.fork()
			y.record(p)
			t.emit(move{piece: p}, y.begin())
		}
	}
	for _, c := range x.children {
		t.playIn(c)
	}
}

func (b *board) isLabelledLast(p *piece) bool {
	return b.completed && p.isActivity() || p.kind == "boundaryEvent"
}

// step plays the nodes that have their tokens.
func (t *turn) step(x *instance) {
	candidates := x.of.inside
	if !x.fresh && !x.open {
		candidates = nil
		for _, s := range x.tokens {
			if p := t.slots[s].to; !slices.Contains(candidates, p) {
				candidates = append(candidates, p)
			}
		}
	}
	for _, p := range candidates {
		if t.only != "" && p.id != t.only {
			continue
		}
		for _, taken := range t.takes(x, p) {
			y := x.fork()
			y.tokens, y.fresh = minus(y.tokens, taken...), false
			if p.isComplexJoin() {
				y.fired = union(y.fired, p.door)
			}
			ways := []*instance{y}
			if p.skippable && !x.open && !p.starts {
				t.pass(y.fork(), p, move{})
			}
			if p.receives && !p.isWatcher() && !p.receivesLast() {
				ways = y.receive(p)
			}
			for _, y := range ways {
				if p.skippable && p.starts {
					t.pass(y.fork(), p, move{})
				}
				if p.isEnd() && len(taken) > 0 && !y.clears(p) {
					t.tally(y, taken[0], t.slots[taken[0]].from)
				}
				t.occur(y, p)
			}
		}
	}
}

// clears reports whether a piece ends more than its own path.
func (x *instance) clears(p *piece) bool {
	if catcher := x.chain(p).catcher(); catcher != nil {
		return catcher.interrupts
	}
	return p.endsAbruptly()
}

// tally notes a token that comes to an end by a slot. A second one shows a
// missing join, unless a non-interrupting watcher has come that leads there.
// An end of an EPC is a sink, which takes one token by all its slots together.
func (t *turn) tally(x *instance, slot int, from *piece) {
	if t.isEPC {
		slot = t.slots[slot].to.door
	}
	excuses := func(door int) bool {
		path, _ := t.path(t.slots[door].to)
		return slices.Contains(path, from)
	}
	if x.of.isAdHoc() || slices.ContainsFunc(x.came, excuses) {
		return
	}
	x.world().faulty = x.world().faulty || slices.Contains(x.passed, slot)
	x.passed = union(x.passed, slot)
}

// occur plays a node whose tokens are taken. It may change x.
func (t *turn) occur(x *instance, p *piece) {
	c := x.chain(p)
	catcher, clears := c.catcher(), x.clears(p)
	if !clears && x.isAsked(p.touches()...) {
		return
	}
	if !clears && p.runner != nil && len(p.runner.undoes()) > 0 {
		if x.runs(func(q *piece) bool { return q == p.runner }) {
			return
		}
		x.enter(p.runner)
	}
	t.write(x, p)
	if p.isWatcher() && !p.interrupts {
		x.came = union(x.came, p.door)
	}
	if p.sendsFirst() || clears {
		x.send(p)
	}
	holder := x
	if catcher != nil {
		holder = x.watchedBy(catcher).trigger(catcher)
		slot, queues := catcher.queues[p]
		if !queues {
			slot = catcher.door
		} else if slices.Contains(holder.tokens, slot) {
			return
		}
		holder.tokens = plus(holder.tokens, slot)
	}
	switch {
	case clears && catcher != nil:
		t.emit(move{piece: p}, holder)
	case clears:
		for all := !p.is("terminate") || slices.ContainsFunc(p.events, func(e event) bool { return e.endsAll }); all && x.of.parent != nil; {
			x = x.parent
		}
		x.clear()
		t.emit(move{piece: p}, x)
	case len(p.inside)+len(p.undoes())+len(c.failures()) > 0, slices.ContainsFunc(p.around, (*piece).isWatcher), p.repeats, p.receivesLast(),
		p.isInstance && slices.ContainsFunc(p.parent.around, (*piece).isWatcher):
		t.emit(move{piece: p, early: t.isLabelledLast(p)}, x.enter(p))
	default:
		t.complete(x, p, move{piece: p})
	}
}

// complete plays the normal completion of a node. It may change x.
func (t *turn) complete(x *instance, p *piece, m move) {
	if !p.overlaps && x.isAsked(p.activity()) {
		return
	}
	if !p.sendsFirst() {
		x.send(p)
	}
	if !p.overlaps {
		x.record(p)
	}
	if p.isInstance && p.parent.stopsEarly {
		y := x.fork()
		y.cutOff = true
		t.emit(m, y)
	}
	t.pass(x, p, m)
}

// pass adds a move for each way in which a node can send its token on.
func (t *turn) pass(x *instance, p *piece, m move) {
	if t.spills(x, p) {
		return
	}
	for _, out := range t.choices(x, p) {
		y := x.fork()
		switch {
		case !t.decide(y, p, out):
			continue
		case x.of.isAdHoc() && !p.handler && !p.isRunner:
			y.tokens = plus(slices.DeleteFunc(slices.Clone(y.tokens), func(s int) bool { return t.replaces(out, s) }), out...)
		case len(out) > 0:
			y.tokens = plus(y.tokens, out...)
		case x.hasFreshHandler() && !p.isSideHandler():
			continue
		case !p.isEnd() && !p.isRunner && !p.isInstance:
			t.tally(y, p.door, p)
		}
		t.emit(m, y)
	}
}

// spills reports whether a fork in a loop must wait for the token that it sent straight to an end.
func (t *turn) spills(x *instance, p *piece) bool {
	waitsAtEnd := func(s int) bool {
		end := t.slots[s].to
		return slices.Contains(x.tokens, s) && end.isEnd() && !x.clears(end) && !end.receives && len(end.undoes()) == 0
	}
	leadsBack := func(s int) bool {
		path, _ := t.path(t.slots[s].to)
		return slices.Contains(path, p)
	}
	return !p.chooses && !x.of.isAdHoc() && slices.ContainsFunc(p.out, waitsAtEnd) && slices.ContainsFunc(p.out, leadsBack)
}

// replaces reports whether new tokens in an ad-hoc subprocess take the place of an old one.
func (t *turn) replaces(out []int, old int) bool {
	to := t.slots[old].to
	joins := to.kind == "parallelGateway" || to.kind == "inclusiveGateway" || to.kind == "complexGateway"
	return slices.ContainsFunc(out, func(s int) bool { return s == old || !joins && t.slots[s].to == to && t.rank(s) == t.rank(old) })
}

// rank counts the earlier flows between the same two nodes as a slot's. Such flows hold a token each.
func (t *turn) rank(s int) (count int) {
	for _, other := range t.slots[s].to.in {
		if other < s && t.slots[other].from == t.slots[s].from {
			count++
		}
	}
	return count
}

// hasFreshHandler reports whether a non-interrupting event subprocess has been
// triggered and has yet to show its start event. Until it has, no token ends.
func (x *instance) hasFreshHandler() bool {
	return slices.ContainsFunc(x.children, func(c *instance) bool {
		return c.fresh && c.of.handler && !c.of.interrupts && c.of.comesUnasked()
	})
}
