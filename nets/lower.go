package nets

import (
	"slices"
	"strings"
)

// lower fills the kernel from a valid net, reusing its memory.
func (k *kernel) lower(n *Net, m *meter) {
	k.net, k.places = n, zeroed(k.places, len(n.Places))
	k.moves, k.pending, k.joins, k.unprompted = k.moves[:0], k.pending[:0], k.joins[:0], k.unprompted[:0]
	k.observes = false
	k.initial, k.finals = appendTokens(k.initial[:0], n.initial(), m), k.finals[:0]
	for _, final := range n.Finals {
		if len(final) > 0 {
			k.finals = append(k.finals, appendTokens(nil, final, m))
		}
	}
	for i := range n.Transitions {
		k.lowerTransition(int32(i))
	}
	for i := range n.Transitions {
		if n.Transitions[i].AnyOut {
			k.lowerSplit(int32(i), m)
		}
	}
	for i, p := range n.Starts {
		k.initial = append(k.initial, k.addPending(Arc{p, 1}, int32(i), takeStart, skipStart).Place)
	}
	for _, join := range k.joins {
		join.locate(k, m)
	}
	k.awaitPending(m)
	if len(k.places) > maxPlaces {
		m.exceed(maxPlaces, "places and branches")
	}
	if m.err == nil {
		k.link()
		k.numberLabels()
	}
}

func appendTokens(tokens marking, arcs []Arc, m *meter) marking {
	for _, a := range arcs {
		if int(a.Weight) > maxTokens-len(tokens) {
			m.exceed(maxTokens, "tokens in a marking")
			break
		}
		for range a.Weight {
			tokens = append(tokens, a.Place)
		}
	}
	slices.Sort(tokens)
	return tokens
}

func (k *kernel) addPlace() int32 {
	k.places = append(k.places, place{})
	return int32(len(k.places) - 1)
}

func (k *kernel) lowerTransition(i int32) {
	t := &k.net.Transitions[i]
	whole := move{in: t.In, out: t.Out, inhibitors: t.Inhibitors, resets: t.Resets, origin: i, label: silent}
	if len(t.Upstream) > 0 {
		whole.join = newOrJoin(i, t.In, k.addPlace())
		whole.in = whole.join.in
		k.joins = append(k.joins, whole.join)
	}
	k.moves = append(k.moves, whole)
}

func (k *kernel) lowerSplit(i int32, m *meter) {
	branches := k.moves[i].out
	if !m.hold(8 * len(branches) * len(branches)) {
		return
	}
	var later []Arc
	for _, branch := range branches[1:] {
		later = append(later, k.addPending(branch, i, takeBranch, skipBranch))
	}
	offer := []Arc{{k.addPlace(), 1}}
	k.moves[i].out = offer
	for first, branch := range branches {
		for _, target := range branches[first:] {
			k.pending = append(k.pending, pendingPlace{offer[0].Place, target.Place})
		}
		k.moves = append(k.moves, move{in: offer, out: append([]Arc{branch}, later[first:]...), kind: takeBranch, origin: i, label: silent})
		if first < len(later) {
			next := []Arc{{k.addPlace(), 1}}
			k.moves = append(k.moves, move{in: offer, out: next, kind: skipBranch, origin: i, label: silent})
			offer = next
		}
	}
}

// addPending adds a place whose token may become the given ones, and returns the arc that marks it.
func (k *kernel) addPending(target Arc, origin int32, take, skip moveKind) Arc {
	in := []Arc{{k.addPlace(), 1}}
	k.pending = append(k.pending, pendingPlace{in[0].Place, target.Place})
	k.moves = append(k.moves,
		move{in: in, out: []Arc{target}, kind: take, origin: origin, label: silent},
		move{in: in, kind: skip, origin: origin, label: silent})
	return in[0]
}

// awaitPending inhibits each move by the pending tokens of the places that it watches.
func (k *kernel) awaitPending(meter *meter) {
	if len(k.pending) == 0 {
		return
	}
	for i := range k.moves {
		m := &k.moves[i]
		if !m.guarded() && len(m.resets) == 0 || !meter.work(len(k.pending)) {
			continue
		}
		own := slices.Clip(m.inhibitors)
		m.inhibitors = own
		for _, p := range k.pending {
			if slices.Contains(own, p.target) || slices.Contains(m.resets, p.target) || m.join != nil && m.join.watches(p.target) {
				m.inhibitors = append(m.inhibitors, p.place)
			}
		}
		if len(m.inhibitors) > len(own) {
			m.inhibitors = slices.Compact(m.inhibitors)
		}
		meter.hold(4 * len(m.inhibitors))
	}
}

// link tells each place about the moves around it.
func (k *kernel) link() {
	takers, givers := 0, 0
	for i := range k.moves {
		m := &k.moves[i]
		for _, a := range m.in {
			k.places[a.Place].takerCount++
		}
		for _, a := range m.out {
			k.places[a.Place].giverCount++
		}
		takers, givers = takers+len(m.in), givers+len(m.out)
	}
	k.takerArcs, k.giverArcs = zeroed(k.takerArcs, takers), zeroed(k.giverArcs, givers)
	freeTakers, freeGivers := k.takerArcs, k.giverArcs
	for i := range k.places {
		p := &k.places[i]
		p.takers, freeTakers = freeTakers[:0], freeTakers[p.takerCount:]
		p.givers, freeGivers = freeGivers[:0], freeGivers[p.giverCount:]
		p.ends = p.takerCount == 0 && len(k.finals) == 0
	}
	for _, final := range k.finals {
		for _, p := range final {
			k.places[p].ends = true
		}
	}
	for i := range k.moves {
		k.linkMove(int32(i))
	}
	for _, join := range k.joins {
		for _, upstream := range k.net.Transitions[join.transition].Upstream {
			for _, p := range upstream {
				k.places[p].watched = true
			}
		}
	}
}

func (k *kernel) linkMove(i int32) {
	m := &k.moves[i]
	k.observes = k.observes || m.guarded() || len(m.resets) > 0
	if len(m.in) == 0 {
		k.unprompted = append(k.unprompted, i)
	}
	for _, a := range m.in {
		k.places[a.Place].takers = append(k.places[a.Place].takers, taker{i, a.Weight})
	}
	for _, a := range m.out {
		k.places[a.Place].givers = append(k.places[a.Place].givers, i)
	}
	for _, p := range m.inhibitors {
		k.places[p].watched = true
	}
	for _, p := range m.resets {
		k.places[p].reset, k.places[p].watched = true, true
	}
}

type spelledLabel struct {
	label string
	move  int32
}

// numberLabels sorts the labels into new slices, which outlive the kernel.
func (k *kernel) numberLabels() {
	k.spelled = k.spelled[:0]
	for i := range k.net.Transitions {
		if label := Normalize(k.net.Transitions[i].Label); label != "" {
			k.spelled = append(k.spelled, spelledLabel{label, int32(i)})
		}
	}
	slices.SortFunc(k.spelled, func(a, b spelledLabel) int {
		if order := strings.Compare(a.label, b.label); order != 0 {
			return order
		}
		return int(a.move - b.move)
	})
	most := len(k.spelled)
	texts := make([]string, 2*most)
	k.labels, k.spellings = texts[:0:most], texts[most:most]
	for i, s := range k.spelled {
		m := &k.moves[s.move]
		if i == 0 || s.label != k.spelled[i-1].label {
			k.labels = append(k.labels, s.label)
			k.spellings = append(k.spellings, k.net.Transitions[m.origin].Label)
		}
		m.label = int32(len(k.labels) - 1)
	}
}
