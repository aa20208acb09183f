package resolve

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// A Trigger is an event definition, with what it refers to.
type Trigger struct {
	*diagram.EventDefinition
	// Declared is the error, escalation, signal or message, if that is found.
	Declared *diagram.Declaration
	// These tell errors, or escalations, apart: a code, a name, and the name of the event. The names are normalised.
	code, name, eventName string
}

// isThrown reports whether the trigger comes from inside what its catcher covers.
func (t Trigger) isThrown() bool {
	return t.Trigger == diagram.Error || t.Trigger == diagram.Escalation || t.Trigger == diagram.Cancel
}

// recurs reports whether the trigger can come more than once.
func (t Trigger) recurs() bool {
	return t.Trigger == diagram.Message || t.Trigger == diagram.Signal || t.Trigger == diagram.Conditional || t.IsCycle
}

// Has reports whether one of the node's triggers is of a kind.
func (n *Node) Has(kind diagram.Trigger) bool { return n.trigger(kind) != nil }

// trigger returns the node's first definition of a kind, or nil.
func (n *Node) trigger(kind diagram.Trigger) *diagram.EventDefinition {
	for _, t := range n.Triggers {
		if t.Trigger == kind {
			return t.EventDefinition
		}
	}
	return nil
}

// setTriggers finds the definitions of an event, wherever they are declared.
func (p *process) setTriggers(n *Node) error {
	for _, d := range n.Definitions {
		candidates := []declaration{{&diagram.Declaration{Event: d}, p.file}}
		if d.Trigger == diagram.NoTrigger {
			candidates = p.declarations(p.file, d.DefinedAs)
			if candidates == nil && p.file.Imports == nil && d.Reference == d.DefinedAs { // with a prefix, it may mean another file
				p.note(noteUndefined, n)
				continue
			}
		}
		t, ok := p.agreedTrigger(candidates)
		if !ok {
			return reading.Refuse(nets.Unsupported, "the definition %q of %s on line %d is not among the files read, or not just once",
				cmp.Or(d.Reference, d.Ref), n.Title, n.Line)
		}
		t.eventName = nets.Normalize(n.Name)
		n.Triggers = append(n.Triggers, t)
	}
	return nil
}

// agreedTrigger fails unless there is a definition, and all that could be meant say the same.
func (r *resolver) agreedTrigger(candidates []declaration) (Trigger, bool) {
	var readings []Trigger
	for _, c := range candidates {
		if c.Event == nil {
			return Trigger{}, false
		}
		t := Trigger{EventDefinition: c.Event, Declared: c.file.Declarations[c.Event.Ref]}
		if !t.isThrown() {
			readings = append(readings, t)
			continue
		}
		declared := r.declarations(c.file, t.Ref)
		if declared == nil && t.Ref != "" && c.file.Imports != nil {
			return Trigger{}, false
		}
		if declared == nil {
			t.code = cmp.Or(t.Ref, t.Code) // Activiti and Flowable take a reference that names nothing for a code
			readings = append(readings, t)
		}
		for _, d := range declared {
			t.Declared, t.code, t.name = d.Declaration, d.Code, nets.Normalize(d.Name)
			readings = append(readings, t)
		}
	}
	differs := func(t Trigger) bool {
		return t.Trigger != readings[0].Trigger || t.code != readings[0].code || t.name != readings[0].name
	}
	if len(readings) == 0 || slices.ContainsFunc(readings, differs) {
		return Trigger{}, false
	}
	return readings[0], true
}
