// Package soundness decides whether a net is sound, and finds a defect and a
// witness of it where it is not.
//
// A net is sound if every task lies on a path from the start to an end, some
// start can complete whatever happens, and every task occurs in a run from such
// a start. The first is a matter of arcs. The reduced graph decides the others,
// since it keeps every run, and a marking that cannot complete if there is one.
// Beyond building that graph, the check takes time linear in its size.
package soundness

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/scratch"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// A Checker checks one net at a time, and keeps its memory for the next.
type Checker struct {
	b *statespace.Behaviour
	// dangling is the defect of a node that is on no path from the start to an end, if any.
	dangling Defect
	// deadTasks lists a transition for each task that occurs in no run from a valid start.
	deadTasks []int32
	// Excused lists one for each such task that need not occur, being part of a compensation handler that never runs.
	Excused []int32
	// valid says that from some start the net can complete whatever happens.
	valid bool

	// passed says which transitions have passed the present test: lying on a path, or occurring in a run.
	// A task has passed if one of its transitions has.
	passed, taskPassed []bool
}

// Check reports whether a prepared net is sound, and leaves in b the runs from
// its valid starts. The result counts only if the meter has no error.
func (c *Checker) Check(b *statespace.Behaviour) bool {
	c.b = b
	c.dangling = c.findDangling()
	b.FindValidRuns()
	c.valid = b.HasRun()
	c.passed = scratch.Zeroed(c.passed, len(b.Net.Moves))
	for node := range int32(len(b.Runs.Spans)) {
		for _, edge := range b.Runs.Out(node) {
			c.passed[edge.Move] = true
		}
	}
	c.deadTasks, c.Excused = c.failingTasks()
	return c.dangling.Kind == None && len(c.deadTasks) == 0 && c.valid
}

// StructuralDefect returns the defect that the arcs alone show, which is
// certain even if the budget ran out during [Checker.Check].
func (c *Checker) StructuralDefect() Defect { return c.dangling }

// failingTasks returns a transition for each task that has not passed. Tasks that need not occur are listed apart.
func (c *Checker) failingTasks() (failing, excused []int32) {
	transitions, last := c.b.Net.Source.Transitions, int32(0)
	for i := range transitions {
		last = max(last, transitions[i].Task, transitions[i].Within)
	}
	c.taskPassed = scratch.Zeroed(c.taskPassed, int(last)+1)
	c.taskPassed[0] = true // helpers need not occur
	for i := range transitions {
		if c.passed[i] {
			c.taskPassed[transitions[i].Task] = true
		}
	}
	var listed map[int32]bool
	for i := range transitions {
		t := &transitions[i]
		if c.taskPassed[t.Task] || listed[t.Task] {
			continue
		}
		if listed == nil {
			listed = map[int32]bool{}
		}
		listed[t.Task] = true
		if c.taskPassed[t.Within] {
			failing = append(failing, int32(i))
		} else {
			excused = append(excused, int32(i))
		}
	}
	return failing, excused
}

func (c *Checker) findDangling() Defect {
	b, source := c.b, c.b.Net.Source
	c.passed = c.passed[:0]
	for t := range int32(len(source.Transitions)) {
		fromStart, toEnd := b.TransitionPaths(t)
		c.passed = append(c.passed, fromStart && toEnd)
	}
	if failing, _ := c.failingTasks(); len(failing) > 0 {
		// Name the cause, a task that nothing leads to, before those that follow it.
		t := failing[max(slices.IndexFunc(failing, c.isCutOff), 0)]
		fromStart, _ := b.TransitionPaths(t)
		return Defect{Kind: DanglingTransition, Transitions: []int32{t}, FromStart: fromStart}
	}
	for p := int32(0); !source.Translated && int(p) < source.Places; p++ {
		if fromStart, toEnd := b.PlacePaths(p); !fromStart || !toEnd {
			return Defect{Kind: DanglingPlace, Place: p, FromStart: fromStart}
		}
	}
	return Defect{}
}

// isCutOff reports whether no path leads to the transition, and it has an input that nothing marks.
func (c *Checker) isCutOff(t int32) bool {
	fromStart, _ := c.b.TransitionPaths(t)
	return !fromStart && slices.ContainsFunc(c.b.Net.Moves[t].In, func(a statespace.Arc) bool { return c.b.Net.IsSource(a.Place) })
}
