package bpmn

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// eachLane visits the lanes of a process or subprocess, each before those inside
// it, with the name of the innermost named lane so far.
func eachLane(container *xmltree.Element, outer string, visit func(lane *xmltree.Element, name string)) {
	for _, set := range container.Children {
		if set.Name != "laneSet" && set.Name != "childLaneSet" {
			continue
		}
		for lane := range set.All("lane") {
			name := cmp.Or(nameOf(lane), outer)
			visit(lane, name)
			eachLane(lane, name, visit)
		}
	}
}

func (p *process) readLanes(container *xmltree.Element) {
	eachLane(container, "", func(lane *xmltree.Element, name string) {
		for ref := range lane.All("flowNodeRef") {
			id := localID(ref.Text)
			p.lanes[id] = cmp.Or(name, p.lanes[id])
		}
		if name != "" {
			p.namedLanes = append(p.namedLanes, namedLane{lane, name})
		}
	})
}

type namedLane struct {
	element *xmltree.Element
	name    string
}

// laneOf returns the name of a node's lane. Some tools list no nodes in lanes,
// and few list boundary events or the content of subprocesses.
func (p *process) laneOf(n *node) string {
	lane, listed := p.lanes[localID(n.element.Attr("id"))]
	owner := n.scope.owner
	switch {
	case lane != "":
		return lane
	case n.host != nil:
		return n.host.lane
	case !listed:
		lane = p.laneAround(n.element)
	}
	if lane != "" || owner == nil || owner.element.Name == "callActivity" && p.file.poolName(p.element) != "" {
		return lane
	}
	return owner.lane
}

// laneAround returns the innermost named lane whose shape holds the centre of a node.
func (p *process) laneAround(e *xmltree.Element) string {
	if len(p.namedLanes) == 0 || !p.graph.Spend(len(p.namedLanes)) {
		return ""
	}
	shape := p.file.drawing(e)
	at, size := shape.bounds()
	centre := nets.Point{X: at.X + size.X/2, Y: at.Y + size.Y/2}
	for _, lane := range slices.Backward(p.namedLanes) {
		if around := p.file.drawing(lane.element); shape.plane != nil && around.plane == shape.plane && around.distance(centre) == 0 {
			return lane.name
		}
	}
	return ""
}
