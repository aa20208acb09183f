package nets

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/nets/internal/blocks"
	"github.com/pqlc/pqlc/nets/internal/relations"
	"github.com/pqlc/pqlc/nets/internal/soundness"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// An Analysis is what [Analyze] finds.
type Analysis struct {
	Verdict Verdict
	// Reason explains the verdict in the modeller's own names.
	Reason string
	// Defect is what makes an unsound net so, and Witness a firing sequence
	// that leads there. It has no events where the defect needs none.
	Defect  Defect
	Witness Run
	// Site is where in the net the defect lies.
	Site Site
	// Relations is nil unless the net can be queried: it is sound, or it is
	// bounded and has a run.
	Relations *Relations
	// Notes warn of what the relations of this net may be misread to say.
	Notes []string
	// Exhausted says that a budget ran out. The verdict is then Undecided,
	// or Unsound without relations if a defect was already certain.
	Exhausted bool
}

// A Site is the part of a net that a defect is about, for a drawing to show.
type Site struct {
	// Tokens are those that are stuck, left over or piling up after the witness.
	Tokens []Arc
	// Transitions wait for stuck tokens, repeat for ever, are dead or dangle.
	Transitions []int32
	// Places has the place that dangles, if one does.
	Places []int32
}

// A Defect is a way of being unsound.
type Defect uint8

// The defects.
const (
	NoDefect Defect = iota
	// Deadlock: after the witness nothing can fire, and the net has not ended.
	Deadlock
	// Livelock: after the witness the net can neither complete nor halt.
	Livelock
	// LeftOver: after the witness the net has ended with tokens to spare.
	LeftOver
	// Unbounded: the end of the witness can repeat for ever, gaining tokens.
	Unbounded
	// DeadTask: a transition, or a node of the diagram, occurs in no run.
	DeadTask
	// Dangling: a node is on no path from the start to an end.
	Dangling
)

func (d Defect) String() string {
	names := [...]string{"none", "deadlock", "livelock", "tokens left over", "unbounded", "dead task", "dangling node"}
	if int(d) >= len(names) {
		return fmt.Sprintf("defect(%d)", uint8(d))
	}
	return names[d]
}

// An analyzer holds the working memory of an analysis, for the next net to reuse.
type analyzer struct {
	net *Net
	lowering

	// A net that has a process tree needs no state space.
	recognizer     blocks.Recognizer
	tree           blocks.Tree
	treeCalculator relations.TreeCalculator

	behaviour  statespace.Behaviour
	checker    soundness.Checker
	calculator relations.Calculator

	// stopsAtDefect says that an unsound net gets no relations.
	stopsAtDefect bool

	// These let tests take, with small nets, the paths that only large ones need.
	ignoresTrees, isThorough, tabulates bool
}

var analyzers = sync.Pool{New: func() any { return new(analyzer) }}

// pooledMemory is the most that an analyzer may have held and still be kept for the next net.
const pooledMemory = 16 << 20

// Analyze decides whether the net is sound, and finds the relations between
// its labels. A net that fails [Net.Validate] is Unreadable, or Unsupported if
// it is too large. Analyze is safe for concurrent use.
func Analyze(ctx context.Context, n *Net, budget Budget) Analysis {
	return analyzeNet(ctx, n, budget, false)
}

// Check is [Analyze] for a caller that needs only the verdict, the reason and the
// notes. It may leave out the relations of an unsound net, whose tokens can mingle
// in so many ways that relating its labels takes far longer than finding its defect.
// Its reason then cannot add that the budget would not suffice for the relations.
func Check(ctx context.Context, n *Net, budget Budget) Analysis {
	return analyzeNet(ctx, n, budget, true)
}

func analyzeNet(ctx context.Context, n *Net, budget Budget, stopsAtDefect bool) Analysis {
	if err := n.Validate(); err != nil {
		if n != nil && len(n.Places)+len(n.Transitions) > MaxNodes {
			return Analysis{Verdict: Unsupported, Reason: err.Error()}
		}
		return Analysis{Verdict: Unreadable, Reason: "malformed net: " + err.Error()}
	}
	z := analyzers.Get().(*analyzer)
	z.stopsAtDefect = stopsAtDefect && !n.hasOwnInhibitors() // their note comes from the relations
	z.prepare(n, budget.meter(ctx))
	analysis := z.analyze()
	if z.behaviour.Meter.Peak() <= pooledMemory {
		analyzers.Put(z)
	}
	return analysis
}

func (z *analyzer) prepare(n *Net, meter statespace.Meter) {
	z.net, z.behaviour.Meter = n, meter
	z.lower(n)
}

func (z *analyzer) analyze() Analysis {
	meter := &z.behaviour.Meter
	a := z.judge()
	isQueryable := a.Verdict == Sound || z.behaviour.HasRun() && a.Defect != Unbounded
	if meter.Err() == nil && isQueryable && (a.Verdict == Sound || !z.stopsAtDefect) {
		z.relate(&a)
	}
	switch err := meter.Err(); {
	case err == nil:
	case a.Defect == NoDefect:
		return Analysis{Verdict: Undecided, Reason: err.Error(), Exhausted: true}
	default:
		a.Relations, a.Notes, a.Exhausted = nil, nil, true
		a.Reason += "; it cannot be queried, because " + err.Error()
	}
	return a
}

// judge finds the verdict. If the budget runs out, only a defect counts.
func (z *analyzer) judge() Analysis {
	meter := &z.behaviour.Meter
	sound := Analysis{Verdict: Sound, Reason: soundReason(z.net)}
	z.tree = nil
	if !z.ignoresTrees {
		z.tree, _ = z.recognizer.Recognize(&z.source, meter)
	}
	if z.tree != nil {
		return sound
	}
	z.behaviour.Prepare(&z.source)
	if !meter.Work(1) {
		return Analysis{}
	}
	if z.isThorough {
		z.behaviour.BeThorough()
	}
	if z.tabulates {
		z.behaviour.Reducer.Tabulate()
	}
	isSound := z.checker.Check(&z.behaviour)
	switch {
	case meter.Err() != nil:
		return z.net.diagnosis(z.checker.StructuralDefect())
	case !isSound:
		return z.net.diagnosis(z.checker.Diagnose())
	}
	return sound
}

// relate adds the relations to the analysis of a net that has a run.
func (z *analyzer) relate(a *Analysis) {
	a.Relations = z.calculate(z.calculator.Calculate)
	if z.behaviour.Meter.Err() == nil {
		z.findSharedRoles(a.Relations)
		a.Notes = z.net.inhibitorNotes(a.Relations, &z.behaviour.Meter)
		if z.tree == nil && a.Verdict == Sound {
			a.Notes = append(a.Notes, z.net.handlerNotes(z.checker.Excused)...)
		}
	}
}

// calculate returns the facts of the process tree, or else those that a method of the calculator finds.
func (z *analyzer) calculate(fromGraph func(*statespace.Behaviour) relations.Facts) *Relations {
	var f relations.Facts
	if z.tree != nil {
		f = z.treeCalculator.Calculate(z.tree, &z.source, &z.behaviour.Meter)
	} else {
		z.behaviour.Net.UpdateLabels()
		f = fromGraph(&z.behaviour)
	}
	r := &Relations{Labels: z.labels, Spellings: z.spellings}
	for fact, words := range f.Words {
		r.SetWords(facts.Fact(fact), words)
	}
	isExtended := func(t Transition) bool { return len(t.Inhibitors)+len(t.Resets)+len(t.Upstream) > 0 }
	if slices.ContainsFunc(z.net.Transitions, isExtended) {
		copy(r.Words(facts.InExtendedNet), r.Occurs)
	}
	return r
}

func soundReason(n *Net) string {
	switch {
	case len(n.Starts) > 1:
		return "every event and function occurs in a run from a start set that can always complete"
	case n.Notation == PetriNet:
		return "it can always complete, and every transition occurs in a run"
	}
	return "it can always complete, and every node occurs in a run"
}
