package atom

import (
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/predicate"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
	"github.com/pqlc/pqlc/runtime/internal/stored"
)

// This file reads a fact about tasks of several labels. Most models have just one
// label of each task, and there the fact is that of the two labels. So the union of
// the cells of all pairs is the answer, but for the models that have two labels of
// a task. The cells of a task's own pairs list those. They are visited only where a
// second label can change the outcome: "each Y has an earlier X" can be broken by a
// second Y, and mended by a second X, but not the other way round.

// A lifting says how a fact about tasks follows from the cells of their labels.
type lifting struct {
	// For one label of each task, the fact holds where cell does, and each literal of also.
	cell facts.Fact
	also predicate.Term
	// A second label of a task in breaks can make the fact fail although the cell holds for
	// some pair. One of a task in mends can make it hold although the cell holds for no pair.
	breaks, mends sides
	// Where the fact holds, so does each literal of needs, for some pair.
	needs predicate.Term
}

// sides is a set of a fact's two tasks.
type sides uint8

const (
	sideX sides = 1 << iota
	sideY
	bothSides = sideX | sideY
)

func is(fact facts.Fact, of ir.Operands) predicate.Term { return predicate.Term{{Fact: fact, Of: of}} }

func isNot(fact facts.Fact, of ir.Operands) predicate.Term {
	return predicate.Term{{Fact: fact, Of: of, Negated: true}}
}

// liftings has the facts that one pair of labels does not show. Any other holds exactly where some cell does.
var liftings = map[facts.Fact]*lifting{
	facts.Always:           {cell: facts.Always, mends: sideX},
	facts.AlwaysStarts:     {cell: facts.AlwaysStarts, mends: sideX, needs: is(facts.CanStart, ir.X)},
	facts.AlwaysEnds:       {cell: facts.AlwaysEnds, mends: sideX, needs: is(facts.CanEnd, ir.X)},
	facts.Complementary:    {cell: facts.Complementary, mends: bothSides},
	facts.Requires:         {cell: facts.Requires, breaks: sideX, mends: sideY},
	facts.Inseparable:      {cell: facts.Inseparable, breaks: bothSides, mends: bothSides},
	facts.Precedes:         {cell: facts.Precedes, breaks: sideY, mends: sideX, needs: is(facts.Follows, ir.XY)},
	facts.Responds:         {cell: facts.Responds, breaks: sideX, mends: sideY, needs: is(facts.Follows, ir.XY)},
	facts.Exclusive:        {cell: facts.Exclusive, breaks: bothSides},
	facts.AllCausalRun:     {cell: facts.AllCausalRun, breaks: bothSides},
	facts.AllConcurrentRun: {cell: facts.AllConcurrentRun, breaks: bothSides},
	facts.NoCausalRun:      {cell: facts.NoCausalRun, breaks: bothSides},
	facts.NoConcurrentRun:  {cell: facts.NoConcurrentRun, breaks: bothSides},

	facts.ChainPrecedes:       {cell: facts.DirectlyFollows, also: is(facts.OnePredecessor, ir.Y), breaks: bothSides},
	facts.ChainResponds:       {cell: facts.DirectlyFollows, also: is(facts.OneSuccessor, ir.X), breaks: bothSides},
	facts.AlternatelyPrecedes: {cell: facts.Precedes, also: isNot(facts.RepeatsWithout, ir.YX), breaks: bothSides, mends: sideX},
	facts.AlternatelyResponds: {cell: facts.Responds, also: isNot(facts.RepeatsWithout, ir.XY), breaks: bothSides, mends: sideY},
}

// Lifted is a fact about tasks of any number of labels. It is a [Source], and also the test of the models that it visits.
type Lifted struct {
	Fact facts.Fact
	X, Y *Task
	// Cells is the number of cells that are looked up. It is zero where visiting every model with both tasks is quicker.
	Cells  int
	reader Reader
	// lifting is nil for a fact that one pair of labels shows.
	lifting *lifting
}

// maxCells is the most cells that are looked up. Their postings then hold about as many models as a visit would read labels.
const maxCells = 1024

// Lifted returns a fact about two tasks that are not empty. A unary fact gets its task twice.
func (r *Reader) Lifted(fact facts.Fact, x, y *Task) *Lifted {
	l := &Lifted{Fact: fact, X: x, Y: y, reader: *r}
	xs, ys := len(x.Numbers), len(y.Numbers)
	if fact.Unary() {
		ys = 1
	}
	cells := xs * ys
	if !fact.HoldsForSomePair() {
		l.lifting, cells = liftings[fact], cells+xs*(xs-1)+ys*(ys-1)
	}
	if !r.WithoutLifting && max(xs, ys) <= ManyLabels && cells <= maxCells && cells*lookupCost < min(x.uses, y.uses)*scan.BoundCost {
		l.Cells = cells
	}
	return l
}

// Estimate implements [Source]. It guesses that all labels are independent.
func (l *Lifted) Estimate(models int) (size, work int) {
	size = min(l.X.uses, models)
	if !l.Fact.Unary() {
		size = 1 + size*min(l.Y.uses, models)/models
	}
	if l.Cells == 0 {
		return size, min(l.X.uses, l.Y.uses) + size*scan.BoundCost
	}
	visits := 0
	if l.lifting != nil {
		visits = size * min(l.X.uses-l.X.commonest+l.Y.uses-l.Y.commonest, models) / models
	}
	return size, l.Cells*lookupCost + size/2 + visits*scan.BoundCost
}

// Read implements [Source].
func (l *Lifted) Read(s *scan.Scanner, candidates register.Set) register.Set {
	if l.Cells == 0 || candidates.Sparse() && candidates.Len()*scan.BoundCost < l.Cells*lookupCost {
		return s.Keep(s.Candidates(l.withBoth(s, candidates.Borrow())), l)
	}
	if l.lifting == nil {
		return l.some(s, l.Fact, l.X, l.Y, candidates)
	}
	holding := l.some(s, l.lifting.cell, l.X, l.Y, candidates)
	open := s.Candidates(s.And(l.open(s, holding.Borrow(), candidates), candidates.Borrow()))
	holding = s.And(l.narrow(s, holding, l.lifting.also), open.Borrow().Not())
	return s.Or(holding, s.Keep(open, l))
}

// open returns the candidates in which a second label can change what the cells say.
func (l *Lifted) open(s *scan.Scanner, holding, candidates register.Set) (open register.Set) {
	for i, task := range [...]*Task{l.X, l.Y} {
		side := sideX << i
		if (l.lifting.breaks|l.lifting.mends)&side == 0 || len(task.Numbers) == 1 {
			continue
		}
		several := l.withSeveral(s, task, candidates)
		if l.lifting.breaks&side != 0 {
			open = s.Or(open, s.And(several.Borrow(), holding.Borrow()))
		}
		if l.lifting.mends&side != 0 {
			open = s.Or(open, l.mendable(s, s.And(several.Borrow(), holding.Borrow().Not()), side))
		}
		open = s.Own(open) // it may be a view of several
		s.Release(several)
	}
	return open
}

// mendable consumes a set of models that have several labels of one task, and drops some in which the fact cannot hold.
func (l *Lifted) mendable(s *scan.Scanner, models register.Set, side sides) register.Set {
	switch {
	case l.lifting.needs != nil:
		return l.narrow(s, models, l.lifting.needs)
	case l.Fact.Unary():
		return models
	case side == sideX:
		return l.Y.narrow(s, models)
	}
	return l.X.narrow(s, models)
}

// narrow consumes a set, and keeps its models in which each literal holds for some pair of labels.
func (l *Lifted) narrow(s *scan.Scanner, models register.Set, literals predicate.Term) register.Set {
	for _, literal := range literals {
		x, y := ir.Pick(literal.Of, l.X, l.Y)
		holding := l.some(s, literal.Fact, x, y, models.Borrow())
		if literal.Negated {
			holding = holding.Not()
		}
		models = s.And(models, holding)
	}
	return models
}

// withBoth consumes a set of models that are to be visited, and drops most of those that lack a task.
func (l *Lifted) withBoth(s *scan.Scanner, models register.Set) register.Set {
	rarer, other := l.X, l.Y
	if other.uses < rarer.uses {
		rarer, other = other, rarer
	}
	if models = rarer.narrow(s, models); other == rarer {
		return models
	}
	return other.narrow(s, models)
}

// some returns the models in which a stored fact holds for a label of each task. It is right about the candidates.
func (l *Lifted) some(s *scan.Scanner, fact facts.Fact, x, y *Task, candidates register.Set) register.Set {
	outside := register.All
	for i, first := range x.Numbers {
		seconds := y.Numbers
		if fact.Unary() {
			seconds = x.Numbers[i : i+1]
		}
		for _, second := range seconds {
			outside = l.without(s, outside, Cell{fact, first, second}, candidates)
		}
	}
	return outside.Not()
}

// withSeveral returns the models in which two labels of a task can occur. It is right about the candidates.
func (l *Lifted) withSeveral(s *scan.Scanner, task *Task, candidates register.Set) register.Set {
	outside := register.All
	for i, second := range task.Numbers {
		for _, first := range task.Numbers[:i] {
			outside = l.without(s, outside, Cell{facts.Together, first, second}, candidates)
			outside = l.without(s, outside, Cell{facts.Exclusive, first, second}, candidates)
		}
	}
	return outside.Not()
}

// without consumes a set and takes the models of a cell out of it, or at least those that are candidates.
func (l *Lifted) without(s *scan.Scanner, models register.Set, c Cell, candidates register.Set) register.Set {
	if candidates.KnownEmpty() || !s.Proceeds() {
		return models
	}
	var found register.Set
	switch at := l.reader.locate(c); at.access {
	case transposed:
		return without(s, models, &at.posting, candidates)
	case listed:
		found = s.Listing(&at.listing)
	case rare:
		found = (&RareCell{c, at.posting}).Read(s, candidates)
	case scanned:
		found = (&ScannedCell{c, at.posting, at.other}).Read(s, candidates)
	}
	return s.And(models, found.Not())
}

// Cost implements [scan.Test].
func (*Lifted) Cost() int { return scan.BoundCost }

// Sweeps implements [scan.Test].
func (*Lifted) Sweeps() bool { return false }

// Run implements [scan.Test].
func (l *Lifted) Run(w *scan.Worker, models []uint32, passed []uint8) error {
	tasks := []*stored.Labels{&l.X.Labels, &l.Y.Labels}
	if l.X == l.Y {
		tasks = tasks[:1]
	}
	return w.Block.Each(w.Segment, models, passed, tasks, !l.reader.Unsound, func(view *stored.View, slots []stored.Slots) (bool, error) {
		return w.Decider.Decide(w.Context, view, l.Fact, slots[0], slots[len(slots)-1])
	})
}
