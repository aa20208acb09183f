package relations

import (
	"math/bits"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/scratch"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// This file follows causality through a marking graph, which knows only how many
// tokens a place has. A token carries a colour bit for each followed event that it
// descends from, and a move gives its outputs the colours of the tokens that it
// takes. Where a place has tokens of several colours, every choice is tried.

// A colour says which of the events that a search follows a token descends from.
type colour uint64

// A token is a place and a colour in one word, so that sorting groups tokens by place.
type token uint64

// colourBits leaves room for any place.
const colourBits = 44

const _ token = (statespace.MaxPlaces - 1) << colourBits

func newToken(place int32, c colour) token { return token(place)<<colourBits | token(c) }

func (t token) place() int32   { return int32(t >> colourBits) }
func (t token) colour() colour { return colour(t) & (1<<colourBits - 1) }

// A colouring moves coloured tokens along the edges of a run graph. Only tokens
// with a colour are listed; the marking says how many plain ones there are.
type colouring struct {
	b     *statespace.Behaviour
	net   *statespace.Net
	meter *statespace.Meter
	// need and cleared say what the current move takes from each place, and whether it resets it.
	need    []int32
	cleared []bool

	marking     statespace.Marking
	tokens      []token
	kept, taken []token
	choices     []choice
	store       []token
	painted     []token
}

// A choice is one way for a move to pick its tokens.
type choice struct {
	kept, taken []token
	// past is the colours of the taken tokens together.
	past colour
}

func (l *colouring) reset(b *statespace.Behaviour) {
	l.b, l.net, l.meter = b, &b.Net, &b.Meter
	l.need, l.cleared = scratch.Zeroed(l.need, b.Net.Places()), scratch.Zeroed(l.cleared, b.Net.Places())
}

// choose lists the ways for the move to fire at a node of the run graph. The next call overwrites them.
func (l *colouring) choose(m *statespace.Move, node int32, tokens []token) []choice {
	if len(m.Resets) == 0 && len(m.In) <= fewInputs && !takesAny(m, tokens) {
		l.choices = append(l.choices[:0], choice{kept: tokens})
		l.meter.Work(statespace.NodeBytes + 8*len(tokens))
		return l.choices
	}
	for _, a := range m.In {
		l.need[a.Place] = a.Weight
	}
	for _, p := range m.Resets {
		l.cleared[p] = true
	}
	l.marking, l.tokens = l.b.MarkingAt(node), tokens
	l.choices, l.store, l.kept, l.taken = l.choices[:0], l.store[:0], l.kept[:0], l.taken[:0]
	held := l.meter.Held()
	l.pickFrom(0)
	l.meter.Release(held)
	for _, a := range m.In {
		l.need[a.Place] = 0
	}
	for _, p := range m.Resets {
		l.cleared[p] = false
	}
	return l.choices
}

// fewInputs is the most for which [takesAny] is quicker than listing the choices.
const fewInputs = 4

// takesAny reports whether one of the tokens is on an input of the move.
func takesAny(m *statespace.Move, tokens []token) bool {
	for _, a := range m.In {
		for _, t := range tokens {
			if t.place() == a.Place {
				return true
			}
		}
	}
	return false
}

// pickFrom decides the fate of tokens[i:], which begin a place.
func (l *colouring) pickFrom(i int) {
	for ; i < len(l.tokens) && l.need[l.tokens[i].place()] == 0; i++ {
		l.keep(l.tokens[i : i+1])
	}
	if i == len(l.tokens) {
		l.record()
		return
	}
	p, end := l.tokens[i].place(), i
	for end < len(l.tokens) && l.tokens[end].place() == p {
		end++
	}
	if l.net.IsOrderless(p) {
		l.taken = append(l.taken, l.tokens[i])
		l.keep(l.tokens[i+1 : end])
		l.pickFrom(end)
		return
	}
	first, _ := slices.BinarySearch(l.marking, p)
	after := first + end - i
	for after < len(l.marking) && l.marking[after] == p {
		after++
	}
	l.pickAmong(i, end, int(l.need[p]), after-first-(end-i))
}

// pickAmong takes need tokens from tokens[i:end] and the plain ones of the same place.
func (l *colouring) pickAmong(i, end, need, plain int) {
	if need > plain+end-i || l.meter.Err() != nil {
		return
	}
	if i == end {
		l.pickFrom(end)
		return
	}
	alike := i
	for alike < end && l.tokens[alike] == l.tokens[i] {
		alike++
	}
	kept, taken := len(l.kept), len(l.taken)
	for n := range min(need, alike-i) + 1 {
		l.kept, l.taken = l.kept[:kept], append(l.taken[:taken], l.tokens[i:i+n]...)
		l.keep(l.tokens[i+n : alike])
		l.pickAmong(alike, end, need-n, plain)
	}
}

func (l *colouring) keep(alike []token) {
	if len(alike) > 0 && !l.cleared[alike[0].place()] {
		l.kept = append(l.kept, alike...)
	}
}

func (l *colouring) record() {
	from := len(l.store)
	l.store = append(append(l.store, l.kept...), l.taken...)
	c := choice{kept: l.store[from:][:len(l.kept)], taken: l.store[from+len(l.kept):]}
	for _, t := range l.taken {
		c.past |= t.colour()
	}
	l.choices = append(l.choices, c)
	l.meter.Hold(statespace.NodeBytes + 8*(len(l.store)-from))
}

// paint returns the kept tokens and the move's outputs, sorted. The next call overwrites them.
// A token that has ended stays plain, so that a product does not tell apart which ends an event has led to.
func (l *colouring) paint(kept []token, m *statespace.Move, c colour) []token {
	l.painted = append(l.painted[:0], kept...)
	if c != 0 {
		for _, a := range m.Out {
			if l.net.IsTerminal(a.Place) {
				continue
			}
			for range a.Weight {
				l.painted = append(l.painted, newToken(a.Place, c))
			}
		}
		if len(l.painted) > 1 {
			slices.Sort(l.painted)
		}
	}
	return l.painted
}

// A renaming drops some colour bits and renumbers the rest.
type renaming struct {
	kept colour
	to   [colourBits]uint8
}

func (r *renaming) apply(c colour) (renamed colour) {
	for c &= r.kept; c != 0; c &= c - 1 {
		renamed |= 1 << r.to[bits.TrailingZeros64(uint64(c))]
	}
	return renamed
}

// simplify makes r the renaming that keeps what matters of two groups of
// followed events. An event whose tokens include all those of another in its
// group is dropped: what descends from the other descends from it too.
func (r *renaming) simplify(tokens []token, xs, ys colour) {
	r.kept = xs | ys
	for _, group := range [...]colour{xs, ys} {
		for rest := group; rest != 0 && group&(group-1) != 0; rest &= rest - 1 {
			event := rest & -rest
			if r.kept&event == 0 {
				continue
			}
			implied := group &^ event
			for _, t := range tokens {
				if t.colour()&event != 0 {
					implied &= t.colour()
				}
			}
			r.kept &^= implied
		}
	}
	// Numbering in the order of the tokens makes most equal situations equal keys.
	unnamed, next := r.kept, uint8(0)
	name := func(c colour) {
		for c &= unnamed; c != 0; c &= c - 1 {
			r.to[bits.TrailingZeros64(uint64(c))] = next
			unnamed &^= c & -c
			next++
		}
	}
	for _, t := range tokens {
		name(t.colour())
	}
	name(unnamed)
}

// applyTo renames the tokens in place, and returns those that still have a colour.
func (r *renaming) applyTo(tokens []token) []token {
	renamed := tokens[:0]
	for _, t := range tokens {
		if c := r.apply(t.colour()); c != 0 {
			renamed = append(renamed, newToken(t.place(), c))
		}
	}
	slices.Sort(renamed)
	return renamed
}
