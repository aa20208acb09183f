package signavio

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// A definitions is a BPMN document that is being made of a diagram.
type definitions struct {
	*diagram
	root, collaboration, plane *xmltree.Element
	// processes starts with that of the nodes outside all pools.
	processes []*process
	// placed has the element of each node, and where that is.
	placed map[*shape]placement
	// declared has the ids of errors and escalations, by their kinds, names and codes.
	declared map[[3]string]string
	// activities has each activity by its name.
	activities map[string]*shape
}

type process struct {
	element, participant *xmltree.Element
	hasNodes             bool
}

// A placement is an element with its process, its scope, which is the process
// or a subprocess, and its innermost lane.
type placement struct {
	element     *xmltree.Element
	process     *process
	scope, lane *xmltree.Element
}

func (d *diagram) bpmn() (*xmltree.Element, error) {
	x := &definitions{
		diagram: d, root: xmltree.New("definitions", d.canvas.line),
		placed: map[*shape]placement{}, declared: map[[3]string]string{}, activities: map[string]*shape{},
	}
	x.root.Space = "http://www.omg.org/spec/BPMN/20100524/MODEL"
	x.collaboration = x.root.Add("collaboration", "id", "collaboration")
	x.plane = x.root.Add("BPMNDiagram").Add("BPMNPlane", "bpmnElement", "collaboration")
	for _, s := range d.shapes {
		if isActivity(s) {
			x.activities[s.name] = s
		}
	}
	x.addInside(d.canvas, x.addProcess(d.canvas, nil))
	for _, s := range d.shapes {
		if isBoundary(s) {
			x.addShape(s, x.placed[s.host])
		}
	}
	for _, s := range d.shapes {
		if err := x.check(s); err != nil {
			return nil, err
		}
		if s.isEdge() {
			x.addEdge(s)
		}
	}
	x.nameProcesses()
	return x.root, nil
}

// check refuses an unknown stencil, such as other editors with Signavio's JSON
// have, where it may carry tokens.
func (x *definitions) check(s *shape) error {
	const advice = "; export the model as BPMN 2.0 XML"
	isUnknown := func(s *shape) bool { return s != nil && !s.isEdge() && x.placed[s].element == nil }
	switch {
	case s.isFlow() && isUnknown(s.source):
		return s.source.unknown(advice)
	case s.isFlow() && isUnknown(s.target):
		return s.target.unknown(advice)
	case !isUnknown(s), s.stencil == "Message": // an envelope on a message flow
	case len(s.children) > 0, s.target != nil, s.host != nil:
		return s.unknown(advice)
	default:
		x.notes.Add("a shape of an unknown stencil, outside the flow, is left out", flow.Title(s.stencil, s.id, s.name))
	}
	return nil
}

func (x *definitions) addProcess(s *shape, participant *xmltree.Element) placement {
	p := &process{element: xmltree.New("process", s.line, "name", s.name, "isExecutable", s.get("isexecutable")), participant: participant}
	x.root.Append(p.element)
	x.processes = append(x.processes, p)
	return placement{process: p, scope: p.element}
}

// nameProcesses gives the diagram's id to its only process, so that links to the diagram find it.
func (x *definitions) nameProcesses() {
	drawn := 0
	for _, p := range x.processes {
		if p.hasNodes {
			drawn++
		}
	}
	for _, p := range x.processes {
		id := cmp.Or(p.participant.Attr("id"), x.id) + "-process"
		if p.hasNodes && drawn == 1 {
			id = cmp.Or(x.id, id)
		}
		if p.element.Set("id", id); p.participant != nil {
			p.participant.Set("processRef", id)
		}
	}
}

func (x *definitions) addInside(parent *shape, at placement) {
	for _, s := range parent.children {
		if !s.isEdge() && !isBoundary(s) {
			x.addShape(s, at)
		}
	}
}

// addShape adds a shape that is no edge, with those inside it.
func (x *definitions) addShape(s *shape, at placement) {
	if at.process == nil {
		return // the event is on an unknown shape
	}
	inside := at
	switch stencil := strings.Replace(s.stencil, "Vertical", "", 1); stencil {
	case "Pool", "CollapsedPool":
		if at.element = x.collaboration.Append(s.element("participant", "name", s.name)); stencil == "Pool" {
			inside = x.addProcess(s, at.element)
		}
	case "Lane":
		at.element = laneSet(at).Append(s.element("lane", "name", s.name))
		inside.lane = at.element
	case "DataObject":
		at.scope.Add("dataObject", "id", s.id+"-object", "name", s.name, "isCollection", s.get("iscollection"))
		at.element = at.scope.Append(s.element("dataObjectReference", "name", s.name, "dataObjectRef", s.id+"-object"))
	case "DataStore":
		at.element = at.scope.Append(s.element("dataStoreReference", "name", s.name))
	case "TextAnnotation", "ITSystem", "processparticipant":
		at.element = at.scope.Append(s.element("textAnnotation"))
		at.element.Add("text").Text = cmp.Or(s.get("text"), s.name)
	case "Group":
		at.element = at.scope.Append(s.element("group"))
	default:
		if at.element = x.flowNode(s); at.element == nil {
			return
		}
		at.scope.Append(at.element)
		if at.process.hasNodes = true; at.lane != nil {
			at.lane.Add("flowNodeRef").Text = s.id
		}
		if isSubprocess(s) {
			inside.scope, inside.lane = at.element, nil
		}
	}
	x.placed[s] = at
	if s.size != (nets.Point{}) {
		x.plane.Add("BPMNShape", "bpmnElement", s.id,
			"isHorizontal", strconv.FormatBool(!strings.Contains(s.stencil, "Vertical")),
			"isExpanded", strconv.FormatBool(isSubprocess(s) && !strings.HasPrefix(s.stencil, "Collapsed")),
		).Add("Bounds", s.box()...)
	}
	x.addInside(s, inside)
}

// laneSet returns the set that a lane belongs in.
func laneSet(at placement) *xmltree.Element {
	parent, name := at.scope, "laneSet"
	if at.lane != nil {
		parent, name = at.lane, "childLaneSet"
	}
	if set := parent.Child(name); set != nil {
		return set
	}
	set := xmltree.New(name, parent.Line())
	// It goes first, where the next lane finds it at once.
	parent.Children = append([]*xmltree.Element{set}, parent.Children...)
	return set
}

func (x *definitions) addEdge(s *shape) {
	from, to := x.placed[s.source], x.placed[s.target]
	scope := cmp.Or(from.scope, to.scope, x.processes[len(x.processes)-1].element)
	ends := []string{"name", s.name, "sourceRef", s.source.reference(), "targetRef", s.target.reference()}
	switch {
	case s.isFlow():
		e := scope.Append(s.element("sequenceFlow", ends...))
		switch kind := s.choice("conditiontype"); {
		case kind == "default" && from.element != nil && from.element.Attr("default") == "":
			from.element.Set("default", s.id)
		case kind == "default", kind == "expression", s.get("conditionexpression") != "":
			e.Add("conditionExpression").Text = s.get("conditionexpression")
		}
	case s.stencil == "MessageFlow":
		x.collaboration.Append(s.element("messageFlow", ends...))
	case !x.addDataAssociation(s):
		direction := map[string]string{"Association_Unidirectional": "One", "Association_Bidirectional": "Both"}[s.stencil]
		scope.Append(s.element("association", append(ends, "associationDirection", direction)...))
	}
	addPoints(x.plane.Add("BPMNEdge", "bpmnElement", s.id), "waypoint", s.route())
}

// addDataAssociation reports whether an association says that a node reads or writes data.
func (x *definitions) addDataAssociation(s *shape) bool {
	data, other := s.source, s.target
	if !isData(data) {
		data, other = other, data
	}
	if !isData(data) || other == nil {
		return false
	}
	use := func(node *shape, association, end, id string) bool {
		e := x.placed[node].element
		if e == nil || !isActivity(node) && !strings.HasSuffix(e.Name, "Event") {
			return false
		}
		e.Add(association, "id", id).Add(end).Text = data.id
		return true
	}
	reads := func(node *shape, id string) bool { return use(node, "dataInputAssociation", "sourceRef", id) }
	writes := func(node *shape, id string) bool { return use(node, "dataOutputAssociation", "targetRef", id) }
	switch {
	case other.isFlow(): // the data is handed on along the flow
		writes(other.source, "")
		reads(other.target, "")
		return false
	case s.stencil == "Association_Undirected":
		return false
	case s.stencil == "Association_Bidirectional":
		return reads(other, s.id) && writes(other, "")
	case data == s.source:
		return reads(other, s.id)
	}
	return writes(other, s.id)
}

func isData(s *shape) bool {
	return s != nil && (s.stencil == "DataObject" || s.stencil == "DataStore")
}
