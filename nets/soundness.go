package nets

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/bdd"
)

// A finding is the outcome of the soundness check, before it is put into words.
type finding struct {
	// dangling is a node of the shape that is on no path from the start to an end, or -1.
	dangling int32
	// missed lists a transition for each task that occurs in no run from a valid start.
	missed []int32
	// valid says that from some start the net can complete whatever happens.
	valid bool
}

func (f finding) sound() bool { return f.dangling < 0 && len(f.missed) == 0 && f.valid }

// judge checks soundness, and leaves in runs those from the valid starts.
func (e *engine) judge() finding {
	f := finding{dangling: e.findDangling()}
	e.runs.states, e.startSets = e.runs.states[:0], bdd.None
	if len(e.kernel.initial) == 0 {
		return f
	}
	if e.explore(); e.meter.err != nil || e.space.pump >= 0 && len(e.kernel.net.Starts) == 0 {
		return f
	}
	e.weighStarts()
	e.keepRuns(e.validStartSets())
	f.valid, f.missed = e.hasRun(), e.findMissed()
	return f
}

// keepAllRuns finishes the space of an unsound net, and leaves in runs those
// from any start. It keeps none if it meets a pump.
func (e *engine) keepAllRuns() {
	e.runs.states, e.startSets = e.runs.states[:0], bdd.None
	if len(e.kernel.initial) == 0 || e.space.pump >= 0 {
		return
	}
	if !e.space.isWhole() {
		if e.space.explore(unlimited); e.meter.err != nil || e.space.pump >= 0 {
			return
		}
		e.weighStarts()
	}
	e.keepRuns(e.anyStartSet())
}

// taskOf numbers, from one, the thing that soundness asks to occur when it
// speaks of the transition. It returns zero for a helper.
func (n *Net) taskOf(i int32) int {
	t := &n.Transitions[i]
	node := n.Diagram.Node(t.Node)
	switch {
	case n.Notation == PetriNet || node == nil && t.Label != "":
		return 1 + int(i)
	case node == nil || n.Notation == EPC && node.Shape >= XorGateway:
		return 0
	}
	return len(n.Transitions) + int(t.Node)
}

// findUnmet returns a transition for each task none of whose transitions is met.
func (e *engine) findUnmet(met []bool) []int32 {
	n := e.kernel.net
	tasks := 1 + len(n.Transitions)
	if n.Diagram != nil {
		tasks += len(n.Diagram.Nodes)
	}
	e.tasks = zeroed(e.tasks, tasks)
	e.tasks[0] = true
	for i := range int32(len(n.Transitions)) {
		if met[i] {
			e.tasks[n.taskOf(i)] = true
		}
	}
	var unmet []int32
	for i := range int32(len(n.Transitions)) {
		if task := n.taskOf(i); !e.tasks[task] {
			e.tasks[task], unmet = true, append(unmet, i)
		}
	}
	return unmet
}

func (e *engine) findMissed() []int32 {
	e.met = zeroed(e.met, len(e.kernel.moves))
	for _, edge := range e.runs.edges {
		e.met[edge.move] = true
	}
	return e.findUnmet(e.met)
}

func (e *engine) findDangling() int32 {
	k, s := &e.kernel, &e.shape
	e.met = e.met[:0]
	for i := range int32(len(k.net.Transitions)) {
		e.met = append(e.met, s.onPath(s.node(i)))
	}
	if unmet := e.findUnmet(e.met); len(unmet) > 0 {
		// Name the cause, a task that nothing leads to, before those that follow it.
		unfed := func(a Arc) bool { return !s.started[a.Place] && len(k.places[a.Place].givers) == 0 }
		first := slices.IndexFunc(unmet, func(i int32) bool { return !s.started[s.node(i)] && slices.ContainsFunc(k.moves[i].in, unfed) })
		return s.node(unmet[max(first, 0)])
	}
	if k.net.Notation == PetriNet {
		for p := range int32(len(k.net.Places)) {
			if !s.onPath(p) {
				return p
			}
		}
	}
	return -1
}

// findPump returns a pump, if the net is unbounded from any start.
func (e *engine) findPump() (p pump, found bool) {
	s := &e.space
	// A space in which every state can complete has hidden no bound.
	if s.pump < 0 && e.shape.growing && e.fails[0] != bdd.None {
		defer e.meter.release(e.meter.held)
		e.beThorough()
		s = new(space)
		s.begin(&e.reducer, anyPump, e.kernel.initial, nil)
		s.findPump()
	}
	if s.pump < 0 {
		return pump{}, false
	}
	return s.pumpAt(s.pump), true
}
