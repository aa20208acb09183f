package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// planeGap is the space between two planes of one process, about a task's height.
const planeGap = 80

// drawings holds the first shape or edge of each element, by its ID.
type drawings map[string]drawing

type drawing struct{ plane, element *xmltree.Element }

func readDrawings(root *xmltree.Element) drawings {
	all := drawings{}
	for diagram := range root.All("BPMNDiagram") {
		for plane := range diagram.All("BPMNPlane") {
			for _, e := range plane.Children {
				id := localID(e.Attr("bpmnElement"))
				if _, taken := all[id]; !taken && id != "" {
					all[id] = drawing{plane, e}
				}
			}
		}
	}
	return all
}

func (d drawing) bounds() (at, size nets.Point) {
	b := d.element.Child("Bounds")
	return flow.ParsePoint(b.Attr("x"), b.Attr("y")), flow.ParsePoint(b.Attr("width"), b.Attr("height"))
}

// A canvas is the layout of one process. The inside of a collapsed subprocess
// is drawn on a plane of its own, and the canvas puts each below the last.
type canvas struct {
	drawings drawings
	shift    map[*xmltree.Element]float32
}

func (all drawings) canvas(process *xmltree.Element) canvas {
	type extent struct{ top, bottom float32 }
	var planes []*xmltree.Element
	extents := map[*xmltree.Element]extent{}
	for queue := slices.Clone(process.Children); len(queue) > 0; queue = queue[1:] {
		e := queue[0]
		if !isFlowNode(e) {
			continue
		}
		if hasContent(e) {
			queue = append(queue, e.Children...)
		}
		d, drawn := all[localID(e.Attr("id"))]
		if !drawn {
			continue
		}
		at, size := d.bounds()
		x, seen := extents[d.plane]
		if !seen {
			planes, x = append(planes, d.plane), extent{at.Y, at.Y}
		}
		extents[d.plane] = extent{min(x.top, at.Y), max(x.bottom, at.Y+size.Y)}
	}

	c := canvas{all, map[*xmltree.Element]float32{}}
	var bottom float32
	for i, plane := range planes {
		if i > 0 {
			c.shift[plane] = bottom + planeGap - extents[plane].top
		}
		bottom = extents[plane].bottom + c.shift[plane]
	}
	return c
}

func (c canvas) bounds(id string) (at, size nets.Point) {
	d := c.drawings[id]
	at, size = d.bounds()
	at.Y += c.shift[d.plane]
	return at, size
}

func (c canvas) route(id string) []nets.Point {
	d := c.drawings[id]
	var route []nets.Point
	for waypoint := range d.element.All("waypoint") {
		point := flow.ParsePoint(waypoint.Attr("x"), waypoint.Attr("y"))
		point.Y += c.shift[d.plane]
		route = append(route, point)
	}
	if len(route) < 2 {
		return nil
	}
	return route
}
