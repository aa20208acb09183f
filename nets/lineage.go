package nets

import (
	"math/bits"
	"slices"
)

// A colour says which of the events that a search follows a token descends from.
type colour uint64

// A token is a place and a colour in one word, so that sorting groups tokens by place.
type token uint64

const (
	colourBits = 44
	maxPlaces  = 1 << (64 - colourBits)
)

func newToken(place int32, c colour) token { return token(place)<<colourBits | token(c) }

func (t token) place() int32   { return int32(t >> colourBits) }
func (t token) colour() colour { return colour(t) & (1<<colourBits - 1) }

// A lineage moves coloured tokens along the edges of a run graph. Only tokens
// with a colour are listed; the marking says how many plain ones there are.
type lineage struct {
	k     *kernel
	meter *meter
	// need and cleared say what the current move takes from each place, and whether it resets it.
	need    []int32
	cleared []bool

	marking     marking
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

func (l *lineage) reset(k *kernel, m *meter) {
	l.k, l.meter, l.need, l.cleared = k, m, zeroed(l.need, len(k.places)), zeroed(l.cleared, len(k.places))
}

// choose lists the ways for the move to fire. The next call overwrites them.
func (l *lineage) choose(m *move, at marking, tokens []token) []choice {
	for _, a := range m.in {
		l.need[a.Place] = a.Weight
	}
	for _, p := range m.resets {
		l.cleared[p] = true
	}
	l.marking, l.tokens = at, tokens
	l.choices, l.store, l.kept, l.taken = l.choices[:0], l.store[:0], l.kept[:0], l.taken[:0]
	held := l.meter.held
	l.pickFrom(0)
	l.meter.release(held)
	for _, a := range m.in {
		l.need[a.Place] = 0
	}
	for _, p := range m.resets {
		l.cleared[p] = false
	}
	return l.choices
}

// pickFrom decides the fate of tokens[i:], which begin a place.
func (l *lineage) pickFrom(i int) {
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
	if l.k.places[p].orderless {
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
func (l *lineage) pickAmong(i, end, need, plain int) {
	if need > plain+end-i || l.meter.err != nil {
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

func (l *lineage) keep(alike []token) {
	if len(alike) > 0 && !l.cleared[alike[0].place()] {
		l.kept = append(l.kept, alike...)
	}
}

func (l *lineage) record() {
	from := len(l.store)
	l.store = append(append(l.store, l.kept...), l.taken...)
	c := choice{kept: l.store[from:][:len(l.kept)], taken: l.store[from+len(l.kept):]}
	for _, t := range l.taken {
		c.past |= t.colour()
	}
	l.choices = append(l.choices, c)
	l.meter.hold(nodeBytes + 8*(len(l.store)-from))
}

// paint returns the kept tokens and the move's outputs, sorted. The next call overwrites them.
func (l *lineage) paint(kept []token, m *move, c colour) []token {
	l.painted = append(l.painted[:0], kept...)
	if c != 0 {
		for _, a := range m.out {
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
