package nets

import (
	"context"
	"fmt"
	"sync"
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
	// Relations is nil unless the net can be queried: it is sound, or it is
	// bounded and has a run.
	Relations *Relations
	// Exhausted says that a budget ran out. The verdict is then Undecided,
	// or Unsound without relations if a defect was already certain.
	Exhausted bool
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

var engines = sync.Pool{New: func() any { return new(engine) }}

// pooledMemory is the most that an engine may have held and still be kept for the next net.
const pooledMemory = 16 << 20

// Analyze decides whether the net is sound, and finds the relations between
// its labels. A net that fails [Net.Validate] is Unreadable, or Unsupported if
// it is too large. Analyze is safe for concurrent use.
func Analyze(ctx context.Context, n *Net, budget Budget) Analysis {
	if err := n.Validate(); err != nil {
		if n != nil && len(n.Places)+len(n.Transitions) > MaxNodes {
			return Analysis{Verdict: Unsupported, Reason: err.Error()}
		}
		return Analysis{Verdict: Unreadable, Reason: "malformed net: " + err.Error()}
	}
	e := engines.Get().(*engine)
	e.meter = newMeter(ctx, budget)
	e.prepare(n)
	analysis := e.analyze()
	if e.meter.peak <= pooledMemory {
		engines.Put(e)
	}
	return analysis
}

func (e *engine) analyze() Analysis {
	if !e.meter.work(1) {
		return e.undecided()
	}
	f := e.judge()
	a := Analysis{Verdict: Sound, Reason: soundReason(e.kernel.net)}
	switch {
	case e.meter.err != nil && f.dangling >= 0:
		a = e.diagnoseDangling(f.dangling)
	case e.meter.err != nil:
		return e.undecided()
	case !f.sound():
		if a = e.examine(f); a.Defect == NoDefect {
			return e.undecided()
		}
	}
	if e.meter.err == nil && e.hasRun() && a.Defect != Unbounded {
		a.Relations = e.relater.relate(e)
	}
	if e.meter.err != nil {
		if a.Verdict == Sound {
			return e.undecided()
		}
		a.Relations, a.Exhausted = nil, true
		a.Reason += "; it cannot be queried, because " + e.meter.err.Error()
	}
	return a
}

func (e *engine) undecided() Analysis {
	return Analysis{Verdict: Undecided, Reason: e.meter.err.Error(), Exhausted: true}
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
