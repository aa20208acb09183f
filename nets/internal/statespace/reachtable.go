package statespace

import (
	"math/bits"

	"github.com/pqlc/pqlc/nets/internal/scratch"
)

// This file tabulates what may follow each move, for a search that looks ahead
// often enough to pay for that.
//
// Most moves have one input and no guard, so they may fire as soon as that input
// is fed, whatever the marking. Each move gets a row of bits with all that follows
// it through such moves. The others are gates, at which a row ends. Time and
// memory are quadratic in the net.

// maxTableNodes limits the places and moves of a net that gets a table, which then takes about 3 MiB at most.
const maxTableNodes = 2048

// A bitRow is a set of small numbers. It can be a part of another, so that one loop
// joins four sets. A library set over the same words is slower: see BenchmarkBitRow.
type bitRow []uint64

func (r bitRow) has(i int32) bool { return r[i>>6]>>(i&63)&1 != 0 }
func (r bitRow) put(i int32)      { r[i>>6] |= 1 << (i & 63) }
func (r bitRow) remove(i int32)   { r[i>>6] &^= 1 << (i & 63) }

// part returns one of the rows of so many words that r is made of.
func (r bitRow) part(number int32, words int) bitRow { return r[int(number)*words:][:words] }

func (r bitRow) join(other bitRow) {
	for i, word := range other[:len(r)] {
		r[i] |= word
	}
}

func (r bitRow) meets(other bitRow) bool {
	var common uint64
	for i, word := range other[:len(r)] {
		common |= r[i] & word
	}
	return common != 0
}

func (r bitRow) count() (count int) {
	for _, word := range r {
		count += bits.OnesCount64(word)
	}
	return count
}

// An estimate says which moves may fire, which gates may get a token, and which
// places may be fed and drained. These are the parts of all, in that order.
type estimate struct{ all, fires, reached, fed, drained bitRow }

// A gate is a move with a guard, or without exactly one input.
type gate struct {
	move int32
	// These are the places whose tokens may hold it back. They are nil if there are none.
	inhibitors, upstream bitRow
}

func newGate(n *Net, move int32) gate {
	g, m := gate{move: move}, &n.Moves[move]
	if len(m.inhibitors) > 0 {
		g.inhibitors = make(bitRow, wordsFor(len(n.places)))
		for _, p := range m.inhibitors {
			g.inhibitors.put(p)
		}
	}
	if m.join != nil {
		g.upstream = make(bitRow, wordsFor(len(n.places)))
		for p := range int32(len(n.places)) {
			if m.join.isUpstream(p) {
				g.upstream.put(p)
			}
		}
	}
	return g
}

// A reachTable holds the rows of one net, and the current estimate.
type reachTable struct {
	gates []gate
	// gateOf has each move's position among the gates, or -1.
	gateOf             []int32
	guarded, unguarded bitRow // of the gates
	// rows has an estimate for each move.
	rows bitRow
	// cutRows has, for each move, its row as far as the moves that cuts has for it.
	// Neighbouring markings mostly cut a row at the same moves.
	cutRows, cuts bitRow
	// dependents has two sets of moves for each move: those that depend on it when it
	// is held, and when one token of its loose input is. They are filled on first use.
	dependents bitRow
	isKnown    []bool

	// working has the estimate and the next four sets as its parts. They begin as
	// atMarking has them, if that is of the simulator's present visit.
	working, atMarking bitRow
	visit              uint64
	estimate
	// conflicts has the moves that depend on a held one.
	conflicts bitRow
	// unpropagated has the enabled moves, other than gates, whose rows are not yet in the estimate.
	unpropagated bitRow
	// settled has the gates that need no more tests.
	settled bitRow
	// marked has the places with a token.
	marked bitRow
	// counted is the number of the estimate's moves that have been charged to the meter.
	counted int
}

func wordsFor(bits int) int { return (bits + 63) / 64 }

// view divides words into the parts of an estimate.
func (t *reachTable) view(words bitRow) estimate {
	reached := len(t.conflicts)
	fed := reached + len(t.settled)
	drained := fed + len(t.marked)
	return estimate{words, words[:reached], words[reached:fed], words[fed:drained], words[drained:]}
}

func (t *reachTable) findGates(n *Net, moves int) {
	t.gates, t.gateOf = t.gates[:0], t.gateOf[:0]
	for i := range moves {
		t.gateOf = append(t.gateOf, -1)
		if m := &n.Moves[i]; len(m.In) != 1 || m.guarded() {
			t.gateOf[i], t.gates = int32(len(t.gates)), append(t.gates, newGate(n, int32(i)))
		}
	}
	t.guarded, t.unguarded = scratch.Zeroed(t.guarded, wordsFor(len(t.gates))), scratch.Zeroed(t.unguarded, wordsFor(len(t.gates)))
	for number, g := range t.gates {
		if n.Moves[g.move].guarded() {
			t.guarded.put(int32(number))
		} else {
			t.unguarded.put(int32(number))
		}
	}
}

// build fills the rows for the first moves of the net. The others are canonical, and never enabled.
func (t *reachTable) build(n *Net, moves int) {
	t.findGates(n, moves)
	ofMoves, ofGates, ofPlaces := wordsFor(moves), len(t.guarded), wordsFor(len(n.places))
	t.working, t.visit = scratch.Zeroed(t.working, 3*ofMoves+2*ofGates+3*ofPlaces), 0
	rest := t.working
	take := func(words int) (part bitRow) {
		part, rest = rest[:words], rest[words:]
		return part
	}
	t.conflicts, t.unpropagated, t.settled, t.marked = take(ofMoves), take(ofMoves), take(ofGates), take(ofPlaces)
	t.estimate = t.view(rest)
	t.rows, t.cutRows = scratch.Zeroed(t.rows, moves*len(t.all)), scratch.Zeroed(t.cutRows, moves*len(t.all))
	t.cuts = scratch.Zeroed(t.cuts, moves*ofMoves)
	t.dependents, t.isKnown = scratch.Zeroed(t.dependents, 2*moves*ofMoves), scratch.Zeroed(t.isKnown, 2*moves)
	for i := range int32(moves) {
		row := t.view(t.rows.part(i, len(t.all)))
		t.fill(&row, n, i)
	}
}

// fill adds the move to the row, with all that follows it up to the next gates and unpropagated moves.
func (t *reachTable) fill(row *estimate, n *Net, i int32) {
	m := &n.Moves[i]
	row.fires.put(i)
	for _, a := range m.In {
		row.drained.put(a.Place)
	}
	for _, p := range m.Resets {
		row.drained.put(p)
	}
	for _, a := range m.Out {
		row.fed.put(a.Place)
		for _, next := range n.places[a.Place].takers {
			if gate := t.gateOf[next.move]; gate >= 0 {
				row.reached.put(gate)
			} else if !row.fires.has(next.move) && !t.unpropagated.has(next.move) {
				t.fill(row, n, next.move)
			}
		}
	}
}

// assume adds the move to the current estimate, with what follows it. It stops at
// an unpropagated move, as the walk of lookahead.go does. So if a dependent move can fire,
// both trace it back to the same enabled move, and build the same stubborn set.
func (t *reachTable) assume(n *Net, i int32) {
	row := t.rows.part(i, len(t.all))
	if t.unpropagated.meets(row) {
		cut, isSame := t.cuts.part(i, len(t.unpropagated)), true
		for w, unpropagated := range t.unpropagated {
			cut[w], isSame = unpropagated&row[w], isSame && cut[w] == unpropagated&row[w]
		}
		row = t.cutRows.part(i, len(t.all))
		if !isSame {
			clear(row)
			short := t.view(row)
			t.fill(&short, n, i)
		}
	}
	t.all.join(row)
}
