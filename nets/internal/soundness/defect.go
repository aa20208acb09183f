package soundness

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// A Defect is one reason why a net is unsound.
type Defect struct {
	Kind    Kind
	Witness statespace.Run
	// Transitions are those that the defect is about, as its kind says.
	Transitions []int32
	// Place is the place that dangles.
	Place int32
	// FromStart says that a path leads to the dangling node, so that it lacks one to an end.
	FromStart bool
	// CycleFrom is the event of the witness of [Unbounded] at which the cycle begins.
	CycleFrom int
	// OnlyFromBadStarts has a transition that fires only from start sets that can fail, if
	// that is why the witness matters.
	OnlyFromBadStarts []int32
}

// A Kind is a way of being unsound.
type Kind uint8

// The kinds.
const (
	None Kind = iota
	// NoStart: the net has no token to start with.
	NoStart
	// DanglingPlace: Place is on no path from the start to an end.
	DanglingPlace
	// DanglingTransition: the same, of the one of Transitions.
	DanglingTransition
	// DeadMarking: the witness ends in a marking that is not final and enables nothing.
	DeadMarking
	// Livelock: after the witness the net can neither complete nor halt, and Transitions can repeat.
	Livelock
	// Unbounded: the end of the witness can repeat for ever, gaining tokens.
	Unbounded
	// DeadTasks: the tasks of Transitions occur in no run.
	DeadTasks
)

// The work that an unsound net gets for finishing its graph, and then for its
// relations, in steps for each KiB of the memory budget. The first is twice what
// any queryable model of the SAP and IBM collections needs; graphs that are larger
// are far larger.
const (
	graphRation     = 480
	relationsRation = 6 << 10
)

// Diagnose explains a net that [Checker.Check] found unsound, and leaves in the
// behaviour the runs that can be queried. Where the net would be queried but for
// being unbounded, that is the defect. If a budget runs out, it returns what it
// has by then, which may be of kind None.
func (c *Checker) Diagnose() Defect {
	b := c.b
	if len(b.Net.Initial) == 0 {
		return Defect{Kind: NoStart}
	}
	defect := c.firstDefect()
	if defect.Kind == Unbounded || b.Meter.Err() != nil {
		return defect
	}
	defer b.Meter.Ration(relationsRation)
	b.Meter.Ration(graphRation)
	if b.MayComplete() {
		if covering, found := b.FindCovering(); found {
			return c.unbounded(covering, nil)
		}
	}
	wasWhole := b.IsWhole()
	b.FindAllRuns()
	if !wasWhole && b.Meter.Err() == nil {
		// The whole graph has shorter witnesses, and tells a dead task from one that occurs in vain.
		if better := c.firstDefect(); better.Kind != None {
			return better
		}
	}
	return defect
}

func (c *Checker) firstDefect() Defect {
	covering, isUnbounded := c.b.KnownCovering()
	switch {
	case isUnbounded:
		return c.unbounded(covering, nil)
	case c.dangling.Kind != None:
		return c.dangling
	case len(c.b.Net.Source.Starts) > 0:
		return c.startSetDefect()
	case !c.valid:
		return c.failure(nil)
	}
	return Defect{Kind: DeadTasks, Transitions: c.deadTasks}
}

// startSetDefect explains why some task occurs in no run from a valid start set.
// If one occurs from another set, it shows what goes wrong there.
func (c *Checker) startSetDefect() Defect {
	source, isDead := c.b.Net.Source, map[int32]bool{}
	for _, t := range c.deadTasks {
		isDead[source.Transitions[t].Task] = true
	}
	startSet, t := c.b.StartSetFiring(func(t int32) bool { return isDead[source.Transitions[t].Task] })
	switch {
	case startSet != nil:
		defect := c.failure(startSet)
		if len(source.Starts) > 1 {
			defect.OnlyFromBadStarts = []int32{t}
		}
		return defect
	case !c.valid:
		return c.failure(slices.Repeat([]bool{true}, len(source.Starts)))
	}
	return Defect{Kind: DeadTasks, Transitions: c.deadTasks}
}

func (c *Checker) failure(startSet []bool) Defect {
	n, f := &c.b.Net, c.b.FindFailure(startSet)
	switch {
	case c.b.Meter.Err() != nil:
		return Defect{}
	case f.Covering != nil:
		return c.unbounded(*f.Covering, startSet)
	case f.Cycle != nil:
		cycle := slices.DeleteFunc(f.Cycle, func(move int32) bool { return !n.IsTransition(move) })
		return Defect{Kind: Livelock, Witness: n.Witness(f.Moves, startSet), Transitions: cycle}
	}
	return Defect{Kind: DeadMarking, Witness: n.Witness(f.Moves, startSet)}
}

func (c *Checker) unbounded(covering statespace.Covering, startSet []bool) Defect {
	witness, cycleFrom := c.b.Net.CoveringWitness(covering, startSet)
	return Defect{Kind: Unbounded, Witness: witness, CycleFrom: cycleFrom}
}
