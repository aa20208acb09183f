package nets

import (
	"errors"
	"fmt"
	"slices"
)

const (
	lastShape    = UnitShape
	lastEdgeKind = DirectedAssociation
	allMarkers   = Vertical<<1 - 1
)

// validate reports the first reference of a diagram that leads nowhere, or value that means nothing.
func (d *Diagram) validate() error {
	if d == nil {
		return nil
	}
	for i := range d.Nodes {
		if err := d.validateNode(&d.Nodes[i], EventGateway); err != nil {
			return fmt.Errorf("diagram node %d: %w", i+1, err)
		}
	}
	for i := range d.Surroundings {
		if err := d.validateNode(&d.Surroundings[i], lastShape); err != nil {
			return fmt.Errorf("surrounding node %d: %w", i+1, err)
		}
	}
	for i, e := range d.Edges {
		if d.Node(e.From) == nil || d.Node(e.To) == nil {
			return fmt.Errorf("diagram edge %d does not join two nodes", i)
		}
		if e.Kind > DefaultFlow {
			return fmt.Errorf("diagram edge %d is not a kind of flow", i)
		}
	}
	for i, e := range d.Links {
		if int(min(e.From, e.To)) < -len(d.Surroundings) || int(max(e.From, e.To)) > len(d.Nodes) || e.Kind > lastEdgeKind {
			return fmt.Errorf("diagram link %d has an unknown end or kind", i)
		}
	}
	return d.validateNesting()
}

func (d *Diagram) validateNode(n *Node, last Shape) error {
	switch {
	case n.Shape > last:
		return fmt.Errorf("shape %d is unknown", n.Shape)
	case n.Markers > allMarkers:
		return fmt.Errorf("markers %#x are unknown", n.Markers)
	case n.Work != nil && (slices.ContainsFunc(n.Work.Throws, Trigger.isUnknown) || slices.ContainsFunc(n.Work.Catches, Trigger.isUnknown)):
		return errors.New("a trigger is no message, signal, error or escalation")
	case n.Line < 0:
		return fmt.Errorf("there is no line %d", n.Line)
	}
	for _, id := range [...]NodeID{n.Parent, n.Host, n.ShadowedBy, n.Compensation} {
		if id != 0 && d.Node(id) == nil {
			return fmt.Errorf("the diagram has no node %d", id)
		}
	}
	return nil
}

func (t Trigger) isUnknown() bool {
	return t.Kind != MessageTrigger && t.Kind != SignalTrigger && t.Kind != ErrorTrigger && t.Kind != EscalationTrigger
}

// validateNesting refuses a subprocess that holds itself, so that walks up the parents end.
func (d *Diagram) validateNesting() error {
	var firstWalk []NodeID
	for i := range d.Nodes {
		if d.Nodes[i].Parent == 0 {
			continue
		}
		if firstWalk == nil {
			firstWalk = make([]NodeID, len(d.Nodes)+1)
		}
		walk := NodeID(i + 1)
		id := walk
		for ; id != 0 && firstWalk[id] == 0; id = d.Node(id).Parent {
			firstWalk[id] = walk
		}
		if firstWalk[id] == walk {
			return fmt.Errorf("diagram node %d lies inside itself", id)
		}
	}
	return nil
}
