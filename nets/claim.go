package nets

import (
	"math/bits"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/intern"
)

// An order is how an X-event stands to a Y-event of the same run.
type order uint8

const (
	causal order = 1 << iota
	reversed
	concurrent
	anyOrder = causal | reversed | concurrent
)

// A claim says that some run exists. That run has what need asks for and
// nothing that ban names, and, unless a pair is needed, only pairs in the given orders.
type claim struct {
	orders    order
	need, ban sighting
}

// A sighting is what a run has had so far.
type sighting uint8

const (
	sawX sighting = 1 << iota
	sawY
	// sawPair is a pair in one of a claim's orders.
	sawPair
)

// claims has the claim of each relation that says "some run".
var claims = [RelationCount]claim{
	Together:          {orders: anyOrder, need: sawX | sawY},
	CausalPair:        {orders: causal, need: sawPair},
	ConcurrentPair:    {orders: concurrent, need: sawPair},
	NonCausalPair:     {orders: reversed | concurrent, need: sawPair},
	NonConcurrentPair: {orders: causal | reversed, need: sawPair},
	AllCausalRun:      {orders: causal, need: sawX | sawY},
	AllConcurrentRun:  {orders: concurrent, need: sawX | sawY},
	NoCausalRun:       {orders: reversed | concurrent, need: sawX | sawY},
	NoConcurrentRun:   {orders: causal | reversed, need: sawX | sawY},
}

// A watch is what a search remembers of a run, beside its coloured tokens.
type watch struct {
	node int32 // of the run graph
	saw  sighting
	// xs and ys are the colours of the X-events and Y-events that it follows.
	xs, ys colour
}

// watchWords is the length of a watch at the head of a key.
const watchWords = 3

func splitKey(key []token) (watch, []token) {
	return watch{int32(key[0] >> 8), sighting(key[0]), colour(key[1]), colour(key[2])}, key[watchWords:]
}

// admits reports whether a new event stands in allowed orders to all earlier
// events of the other task. It descends from them in the order descent.
func (c claim) admits(descent order, earlier, past colour) bool {
	switch c.orders & (descent | concurrent) {
	case descent:
		return past&earlier == earlier
	case concurrent:
		return past&earlier == 0
	}
	return c.orders&descent != 0
}

// follow returns the colour by which to follow a new event beside the earlier ones of its task.
func (c claim) follow(descent order, earlier, unused colour) colour {
	switch c.orders & (descent | concurrent) {
	case descent: // later events must descend from each
		return unused
	case concurrent: // later events must descend from none, so one colour does for all
		if earlier != 0 {
			return earlier
		}
		return unused
	}
	return 0
}

// A prover searches the runs for one that bears out a claim.
type prover struct {
	e     *engine
	claim claim
	// tasks says for each label whether it is in X, in Y or in both.
	tasks []sighting

	nodes intern.Table[token]
	links []link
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
	used := bits.Len64(uint64(w.xs | w.ys))
	if used+2 > colourBits {
		p.e.meter.exceed(colourBits-2, "concurrent events of one task")
		return nil
	}
	if is&sawX != 0 {
		own := c.follow(causal, w.xs, 1<<used)
		w.xs, past = w.xs|own, past|own
	}
	if is&sawY != 0 {
		own := c.follow(reversed, w.ys, 2<<used)
		w.ys, past = w.ys|own, past|own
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

// prove searches breadth first, and returns the last node of a shortest run that bears out the claim.
func (p *prover) prove(c claim) (last int32, found bool) {
	meter := &p.e.meter
	defer meter.release(meter.held)
	p.begin(c)
	for node := int32(0); node < p.nodes.Len() && meter.err == nil; node++ {
		if w, _ := splitKey(p.nodes.Key(node)); w.saw&c.need == c.need && p.e.endsRun(w.node) {
			return node, true
		}
		p.successors(node, func(move int32, _ choice, _ turn, key []token) bool {
			if _, added := p.nodes.Add(key); added {
				p.links = append(p.links, link{node, move})
				return meter.hold(nodeBytes + 8*len(key))
			}
			return true
		})
	}
	return 0, false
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
	return l.finish()
}
