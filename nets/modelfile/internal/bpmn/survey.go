package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// survey finds from the structure where scopes start, where they hold several
// tokens, and what can be cut short.
func (t *translation) survey() error {
	for _, s := range t.scopes {
		if t.findStarts(s); len(s.starts)+len(s.sources) > 0 {
			continue
		}
		if s.owner == nil {
			return reading.Refuse(nets.Unsound, "no start: there is no start event, and every node has an incoming flow")
		}
		return reading.Refuse(nets.Unsound, "no start: %s has no start event, and every node in it has an incoming flow", title(s.owner.element))
	}
	for _, n := range t.nodes {
		if n.spawns() {
			t.findSerial(n)
		}
	}
	for _, n := range t.nodes {
		findLapsing(n.boundaries)
	}
	for dropped := true; dropped && t.graph.Spend(len(t.nodes)); { // one activity's tokens may be what another counts on
		dropped = false
		for _, n := range t.nodes {
			dropped = t.dropQuantities(n) || dropped
		}
	}
	for _, n := range t.nodes {
		if n.spawns() {
			t.noteWaiting(n)
		}
		t.noteIf(n.detached != nil && t.mayRepeat(n, n.scope), noteDetachedAgain, n)
	}
	t.boundReminders()
	for _, s := range slices.Backward(t.scopes) {
		findLapsing(s.handlers)
		joins := func(n *node) bool { return t.graph.Synchronises(n.id) }
		s.branches = s.forks() || len(s.handlers) > 0 || slices.ContainsFunc(s.nodes, joins)
		s.concurrent = s.branches || s.compensable || slices.ContainsFunc(s.nodes, func(n *node) bool { return n.body != nil && n.body.concurrent })
	}
	if !t.Completed {
		t.findInterruptible()
	}
	for _, n := range t.nodes {
		n.mayFail = n.mayFail && !t.failsOnFlow(n)
		t.noteIf(n.isRecorded() && !n.lasts() && !t.Completed && n.scope.allowsOthersMeanwhile(), noteCompletesAtOnce, n)
	}
	return t.graph.Err()
}

func (t *translation) findStarts(s *scope) {
	for _, n := range s.nodes {
		switch {
		case n.undoes != nil:
			s.sources = append(s.sources, n)
		case t.hasIncoming(n), n.shape == nets.BoundaryEvent, n.handles, n.compensates:
		case !s.isAdHoc() && (n.shape == nets.StartEvent || flag(n.element, "instantiate", false)):
			s.starts = append(s.starts, n)
		default:
			s.sources = append(s.sources, n)
		}
	}
	for _, n := range s.sources {
		if n.isEntrance && len(s.starts) > 0 {
			s.starts = append(s.starts, n)
			t.note(noteLinkStart, n)
		}
	}
	// A pool that begins with nothing but the wait for a message starts by that message.
	if s.owner == nil && len(s.starts) == 0 && len(s.sources) == 1 && t.awaited(s.sources[0]) != nil && !s.sources[0].receivesLast() {
		s.starts = s.sources
	}
	if len(s.starts) == 0 {
		return
	}
	s.sources, s.onDemand = nil, s.owner == nil
	for _, n := range s.starts {
		n.isStart, s.onDemand = true, s.onDemand && t.awaited(n) != nil
	}
	t.noteIf(s.onDemand, noteOnDemand, s.starts[0])
}

// forks reports whether the scope's own nodes, without its handlers, can hold several tokens.
func (s *scope) forks() bool {
	return len(s.sources) > 1 || s.isAdHoc() || slices.ContainsFunc(s.nodes, (*node).forks)
}

// dropQuantities drops the quantities of an activity that could never start with
// them, and reports whether it did. Engines ignore quantities, so such diagrams are in use.
func (t *translation) dropQuantities(n *node) bool {
	if n.startQuantity == 1 {
		return false
	}
	declared := n.completionQuantity
	n.completionQuantity = 1
	if origins := t.originsOf(n); t.hasIncoming(n) && (origins.forked || len(origins.spawners) > 0) {
		n.completionQuantity = declared
		return false
	}
	n.startQuantity = 1
	t.note(noteQuantity, n)
	return true
}

// findInterruptible flags the activities that can start and never complete.
func (t *translation) findInterruptible() {
	flag := func(n *node) {
		if n.isActivity() {
			t.graph.Node(n.id).Interruptible = true
		}
	}
	// A stopped scope may be stopped during any of its activities. A cleared one
	// is emptied by one of its tokens, and only activities that last can tell.
	stopped, cleared := map[*scope]bool{}, map[*scope]bool{}
	for _, n := range t.nodes {
		if n.isWatcher() && n.interrupts {
			stopped[n.watched()] = stopped[n.watched()] || n.isSpontaneous()
			for _, task := range n.failing {
				cleared[n.watched()] = true
				for ; task.scope != n.watched(); task = task.scope.owner {
					flag(task)
				}
				flag(task)
			}
			if n.host != nil {
				flag(n.host)
			}
		}
		if s := n.clears(); s != nil {
			cleared[s] = true
			for inner := n.scope; inner != s; inner = inner.owner.scope {
				flag(inner.owner)
			}
		}
	}
	for _, n := range t.nodes { // each comes after its owner
		if n.body != nil {
			spared := n.handles && n.interrupts
			stopped[n.body] = stopped[n.body] || stopped[n.scope] && !spared
			cleared[n.body] = cleared[n.body] || cleared[n.scope] && n.scope.concurrent && !spared
		}
		if !(n.handles && n.interrupts) && (stopped[n.scope] || cleared[n.scope] && n.scope.forks() && n.lasts()) {
			flag(n)
		}
	}
}
