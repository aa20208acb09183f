package nets

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/intern"
)

// A space is a reduced graph of the markings that follow a root marking.
type space struct {
	graph
	r   *reducer
	aim aim
	// startSet, if not nil, decides each start for the search.
	startSet []bool

	markings intern.Table[int32]
	states   []state
	links    []link
	open     []int32
	// pump is the first pumping state, or -1.
	pump int32
}

// An aim is what a space must preserve.
type aim uint8

const (
	// allRuns keeps every completed process, and a marking that cannot complete if there is one.
	allRuns aim = iota
	// anyPump finds a pump if the net is unbounded.
	anyPump
	// anyHalt goes depth first, and stops at a dead marking or a pump.
	anyHalt
)

type state struct {
	// peak is the most tokens in a marking on the way here.
	peak  int32
	final bool
	// pumping says that the way here ends in a stretch that can repeat for
	// ever, gaining tokens. It begins at the state pumpsFrom.
	pumping   bool
	pumpsFrom int32
	// expanded says that the state has its edges.
	// failed says that the net can come from here to a marking that cannot
	// complete, however the remaining starts are decided.
	expanded, failed bool
	// partial says that the search left out some of the enabled moves.
	partial bool
}

func (s *space) begin(r *reducer, aim aim, root marking, startSet []bool) {
	s.r, s.aim, s.startSet, s.pump = r, aim, startSet, -1
	s.clear()
	s.markings.Reset()
	s.states, s.links, s.open = s.states[:0], s.links[:0], s.open[:0]
	s.add(root, link{})
}

func (s *space) add(tokens marking, via link) int32 {
	node, added := s.markings.Add(tokens)
	if added {
		peak := int32(len(tokens))
		if node > 0 {
			peak = max(peak, s.states[via.from].peak)
		}
		s.states = append(s.states, state{peak: peak, final: s.r.k.isFinal(tokens)})
		s.spans, s.links, s.open = append(s.spans, span{}), append(s.links, via), append(s.open, node)
		s.r.meter.hold(nodeBytes + 4*len(tokens))
	}
	return node
}

// explore expands the open states until there are more than limit states, and
// reports whether it came to its end, or to a pump, before that.
func (s *space) explore(limit int) bool {
	for at := 0; at < len(s.open) && s.r.meter.err == nil && s.pump < 0; at++ {
		if len(s.states) > limit {
			return false
		}
		if node := s.open[at]; !s.states[node].expanded {
			s.expand(node)
		}
	}
	s.open = s.open[:0]
	return true
}

// probe explores depth first, and gives a state up as soon as it has failed.
// That is all that soundness needs, and it spares the many markings that follow
// a bad start set. The states that it passes over stay open.
func (s *space) probe() {
	type frame struct{ node, followed int32 }
	s.expand(0)
	for path := []frame{{}}; len(path) > 0 && s.r.meter.err == nil; {
		top := &path[len(path)-1]
		out := s.out(top.node)
		if state := &s.states[top.node]; int(top.followed) == len(out) {
			state.failed = state.pumping || len(out) == 0 && !state.final || s.mustFail(out)
			path = path[:len(path)-1]
			continue
		}
		if next := out[top.followed].to; s.mustFail(out) {
			top.followed = int32(len(out))
		} else if top.followed++; !s.states[next].expanded {
			s.expand(next)
			path = append(path, frame{node: next})
		}
	}
}

// mustFail reports whether one of the edges leads to a failed state, or both outcomes of a start do.
func (s *space) mustFail(out []edge) bool {
	failedStart := int32(-1)
	for _, e := range out {
		if s.states[e.to].failed {
			m := &s.r.k.moves[e.move]
			if !m.decidesStart() || m.origin == failedStart {
				return true
			}
			failedStart = m.origin
		}
	}
	return false
}

// isWhole reports whether no state is left to expand.
func (s *space) isWhole() bool {
	return !slices.ContainsFunc(s.states, func(state state) bool { return !state.expanded })
}

// halt explores depth first, and returns a dead or pumping state, or -1 if there is none.
func (s *space) halt() int32 {
	for len(s.open) > 0 && s.r.meter.err == nil {
		node := s.open[len(s.open)-1]
		s.open = s.open[:len(s.open)-1]
		if s.expand(node); len(s.out(node)) == 0 {
			return node
		}
	}
	return -1
}

func (s *space) expand(node int32) {
	r, tokens := s.r, s.markings.Key(node)
	s.states[node].expanded = true
	if s.pumps(node) {
		if s.states[node].pumping = true; s.pump < 0 {
			s.pump = node
		}
		return
	}
	if s.aim == allRuns && r.k.isHopeless(tokens) {
		return
	}
	r.load(tokens)
	if thorough := len(r.shape.rank) > 0; thorough && s.aim != anyHalt && (len(tokens) > 1 || len(r.k.pending) > 0) {
		r.foresee()
		if s.aim == allRuns && r.isDoomed() || s.aim == anyPump && !r.mayGrow() {
			return
		}
		if tidy := r.tidying(s.aim == allRuns); tidy != noMove {
			s.states[node].partial = true
			s.follow(node, tidy)
			return
		}
	}
	moves := r.stubborn(nil)
	s.states[node].partial = len(moves) < len(r.enabled)
	s.follow(node, moves...)
}

// follow gives the node, whose marking is loaded, one edge for each move.
func (s *space) follow(node int32, moves ...int32) {
	from := int32(len(s.edges))
	for _, i := range moves {
		if s.r.k.agrees(i, s.startSet) && s.r.meter.hold(edgeBytes) {
			s.edges = append(s.edges, edge{i, s.add(s.r.after(i), link{node, i})})
		}
	}
	s.spans[node] = span{from, int32(len(s.edges))}
}

// agrees reports whether the move can be part of a run from the start set. Any can if that is nil.
func (k *kernel) agrees(i int32, startSet []bool) bool {
	m := &k.moves[i]
	return startSet == nil || !m.decidesStart() || startSet[m.origin] == (m.kind == takeStart)
}

// findPump explores until it has a pump, or has shown that the net is bounded.
//
// A reduced search can circle in one part of the net and ignore another. So it
// ends only when each state leads to one in which nothing was left out.
func (s *space) findPump() {
	for s.explore(unlimited); s.pump < 0 && s.r.meter.err == nil; s.explore(unlimited) {
		s.sort()
		fair := make([]bool, len(s.states))
		s.settle(s.r.meter, func() (changed bool) {
			for _, node := range s.order {
				if !fair[node] && (!s.states[node].partial || slices.ContainsFunc(s.out(node), func(e edge) bool { return fair[e.to] })) {
					fair[node], changed = true, true
				}
			}
			return changed
		})
		if !slices.Contains(fair, false) {
			return
		}
		for node := range int32(len(fair)) {
			// Every cycle has an edge that leads to no later node.
			if !fair[node] && slices.ContainsFunc(s.out(node), func(e edge) bool { return e.to <= node }) {
				s.r.load(s.markings.Key(node))
				s.states[node].partial = false
				s.follow(node, s.r.enabled...)
			}
		}
	}
}
