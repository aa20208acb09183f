package bpmn

import (
	"cmp"
	"encoding/hex"
	"image/color"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// drawNode sets the box, caption and markers of a node, and returns its plane, if it is drawn.
func (f *fileLayout) drawNode(n *nets.Node, e *xmltree.Element) (plane *xmltree.Element) {
	if e == nil {
		return nil
	}
	d := f.drawingOf(e)
	n.At, n.Size = d.bounds()
	n.Caption, n.Markers = d.caption(), f.markers(e, d.element)
	n.Fill = fill(d.element)
	return d.plane
}

// drawEdge sets the line, name and kind of a flow or an association.
func (f *fileLayout) drawEdge(edge *nets.Edge, e *xmltree.Element) {
	if e == nil {
		return
	}
	d := f.drawingOf(e)
	edge.Name, edge.Caption, edge.Route = strings.TrimSpace(e.Attr("name")), d.caption(), nil
	for waypoint := range d.element.All("waypoint") {
		edge.Route = append(edge.Route, flow.ParsePoint(waypoint.Attr("x"), waypoint.Attr("y")))
	}
	if len(edge.Route) < 2 {
		edge.Route = nil
	}
	from, direction := f.elements[localID(e.Attr("sourceRef"))], e.Attr("associationDirection")
	switch {
	case e.Name == "messageFlow":
		edge.Kind = nets.MessageFlow
	case e.Name == "association" && (direction == "" || strings.EqualFold(direction, "none")):
		edge.Kind = nets.Association
	case e.Name != "sequenceFlow":
		edge.Kind = nets.DirectedAssociation
	case from.Attr("default") != "" && localID(from.Attr("default")) == localID(e.Attr("id")):
		edge.Kind = nets.DefaultFlow
	case from != nil && e.Child("conditionExpression") != nil && !strings.HasSuffix(from.Name, "Gateway"):
		edge.Kind = nets.ConditionalFlow
	}
}

func (d drawing) caption() nets.Box {
	at, size := drawing{element: d.element.Child("BPMNLabel")}.bounds()
	if size.X <= 0 || size.Y <= 0 {
		return nets.Box{}
	}
	return nets.Box{At: at, Size: size}
}

// fill reads either of the two colour extensions.
func fill(shape *xmltree.Element) color.RGBA {
	if shape == nil {
		return color.RGBA{}
	}
	for _, a := range shape.Attrs {
		if a.Name == "background-color" || a.Name == "fill" {
			if rgb, err := hex.DecodeString(strings.TrimPrefix(a.Value, "#")); err == nil && len(rgb) == 3 {
				return color.RGBA{R: rgb[0], G: rgb[1], B: rgb[2], A: 0xff}
			}
		}
	}
	return color.RGBA{}
}

var definitionMarkers = map[string]nets.Markers{
	"messageEventDefinition":     nets.MessageTrigger,
	"timerEventDefinition":       nets.TimerTrigger,
	"signalEventDefinition":      nets.SignalTrigger,
	"conditionalEventDefinition": nets.ConditionTrigger,
	"errorEventDefinition":       nets.ErrorTrigger,
	"escalationEventDefinition":  nets.EscalationTrigger,
	"cancelEventDefinition":      nets.CancelTrigger,
	"compensateEventDefinition":  nets.CompensationTrigger,
	"linkEventDefinition":        nets.LinkTrigger,
}

// markers reads the signs of an element off itself and its shape.
func (f *fileLayout) markers(e, shape *xmltree.Element) (markers nets.Markers) {
	mark := func(marker nets.Markers, present bool) {
		if present {
			markers |= marker
		}
	}
	for _, child := range e.Children {
		switch child.Name {
		case "eventDefinitionRef":
			markers |= definitionMarkers[cmp.Or(f.elements[localID(child.Text)], child).Name]
		case "standardLoopCharacteristics":
			markers |= nets.LoopMarker
		case "multiInstanceLoopCharacteristics", "participantMultiplicity":
			sequential := flag(child, "isSequential", false)
			mark(nets.SequentialMarker, sequential)
			mark(nets.ParallelMarker, !sequential)
		default:
			markers |= definitionMarkers[child.Name]
		}
	}
	data := cmp.Or(f.elements[localID(e.Attr("dataObjectRef"))], e)
	mark(nets.ParallelMarker, flag(data, "isCollection", false) || flag(e, "parallelMultiple", false) || strings.EqualFold(e.Attr("eventGatewayType"), "parallel"))
	mark(nets.NonInterrupting, !flag(e, "cancelActivity", true) || !flag(e, "isInterrupting", true))
	mark(nets.CompensationTrigger, flag(e, "isForCompensation", false))
	mark(nets.EventSubprocess, flag(e, "triggeredByEvent", false))
	mark(nets.Vertical, !flag(shape, "isHorizontal", true))
	if e.Name == "callActivity" || nodeKinds[e.Name].shape == nets.Subprocess {
		mark(nets.Collapsed, !flag(shape, "isExpanded", false))
	}
	return markers
}
