package flowtest

import (
	"maps"
	"slices"
)

// takes returns the sets of tokens with which a node can occur.
func (t *turn) takes(x *instance, p *piece) [][]int {
	isEmpty := func(s int) bool { return !slices.Contains(x.tokens, s) }
	marked := slices.DeleteFunc(slices.Concat([]int{p.door}, p.in, slices.Sorted(maps.Values(p.queues))), isEmpty)
	if x.open && !p.handler {
		rivals := func(q *piece) bool {
			return q == p || x.of.sequential && p.isActivity() && q.isActivity() && !q.handler
		}
		switch {
		case x.runs(rivals), p.isSource() && x.clears(p):
			return nil
		case p.isSource() || p.isActivity() && len(marked) > 0:
			return [][]int{nil}
		}
	}
	switch {
	case slices.ContainsFunc(x.fired, func(door int) bool { return t.splitsFor(p, t.slots[door].to) }):
		return nil
	case p.starts && x.fresh:
		return [][]int{nil}
	case len(marked) == 0, p.queues != nil && t.hasInstance(x, p):
		return nil
	case p.isComplexJoin() && slices.Contains(x.fired, p.door):
		return nil
	case p.isComplexJoin():
		return [][]int{nil} // the tokens stay until it is reset
	case p.kind == "parallelGateway" && slices.ContainsFunc(p.in, isEmpty), p.kind == "inclusiveGateway" && t.awaits(x, p, marked):
		return nil
	case p.kind == "parallelGateway", p.kind == "inclusiveGateway":
		return [][]int{marked}
	case p.takes > 0:
		return quantities(slices.DeleteFunc(slices.Clone(x.tokens), func(s int) bool { return t.slots[s].to != p }), 1+p.takes)
	}
	return slices.Collect(slices.Chunk(marked, 1))
}

func (p *piece) isComplexJoin() bool { return p.kind == "complexGateway" && len(p.in) > 1 }

// resetComplexJoins lets a complex gateway that has fired swallow its tokens, once an inclusive gateway would wait for no more.
func (t *turn) resetComplexJoins(x *instance) {
	for _, door := range x.fired {
		join := t.slots[door].to
		marked := slices.DeleteFunc(slices.Clone(join.in), func(s int) bool { return !slices.Contains(x.tokens, s) })
		if !t.awaits(x, join, marked) && !x.hasFreshHandler() {
			y := x.fork()
			y.tokens, y.fired = minus(y.tokens, marked...), minus(y.fired, door)
			t.emit(move{}, y)
		}
	}
}

// splitsFor reports whether a piece, in a loop with a complex join, sends tokens off to its different flows.
func (b *board) splitsFor(p, join *piece) bool {
	reach := func(from ...*piece) (pieces []*piece, flows []int) {
		for queue := from; len(queue) > 0; queue = queue[1:] {
			if q := queue[0]; q != join && !slices.Contains(pieces, q) && (q.host == nil || !q.compensates) {
				pieces, queue = append(pieces, q), append(queue, b.next(q)...)
				flows = union(flows, slices.DeleteFunc(slices.Clone(q.out), func(s int) bool { return b.slots[s].to != join })...)
			}
		}
		return pieces, flows
	}
	leadsToSome := func(q *piece) bool {
		_, flows := reach(q)
		return q == join || 0 < len(flows) && len(flows) < len(join.in)
	}
	loop, _ := reach(b.next(join)...)
	_, flows := reach(p)
	return p.host == nil && slices.Contains(loop, p) && len(flows) == len(join.in) && slices.ContainsFunc(b.next(p), leadsToSome)
}

func quantities(tokens []int, quantity int) [][]int {
	if len(tokens) < quantity {
		return nil
	}
	return [][]int{tokens[:quantity]}
}

// awaits is the rule of BPMN's inclusive gateway: some token can reach an
// empty incoming flow, and no marked one, without passing the gateway.
func (t *turn) awaits(x *instance, join *piece, marked []int) bool {
	var positions []*piece
	for _, s := range x.tokens {
		positions = append(positions, t.slots[s].to)
	}
	for _, c := range x.children {
		// An event that may yet come without interrupting is a token of its own.
		running := &piece{out: c.of.out}
		for _, b := range c.of.around {
			switch {
			case b.compensates:
			case b.interrupts || b.thrownAt || !b.comesUnasked() && !b.failedAt:
				running.around = append(running.around, b)
			case !slices.Contains(c.spent, b.door):
				positions = append(positions, b)
			}
		}
		positions = append(positions, running)
	}
	return slices.ContainsFunc(positions, func(from *piece) bool {
		var toEmpty, toMarked bool
		seen := map[*piece]bool{join: true}
		for queue := []*piece{from}; len(queue) > 0; queue = queue[1:] {
			if p := queue[0]; !seen[p] && !p.compensates {
				seen[p], queue = true, append(queue, p.around...)
				for _, s := range p.out {
					queue = append(queue, t.slots[s].to)
					if t.slots[s].to == join {
						toEmpty, toMarked = toEmpty || !slices.Contains(marked, s), toMarked || slices.Contains(marked, s)
					}
				}
			}
		}
		return toEmpty && !toMarked
	})
}

// choices returns the sets of flows that a node can take.
func (t *turn) choices(x *instance, p *piece) [][]int {
	if len(p.out) == 0 {
		return [][]int{nil}
	}
	guided := t.only == p.id && p.isGateway() && len(p.in) > 0
	isTarget := func(s int) bool { return slices.Contains(t.targets, t.slots[s].to.id) }
	var always, fallback []int
	subsets := [][]int{nil}
	for _, s := range p.out {
		switch flow := t.slots[s]; {
		case guided && !isTarget(s) && (p.chooses || flow.conditional):
		case p.chooses && p.kind == "eventBasedGateway" && flow.to.waits() && !x.hasMessage(flow.to):
		case p.chooses:
			subsets = append(subsets, []int{s})
		case flow.fallback:
			fallback = append(fallback, s)
		case !flow.conditional:
			always = append(always, s)
		default:
			for _, subset := range subsets {
				subsets = append(subsets, plus(subset, s))
			}
		}
	}
	if !p.chooses {
		subsets[0] = fallback
	}
	var choices [][]int
	for _, subset := range subsets {
		out := plus(subset, always...)
		misses := func(id string) bool {
			return slices.ContainsFunc(p.out, func(s int) bool { return t.slots[s].to.id == id }) &&
				!slices.ContainsFunc(out, func(s int) bool { return t.slots[s].to.id == id })
		}
		// The target of a choice may be one of the targets for another reason, such as a message.
		if len(out) > 0 && !(guided && !p.chooses && slices.ContainsFunc(t.targets, misses)) {
			choices = append(choices, slices.Repeat(out, 1+p.gives))
		}
	}
	return choices
}
