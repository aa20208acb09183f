package signavio

import (
	"cmp"
	"strings"

	"github.com/pqlc/pqlc/nets"
	bpmn "github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/drawing"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// A definitions is a BPMN file that is being made of a diagram.
type definitions struct {
	*diagram
	file  *bpmn.File
	plane *drawing.Plane
	// placed has each shape that is known, and where it is.
	placed map[*shape]placement
	// pools has the participant of each process but the first, which holds the nodes outside all pools.
	pools map[*bpmn.Process]*bpmn.Participant
	// declared has the ids of errors, escalations, signals and messages, by their kinds, names and codes.
	declared map[[3]string]string
	// activities has each activity by its name.
	activities map[string]*shape
}

// A placement is a shape's figure and, for a flow node, its node. With them come
// its process, and the innermost subprocess and lane that it is in, if any.
type placement struct {
	figure     *drawing.Figure
	node       *bpmn.Node
	process    *bpmn.Process
	subprocess *bpmn.Node
	lane       *bpmn.Lane
}

// container returns what holds a shape: its subprocess, or else its process.
func (at placement) container() (*bpmn.Content, *drawing.Figure) {
	if at.subprocess != nil {
		return &at.subprocess.Content, at.subprocess.Figure
	}
	return &at.process.Content, at.process.Figure
}

func (d *diagram) bpmn() (*bpmn.File, error) {
	x := &definitions{
		diagram: d, file: &bpmn.File{Declarations: map[string]*bpmn.Declaration{}, Data: map[string]bpmn.Data{}}, plane: &drawing.Plane{},
		placed: map[*shape]placement{}, pools: map[*bpmn.Process]*bpmn.Participant{}, declared: map[[3]string]string{}, activities: map[string]*shape{},
	}
	for _, s := range d.shapes {
		if isActivity(s) {
			x.activities[s.name] = s
		}
	}
	x.addInside(d.canvas, x.addProcess(d.canvas))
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
	x.file.Dress()
	return x.file, nil
}

// check refuses an unknown stencil, such as other editors with Signavio's JSON
// have, where it may carry tokens.
func (x *definitions) check(s *shape) error {
	const advice = "; export the model as BPMN 2.0 XML"
	isUnknown := func(s *shape) bool { return s != nil && !s.isEdge() && x.placed[s].figure == nil }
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

// bpmnElement returns the element of a shape, with a figure that is on no plane yet.
func (s *shape) bpmnElement(elementType string) bpmn.Element {
	figure := &drawing.Figure{Name: s.name, Type: elementType, Box: nets.Box{At: s.at, Size: s.size}}
	return bpmn.Element{ID: s.id, Name: s.name, Type: elementType, Line: s.line, Figure: figure}
}

func (x *definitions) addProcess(s *shape) placement {
	p := &bpmn.Process{Element: s.bpmnElement("process"), IsExecutable: s.is("isexecutable"), Others: map[string]*bpmn.Element{}}
	p.IsAdHoc = s.is("adhoc") || s.is("adhocprocess")
	x.file.Processes = append(x.file.Processes, p)
	return placement{process: p}
}

// nameProcesses gives the diagram's id to its only process, so that links to the diagram find it.
func (x *definitions) nameProcesses() {
	drawn := 0
	for _, p := range x.file.Processes {
		if p.Nodes != nil {
			drawn++
		}
	}
	for _, p := range x.file.Processes {
		pool := cmp.Or(x.pools[p], &bpmn.Participant{})
		p.ID = cmp.Or(pool.ID, x.id) + "-process"
		if p.Nodes != nil && drawn == 1 {
			p.ID = cmp.Or(x.id, p.ID)
		}
		pool.Process = p.Key()
	}
}

func (x *definitions) addInside(parent *shape, at placement) {
	for _, s := range parent.children {
		if !s.isEdge() && !isBoundary(s) {
			x.addShape(s, at)
		}
	}
}

// artifacts are the stencils that are no flow nodes, without the word Vertical.
var artifacts = map[string]struct {
	element string
	shape   nets.Shape
}{
	"Pool": {"participant", nets.PoolShape}, "CollapsedPool": {"participant", nets.PoolShape}, "Lane": {"lane", nets.LaneShape},
	"DataObject": {"dataObjectReference", nets.DataObjectShape}, "DataStore": {"dataStoreReference", nets.DataStoreShape},
	"TextAnnotation": {"textAnnotation", nets.AnnotationShape}, "ITSystem": {"textAnnotation", nets.AnnotationShape},
	"processparticipant": {"textAnnotation", nets.AnnotationShape}, "Group": {"group", nets.GroupShape},
}

// addShape adds a shape that is no edge, with those inside it.
func (x *definitions) addShape(s *shape, at placement) {
	if at.process == nil {
		return // the event is on an unknown shape
	}
	content, holder := at.container()
	inside := at
	if at.node = x.flowNode(s); at.node != nil {
		at.figure, content.Nodes = at.node.Figure, append(content.Nodes, at.node)
		at.figure.Holder = holder
		if at.lane != nil {
			at.lane.Nodes = append(at.lane.Nodes, at.node.Key())
		}
		if at.node.IsSubprocess() {
			at.figure.HidesContent = strings.HasPrefix(s.stencil, "Collapsed")
			at.figure.ShowsContent, inside.subprocess, inside.lane = !at.figure.HidesContent, at.node, nil
		}
	} else if at.figure, inside = x.addArtifact(s, at); at.figure == nil {
		return
	}
	x.placed[s] = at
	if s.size != (nets.Point{}) {
		x.plane.Add(at.figure)
	}
	x.addInside(s, inside)
}

// addArtifact adds a shape that is no flow node, and returns its figure and where the shapes inside it go. The figure of an unknown stencil is nil.
func (x *definitions) addArtifact(s *shape, at placement) (*drawing.Figure, placement) {
	stencil := strings.Replace(s.stencil, "Vertical", "", 1)
	kind, known := artifacts[stencil]
	if !known {
		return nil, at
	}
	e := s.bpmnElement(kind.element)
	e.Figure.Shape = kind.shape
	if stencil != s.stencil {
		e.Figure.Markers |= nets.Vertical
	}
	content, holder := at.container()
	switch kind.shape {
	case nets.PoolShape:
		pool := &bpmn.Participant{Element: e}
		x.file.Participants = append(x.file.Participants, pool)
		if stencil == "Pool" {
			at = x.addProcess(s)
			x.pools[at.process], at.process.Figure.Pool = pool, e.Figure
		}
		return e.Figure, at
	case nets.LaneShape:
		if at.lane != nil {
			e.Name = cmp.Or(e.Name, at.lane.Name)
		}
		at.lane = &bpmn.Lane{Element: e}
		content.Lanes = append(content.Lanes, at.lane)
	case nets.DataObjectShape, nets.DataStoreShape:
		x.file.Data[e.Key()] = bpmn.Data{Name: s.name}
		if s.is("iscollection") {
			e.Figure.Markers |= nets.ParallelMarker
		}
	case nets.AnnotationShape:
		e.Figure.Name = cmp.Or(s.get("text"), s.name)
	case nets.GroupShape:
		e.Figure.Name = ""
	}
	e.Figure.Holder, at.process.Others[e.Key()] = holder, &e
	return e.Figure, at
}

func (x *definitions) addEdge(s *shape) {
	from, to := x.placed[s.source], x.placed[s.target]
	line := bpmn.Connection{Element: s.bpmnElement("sequenceFlow"), Ends: [2]string{s.source.key(), s.target.key()}}
	figure, at := line.Figure, from
	if at.process == nil {
		at = to
	}
	at.process = cmp.Or(at.process, x.file.Processes[len(x.file.Processes)-1])
	_, figure.Holder = at.container()
	figure.IsLine, figure.Route, figure.Ends = true, s.route(), [2]*drawing.Figure{from.figure, to.figure}
	x.plane.Add(figure)
	switch {
	case s.isFlow():
		f := &bpmn.SequenceFlow{Connection: line, Subprocess: at.subprocess, Condition: s.get("conditionexpression")}
		if kind := s.choice("conditiontype"); kind == "default" && from.node != nil && from.node.Default == "" {
			from.node.Default, f.Condition = f.Key(), ""
		} else {
			f.HasCondition = kind == "default" || kind == "expression" || f.Condition != ""
		}
		at.process.SequenceFlows = append(at.process.SequenceFlows, f)
	case s.stencil == "MessageFlow":
		figure.Kind, figure.Holder, x.file.MessageFlows = nets.MessageFlow, nil, append(x.file.MessageFlows, &line)
	default:
		x.addAssociation(s, line)
	}
}

func (x *definitions) addAssociation(s *shape, line bpmn.Connection) {
	both := s.stencil == "Association_Bidirectional"
	a := &bpmn.Association{Ends: line.Ends, Arrowheads: [2]bool{both, both || s.stencil == "Association_Unidirectional"}}
	x.file.Associations, line.Figure.Kind = append(x.file.Associations, a), nets.Association
	if a.Arrowheads[1] {
		line.Figure.Kind = nets.DirectedAssociation
	}
	data, other := s.source, s.target
	if !isData(data) {
		data, other = other, data
	}
	if !isData(data) || other == nil || !other.isFlow() {
		return
	}
	// Data that is attached to a sequence flow is handed on along it.
	if from := x.placed[other.source].node; from != nil {
		from.Outputs = append(from.Outputs, data.key())
	}
	if to := x.placed[other.target].node; to != nil {
		to.Inputs = append(to.Inputs, data.key())
	}
}

func isData(s *shape) bool {
	return s != nil && (s.stencil == "DataObject" || s.stencil == "DataStore")
}
