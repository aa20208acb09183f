package resolve

import (
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// This file resolves standard loops and multi-instance activities.
//
// A loop, and a sequence of instances, is one node that repeats. An activity with parallel
// instances becomes a silent holder, which keeps its flows, boundary events and messages.
// The holder's body has a node for each instance that can run at one time.

// Repetition says how often an activity runs for one token.
type Repetition struct {
	// Repeats says that it runs again and again, and HoldsInstances that its body has parallel instances.
	Repeats, HoldsInstances bool
	// Count is the number of rounds or instances, or zero for any number.
	Count int
	// MayStopEarly says that each round or instance that completes may be the last.
	MayStopEarly bool
	// IsOptional says that the activity may not run at all.
	IsOptional bool
}

// maxCount is the largest number of rounds or instances that is counted. Each multiplies the states of what runs beside it.
const maxCount = 10

// literalCount reads a number that is written by itself, or as an expression of JUEL or FEEL.
func literalCount(text string) (count int, isLiteral bool) {
	text = strings.TrimPrefix(strings.TrimSpace(text), "=")
	if len(text) > 2 && (text[:2] == "${" || text[:2] == "#{") {
		text = strings.TrimSuffix(text[2:], "}")
	}
	count, err := strconv.Atoi(strings.TrimSuffix(strings.TrimSpace(text), ".0"))
	return count, err == nil && count >= 0
}

// hasNoInstances reports whether a multi-instance activity has a cardinality of zero.
// Beside a collection, and as a loop's maximum, a zero is how tools say nothing.
func (n *Node) hasNoInstances() bool {
	count, isLiteral := literalCount(n.Loop.Count)
	return isLiteral && count == 0 && n.Loop.Kind != diagram.StandardLoop && !n.Loop.OverCollection && !n.IsEventSubprocess
}

func (p *process) setRepetition(n *Node) {
	loop := n.Loop
	n.IsOptional = loop.TestBefore || n.HasSkipExpression
	p.noteIf(n.HasSkipExpression, noteSkip, n)
	if loop.Kind == diagram.NoLoop || n.hasNoInstances() {
		return
	}
	// Engines go by the cardinality where there is a collection too.
	count, isLiteral := literalCount(loop.Count)
	isComputed := loop.OverCollection || loop.Kind != diagram.StandardLoop && !isLiteral && loop.Count != ""
	if isComputed && (!isLiteral || count == 0) {
		n.IsOptional = true
		p.note(noteCollection, n)
	}
	if isLiteral && count <= maxCount {
		n.Count = count
	}
	if n.Count == 1 {
		return
	}
	n.MayStopEarly = loop.Kind == diagram.StandardLoop || loop.CompletionCondition != ""
	n.HoldsInstances = loop.Kind == diagram.ParallelInstances && !n.IsEventSubprocess && p.overlaps(n)
	n.Repeats = !n.HoldsInstances
	p.noteIf(n.Count == 0, noteLoop, n)
	p.noteIf(loop.CompletionCondition != "", noteCompletionCondition, n)
}

// overlaps reports whether the parallel instances of an activity are read as such, and not one after the other.
func (p *process) overlaps(n *Node) bool {
	keeps := p.details.Keeps(reading.OverlappingInstances, p.file.path+"#"+p.drawn.ID+"#"+n.Node.ID)
	p.noteIf(!keeps, noteOverlapGivenUp, n)
	return keeps
}

// dropActivitiesWithoutInstances leaves a silent step in place of each activity that has a cardinality of zero.
func (p *process) dropActivitiesWithoutInstances() {
	for _, n := range Those(p.nodes, (*Node).hasNoInstances) {
		p.note(noteNoInstances, n)
		events := n.BoundaryEvents
		n.IsSilent, n.BoundaryEvents = true, nil
		p.removeBody(n)
		p.removeOnlyReachedFrom(n.Scope, events)
	}
}

// expandInstances gives each activity with parallel instances its body of them.
func (m *Model) expandInstances(s *Scope) {
	for _, n := range s.Nodes {
		if n.Body != nil {
			m.expandInstances(n.Body)
		}
		if !n.HoldsInstances || m.err() != nil {
			continue
		}
		if n.Body != nil && m.isTooCostlyToOverlap(n) {
			n.HoldsInstances, n.Repeats = false, true
			m.note(noteOverlapTooCostly, n)
			continue
		}
		instance := &Node{Declared: n.Declared, Body: n.Body}
		instance.IsInstance, instance.Repetition, instance.OnlyCompensates = true, Repetition{}, false
		instance.Inbox, instance.Sends, instance.TokensIn, instance.TokensOut = nil, nil, 1, 1
		instance.Scope, n.IsSilent, n.HoldsAdHoc = m.newScope(n), true, false
		m.add(instance)
		// Instances do not cause each other, and a task is one step. So one at a time gives all the runs of a task.
		if instance.Body != nil {
			instance.Body.Owner = instance
			m.copyInto(n.Body, []*Node{instance})
			m.noteIf(n.Count != 2, noteTwoAtATime, n)
		}
	}
}

// HoldsInstances reports whether the nodes of the scope are the parallel instances of its owner.
func (s *Scope) HoldsInstances() bool { return s.Owner != nil && s.Owner.HoldsInstances }
