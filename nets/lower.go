package nets

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// A lowering is a net as the internal packages see it: labels are numbers, and
// names and the drawing are left out. Its memory is reused from net to net.
type lowering struct {
	source statespace.Source
	// labels are normalised and sorted, and spellings[i] is how the net first
	// spells labels[i]. Both are new for each net, since results keep them.
	labels, spellings []string

	arcs    []statespace.Arc
	spelled []spelledLabel
}

type spelledLabel struct {
	label      string
	transition int32
}

// lower fills l from a valid net.
func (l *lowering) lower(n *Net) {
	s := &l.source
	l.arcs = l.arcs[:0]
	s.Places, s.Starts, s.Translated = len(n.Places), n.Starts, n.Notation != PetriNet
	s.Initial, s.Finals, s.Transitions = l.lowerArcs(n.initial()), s.Finals[:0], slices.Grow(s.Transitions[:0], len(n.Transitions))
	for _, final := range n.Finals {
		if len(final) > 0 {
			s.Finals = append(s.Finals, l.lowerArcs(final))
		}
	}
	for i := range n.Transitions {
		t := &n.Transitions[i]
		s.Transitions = append(s.Transitions, statespace.Transition{
			In: l.lowerArcs(t.In), Out: l.lowerArcs(t.Out),
			Upstream: t.Upstream, AnyOut: t.AnyOut, Inhibitors: t.Inhibitors, Resets: t.Resets,
			Label: statespace.Silent, Task: n.taskOf(int32(i)), Within: n.handlerOf(t),
		})
	}
	l.numberLabels(n)
}

func (l *lowering) lowerArcs(arcs []Arc) []statespace.Arc {
	from := len(l.arcs)
	for _, a := range arcs {
		l.arcs = append(l.arcs, statespace.Arc(a))
	}
	return slices.Clip(l.arcs[from:])
}

// taskOf numbers, from one, the thing that soundness asks to occur when it
// speaks of the transition. It returns zero for a helper.
func (n *Net) taskOf(i int32) int32 {
	t := &n.Transitions[i]
	node := n.Diagram.Node(t.Node)
	switch {
	case n.Notation == PetriNet || node == nil && t.Label != "":
		return 1 + i
	case node == nil || n.Notation == EPC && node.Shape >= XorGateway:
		return 0
	}
	return n.taskAt(t.Node)
}

func (n *Net) taskAt(node NodeID) int32 { return int32(len(n.Transitions)) + int32(node) }

// handlerOf returns the task that begins the compensation handler which a transition is part of, or zero.
func (n *Net) handlerOf(t *Transition) int32 {
	if node := n.Diagram.Node(t.Node); node != nil && node.Compensation != 0 {
		return n.taskAt(node.Compensation)
	}
	return 0
}

func (l *lowering) numberLabels(n *Net) {
	l.spelled = slices.Grow(l.spelled[:0], len(n.Transitions))
	for i := range n.Transitions {
		if label := Normalize(n.Transitions[i].Label); label != "" {
			l.spelled = append(l.spelled, spelledLabel{label, int32(i)})
		}
	}
	slices.SortFunc(l.spelled, func(a, b spelledLabel) int {
		if order := strings.Compare(a.label, b.label); order != 0 {
			return order
		}
		return int(a.transition - b.transition)
	})
	most := len(l.spelled)
	texts := make([]string, 2*most)
	l.labels, l.spellings = texts[:0:most], texts[most:most]
	for i, s := range l.spelled {
		if i == 0 || s.label != l.spelled[i-1].label {
			l.labels = append(l.labels, s.label)
			l.spellings = append(l.spellings, n.Transitions[s.transition].Label)
		}
		l.source.Transitions[s.transition].Label = int32(len(l.labels) - 1)
	}
	l.source.Labels = len(l.labels)
}

// labelsOf returns the numbers of the task's labels that the net has.
func (l *lowering) labelsOf(task []string) []int32 {
	var numbers []int32
	for _, label := range task {
		if number, ok := slices.BinarySearch(l.labels, label); ok {
			numbers = append(numbers, int32(number))
		}
	}
	return numbers
}

// publicRun returns a run of a lowered net as one of the net itself. Copying a long one
// takes a while, so it heeds a meter, unless that is nil, and stops short if the meter fails.
func publicRun(run statespace.Run, meter *statespace.Meter) Run {
	const eventWork = 16
	public := Run{Start: run.Start, Events: slices.Grow([]Occurrence(nil), len(run.Events))}
	for i := 0; i < len(run.Events) && (meter == nil || meter.Work(eventWork)); i++ {
		public.Events = append(public.Events, Occurrence(run.Events[i]))
	}
	return public
}
