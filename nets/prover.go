package nets

import (
	"math/bits"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/intern"
)

// A prover searches the runs for one that bears out a claim.
type prover struct {
	e     *engine
	claim claim
	// tasks says for each label whether it is in X, in Y or in both.
	tasks []sighting
	// width is how many concurrent events of one task a search follows.
	width int
	// ahead, if not nil, says which tasks may follow a node of the run graph. A
	// search then goes depth first, and stops as soon as a run is sure to exist.
	ahead func(node int32) sighting

	nodes intern.Table[token]
	links []link
	open  []int32
	key   []token
	// renaming is that of the last step.
	renaming renaming
	turns    []turn
}

// A turn is one way to watch a move: the watch afterwards, and the colour of the outputs.
type turn struct {
	watch watch
	paint colour
}

func (p *prover) task(m *move) sighting {
	if m.label == silent {
		return 0
	}
	return p.tasks[m.label]
}

// advance lists the ways to watch an event of the given tasks with the given past.
func (p *prover) advance(w watch, is sighting, past colour) []turn {
	c := p.claim
	switch {
	case is == 0:
		return append(p.turns[:0], turn{w, past})
	case is&c.ban != 0:
		return nil
	case c.need == sawPair:
		return p.advancePair(w, is, past)
	case is&sawY != 0 && w.saw&sawX != 0 && !c.admits(causal, w.xs, past),
		is&sawX != 0 && w.saw&sawY != 0 && !c.admits(reversed, w.ys, past):
		return nil
	}
	unused := colour(1) << bits.Len64(uint64(w.xs|w.ys))
	follow := func(descent order, earlier *colour, unused colour) {
		own := c.follow(descent, *earlier, unused)
		if own == unused && past&*earlier == 0 && bits.OnesCount64(uint64(*earlier)) >= p.width {
			w.saw |= sawTooMany
			return
		}
		*earlier, past = *earlier|own, past|own
	}
	if is&sawX != 0 {
		follow(causal, &w.xs, unused)
	}
	if is&sawY != 0 {
		follow(reversed, &w.ys, unused<<1)
	}
	w.saw |= is
	return append(p.turns[:0], turn{w, past})
}

// advancePair guesses the earlier event of the pair, and follows only that one.
func (p *prover) advancePair(w watch, is sighting, past colour) []turn {
	orders, turns := p.claim.orders, p.turns[:0]
	forward, backward := causal, reversed
	if past == 0 {
		forward, backward = concurrent, concurrent
	}
	if w.xs != 0 && is&sawY != 0 && orders&forward != 0 || w.ys != 0 && is&sawX != 0 && orders&backward != 0 {
		return append(turns, turn{watch: watch{node: w.node, saw: sawPair}})
	}
	if w == (watch{node: w.node}) {
		if is&sawX != 0 && orders != reversed {
			turns = append(turns, turn{watch{node: w.node, xs: 1}, 1})
		}
		if is&sawY != 0 && orders != causal {
			turns = append(turns, turn{watch{node: w.node, ys: 1}, 1})
		}
	}
	return append(turns, turn{w, past})
}

// keyAfter returns the key of the node that a turn leads to. The next call overwrites it.
func (p *prover) keyAfter(m *move, kept []token, t turn) []token {
	tokens, w := p.e.lineage.paint(kept, m, t.paint), t.watch
	if followed := w.xs | w.ys; followed == 1 {
		p.renaming.kept, p.renaming.to[0] = 1, 0
	} else {
		p.renaming.simplify(tokens, w.xs, w.ys)
		tokens, w.xs, w.ys = p.renaming.applyTo(tokens), p.renaming.apply(w.xs), p.renaming.apply(w.ys)
	}
	p.key = append(p.key[:0], token(w.node)<<8|token(w.saw), token(w.xs), token(w.ys))
	p.key = append(p.key, tokens...)
	return p.key
}

// successors calls visit for each step from the node, with the key that it
// leads to, until visit returns false.
func (p *prover) successors(node int32, visit func(move int32, c choice, t turn, key []token) bool) {
	e := p.e
	w, tokens := splitKey(p.nodes.Key(node))
	at := e.markingAt(w.node)
	for _, edge := range e.runs.out(w.node) {
		m := &e.kernel.moves[edge.move]
		w.node = edge.to
		for _, c := range e.lineage.choose(m, at, tokens) {
			for _, t := range p.advance(w, p.task(m), c.past) {
				if !visit(edge.move, c, t, p.keyAfter(m, c.kept, t)) {
					return
				}
			}
		}
	}
}

func (p *prover) begin(c claim) {
	p.claim, p.links, p.turns = c, append(p.links[:0], link{}), slices.Grow(p.turns[:0], 3)
	p.nodes.Reset()
	p.nodes.Add([]token{watchWords - 1: 0})
}

// maxWidth leaves colours for both tasks, and for a new event of each.
const maxWidth = colourBits/2 - 1

// widen calls search with growing widths until it is sure of its answer.
// Following few events is far cheaper, and nearly always enough.
func (p *prover) widen(search func() (sure bool)) {
	for p.width = 1; !search() && p.e.meter.err == nil; p.width = min(p.width+1+p.width/4, maxWidth) {
		if p.width == maxWidth {
			p.e.meter.exceed(maxWidth, "concurrent events of one task")
			return
		}
	}
}

// prove returns the last node of a run that bears out the claim.
func (p *prover) prove(c claim) (last int32, found bool) {
	p.widen(func() bool {
		var doubtful bool
		last, found, doubtful = p.search(c)
		return found || !doubtful
	})
	return last, found
}

func (p *prover) search(c claim) (last int32, found, doubtful bool) {
	meter := &p.e.meter
	defer meter.release(meter.held)
	p.begin(c)
	p.open = append(p.open[:0], 0)
	for next := 0; next < len(p.open) && meter.err == nil; {
		node := p.open[next]
		if p.ahead == nil {
			next++
		} else {
			node, p.open = p.open[len(p.open)-1], p.open[:len(p.open)-1]
		}
		w, _ := splitKey(p.nodes.Key(node))
		ahead := sawX | sawY | sawPair
		if p.ahead != nil {
			ahead = p.ahead(w.node)
		}
		if w.saw&c.need == c.need && (ahead == 0 || p.e.endsRun(w.node)) {
			if w.saw&sawTooMany == 0 {
				return node, true, false
			}
			doubtful = true
		}
		if doubtful && w.saw&sawTooMany != 0 || c.need&^(w.saw|ahead) != 0 {
			continue
		}
		p.successors(node, func(move int32, _ choice, _ turn, key []token) bool {
			if to, added := p.nodes.Add(key); added {
				p.links, p.open = append(p.links, link{node, move}), append(p.open, to)
				return meter.hold(nodeBytes + 8*len(key))
			}
			return true
		})
	}
	return 0, false, doubtful
}

// runTo returns the run that the last search took to the node, with its choices of tokens.
func (p *prover) runTo(last int32) Run {
	var path []int32
	for node := last; node != 0; node = p.links[node].from {
		path = append(path, node)
	}
	l := newLifter(&p.e.kernel)
	for _, node := range slices.Backward(path) {
		p.successors(p.links[node].from, func(move int32, c choice, t turn, key []token) bool {
			if move != p.links[node].move || !slices.Equal(key, p.nodes.Key(node)) {
				return true
			}
			l.fire(move, c.taken, t.paint)
			l.recolour(p.renaming.apply)
			return false
		})
	}
	return l.finish(nil)
}
