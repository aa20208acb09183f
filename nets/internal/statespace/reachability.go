package statespace

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/intern"
	"github.com/pqlc/pqlc/nets/internal/scratch"
)

// A reachability graph is a reduced graph of the markings that follow a root marking.
type reachability struct {
	Graph
	r   *Reducer
	aim aim
	// startSet, if not nil, decides each start for the search.
	startSet []bool

	markings intern.Table[int32]
	states   []state
	links    []Link
	open     []int32
	// covering is the first state that covers an earlier one, or -1.
	covering int32
}

// An aim is what a graph must preserve.
type aim uint8

const (
	// allRuns keeps every completed process, and a marking that cannot complete if there is one.
	allRuns aim = iota
	// allPaths keeps every firing sequence.
	allPaths
	// anyCovering finds a [Covering] if the net is unbounded.
	anyCovering
	// anyDeadMarking stops at a dead marking or a [Covering].
	anyDeadMarking
)

type state struct {
	// peak is the most tokens in a marking on the way here.
	peak  int32
	final bool
	// covers says that the way here ends in a cycle that can repeat for ever, gaining tokens.
	covers bool
	// covered is the state at which that cycle begins.
	covered int32
	// expanded says that the state has its edges.
	expanded bool
	// failed says that the net can come from here to a marking that cannot
	// complete, however the remaining starts are decided.
	failed bool
	// partial says that the search left out some of the enabled moves.
	partial bool
}

func (s *reachability) begin(r *Reducer, aim aim, root Marking, startSet []bool) {
	s.r, s.aim, s.startSet, s.covering = r, aim, startSet, -1
	s.Clear()
	s.markings.Reset()
	s.states, s.links, s.open = s.states[:0], s.links[:0], s.open[:0]
	s.add(root, Link{})
}

func (s *reachability) add(tokens Marking, via Link) int32 {
	node, added := s.markings.Add(tokens)
	if added {
		peak := int32(len(tokens))
		if node > 0 {
			peak = max(peak, s.states[via.From].peak)
		}
		s.states = scratch.Append(s.states, state{peak: peak, final: s.r.net.IsFinal(tokens)})
		s.Spans, s.links, s.open = scratch.Append(s.Spans, Span{}), scratch.Append(s.links, via), scratch.Append(s.open, node)
		s.r.meter.Hold(NodeBytes + 4*len(tokens))
	}
	return node
}

// explore expands the open states until there are more than limit states, and
// reports whether it came to its end, or to a [Covering], before that.
func (s *reachability) explore(limit int) bool {
	for at := 0; at < len(s.open) && s.r.meter.Err() == nil && s.covering < 0; at++ {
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

// exploreUntilFailure explores depth first, and gives a state up as soon as it has failed.
// That is all that soundness needs, and it spares the many markings that follow
// a bad start set. The states that it passes over stay open.
func (s *reachability) exploreUntilFailure() {
	type frame struct{ node, followed int32 }
	s.expand(0)
	for path := []frame{{}}; len(path) > 0 && s.r.meter.Err() == nil; {
		top := &path[len(path)-1]
		out := s.Out(top.node)
		if state := &s.states[top.node]; int(top.followed) == len(out) {
			state.failed = state.covers || len(out) == 0 && !state.final || s.mustFail(out)
			path = path[:len(path)-1]
			continue
		}
		if s.mustFail(out) {
			top.followed = int32(len(out))
			continue
		}
		next := out[top.followed].To
		top.followed++
		if !s.states[next].expanded {
			s.expand(next)
			path = append(path, frame{node: next})
		}
	}
}

// mustFail reports whether one of the edges leads to a failed state, or both outcomes of a start do.
func (s *reachability) mustFail(out []Edge) bool {
	failedStart := int32(-1)
	for _, e := range out {
		if s.states[e.To].failed {
			m := &s.r.net.Moves[e.Move]
			if !m.decidesStart() || m.Origin == failedStart {
				return true
			}
			failedStart = m.Origin
		}
	}
	return false
}

// isWhole reports whether no state is left to expand.
func (s *reachability) isWhole() bool {
	return !slices.ContainsFunc(s.states, func(state state) bool { return !state.expanded })
}

func (s *reachability) expand(node int32) {
	r, tokens := s.r, s.markings.Key(node)
	s.states[node].expanded = true
	if s.coversEarlier(node) {
		s.states[node].covers = true
		if s.covering < 0 {
			s.covering = node
		}
		return
	}
	if s.aim == allRuns && r.net.ExceedsCapacity(tokens) {
		return
	}
	r.Load(tokens)
	if s.aim == allPaths {
		s.follow(node, r.Enabled...)
		return
	}
	if thorough := len(r.structure.rank) > 0; thorough && s.aim != anyDeadMarking && (len(tokens) > 1 || len(r.net.pending) > 0) {
		r.LookAhead()
		if s.aim == allRuns && r.HasStuckToken() || s.aim == anyCovering && !r.mayStillGain() {
			return
		}
		if canonical := r.CanonicalMove(s.aim == allRuns); canonical != NoMove {
			s.states[node].partial = true
			s.follow(node, canonical)
			return
		}
	}
	moves := r.Stubborn(nil)
	s.states[node].partial = len(moves) < len(r.Enabled)
	s.follow(node, moves...)
}

// follow gives the node, whose marking is loaded, one edge for each move.
func (s *reachability) follow(node int32, moves ...int32) {
	for _, i := range moves {
		if s.r.net.Agrees(i, s.startSet) && s.r.meter.Hold(EdgeBytes) {
			s.r.meter.Work(32 + 8*len(s.r.Marking))
			s.AddEdge(Edge{i, s.add(s.r.Fire(i), Link{node, i})})
		}
	}
	s.Close(node)
}

// Agrees reports whether the move can be part of a run from the start set. Any can if that is nil.
func (n *Net) Agrees(i int32, startSet []bool) bool {
	m := &n.Moves[i]
	return startSet == nil || !m.decidesStart() || startSet[m.Origin] == (m.kind == takeStart)
}

// findCovering explores until it has a [Covering], or has shown that the net is bounded.
//
// A reduced search can circle in one part of the net and ignore another. So it
// ends only when each state leads to one in which nothing was left out.
func (s *reachability) findCovering() {
	for s.explore(unlimited); s.covering < 0 && s.r.meter.Err() == nil; s.explore(unlimited) {
		s.Sort(s.r.meter)
		fair := make([]bool, len(s.states))
		s.Sweep(s.r.meter, func(node int32) (changed bool) {
			changed = !fair[node] && (!s.states[node].partial || slices.ContainsFunc(s.Out(node), func(e Edge) bool { return fair[e.To] }))
			fair[node] = fair[node] || changed
			return changed
		})
		if s.r.meter.Err() != nil || !slices.Contains(fair, false) {
			return
		}
		for node := range int32(len(fair)) {
			// Every cycle has an edge that leads to no later node.
			if !fair[node] && slices.ContainsFunc(s.Out(node), func(e Edge) bool { return e.To <= node }) {
				s.r.Load(s.markings.Key(node))
				s.states[node].partial = false
				s.follow(node, s.r.Enabled...)
			}
		}
	}
}
