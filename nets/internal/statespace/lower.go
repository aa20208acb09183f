package statespace

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/scratch"
)

// lower fills the net from the source, reusing its memory.
func (n *Net) lower(source *Source, m *Meter) {
	n.Source, n.places = source, scratch.Zeroed(n.places, source.Places)
	n.Moves, n.pending, n.joins, n.inputless = n.Moves[:0], n.pending[:0], n.joins[:0], n.inputless[:0]
	n.Moves, n.HasObservers = slices.Grow(n.Moves, len(source.Transitions)), false
	n.Initial, n.finals = appendTokens(n.Initial[:0], source.Initial, m), n.finals[:0]
	for _, final := range source.Finals {
		n.finals = append(n.finals, appendTokens(nil, final, m))
	}
	for i := range source.Transitions {
		n.lowerTransition(int32(i))
	}
	for i := range source.Transitions {
		if source.Transitions[i].AnyOut {
			n.lowerSplit(int32(i), m)
		}
	}
	for i, p := range source.Starts {
		n.Initial = append(n.Initial, n.addPending(Arc{p, 1}, int32(i), takeStart, skipStart).Place)
	}
	for _, join := range n.joins {
		join.locate(n, m)
	}
	n.awaitPending(m)
	if len(n.places) > MaxPlaces {
		m.Exceed(MaxPlaces, "places and branches")
	}
	if m.Err() == nil {
		n.link()
	}
}

func appendTokens(tokens Marking, arcs []Arc, m *Meter) Marking {
	for _, a := range arcs {
		if int(a.Weight) > maxTokens-len(tokens) {
			m.Exceed(maxTokens, "tokens in a marking")
			break
		}
		for range a.Weight {
			tokens = append(tokens, a.Place)
		}
	}
	slices.Sort(tokens)
	return tokens
}

func (n *Net) addPlace() int32 {
	n.places = append(n.places, place{})
	return int32(len(n.places) - 1)
}

func (n *Net) lowerTransition(i int32) {
	t := &n.Source.Transitions[i]
	whole := Move{In: t.In, Out: t.Out, inhibitors: t.Inhibitors, Resets: t.Resets, Origin: i, Label: t.Label}
	if len(t.Upstream) > 0 {
		whole.join = newOrJoin(i, t.In, n.addPlace())
		whole.In = whole.join.in
		n.joins = append(n.joins, whole.join)
	}
	n.Moves = append(n.Moves, whole)
}

// lowerSplit makes an OR-split mark a non-empty set of branches. Its token asks
// the branches in turn to be the first of the set, and the last cannot refuse.
// The first leaves a pending token for each later branch, which takes or skips it.
func (n *Net) lowerSplit(i int32, m *Meter) {
	branches := n.Moves[i].Out
	if !m.Hold(12 * len(branches) * len(branches)) {
		return
	}
	var later []Arc
	for _, branch := range branches[1:] {
		later = append(later, n.addPending(branch, i, takeBranch, skipBranch))
	}
	turn := []Arc{{n.addPlace(), 1}}
	n.Moves[i].Out = turn
	for first, branch := range branches {
		if !m.Work(16 * len(branches)) {
			return
		}
		for _, target := range branches[first:] {
			n.pending = append(n.pending, pendingPlace{turn[0].Place, target.Place})
		}
		n.Moves = append(n.Moves, Move{In: turn, Out: append([]Arc{branch}, later[first:]...), kind: takeBranch, Origin: i, Label: Silent})
		if first < len(later) {
			next := []Arc{{n.addPlace(), 1}}
			n.Moves = append(n.Moves, Move{In: turn, Out: next, kind: skipBranch, Origin: i, Label: Silent})
			turn = next
		}
	}
}

// addPending adds a place whose token may become the given ones, and returns the arc that marks it.
func (n *Net) addPending(target Arc, origin int32, take, skip moveKind) Arc {
	in := []Arc{{n.addPlace(), 1}}
	n.pending = append(n.pending, pendingPlace{in[0].Place, target.Place})
	n.Moves = append(n.Moves,
		Move{In: in, Out: []Arc{target}, kind: take, Origin: origin, Label: Silent},
		Move{In: in, kind: skip, Origin: origin, Label: Silent})
	return in[0]
}

// awaitPending inhibits each move by the pending tokens of the places that it watches.
func (n *Net) awaitPending(meter *Meter) {
	if len(n.pending) == 0 {
		return
	}
	for i := range n.Moves {
		m := &n.Moves[i]
		if !m.guarded() && len(m.Resets) == 0 || !meter.Work(len(n.pending)) {
			continue
		}
		own := slices.Clip(m.inhibitors)
		m.inhibitors = own
		for _, p := range n.pending {
			if slices.Contains(own, p.target) || slices.Contains(m.Resets, p.target) || m.join != nil && m.join.watches(p.target) {
				m.inhibitors = append(m.inhibitors, p.place)
			}
		}
		if len(m.inhibitors) > len(own) {
			m.inhibitors = slices.Compact(m.inhibitors)
		}
		meter.Hold(4 * len(m.inhibitors))
	}
}

// link tells each place about the moves around it.
func (n *Net) link() {
	takers, givers := 0, 0
	for i := range n.Moves {
		m := &n.Moves[i]
		for _, a := range m.In {
			n.places[a.Place].takerCount++
		}
		for _, a := range m.Out {
			n.places[a.Place].giverCount++
		}
		takers, givers = takers+len(m.In), givers+len(m.Out)
	}
	n.takerArcs, n.giverArcs = scratch.Zeroed(n.takerArcs, takers), scratch.Zeroed(n.giverArcs, givers)
	freeTakers, freeGivers := n.takerArcs, n.giverArcs
	for i := range n.places {
		p := &n.places[i]
		p.takers, freeTakers = freeTakers[:0], freeTakers[p.takerCount:]
		p.givers, freeGivers = freeGivers[:0], freeGivers[p.giverCount:]
		p.mayBeFinal = p.takerCount == 0 && len(n.finals) == 0
	}
	for _, final := range n.finals {
		for _, p := range final {
			n.places[p].mayBeFinal = true
		}
	}
	for i := range n.Moves {
		n.linkMove(int32(i))
	}
	for _, join := range n.joins {
		for _, upstream := range n.Source.Transitions[join.transition].Upstream {
			for _, p := range upstream {
				n.places[p].isWatched = true
			}
		}
	}
}

func (n *Net) linkMove(i int32) {
	m := &n.Moves[i]
	n.HasObservers = n.HasObservers || m.guarded() || len(m.Resets) > 0
	if len(m.In) == 0 {
		n.inputless = append(n.inputless, i)
	}
	for _, a := range m.In {
		n.places[a.Place].takers = append(n.places[a.Place].takers, taker{i, a.Weight})
	}
	for _, a := range m.Out {
		n.places[a.Place].givers = append(n.places[a.Place].givers, i)
	}
	for _, p := range m.inhibitors {
		n.places[p].isWatched = true
	}
	for _, p := range m.Resets {
		n.places[p].isReset, n.places[p].isWatched = true, true
	}
}
