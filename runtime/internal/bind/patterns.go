package bind

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/facts"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// executes leaves to the search only the models whose matrices allow the
// pattern: each task can occur, and each can come before the next.
func (b *binder) executes(pattern []ir.TaskID) graph.Ref {
	test := &atom.Pattern{Steps: task.Steps(b.query.Tasks, pattern)}
	allowed := b.BeginAnd()
	var previous *localTask
	for _, id := range pattern {
		if id == ir.Wildcard {
			test.Open = true
			continue
		}
		t := b.task(id)
		test.Labels = append(test.Labels, t.labels...)
		if b.Push(&allowed, b.occurs(t)) && previous != nil {
			b.Push(&allowed, b.Or(b.fact(facts.CausalPair, previous, t), b.fact(facts.ConcurrentPair, previous, t)))
		}
		previous = t
	}
	if previous == nil && test.Open {
		return b.End(allowed) // every model in scope has a run
	}
	slices.Sort(test.Labels)
	return b.Filter(b.End(allowed), test)
}
