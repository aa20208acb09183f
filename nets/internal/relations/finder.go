package relations

import (
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// A Finder answers questions about two tasks, each a list of labels. Its results
// count only if the behaviour's meter has no error.
type Finder struct{ search search }

// Reset points the finder at a behaviour whose runs have been found.
func (f *Finder) Reset(b *statespace.Behaviour) { f.search.reset(b) }

// RunWith returns a run in which the task occurs, if there is one.
func (f *Finder) RunWith(task []int32) (statespace.Run, bool) {
	return f.find(goal{orders: anyOrder, need: sawX}, task, nil)
}

// RunWithout returns a run in which the task does not occur, if there is one.
func (f *Finder) RunWithout(task []int32) (statespace.Run, bool) {
	return f.find(goal{orders: anyOrder, ban: sawX}, task, nil)
}

// Decide reports whether the relation holds between the tasks, and returns the
// runs that show it, as nets.Explorer.Decide describes them.
func (f *Finder) Decide(relation facts.Fact, x, y []int32) (holds bool, shown []statespace.Run) {
	exists := func(g goal) bool {
		run, found := f.find(g, x, y)
		if found {
			shown = append(shown, run)
		}
		return found
	}
	run := func(need, ban seen) bool { return exists(goal{anyOrder, need, ban}) }
	switch relation {
	case facts.Requires, facts.Inseparable:
		if run(sawX, sawY) || relation == facts.Inseparable && run(sawY, sawX) {
			return false, shown
		}
		return run(sawX, 0), nil
	case facts.Exclusive:
		if run(sawX|sawY, 0) {
			return false, shown
		}
		holds = run(sawX, 0) && run(sawY, 0)
	default:
		holds = exists(goals[relation])
	}
	if !holds {
		shown = nil
	}
	return holds, shown
}

// RunWithPair returns a run with an event of one of the visible transitions x, and
// a different event of one of y, if there is one.
func (f *Finder) RunWithPair(x, y []int32) (statespace.Run, bool) {
	if len(x) == 0 || len(y) == 0 {
		return statespace.Run{}, false
	}
	s := &f.search
	s.transitions = make([]seen, len(s.b.Net.Source.Transitions))
	defer func() { s.transitions = nil }()
	markTasks(s.transitions, x, y)
	return f.find(goal{orders: anyOrder, need: sawPair}, nil, nil)
}

func (f *Finder) find(g goal, x, y []int32) (statespace.Run, bool) {
	s := &f.search
	if !s.b.HasRun() || s.b.Meter.Err() != nil {
		return statespace.Run{}, false
	}
	markTasks(s.tasks, x, y)
	last, found := s.find(g)
	if !found {
		return statespace.Run{}, false
	}
	return s.runTo(last), true
}

func markTasks(tasks []seen, x, y []int32) {
	clear(tasks)
	for _, i := range x {
		tasks[i] |= sawX
	}
	for _, i := range y {
		tasks[i] |= sawY
	}
}
