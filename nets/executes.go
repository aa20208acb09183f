package nets

import (
	"context"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/bdd"
	"github.com/pqlc/pqlc/nets/internal/intern"
)

// A Step of a pattern is one event of a task, or any number of events.
type Step struct {
	Task     []string
	Wildcard bool
}

// Executes returns a run whose visible labels, in the order of its events,
// match the whole pattern, if there is one.
func (x *Explorer) Executes(ctx context.Context, pattern []Step) (Run, bool, error) {
	// Only start sets need the run graph: soundness decides which of them count.
	hasStarts := x.net != nil && len(x.net.Starts) > 0
	e := &x.engine
	if err := x.prepare(ctx, hasStarts); err != nil || len(e.kernel.initial) == 0 {
		return Run{}, false, err
	}
	defer e.meter.release(e.meter.held)
	e.beThorough()
	startSets := bdd.All
	if hasStarts {
		startSets = e.startSets
	}
	moves, found := newMatcher(e, pattern).match(startSets)
	if !found || e.meter.err != nil {
		return Run{}, false, e.meter.err
	}
	return e.kernel.lift(moves, nil), true, nil
}

// A matcher searches markings paired with positions in a pattern.
//
// The run graph is of no use here, since it keeps only one order of concurrent
// events. The matcher brings a move to the front only where the pattern cannot
// tell: if it is silent, or if only a wildcard can match it.
type matcher struct {
	e *engine
	// stages has one entry for each task of the pattern, and one for its end.
	stages []stage
	// lastUse is, for each label, one more than the last stage whose task has it.
	lastUse []int32

	nodes intern.Table[int32] // keys are a stage, a family of start sets and a marking
	links []link
	open  []int32
	key   []int32
	roles []role
}

type stage struct {
	// moves are those that match the task.
	moves []int32
	// afterWildcard says that any events may come before the task, and
	// wildcardAhead that they may before this or a later one, or at the end.
	afterWildcard, wildcardAhead bool
}

func newMatcher(e *engine, pattern []Step) *matcher {
	k := &e.kernel
	m := &matcher{e: e, stages: make([]stage, 1), lastUse: make([]int32, len(k.labels)), roles: make([]role, len(k.moves))}
	byLabel := make([][]int32, len(k.labels))
	for i := range k.moves {
		if label := k.moves[i].label; label != silent {
			byLabel[label] = append(byLabel[label], int32(i))
		}
	}
	for _, step := range pattern {
		s := &m.stages[len(m.stages)-1]
		if step.Wildcard {
			s.afterWildcard = true
			continue
		}
		for _, label := range k.labelsOf(step.Task) {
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
	e, last := m.e, int32(len(m.stages)-1)
	m.nodes.Reset()
	m.add(0, startSets, e.kernel.initial, link{})
	for len(m.open) > 0 && e.meter.err == nil {
		node := m.open[len(m.open)-1]
		m.open = m.open[:len(m.open)-1]
		if key := m.nodes.Key(node); key[0] == last && e.kernel.isFinal(key[2:]) {
			return movesTo(node, m.links), true
		}
		m.expand(node)
	}
	return nil, false
}

func (m *matcher) add(stage int32, startSets bdd.Family, tokens marking, via link) {
	if startSets == bdd.None || m.e.kernel.isHopeless(tokens) {
		return
	}
	m.key = append(append(m.key[:0], stage, int32(startSets)), tokens...)
	if node, added := m.nodes.Add(m.key); added {
		m.links, m.open = append(m.links, via), append(m.open, node)
		m.e.meter.hold(nodeBytes + 4*len(m.key))
	}
}

func (m *matcher) expand(node int32) {
	e, r, key := m.e, &m.e.reducer, m.nodes.Key(node)
	at, s := key[0], &m.stages[key[0]]
	fire := func(i, next int32) {
		m.add(next, e.afterMove(bdd.Family(key[1]), i), r.after(i), link{node, i})
	}
	r.load(key[2:])
	if len(r.tokens) > 1 && len(r.enabled) != 1 {
		if m.isLost(at) {
			return
		}
		if tidy := r.tidying(true); tidy != noMove {
			fire(tidy, at)
			return
		}
	}
	moves := m.candidates(at)
	// A task with a wildcard on both sides loses nothing by matching at once.
	greedy := s.afterWildcard && len(s.moves) > 0 && m.stages[at+1].afterWildcard
	for _, i := range moves {
		if e.kernel.moves[i].label == silent || s.afterWildcard && !(greedy && slices.Contains(s.moves, i)) {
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
	moves := m.e.kernel.moves
	for i := range m.roles {
		m.roles[i] = allowed
		if label := moves[i].label; label != silent && barring(label) {
			m.roles[i] = barred
		}
	}
	for _, i := range goal {
		m.roles[i] = wanted
	}
	m.e.reducer.roles = m.roles
}

// isLost reports whether it is plain that no run matches the rest of the pattern.
func (m *matcher) isLost(at int32) bool {
	r := &m.e.reducer
	if !m.stages[at].wildcardAhead {
		m.withRoles(func(label int32) bool { return m.lastUse[label] <= at }, nil)
	}
	r.foresee()
	r.roles = nil
	return r.isDoomed() || slices.ContainsFunc(m.stages[at:len(m.stages)-1], func(s stage) bool { return !slices.ContainsFunc(s.moves, r.mayFire) })
}

// candidates returns the enabled moves that the search must try at a stage.
func (m *matcher) candidates(at int32) []int32 {
	r, s := &m.e.reducer, &m.stages[at]
	defer func() { r.roles = nil }()
	switch last := int(at) == len(m.stages)-1; {
	case len(r.enabled) < 2 || last && s.afterWildcard:
		return r.stubborn(nil)
	case !s.afterWildcard && last:
		return r.stubborn(func(i int32) bool { return r.k.moves[i].label != silent })
	case !s.afterWildcard:
		m.withRoles(func(int32) bool { return true }, s.moves)
		return r.toWanted()
	case m.stages[at+1].afterWildcard:
		m.withRoles(func(int32) bool { return false }, s.moves)
		return r.toWanted()
	}
	return r.stubborn(func(i int32) bool { return m.isUsedAfter(i, at) })
}

// isUsedAfter reports whether the move may match the task of the stage, or of a later one.
func (m *matcher) isUsedAfter(i, at int32) bool {
	label := m.e.kernel.moves[i].label
	return label != silent && m.lastUse[label] > at
}
