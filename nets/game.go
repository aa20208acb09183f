package nets

import "slices"

// A game plays a kernel from one marking at a time.
type game struct {
	k     *kernel
	meter *meter

	tokens marking
	count  []int32 // tokens on each place
	// enabled lists the moves that can fire, and blocked those that have
	// their inputs but wait for an inhibitor or the rule of an OR-join.
	enabled, blocked []int32

	status []moveStatus
	visit  uint64 // numbers the calls of load
	lost   []int32
	next   marking
	inputs bitRow
}

type moveStatus struct {
	visit   uint64
	enabled bool
}

func (g *game) reset(k *kernel, m *meter) {
	g.k, g.meter, g.tokens = k, m, g.tokens[:0]
	g.count, g.lost = zeroed(g.count, len(k.places)), zeroed(g.lost, len(k.places))
	g.status = zeroed(g.status, len(k.moves))
}

// place makes tokens the current marking, without looking for enabled moves.
func (g *game) place(tokens marking) {
	for _, p := range g.tokens {
		g.count[p] = 0
	}
	g.tokens = append(g.tokens[:0], tokens...)
	for _, p := range tokens {
		g.count[p]++
	}
}

// load makes tokens the current marking, and finds the enabled moves.
func (g *game) load(tokens marking) {
	g.place(tokens)
	g.visit++
	g.enabled, g.blocked = g.enabled[:0], g.blocked[:0]
	for _, p := range g.tokens {
		for _, t := range g.k.places[p].takers {
			if g.status[t.move].visit != g.visit {
				g.consider(t.move)
			}
		}
	}
	for _, m := range g.k.unprompted {
		g.consider(m)
	}
}

func (g *game) consider(i int32) {
	m := &g.k.moves[i]
	g.status[i] = moveStatus{visit: g.visit}
	switch {
	case m.join == nil && !g.hasInputs(m):
	case m.guarded() && !g.passesGuards(m):
		g.blocked = append(g.blocked, i)
	default:
		g.status[i].enabled = true
		g.enabled = append(g.enabled, i)
	}
}

func (g *game) isEnabled(i int32) bool { return g.status[i] == moveStatus{g.visit, true} }

func (g *game) hasInputs(m *move) bool {
	for _, a := range m.in {
		if g.count[a.Place] < a.Weight {
			return false
		}
	}
	return true
}

func (g *game) passesGuards(m *move) bool {
	for _, p := range m.inhibitors {
		if g.count[p] > 0 {
			return false
		}
	}
	if m.join == nil {
		return true
	}
	g.inputs = zeroed(g.inputs, m.join.words)
	for i, a := range m.in {
		if g.count[a.Place] > 0 {
			g.inputs.add(i)
		}
	}
	return g.inputs.any() && !slices.ContainsFunc(g.tokens, func(p int32) bool { return m.join.waitsFor(p, g.inputs) })
}

// after returns the marking that firing the move leads to. The next call overwrites it.
func (g *game) after(i int32) marking {
	m := &g.k.moves[i]
	for _, a := range m.in {
		g.lost[a.Place] = min(a.Weight, g.count[a.Place])
	}
	for _, p := range m.resets {
		g.lost[p] = g.count[p]
	}
	next := g.next[:0]
	for _, p := range g.tokens {
		if g.lost[p] > 0 {
			g.lost[p]--
		} else {
			next = append(next, p)
		}
	}
	if len(m.out) == 1 && m.out[0].Weight == 1 && len(next) < maxTokens {
		p, at := m.out[0].Place, len(next)
		for next = append(next, p); at > 0 && next[at-1] > p; at-- {
			next[at] = next[at-1]
		}
		next[at] = p
	} else {
		next = appendTokens(next, m.out, g.meter)
	}
	g.next = next
	return next
}
