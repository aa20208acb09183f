package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
)

// This file says of each note how it makes the runs of the net differ from those of the model. An audit
// works out from that which of its outcomes are in doubt. A test makes sure that no note is missing here.

// An effect is what a note means for the runs of a net.
type effect struct {
	kind   nets.SimplificationKind
	remedy string
	// touches, if set, returns the nodes that the note concerns besides its own.
	touches func(*Node) []*Node
	// applies, if set, tells where the note has the effect. Elsewhere it is exact.
	applies func(*Node) bool
}

const (
	remedyEndToEnd   = "read the models with --end-to-end"
	remedyBudget     = `see with "pqlc check" why the model could not be queried in full`
	remedyOverlap    = "check whether two of its instances can run at once"
	remedyRepetition = "check whether it can come again"
)

var effects = map[string][]effect{
	// These add runs, and so cannot hide a violation of a rule about all runs.
	noteCollection:          {{kind: nets.MaySkip, remedy: "check whether it can have no instance"}},
	noteSkip:                {{kind: nets.MaySkip, remedy: "check whether the skip expression can hold there"}},
	noteLoop:                {{kind: nets.MayRepeat, remedy: "check how often it can run"}},
	noteCompletionCondition: {{kind: nets.MayRepeat, remedy: "check after how many instances the condition can hold"}},
	noteSeveralCompletions:  {{kind: nets.MayRepeat, remedy: "check how often the activity completes", touches: handlersOf}},
	noteAdHoc: {
		{kind: nets.MayRepeat, remedy: "check how often its activities can run"},
		{kind: nets.MaySkip, remedy: "check what its completion condition requires", touches: activitiesIn},
	},
	noteManyChoices:   {{kind: nets.MayOccur, remedy: "check whether the branches taken there can hold together"}},
	noteComplexJoin:   {{kind: nets.MayOccur, remedy: "check the activation condition", applies: func(n *Node) bool { return len(n.In) > 1 }}},
	noteTrigger:       {{kind: nets.MayOccur, remedy: "check whether it can come at that point", applies: (*Node).hasRival}},
	noteCycle:         {{kind: nets.MayRepeat, remedy: "check how often the timer fires", touches: pathOf}},
	noteSignal:        {{kind: nets.DoesNotWait, remedy: remedyEndToEnd}},
	noteSignalGivenUp: {{kind: nets.DoesNotWait, remedy: `mend what "pqlc check --end-to-end" reports`}, {kind: nets.Guessed, remedy: `mend what "pqlc check --end-to-end" reports`}},
	noteCompensate:    {{kind: nets.AnyOrder, remedy: "check in which order the engine compensates", touches: handlersRunBy}},
	noteBackground:    {{kind: nets.AnyOrder, remedy: "check in which order the engine compensates", touches: handlersRunBy}},

	// These drop interleavings. That changes which tasks occur together only where one instance can cut another short.
	noteTwoAtATime:        {{kind: nets.FewerOverlaps, remedy: "check whether three instances at once can break the rule"}},
	noteOverlapGivenUp:    {{kind: nets.FewerOverlaps, remedy: remedyBudget}, {kind: nets.Guessed, remedy: remedyBudget}},
	noteOverlapTooCostly:  {{kind: nets.FewerOverlaps, remedy: remedyOverlap}, {kind: nets.Guessed, remedy: remedyOverlap, applies: (*Node).mayCutOffInstances}},
	noteOverlap:           {{kind: nets.FewerOverlaps, remedy: remedyOverlap, touches: func(n *Node) []*Node { return n.BoundaryEvents }}},
	noteSerial:            {{kind: nets.FewerOverlaps, remedy: remedyOverlap, touches: pathOf}},
	noteStartsOnMessage:   {{kind: nets.FewerOverlaps, remedy: remedyOverlap, touches: scopeOf, applies: (*Node).mayStartTwice}},
	noteThrowWaits:        {{kind: nets.FewerOverlaps, remedy: "check whether the throws can get further ahead", touches: func(n *Node) []*Node { return pathOf(n.Catcher) }}},
	noteForkWaits:         {{kind: nets.FewerOverlaps, remedy: "check whether the loop can get ahead of that end"}},
	noteBackgroundAgain:   {{kind: nets.FewerOverlaps, remedy: remedyOverlap, touches: handlersRunBy}},
	noteComplexJoinInLoop: {{kind: nets.FewerOverlaps, remedy: "check whether two rounds can overlap", touches: scopeOf}},

	// These drop repetitions.
	noteOnce:           {{kind: nets.FewerRepeats, remedy: remedyRepetition, touches: pathOf, applies: (*Node).mightRecur}},
	noteReplaces:       {{kind: nets.FewerRepeats, remedy: "check whether two of its messages can wait at once", touches: receiversOf}},
	notePaced:          {{kind: nets.FewerRepeats, remedy: "check whether two of its messages can wait at once", touches: receiversOf}},
	noteSignalReplaces: {{kind: nets.FewerRepeats, remedy: "check whether two throws can come before a catch", touches: pathOf}},
	noteLastRoundOnly:  {{kind: nets.FewerRepeats, remedy: "check whether earlier rounds are compensated", touches: handlersOf}},

	// These leave out steps.
	noteCall:        {{kind: nets.HiddenSteps, remedy: "read the models with --end-to-end, the called process among them"}},
	noteUnresolved:  {{kind: nets.HiddenSteps, remedy: `add the called process to the models; "pqlc check --references" says what is missing`}},
	noteRecursive:   {{kind: nets.HiddenSteps, remedy: "check what a further level of the call can do"}},
	noteCallGivenUp: {{kind: nets.HiddenSteps, remedy: remedyCallee}, {kind: nets.Guessed, remedy: remedyCallee}},
	noteLinkEnd:     {{kind: nets.HiddenSteps, remedy: "check the diagram that the link leads to"}},
	noteLinkStart:   {{kind: nets.HiddenSteps, remedy: "check the diagram that the link comes from"}},

	// These take one of several readings.
	noteEmptyHandler:    {{kind: nets.Guessed, remedy: "draw its start event", touches: scopeOf}},
	noteUndefined:       {{kind: nets.Guessed, remedy: "declare the definition", touches: pathOf}},
	noteCompletesAtOnce: {{kind: nets.Guessed, remedy: "read the models with --completed", touches: handlersOf}},

	// A condition has a doubt of its own kind, and otherpools.go has the effects of messages.
	noteCondition: nil, noteMessage: nil,

	// These say how a drawing is read where BPMN or the engines leave no choice, or where nothing is known that could differ.
	noteOutside: nil, noteCallByName: nil, noteNoInstances: nil, noteQuantity: nil, noteBareSplit: nil, noteAllBranches: nil, noteDefault: nil,
	noteDocked: nil, noteOnlyLink: nil, noteImplicitEnd: nil, noteUncaught: nil, noteByName: nil, noteUndrawn: nil, noteNoHandler: nil,
}

const remedyCallee = `mend the called process; "pqlc check" says what is wrong with it`

// A noted is a note on a node whose effects are yet to be recorded.
type noted struct {
	text   string
	node   *Node
	others []*Node
}

// noteTouching adds a note that concerns some more nodes.
func (m *Model) noteTouching(text string, n *Node, others []*Node) {
	m.noted = append(m.noted, noted{text, n, others})
}

// recordEffects comes last, when all is known that a note may touch. A note on
// a node that has been removed goes to a copy of it, or else is dropped.
func (m *Model) recordEffects() {
	remaining := make([]*Node, len(m.Diagram.Nodes)+1)
	for _, n := range m.Nodes {
		remaining[n.Drawn] = n
	}
	for _, at := range m.noted {
		if at.node.isRemoved {
			at.node = remaining[at.node.Drawn]
		}
		if at.node == nil {
			continue
		}
		m.Notes.Add(at.text, at.node.Title)
		for _, e := range effects[at.text] {
			if e.applies != nil && !e.applies(at.node) {
				continue
			}
			s := nets.Simplification{Kind: e.kind, Note: at.text, Remedy: e.remedy, Node: at.node.Drawn}
			others := at.others
			if e.touches != nil {
				others = e.touches(at.node)
			}
			if !m.Spend(len(others)) {
				return
			}
			for _, other := range others {
				s.Others = append(s.Others, other.Drawn)
			}
			if e.kind == nets.HiddenSteps && at.node.Kind == diagram.CallActivity {
				s.Keys = calleeKeys(at.node.Node)
			}
			m.Notes.Record(at.node.Title, s)
		}
	}
}

func scopeOf(n *Node) []*Node { return n.Scope.Nodes }

func pathOf(n *Node) []*Node {
	path, _ := n.Path()
	return path
}

func activitiesIn(n *Node) []*Node {
	if n.Body == nil {
		return nil
	}
	return Those(n.Body.Nodes, func(inner *Node) bool { return inner.IsActivity() })
}

// handlersOf returns the nodes of the handlers that compensate an activity.
func handlersOf(activity *Node) (handlers []*Node) {
	for _, first := range activity.CompensatedBy {
		handlers = append(handlers, pathOf(first)...)
	}
	return handlers
}

// handlersRunBy returns the nodes of all handlers that a compensation runs.
func handlersRunBy(throw *Node) (handlers []*Node) {
	if throw.Background != nil {
		throw = throw.Background
	}
	var descend func(*Node)
	descend = func(n *Node) {
		if n.Body != nil {
			handlers = append(handlers, n.Body.Nodes...)
			for _, inner := range n.Body.Nodes {
				descend(inner)
			}
		}
	}
	descend(throw)
	return handlers
}

// receiversOf returns the path of a reminder, and those of the nodes that it sends to.
func receiversOf(reminder *Node) []*Node {
	nodes := pathOf(reminder)
	for _, n := range pathOf(reminder) {
		for _, f := range n.Sends {
			nodes = append(nodes, pathOf(f.To.Receiver)...)
		}
	}
	return nodes
}

// mightRecur reports whether an engine could trigger a handler again, though the net does not.
func (n *Node) mightRecur() bool {
	return slices.ContainsFunc(n.Triggers, Trigger.recurs) || n.UndrawnThrows != nil
}

// mayCutOffInstances reports whether one instance of an activity may stop the others halfway.
func (n *Node) mayCutOffInstances() bool {
	return n.MayStopEarly || n.holds(func(inner *Node) bool {
		cleared := inner.Clears()
		return cleared != nil && (cleared.holds(n) || inner.Catcher != nil && inner.Catcher.Host == n)
	})
}

// mayStartTwice reports whether more than one message may come to the starts of a node's pool.
func (n *Node) mayStartTwice() bool {
	var flows []*MessageFlow
	for _, start := range n.Scope.Starts {
		for _, mailbox := range start.awaited() {
			flows = append(flows, mailbox.Flows...)
		}
	}
	return len(flows) > 1 || slices.ContainsFunc(flows, func(f *MessageFlow) bool { return f.From.mayRepeat(nil) })
}

// hasRival reports whether time or data may order an event against another part of the model: whether it is
// a timer that runs against another timer, or a condition that a parallel branch may be the one to fulfil.
func (n *Node) hasRival() bool {
	var rivals []*Node
	switch {
	case n.Has(diagram.Conditional):
		return n.Scope.Forks()
	case !n.Has(diagram.Timer):
		return false
	case n.Host != nil:
		rivals = n.Host.BoundaryEvents
	case len(n.In) == 1 && n.In[0].From.Kind == diagram.EventBasedGateway:
		rivals = n.In[0].From.successors()
	case n.Kind == diagram.StartEvent:
		rivals = Those(n.Scope.Owner.Scope.EventSubprocesses, func(h *Node) bool { return h != n.Scope.Owner })
	case n.Scope.Forks():
		later := Set(pathOf(n))
		rivals = Those(n.Scope.Nodes, func(other *Node) bool {
			return other.Kind == diagram.CatchEvent && other.Has(diagram.Timer) && !later[other] && !slices.Contains(pathOf(other), n)
		})
	}
	return slices.ContainsFunc(rivals, func(other *Node) bool { return other != n && other.Has(diagram.Timer) })
}
