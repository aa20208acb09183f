package bpmn

import (
	"math"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// dockingReach is how far, in pixels, an arrow may end from its node and still look attached.
const dockingReach = 10

// nearest returns the only candidate that is drawn within reach of one end of a line, or nil.
func (f *file) nearest(line *xmltree.Element, side int, candidates []*xmltree.Element) *xmltree.Element {
	drawn := f.drawing(line)
	waypoints := slices.Collect(drawn.element.All("waypoint"))
	if len(waypoints) < 2 {
		return nil
	}
	end := waypoints[side*(len(waypoints)-1)]
	point := flow.ParsePoint(end.Attr("x"), end.Attr("y"))
	var found *xmltree.Element
	for _, e := range candidates {
		if shape := f.drawing(e); shape.plane == drawn.plane && shape.distance(point) <= dockingReach {
			if found != nil {
				return nil
			}
			found = e
		}
	}
	return found
}

// distance returns how far a point is from a shape's box: zero inside it, and infinity if it has none.
func (d drawing) distance(p nets.Point) float64 {
	at, size := d.bounds()
	if size.X <= 0 || size.Y <= 0 {
		return math.Inf(1)
	}
	return math.Hypot(float64(max(at.X-p.X, p.X-at.X-size.X, 0)), float64(max(at.Y-p.Y, p.Y-at.Y-size.Y, 0)))
}
