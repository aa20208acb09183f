package bpmn

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// A trigger is an event definition.
type trigger struct {
	kind    triggerKind
	element *xmltree.Element
	// These tell errors, or escalations, apart: the top-level element that
	// declares one, its code and its name, and the name of the event.
	declared              *xmltree.Element
	code, name, eventName string
}

type triggerKind uint8

const (
	messageEvent triggerKind = iota
	timerEvent
	signalEvent
	conditionalEvent
	errorEvent
	escalationEvent
	cancelEvent
	compensateEvent
	linkEvent
	terminateEvent
)

var triggerKinds = map[string]triggerKind{
	"messageEventDefinition":     messageEvent,
	"timerEventDefinition":       timerEvent,
	"signalEventDefinition":      signalEvent,
	"conditionalEventDefinition": conditionalEvent,
	"errorEventDefinition":       errorEvent,
	"escalationEventDefinition":  escalationEvent,
	"cancelEventDefinition":      cancelEvent,
	"compensateEventDefinition":  compensateEvent,
	"linkEventDefinition":        linkEvent,
	"terminateEventDefinition":   terminateEvent,
}

// isThrown reports whether the trigger comes from inside what its catcher watches.
func (k triggerKind) isThrown() bool {
	return k == errorEvent || k == escalationEvent || k == cancelEvent
}

// recurs reports whether the trigger can come more than once.
func (t trigger) recurs() bool {
	return t.kind == messageEvent || t.kind == signalEvent || t.kind == conditionalEvent || t.element.Child("timeCycle") != nil
}

// detaches reports whether the trigger is a compensation that does not wait for its handlers.
func (t trigger) detaches() bool {
	return t.kind == compensateEvent && !flag(t.element, "waitForCompletion", true)
}

func (t trigger) terminatesAll() bool {
	return strings.EqualFold(engineAttr(t.element, "terminateAll"), "true")
}

// readTriggers returns the definitions of an event, wherever they are declared.
func (p *process) readTriggers(event *xmltree.Element) ([]trigger, error) {
	var triggers []trigger
	for _, e := range event.Children {
		definitions := []definition{{e, p.file}}
		if e.Name == "eventDefinitionRef" && e.Text != "" {
			definitions = p.resolve(p.file, e.Text)
			if definitions == nil && p.file.imports == nil && !strings.Contains(e.Text, ":") {
				p.notes.Add(noteUndefined, title(event))
				continue
			}
		} else if _, ok := triggerKinds[e.Name]; !ok {
			continue
		}
		t, ok := p.readTrigger(definitions)
		if !ok {
			return nil, reading.Refuse(nets.Unsupported, "the definition %q of %s on line %d is not among the files read, or not just once",
				cmp.Or(e.Text, e.Attr("errorRef"), e.Attr("escalationRef")), title(event), event.Line())
		}
		t.eventName = nets.Normalize(event.Attr("name"))
		triggers = append(triggers, t)
	}
	return triggers, nil
}

// readTrigger fails unless there is a definition, and all that could be meant say the same.
func (t *translation) readTrigger(definitions []definition) (trigger, bool) {
	var readings []trigger
	for _, d := range definitions {
		kind, isTrigger := triggerKinds[d.Name]
		reference := localID(cmp.Or(d.Attr("errorRef"), d.Attr("escalationRef")))
		declarations := t.resolve(d.file, reference)
		switch {
		case !isTrigger, reference != "" && len(declarations) == 0 && len(d.file.imports) > 0:
			return trigger{}, false
		case len(declarations) == 0:
			// Activiti and Flowable take a reference that names nothing for a code.
			readings = append(readings, trigger{kind: kind, element: d.Element, code: cmp.Or(reference, engineAttr(d.Element, "errorCode"))})
		}
		for _, declared := range declarations {
			readings = append(readings, trigger{
				kind: kind, element: d.Element, declared: declared.Element, name: nets.Normalize(declared.Attr("name")),
				code: strings.TrimSpace(cmp.Or(declared.Attr("errorCode"), declared.Attr("escalationCode"))),
			})
		}
	}
	differs := func(other trigger) bool {
		first := readings[0]
		return other.kind != first.kind || other.code != first.code || other.name != first.name
	}
	if len(readings) == 0 || slices.ContainsFunc(readings, differs) {
		return trigger{}, false
	}
	return readings[0], true
}
