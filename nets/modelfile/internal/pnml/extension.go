package pnml

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// What a place/transition net cannot say is written in <toolspecific> elements
// of this tool and version. docs/internals/readers.md lists them.
const (
	ownTool    = "pqlc"
	ownVersion = "1"
)

var (
	notationNames = []string{nets.PetriNet: "net", nets.BPMN: "bpmn", nets.EPC: "epc"}
	shapeNames    = []string{
		nets.PlaceShape: "place", nets.TransitionShape: "transition", nets.Activity: "activity",
		nets.Subprocess: "subprocess", nets.StartEvent: "start", nets.Event: "event", nets.BoundaryEvent: "boundary",
		nets.EndEvent: "end", nets.TerminateEvent: "terminate", nets.XorGateway: "xor", nets.AndGateway: "and",
		nets.OrGateway: "or", nets.EventGateway: "eventGateway",
	}
)

// readExtensions restores what [Write] put in <toolspecific> elements.
func (r *reader) readExtensions() *reading.Refusal {
	if r.extension == nil {
		return nil
	}
	if version := r.extension.Attr("version"); version != ownVersion {
		return unsupported(r.extension, "has version %.20q, and this pqlc reads version %s", version, ownVersion)
	}
	if refusal := r.readDiagram(r.extension.Child("diagram")); refusal != nil {
		return refusal
	}
	for i, e := range r.places {
		data := toolData(e, ownTool)
		if data.Child("start") != nil {
			r.net.Starts = append(r.net.Starts, int32(i))
		}
		if !r.readNodeID(data.Child("origin"), "node", &r.net.Places[i].Node) {
			return broken(e, "comes from a node that the diagram lacks")
		}
	}
	for i, e := range r.transitions {
		t, data := &r.net.Transitions[i], toolData(e, ownTool)
		t.AnyOut = data.Child("orSplit") != nil
		if !r.readNodeID(data.Child("origin"), "node", &t.Node) {
			return broken(e, "comes from a node that the diagram lacks")
		}
		if join := data.Child("orJoin"); join != nil && !r.readUpstream(join, t) {
			return broken(e, "has an <orJoin> that does not fit its arcs")
		}
	}
	if err := r.net.Validate(); err != nil {
		return broken(r.extension, "does not fit the net: %v", err)
	}
	return nil
}

func (r *reader) readUpstream(join *xmltree.Element, t *nets.Transition) bool {
	byInput := map[node]*xmltree.Element{}
	for e := range join.All("upstream") {
		byInput[r.ids[e.Attr("of")]] = e
	}
	t.Upstream = make([][]int32, len(t.In))
	for i, in := range t.In {
		e := byInput[node{placeNode, in.Place}]
		if e == nil {
			return false
		}
		for id := range strings.FieldsSeq(e.Text) {
			place := r.ids[id]
			if place.kind != placeNode {
				return false
			}
			t.Upstream[i] = append(t.Upstream[i], place.index)
		}
	}
	return len(byInput) == len(t.In)
}

func (r *reader) readDiagram(diagram *xmltree.Element) *reading.Refusal {
	if diagram == nil {
		return nil
	}
	notation := slices.Index(notationNames, diagram.Attr("notation"))
	if notation < 0 {
		return broken(diagram, "has an unknown notation")
	}
	elements := slices.Collect(diagram.All("node"))
	d := &nets.Diagram{Nodes: make([]nets.Node, len(elements))}
	r.net.Notation = nets.Notation(notation)
	if len(d.Nodes) > 0 {
		r.net.Diagram = d
	}
	for i, e := range elements {
		n := &d.Nodes[i]
		shape := slices.Index(shapeNames, e.Attr("shape"))
		if shape < 0 || !r.readNodeID(e, "parent", &n.Parent) {
			return broken(e, "has an unknown shape or parent")
		}
		n.ID, n.Name, n.Shape = e.Attr("key"), e.Attr("name"), nets.Shape(shape)
		n.Type, n.Work, n.Line = e.Attr("type"), readWork(e.Child("work")), int32(e.Line())
		n.Interruptible = xmltree.IsTrue(e.Attr("interruptible"))
		n.At, _ = point(e.Child("corner"))
		n.Size, _ = point(e.Child("size"))
	}
	for e := range diagram.All("edge") {
		edge := nets.Edge{Route: points(e, "point")}
		if !r.readNodeID(e, "from", &edge.From) || !r.readNodeID(e, "to", &edge.To) || edge.From == 0 || edge.To == 0 {
			return broken(e, "does not join two nodes of the diagram")
		}
		d.Edges = append(d.Edges, edge)
	}
	return nil
}

// readNodeID reports whether an attribute is absent or numbers a node of the diagram.
func (r *reader) readNodeID(e *xmltree.Element, attribute string, id *nets.NodeID) bool {
	if e.Attr(attribute) == "" {
		return true
	}
	n, err := strconv.ParseInt(e.Attr(attribute), 10, 32)
	*id = nets.NodeID(n)
	return err == nil && r.net.Diagram.Node(*id) != nil
}
