package signavio

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// A shape is a node, an edge, or the canvas that holds all others.
type shape struct {
	id, stencil string
	line        int
	properties  []property
	children    []*shape
	// at is relative to the parent until [newDiagram] makes it absolute.
	at, size nets.Point
	// outgoing names the edges that start at the shape, the events on its
	// border and, for an edge, its target.
	outgoing []string
	targetID string
	// dockers are an edge's ends and bends. A docked end is relative to its node.
	dockers []nets.Point
	// Only the canvas has these.
	namespace, language string

	name string
	// source and target are the ends of an edge, or nil where it is loose.
	source, target *shape
	// host is the activity that an event is on.
	host *shape
}

type property struct{ name, value string }

func (s *shape) get(name string) string {
	if i := slices.IndexFunc(s.properties, func(p property) bool { return p.name == name }); i >= 0 {
		return s.properties[i].value
	}
	return ""
}

func (s *shape) is(flag string) bool { return xmltree.IsTrue(s.get(flag)) }

// choice returns a property that has one of a few values, in lower case and without spaces.
func (s *shape) choice(name string) string {
	return strings.ToLower(strings.ReplaceAll(s.get(name), " ", ""))
}

// linked returns the id of the model that the shape links to, or "".
func (s *shape) linked() string {
	entry := strings.TrimRight(s.get("entry"), "/")
	return entry[strings.LastIndexAny(entry, "/=")+1:]
}

// reference returns the id of a shape, or "" for the loose end of an edge.
func (s *shape) reference() string {
	if s == nil {
		return ""
	}
	return s.id
}

// key returns the id by which BPMN elements refer to a shape.
func (s *shape) key() string { return xmltree.LocalName(s.reference()) }

func (s *shape) isEdge() bool {
	return s.isFlow() || s.stencil == "MessageFlow" || s.stencil == "Relation" || s.isAssociation()
}

// isFlow reports whether the shape is an edge that carries tokens.
func (s *shape) isFlow() bool {
	return s.stencil == "SequenceFlow" || s.stencil == "ControlFlow" || s.stencil == "Arc"
}

func (s *shape) isAssociation() bool { return strings.HasPrefix(s.stencil, "Association_") }

// A diagram is a canvas whose edges know their ends.
type diagram struct {
	id     string
	canvas *shape
	// shapes lists each before those inside it, and leaves out the canvas.
	shapes []*shape
	byID   map[string]*shape
	notes  flow.Notes
}

func newDiagram(canvas *shape, id string) (*diagram, error) {
	d := &diagram{id: id, canvas: canvas, byID: map[string]*shape{}}
	canvas.at, canvas.name = nets.Point{}, d.nameOf(canvas)
	d.collect(canvas)
	for _, s := range d.shapes {
		if d.byID[s.id] != nil {
			return nil, reading.Refuse(nets.Unreadable, "line %d: two shapes have the id %.80q", s.line, s.id)
		}
		if s.id != "" {
			d.byID[s.id] = s
		}
	}
	for _, s := range d.shapes {
		s.target = d.byID[s.targetID]
		for _, id := range s.outgoing {
			switch next := d.byID[id]; {
			case next == nil, next == s.target, next == s:
			case !s.isEdge() && !next.isEdge():
				next.host = s
			case !next.isEdge():
				s.target = cmp.Or(s.target, next)
			case !s.isEdge() || !next.isFlow():
				next.source = s
			}
		}
	}
	return d, nil
}

func (d *diagram) collect(parent *shape) {
	for _, s := range parent.children {
		s.at, s.name = nets.Point{X: parent.at.X + s.at.X, Y: parent.at.Y + s.at.Y}, d.nameOf(s)
		d.shapes = append(d.shapes, s)
		d.collect(s)
	}
}

// nameOf returns a shape's name, or else its translation into the diagram's language, or else any.
func (d *diagram) nameOf(s *shape) string {
	if name := cmp.Or(s.get("name"), s.get("title")); name != "" {
		return name
	}
	var translated string
	for _, p := range s.properties {
		if _, language, ok := strings.Cut(p.name, "_"); ok && (translated == "" || strings.EqualFold(language, d.canvas.language)) {
			translated = p.value
		}
	}
	return translated
}

// route returns the line of an edge, from the border of its source to that of its target.
func (s *shape) route() []nets.Point {
	if len(s.dockers) < 2 {
		return nil
	}
	route, last := slices.Clone(s.dockers), len(s.dockers)-1
	route[0], route[last] = s.source.absolute(route[0]), s.target.absolute(route[last])
	route[0], route[last] = s.source.border(route[0], route[1]), s.target.border(route[last], route[last-1])
	return route
}

func (s *shape) absolute(docker nets.Point) nets.Point {
	if s == nil || s.isEdge() {
		return docker
	}
	return nets.Point{X: s.at.X + docker.X, Y: s.at.Y + docker.Y}
}

// border returns, by bisection, where the line from a point inside the shape to another leaves it.
func (s *shape) border(inside, outside nets.Point) nets.Point {
	if s == nil || s.isEdge() || !s.covers(inside) || s.covers(outside) {
		return inside
	}
	for range 16 {
		if middle := (nets.Point{X: (inside.X + outside.X) / 2, Y: (inside.Y + outside.Y) / 2}); s.covers(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return nets.Point{X: float32(math.Round(float64(inside.X))), Y: float32(math.Round(float64(inside.Y)))}
}

func (s *shape) covers(p nets.Point) bool {
	// The distances from the centre are one at the sides of the bounds.
	x, y := math.Abs(float64(2*(p.X-s.at.X)/s.size.X-1)), math.Abs(float64(2*(p.Y-s.at.Y)/s.size.Y-1))
	_, isEvent := eventOf(s.stencil)
	switch {
	case strings.HasSuffix(s.stencil, "Gateway"):
		return x+y <= 1
	case isEvent, strings.HasSuffix(s.stencil, "Connector"):
		return x*x+y*y <= 1
	}
	return max(x, y) <= 1
}

// element returns an element on the shape's line, with its id.
func (s *shape) element(name string, attributes ...string) *xmltree.Element {
	return xmltree.New(name, s.line, append(attributes, "id", s.id)...)
}

// box returns the attributes of the shape's bounds.
func (s *shape) box() []string {
	return []string{"x", number(s.at.X), "y", number(s.at.Y), "width", number(s.size.X), "height", number(s.size.Y)}
}

func addPoints(parent *xmltree.Element, name string, points []nets.Point) {
	for _, p := range points {
		parent.Add(name, "x", number(p.X), "y", number(p.Y))
	}
}

// unknown refuses a diagram for a shape that may bear on its behaviour.
func (s *shape) unknown(advice string) error {
	return reading.Refuse(nets.Unsupported, "line %d: the shape %.80q has the unknown stencil %.60q%s", s.line, cmp.Or(s.name, s.id), s.stencil, advice)
}
