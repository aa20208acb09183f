package relations

import (
	"math/bits"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/intern"
	"github.com/pqlc/pqlc/nets/internal/scratch"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// This file searches the product of the run graph with a monitor: which of two
// tasks a run has had, and which tokens descend from their events. Each new event
// is checked against the earlier ones by the colours of the tokens that it takes.
// The product can be exponential in the concurrent events of one task, so the
// search follows one such event at first, and more only while it is in doubt.

// A search looks for a run that meets a goal.
type search struct {
	b    *statespace.Behaviour
	goal goal
	// tasks says for each label whether it is in X, in Y or in both.
	tasks []seen
	// transitions, if not nil, replaces tasks, and says the same for each transition.
	transitions []seen
	// width is how many concurrent events of one task a search follows.
	width int
	// The function ahead, if not nil, says which tasks may follow a node of the run graph. A
	// search then goes depth first, and stops as soon as a run is sure to exist.
	ahead func(node int32) seen

	nodes intern.Table[token]
	links []statespace.Link
	open  []int32
	key   []token
	// renaming is that of the last step.
	renaming  renaming
	colouring colouring
	outcomes  []outcome
}

// An outcome is one way to monitor a move: the monitor afterwards, and the colour of the outputs.
type outcome struct {
	monitor monitor
	paint   colour
}

func (s *search) reset(b *statespace.Behaviour) {
	s.b, s.tasks, s.ahead = b, scratch.Zeroed(s.tasks, b.Net.Source.Labels), nil
	s.colouring.reset(b)
}

func (s *search) task(m *statespace.Move) seen {
	if m.Label == statespace.Silent {
		return 0
	}
	if s.transitions != nil {
		return s.transitions[m.Origin]
	}
	return s.tasks[m.Label]
}

// advance lists the ways to monitor an event of the given tasks with the given past.
func (s *search) advance(state monitor, tasks seen, past colour) []outcome {
	g := s.goal
	switch {
	case tasks == 0:
		return append(s.outcomes[:0], outcome{state, past})
	case tasks&g.ban != 0:
		return nil
	case g.need == sawPair:
		return s.advancePair(state, tasks, past)
	case tasks&sawY != 0 && state.saw&sawX != 0 && !g.admits(causal, state.xs, past),
		tasks&sawX != 0 && state.saw&sawY != 0 && !g.admits(reversed, state.ys, past):
		return nil
	}
	unused := colour(1) << bits.Len64(uint64(state.xs|state.ys))
	follow := func(descent order, earlier *colour, unused colour) {
		own := g.follow(descent, *earlier, unused)
		if own == unused && past&*earlier == 0 && bits.OnesCount64(uint64(*earlier)) >= s.width {
			state.saw |= sawTooMany
			return
		}
		*earlier, past = *earlier|own, past|own
	}
	if tasks&sawX != 0 {
		follow(causal, &state.xs, unused)
	}
	if tasks&sawY != 0 {
		follow(reversed, &state.ys, unused<<1)
	}
	state.saw |= tasks
	return append(s.outcomes[:0], outcome{state, past})
}

// advancePair guesses the earlier event of the pair, and follows only that one.
func (s *search) advancePair(state monitor, tasks seen, past colour) []outcome {
	orders, outcomes := s.goal.orders, s.outcomes[:0]
	forward, backward := causal, reversed
	if past == 0 {
		forward, backward = concurrent, concurrent
	}
	if state.xs != 0 && tasks&sawY != 0 && orders&forward != 0 || state.ys != 0 && tasks&sawX != 0 && orders&backward != 0 {
		return append(outcomes, outcome{monitor: monitor{node: state.node, saw: sawPair}})
	}
	if state == (monitor{node: state.node}) {
		if tasks&sawX != 0 && orders != reversed {
			outcomes = append(outcomes, outcome{monitor{node: state.node, xs: 1}, 1})
		}
		if tasks&sawY != 0 && orders != causal {
			outcomes = append(outcomes, outcome{monitor{node: state.node, ys: 1}, 1})
		}
	}
	return append(outcomes, outcome{state, past})
}

// keyAfter returns the key of the node that an outcome leads to. The next call overwrites it.
func (s *search) keyAfter(m *statespace.Move, kept []token, o outcome) []token {
	tokens, state := s.colouring.paint(kept, m, o.paint), o.monitor
	if followed := state.xs | state.ys; followed == 1 {
		s.renaming.kept, s.renaming.to[0] = 1, 0
	} else {
		s.renaming.simplify(tokens, state.xs, state.ys)
		tokens, state.xs, state.ys = s.renaming.applyTo(tokens), s.renaming.apply(state.xs), s.renaming.apply(state.ys)
	}
	s.key = append(s.key[:0], token(state.node)<<8|token(state.saw), token(state.xs), token(state.ys))
	s.key = append(s.key, tokens...)
	return s.key
}

// successors calls visit for each step from the node, with the key that it
// leads to, until visit returns false.
func (s *search) successors(node int32, visit func(move int32, c choice, o outcome, key []token) bool) {
	b := s.b
	state, tokens := splitKey(s.nodes.Key(node))
	from := state.node
	for _, edge := range b.Runs.Out(state.node) {
		m := &b.Net.Moves[edge.Move]
		state.node = edge.To
		for _, c := range s.colouring.choose(m, from, tokens) {
			for _, o := range s.advance(state, s.task(m), c.past) {
				if !visit(edge.Move, c, o, s.keyAfter(m, c.kept, o)) {
					return
				}
			}
		}
	}
}

func (s *search) begin(g goal) {
	s.goal, s.links, s.outcomes = g, append(s.links[:0], statespace.Link{}), slices.Grow(s.outcomes[:0], 3)
	s.nodes.Reset()
	s.nodes.Add([]token{monitorWords - 1: 0})
}

// maxWidth leaves colours for both tasks, and for a new event of each.
const maxWidth = colourBits/2 - 1

// widen calls search with growing widths until it is sure of its answer.
// Following few events is far cheaper, and nearly always enough.
func (s *search) widen(search func() (sure bool)) {
	for s.width = 1; !search() && s.b.Meter.Err() == nil; s.width = min(s.width+1+s.width/4, maxWidth) {
		if s.width == maxWidth {
			s.b.Meter.Exceed(maxWidth, "concurrent events of one task")
			return
		}
	}
}

// find returns the last node of a run that meets the goal.
func (s *search) find(g goal) (last int32, found bool) {
	s.widen(func() bool {
		var doubtful bool
		last, found, doubtful = s.attempt(g)
		return found || !doubtful
	})
	return last, found
}

func (s *search) attempt(g goal) (last int32, found, doubtful bool) {
	meter := &s.b.Meter
	defer meter.Release(meter.Held())
	s.begin(g)
	s.open = append(s.open[:0], 0)
	for next := 0; next < len(s.open) && meter.Err() == nil; {
		node := s.open[next]
		if s.ahead == nil {
			next++
		} else {
			node, s.open = s.open[len(s.open)-1], s.open[:len(s.open)-1]
		}
		state, _ := splitKey(s.nodes.Key(node))
		ahead := sawX | sawY | sawPair
		if s.ahead != nil {
			ahead = s.ahead(state.node)
		}
		if state.saw&g.need == g.need && (ahead == 0 || s.b.EndsRun(state.node)) {
			if state.saw&sawTooMany == 0 {
				return node, true, false
			}
			doubtful = true
		}
		if doubtful && state.saw&sawTooMany != 0 || g.need&^(state.saw|ahead) != 0 {
			continue
		}
		s.successors(node, func(move int32, _ choice, _ outcome, key []token) bool {
			if to, added := s.nodes.Add(key); added {
				s.links, s.open = append(s.links, statespace.Link{From: node, Move: move}), append(s.open, to)
				return meter.Hold(statespace.NodeBytes + 8*len(key))
			}
			return true
		})
	}
	return 0, false, doubtful
}

// runTo returns the run that the last search took to the node, with its choices of tokens.
func (s *search) runTo(last int32) statespace.Run {
	var path []int32
	for node := last; node != 0; node = s.links[node].From {
		path = append(path, node)
	}
	recorder := statespace.NewRecorder(&s.b.Net, len(path))
	for _, node := range slices.Backward(path) {
		if s.b.Meter.Err() != nil {
			return statespace.Run{}
		}
		s.successors(s.links[node].From, func(move int32, c choice, o outcome, key []token) bool {
			if move != s.links[node].Move || !slices.Equal(key, s.nodes.Key(node)) {
				return true
			}
			taken := make([]statespace.Token, len(c.taken))
			for i, t := range c.taken {
				taken[i] = statespace.Token{Place: t.place(), Colour: uint64(t.colour())}
			}
			recorder.Fire(move, taken, uint64(o.paint))
			recorder.Recolour(func(c uint64) uint64 { return uint64(s.renaming.apply(colour(c))) })
			return false
		})
	}
	return recorder.Finish(nil)
}
