package bpmn

import (
	"cmp"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// maxCopied bounds the surroundings of all models of a file. Each pool's model
// keeps the other pools, which would grow with the square of a huge collaboration.
// Models past it are drawn by themselves.
const maxCopied = 200_000

var artifactShapes = map[string]nets.Shape{
	"participant":         nets.PoolShape,
	"lane":                nets.LaneShape,
	"dataObject":          nets.DataObjectShape,
	"dataObjectReference": nets.DataObjectShape,
	"dataInput":           nets.DataObjectShape,
	"dataOutput":          nets.DataObjectShape,
	"dataStore":           nets.DataStoreShape,
	"dataStoreReference":  nets.DataStoreShape,
	"textAnnotation":      nets.AnnotationShape,
	"group":               nets.GroupShape,
}

// surround adds to a diagram whatever else a viewer sees on the panel's plane.
func (p *panel) surround(d *nets.Diagram) {
	p.surroundings, p.links = span{len(d.Surroundings), len(d.Surroundings)}, span{len(d.Links), len(d.Links)}
	if p.file.copied += len(p.plane.Children); p.file.copied > maxCopied {
		return
	}
	var lines []*xmltree.Element
	for _, drawn := range p.plane.Children {
		e := p.file.elements[localID(drawn.Attr("bpmnElement"))]
		if _, own := p.ids[e]; e == nil || own || p.file.drawingOf(e).element != drawn || !p.shows(e) {
			continue
		}
		if drawn.Name == "BPMNEdge" {
			lines = append(lines, e)
		} else if n, ok := p.file.surroundingNode(e); ok {
			n.Parent = p.owner
			d.Surroundings = append(d.Surroundings, n)
			p.ids[e] = nets.NodeID(-len(d.Surroundings))
		}
	}
	for _, e := range lines {
		link := nets.Edge{From: p.end(e, "sourceRef"), To: p.end(e, "targetRef")}
		if p.file.drawEdge(&link, e); link.Route != nil && (link.From != 0 || link.To != 0) {
			d.Links = append(d.Links, link)
		}
	}
	p.surroundings.to, p.links.to = len(d.Surroundings), len(d.Links)
}

// shows reports whether an element of the panel's plane belongs on its sheet.
// That of a call or a subprocess has only what its process or subprocess holds.
func (p *panel) shows(e *xmltree.Element) bool {
	for holder := p.file.parents[e]; holder != nil; holder = p.file.parents[holder] {
		if holder == p.container {
			return true
		}
		if d := p.file.drawingOf(holder); d.plane == p.plane && nodeKinds[holder.Name].shape == nets.Subprocess && !flag(d.element, "isExpanded", true) {
			return false
		}
	}
	return p.owner == 0 || e == p.file.pools[localID(p.container.Attr("id"))]
}

func (f *fileLayout) surroundingNode(e *xmltree.Element) (n nets.Node, ok bool) {
	n = nets.Node{Name: e.Attr("name"), Type: e.Name}
	if n.Shape, ok = artifactShapes[e.Name]; isFlowNode(e) {
		n.Shape, ok = nodeKinds[e.Name].shape, true
	}
	referred := f.elements[localID(cmp.Or(e.Attr("dataObjectRef"), e.Attr("dataStoreRef"), e.Attr("categoryValueRef")))]
	n.Name = strings.TrimSpace(cmp.Or(n.Name, e.Child("text").Content(), referred.Attr("name"), referred.Attr("value")))
	if state := e.Child("dataState").Attr("name"); state != "" && !strings.Contains(n.Name, "[") {
		n.Name += " [" + state + "]"
	}
	if n.Shape == nets.EndEvent && e.Child("terminateEventDefinition") != nil {
		n.Shape = nets.TerminateEvent
	}
	f.drawNode(&n, e)
	return n, ok && n.Size.X > 0 && n.Size.Y > 0
}

// end finds an end of a line. A data association names its data in a child, and lies inside its other end.
func (p *panel) end(line *xmltree.Element, name string) nets.NodeID {
	id := p.ids[p.file.elements[localID(cmp.Or(line.Attr(name), line.Child(name).Content()))]]
	if id == 0 && strings.HasPrefix(line.Name, "data") {
		return p.ids[p.file.parents[line]]
	}
	return id
}
