package diagram

import (
	"cmp"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// An EventDefinition says what an event catches or throws.
type EventDefinition struct {
	ID      string
	Trigger Trigger
	// DefinedAs is the ID of a definition that stands elsewhere. Nothing else is then set but Reference, which has the ID as written.
	DefinedAs, Reference string

	// Ref is the ID of the error, escalation, signal or message. Some engines give an error's Code in its place.
	Ref, Code string
	// IsCycle says that a timer fires again and again.
	IsCycle bool
	// TerminatesAll says that a terminate end stops the whole process, and not only its subprocess.
	TerminatesAll bool
	// ActivityRef is the only activity that a compensation is for, if any.
	// DoesNotWait says that the token goes on while the handlers run.
	ActivityRef string
	DoesNotWait bool
	// A link has a name, or names the definitions at its other end.
	LinkName, LinkTarget string
	LinkSources          []string
}

// Definition returns the definition of the file that d refers to, or else d itself.
func (f *File) Definition(d *EventDefinition) *EventDefinition {
	if declared := f.Declarations[d.DefinedAs]; declared != nil && declared.Event != nil {
		return declared.Event
	}
	return d
}

// A Trigger is a kind of event definition.
type Trigger uint8

// The triggers.
const (
	NoTrigger Trigger = iota
	Message
	Timer
	Signal
	Conditional
	Error
	Escalation
	Cancel
	Compensation
	Link
	Terminate
)

var triggers = [...]struct {
	element string
	marker  nets.Markers
}{
	Message:      {"messageEventDefinition", nets.MessageTrigger},
	Timer:        {"timerEventDefinition", nets.TimerTrigger},
	Signal:       {"signalEventDefinition", nets.SignalTrigger},
	Conditional:  {"conditionalEventDefinition", nets.ConditionTrigger},
	Error:        {"errorEventDefinition", nets.ErrorTrigger},
	Escalation:   {"escalationEventDefinition", nets.EscalationTrigger},
	Cancel:       {"cancelEventDefinition", nets.CancelTrigger},
	Compensation: {"compensateEventDefinition", nets.CompensationTrigger},
	Link:         {"linkEventDefinition", nets.LinkTrigger},
	Terminate:    {"terminateEventDefinition", 0},
}

func (r reader) readDefinitions(e *xmltree.Element) (definitions []*EventDefinition) {
	for _, child := range e.Children {
		if d := readDefinition(child); d != nil {
			definitions = append(definitions, d)
			// Bonita refers to definitions that stand inside other events.
			if id := xmltree.LocalName(d.ID); id != "" && r.Declarations[id] == nil {
				r.Declarations[id] = &Declaration{Event: d}
			}
		} else if child.Name == "eventDefinitionRef" && child.Text != "" {
			definitions = append(definitions, &EventDefinition{DefinedAs: xmltree.LocalName(child.Text), Reference: child.Text})
		}
	}
	return definitions
}

// readDefinition returns nil for an element that is no event definition.
func readDefinition(e *xmltree.Element) *EventDefinition {
	for trigger, t := range triggers {
		if t.element != e.Name {
			continue
		}
		d := &EventDefinition{
			ID: e.Attr("id"), Trigger: Trigger(trigger), Code: engineAttr(e, "errorCode"),
			Ref:     xmltree.LocalName(cmp.Or(e.Attr("errorRef"), e.Attr("escalationRef"), e.Attr("signalRef"), e.Attr("messageRef"))),
			IsCycle: e.Child("timeCycle") != nil, TerminatesAll: strings.EqualFold(engineAttr(e, "terminateAll"), "true"),
			ActivityRef: reference(e, "activityRef"), DoesNotWait: !e.Flag("waitForCompletion", true),
			LinkName: e.Attr("name"), LinkTarget: xmltree.LocalName(e.Child("target").Content()),
		}
		for source := range e.All("source") {
			d.LinkSources = append(d.LinkSources, xmltree.LocalName(source.Text))
		}
		return d
	}
	return nil
}
