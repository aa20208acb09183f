package bind

import (
	"bytes"
	"slices"
	"strings"
	"unsafe"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/facts"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/slots"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// This file binds Executes. The stored facts say which labels can start and end
// a trace, and which can follow which, directly or later. Every trace that
// matches a pattern bears out some of those facts, so they are necessary. For
// the common patterns of one or two tasks they are sufficient too, and for
// others they are in a model that leaves no choice. Only the models between the
// two bounds are searched.

// A pattern is the steps of an Executes as one segment knows them.
type pattern struct {
	// shape has a letter for each step: t for a task, * and ? for a gap, and x
	// and y for those gaps with an EXCEPT. Neighbouring stars are one.
	shape string
	// tasks has the task that each step matches or excludes, or nil.
	tasks []*localTask
}

func (b *binder) pattern(steps []ir.Step) (p pattern) {
	var shape []byte
	for _, step := range steps {
		var t *localTask
		if step.Task != ir.Wildcard {
			t = b.task(step.Task)
		}
		letters := [...]string{ir.NoGap: "tt", ir.AnyEvents: "*x", ir.OneEvent: "?y"}[step.Gap]
		letter := letters[0]
		if t != nil && len(t.labels) > 0 {
			letter = letters[1]
		}
		if letter != '*' || !bytes.HasSuffix(shape, []byte{'*'}) {
			shape, p.tasks = append(shape, letter), append(p.tasks, t)
		}
	}
	p.shape = string(shape)
	return p
}

func (b *binder) executes(in *ir.Instruction) graph.Ref {
	steps := in.Pattern()
	p := b.pattern(steps)
	// In an index of the first format, working out the facts about order would cost more than searching.
	ordered := b.uses(PatternFacts) && b.segment.Stores(facts.Follows.Column())
	sufficient := graph.None
	if models, ok := b.decidedPattern(p, ordered); ok {
		return models
	}
	necessary := b.necessaryFor(p, ordered)
	if necessary == graph.None || !b.meter.Charge(len(steps)*int(unsafe.Sizeof(nets.Step{}))) {
		return graph.None
	}
	if ordered {
		sufficient = b.sufficientFor(p)
	}
	test := &atom.Pattern{Steps: task.Steps(b.query.Tasks, steps), Closed: strings.Trim(p.shape, "t") == ""}
	if test.Closed {
		test.Labels = b.labelsOf(slices.Values(p.tasks))
	}
	return b.Between(sufficient, necessary, test)
}

// decidedPattern binds the patterns that are one fact or one order rule.
func (b *binder) decidedPattern(p pattern, ordered bool) (graph.Ref, bool) {
	t := p.tasks
	switch p.shape {
	case "*":
		return graph.All, true // every model in scope has a run
	case "*t*":
		return b.occurs(t[1]), true
	case "x":
		return b.fact(facts.Always, t[0], t[0]).Not(), true
	}
	if !ordered {
		return graph.None, false
	}
	switch p.shape {
	case "t*":
		return b.fact(facts.CanStart, t[0], t[0]), true
	case "*t":
		return b.fact(facts.CanEnd, t[1], t[1]), true
	case "*t*t*":
		return b.fact(facts.Follows, t[1], t[3]), true
	case "*tt*":
		return b.fact(facts.DirectlyFollows, t[1], t[2]), true
	case "xt*":
		return b.And(b.occurs(t[1]), b.fact(facts.Precedes, t[0], t[1]).Not()), true
	case "*tx":
		return b.And(b.occurs(t[1]), b.fact(facts.Responds, t[1], t[2]).Not()), true
	case "*t?*", "*ty*":
		return b.hasNeighbour(slots.OpRow, t[1], t[2]), true
	case "*?t*", "*yt*":
		return b.hasNeighbour(slots.OpColumn, t[2], t[1]), true
	}
	return graph.None, false
}

// hasNeighbour returns the models in which a label outside a task, which may be
// nil, can come directly after another (OpRow) or directly before it (OpColumn).
func (b *binder) hasNeighbour(side slots.Op, t, except *localTask) graph.Ref {
	neighbours := b.relatedSlots(side, facts.DirectlyFollows, t)
	if except != nil {
		neighbours = b.andSlots(neighbours, b.ownSlots(except).Not())
	}
	return b.anySlot(neighbours)
}

// lookBack is how many earlier tasks of a pattern each task is checked against.
// Further ones seldom rule out a model that these allow.
const lookBack = 3

// necessaryFor returns the models whose stored facts allow a trace that matches.
func (b *binder) necessaryFor(p pattern, ordered bool) graph.Ref {
	j := b.BeginAnd()
	var earlier []*localTask
	for i, t := range p.tasks {
		if p.shape[i] != 't' {
			continue
		}
		if !ordered || strings.Count(p.shape, "t") == 1 {
			b.Push(&j, b.occurs(t))
		}
		if ordered && i == 0 {
			b.Push(&j, b.fact(facts.CanStart, t, t))
		}
		if ordered && i == len(p.tasks)-1 {
			b.Push(&j, b.fact(facts.CanEnd, t, t))
		}
		for k, before := range earlier {
			switch last := k == len(earlier)-1; {
			case ordered && last && p.shape[i-1] == 't':
				b.Push(&j, b.fact(facts.DirectlyFollows, before, t))
			case ordered:
				b.Push(&j, b.fact(facts.Follows, before, t))
			case last && b.uses(PatternFacts):
				b.Push(&j, b.Or(b.fact(facts.CausalPair, before, t), b.fact(facts.ConcurrentPair, before, t)))
			}
		}
		if earlier = append(earlier, t); len(earlier) > lookBack {
			earlier = earlier[1:]
		}
	}
	return b.End(j)
}

// sufficientFor returns models that execute a pattern if [binder.necessaryFor] allows it.
func (b *binder) sufficientFor(p pattern) graph.Ref {
	if p.shape == "*txt*" {
		// The excluded task is no obstacle if it cannot come between.
		x, except, y := p.tasks[1], p.tasks[2], p.tasks[3]
		between := b.And(b.fact(facts.Follows, x, except), b.fact(facts.Follows, except, y))
		return b.Or(b.fact(facts.DirectlyFollows, x, y), between.Not())
	}
	first, last := strings.IndexByte(p.shape, 't'), strings.LastIndexByte(p.shape, 't')
	if first < 0 || len(p.tasks[first].labels) != 1 || len(p.tasks[last].labels) != 1 {
		return graph.None
	}
	x, y := p.tasks[first], p.tasks[last]
	if first != last && x.labels[0] == y.labels[0] {
		return graph.None
	}
	flag := func(fact facts.Fact, t *localTask) graph.Ref { return b.fact(fact, t, t) }
	// only returns the models in which a task is always at one end of the trace, and nowhere else.
	only := func(fact facts.Fact, t *localTask) graph.Ref {
		return b.And(flag(fact, t), flag(facts.Follows, t).Not())
	}
	switch p.shape {
	case "t":
		return b.Or(only(facts.AlwaysStarts, x), only(facts.AlwaysEnds, x))
	case "t*t":
		return b.Or(flag(facts.AlwaysStarts, x), flag(facts.AlwaysEnds, y))
	case "t*t*":
		return b.Or(flag(facts.AlwaysStarts, x), b.fact(facts.Requires, x, y))
	case "*t*t":
		return b.Or(flag(facts.AlwaysEnds, y), b.fact(facts.Requires, y, x))
	case "tt*":
		return b.Or(flag(facts.OneSuccessor, x), only(facts.AlwaysStarts, x))
	case "*tt":
		return b.Or(flag(facts.OnePredecessor, y), only(facts.AlwaysEnds, y))
	case "*t*t*t*":
		return b.sufficientForThree(x, p.tasks[3], y)
	}
	return graph.None
}

// sufficientForThree is for <*, x, *, middle, *, y, *>. Where a trace has the
// last two in order, and each middle has an earlier x, that trace matches. The
// same goes for the first two, if each middle has a later y.
func (b *binder) sufficientForThree(x, middle, y *localTask) graph.Ref {
	if len(middle.labels) != 1 {
		return graph.None
	}
	return b.Or(b.fact(facts.Precedes, x, middle), b.fact(facts.Responds, middle, y))
}
