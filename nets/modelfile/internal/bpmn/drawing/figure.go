// Package drawing holds where and how a BPMN file draws its elements, and
// gives that look to a model. It knows nothing of behaviour.
//
// A file draws figures on planes. A model is shown on sheets: one for the model
// itself, and one for the inside of each collapsed subprocess or followed call.
package drawing

import (
	"image/color"
	"math"

	"github.com/pqlc/pqlc/nets"
)

// A Plane is one page of a file.
type Plane struct {
	Figures []*Figure
	// copied counts the figures that models have looked through for their surroundings.
	copied int
}

// A Figure is how one element looks: a shape, or a line.
type Figure struct {
	// Plane is nil if the element is not drawn.
	Plane *Plane
	// Holder is the figure of the process, subprocess or other element that holds this one.
	Holder *Figure
	// Pool is, for a process, the figure of the participant that performs it.
	Pool       *Figure
	Name, Type string
	Caption    nets.Box

	// Shape is zero for a line, and for an element that pqlc does not draw.
	Shape   nets.Shape
	Box     nets.Box
	Markers nets.Markers
	Fill    color.RGBA
	// These say that the file calls the shape expanded, or not expanded. It may say neither.
	ShowsContent, HidesContent bool

	IsLine bool
	Kind   nets.EdgeKind
	Route  []nets.Point
	// Ends are the source and the target of a line. Either may be nil.
	Ends [2]*Figure
}

// Add puts a figure on the plane.
func (p *Plane) Add(f *Figure) { f.Plane, p.Figures = p, append(p.Figures, f) }

// dockingReach is how far, in pixels, an arrow may end from a shape and still look attached.
const dockingReach = 10

// Touches reports whether one end of a line looks attached to a shape. The end is 0 for the source and 1 for the target.
func (f *Figure) Touches(end int, shape *Figure) bool {
	return len(f.Route) > 0 && shape.Plane == f.Plane && shape.distance(f.Route[end*(len(f.Route)-1)]) <= dockingReach
}

// Encloses reports whether the centre of another shape is drawn inside this one.
func (f *Figure) Encloses(shape *Figure) bool {
	return shape.Plane != nil && shape.Plane == f.Plane && f.distance(shape.centre()) == 0
}

func (f *Figure) centre() nets.Point {
	return nets.Point{X: f.Box.At.X + f.Box.Size.X/2, Y: f.Box.At.Y + f.Box.Size.Y/2}
}

func hasArea(b nets.Box) bool { return b.Size.X > 0 && b.Size.Y > 0 }

// distance returns how far a point is from a shape's box: zero inside it, and infinity if it has none.
func (f *Figure) distance(p nets.Point) float64 {
	if !hasArea(f.Box) {
		return math.Inf(1)
	}
	at, size := f.Box.At, f.Box.Size
	return math.Hypot(float64(max(at.X-p.X, p.X-at.X-size.X, 0)), float64(max(at.Y-p.Y, p.Y-at.Y-size.Y, 0)))
}
