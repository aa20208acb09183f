// Package traces searches the firing sequences of a net for one whose visible
// labels match a pattern.
//
// It pairs markings with positions in the pattern, and reduces by stubborn sets
// only where the pattern cannot tell the order of two events. A pattern that
// names many concurrent tasks can still take exponential time.
package traces

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/bdd"
	"github.com/pqlc/pqlc/nets/internal/intern"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// A Step of a pattern is one event of a task, or any number of events.
type Step struct {
	Task     []int32 // labels
	Wildcard bool
}

// Match returns a run whose visible labels match the whole pattern, if there is
// one. If the net has start places, b must hold the runs that count. The result
// counts only if the meter has no error.
func Match(b *statespace.Behaviour, pattern []Step) (statespace.Run, bool) {
	if len(b.Net.Initial) == 0 {
		return statespace.Run{}, false
	}
	defer b.Meter.Release(b.Meter.Held())
	b.BeThorough()
	startSets := bdd.All
	if len(b.Net.Source.Starts) > 0 {
		startSets = b.StartSets
	}
	moves, found := newMatcher(b, pattern).match(startSets)
	if !found || b.Meter.Err() != nil {
		return statespace.Run{}, false
	}
	return b.Net.Witness(moves, nil), true
}

// A matcher searches markings paired with positions in a pattern.
//
// The run graph is of no use here, since it keeps only one order of concurrent
// events. The matcher brings a move to the front only where the pattern cannot
// tell: if it is silent, or if only a wildcard can match it.
type matcher struct {
	b *statespace.Behaviour
	// stages has one entry for each task of the pattern, and one for its end.
	stages []stage
	// lastUse is, for each label, one more than the last stage whose task has it.
	lastUse []int32

	nodes intern.Table[int32] // keys are a stage, a family of start sets and a marking
	links []statespace.Link
	open  []int32
	key   []int32
	roles []statespace.Role
}

type stage struct {
	// moves are those that match the task.
	moves []int32
	// afterWildcard says that any events may come before the task, and
	// wildcardAhead that they may before this or a later one, or at the end.
	afterWildcard, wildcardAhead bool
}

func newMatcher(b *statespace.Behaviour, pattern []Step) *matcher {
	n := &b.Net
	m := &matcher{b: b, stages: make([]stage, 1), lastUse: make([]int32, n.Source.Labels), roles: make([]statespace.Role, len(n.Moves))}
	byLabel := make([][]int32, n.Source.Labels)
	for i := range n.Moves {
		if label := n.Moves[i].Label; label != statespace.Silent {
			byLabel[label] = append(byLabel[label], int32(i))
		}
	}
	for _, step := range pattern {
		s := &m.stages[len(m.stages)-1]
		if step.Wildcard {
			s.afterWildcard = true
			continue
		}
		for _, label := range step.Task {
			s.moves, m.lastUse[label] = append(s.moves, byLabel[label]...), int32(len(m.stages))
		}
		m.stages = append(m.stages, stage{})
	}
	ahead := false
	for i := range slices.Backward(m.stages) {
		ahead = ahead || m.stages[i].afterWildcard
		m.stages[i].wildcardAhead = ahead
	}
	return m
}

// match searches depth first, so that it meets a match early.
func (m *matcher) match(startSets bdd.Family) (moves []int32, found bool) {
	b, last := m.b, int32(len(m.stages)-1)
	m.nodes.Reset()
	m.add(0, startSets, b.Net.Initial, statespace.Link{})
	for len(m.open) > 0 && b.Meter.Err() == nil {
		node := m.open[len(m.open)-1]
		m.open = m.open[:len(m.open)-1]
		if key := m.nodes.Key(node); key[0] == last && b.Net.IsFinal(key[2:]) {
			return statespace.MovesTo(node, m.links), true
		}
		m.expand(node)
	}
	return nil, false
}

func (m *matcher) add(stage int32, startSets bdd.Family, tokens statespace.Marking, via statespace.Link) {
	if startSets == bdd.None || m.b.Net.ExceedsCapacity(tokens) {
		return
	}
	m.key = append(append(m.key[:0], stage, int32(startSets)), tokens...)
	if node, added := m.nodes.Add(m.key); added {
		m.links, m.open = append(m.links, via), append(m.open, node)
		m.b.Meter.Hold(statespace.NodeBytes + 4*len(m.key))
	}
}

func (m *matcher) expand(node int32) {
	b, r, key := m.b, &m.b.Reducer, m.nodes.Key(node)
	at, s := key[0], &m.stages[key[0]]
	fire := func(i, next int32) {
		m.add(next, b.AfterMove(bdd.Family(key[1]), i), r.Fire(i), statespace.Link{From: node, Move: i})
	}
	r.Load(key[2:])
	if len(r.Marking) > 1 && len(r.Enabled) != 1 {
		if m.isLost(at) {
			return
		}
		if canonical := r.CanonicalMove(true); canonical != statespace.NoMove {
			fire(canonical, at)
			return
		}
	}
	moves := m.candidates(at)
	// A task with a wildcard on both sides loses nothing by matching at once.
	greedy := s.afterWildcard && len(s.moves) > 0 && m.stages[at+1].afterWildcard
	for _, i := range moves {
		if b.Net.Moves[i].Label == statespace.Silent || s.afterWildcard && !(greedy && slices.Contains(s.moves, i)) {
			fire(i, at)
		}
	}
	for _, i := range moves {
		if slices.Contains(s.moves, i) {
			fire(i, at+1)
		}
	}
}

// withRoles has the reducer bar the visible moves that barring picks, and want those of goal.
func (m *matcher) withRoles(barring func(label int32) bool, goal []int32) {
	moves := m.b.Net.Moves
	for i := range m.roles {
		m.roles[i] = statespace.Allowed
		if label := moves[i].Label; label != statespace.Silent && barring(label) {
			m.roles[i] = statespace.Barred
		}
	}
	for _, i := range goal {
		m.roles[i] = statespace.Wanted
	}
	m.b.Reducer.Roles = m.roles
}

// isLost reports whether it is plain that no run matches the rest of the pattern.
func (m *matcher) isLost(at int32) bool {
	r := &m.b.Reducer
	if !m.stages[at].wildcardAhead {
		m.withRoles(func(label int32) bool { return m.lastUse[label] <= at }, nil)
	}
	r.LookAhead()
	r.Roles = nil
	return r.HasStuckToken() || slices.ContainsFunc(m.stages[at:len(m.stages)-1], func(s stage) bool { return !slices.ContainsFunc(s.moves, r.MayFire) })
}

// candidates returns the enabled moves that the search must try at a stage.
func (m *matcher) candidates(at int32) []int32 {
	r, s := &m.b.Reducer, &m.stages[at]
	defer func() { r.Roles = nil }()
	switch last := int(at) == len(m.stages)-1; {
	case len(r.Enabled) < 2 || last && s.afterWildcard:
		return r.Stubborn(nil)
	case !s.afterWildcard && last:
		return r.Stubborn(func(i int32) bool { return m.b.Net.Moves[i].Label != statespace.Silent })
	case !s.afterWildcard:
		m.withRoles(func(int32) bool { return true }, s.moves)
		return r.TowardsWanted()
	case m.stages[at+1].afterWildcard:
		m.withRoles(func(int32) bool { return false }, s.moves)
		return r.TowardsWanted()
	}
	return r.Stubborn(func(i int32) bool { return m.isUsedAfter(i, at) })
}

// isUsedAfter reports whether the move may match the task of the stage, or of a later one.
func (m *matcher) isUsedAfter(i, at int32) bool {
	label := m.b.Net.Moves[i].Label
	return label != statespace.Silent && m.lastUse[label] > at
}
