// Package drawing draws a model in its own notation, with a run or a defect
// marked on it. The workbench, the audit report and pqlc why all use it.
//
// A [Graph] is the nodes and edges that stand for a net. [Graph.Draw] places
// them, as the file does or in layers, and [Drawing.Scene] paints the result.
package drawing

import (
	"context"
	"math"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/layout"
	"github.com/pqlc/pqlc/nets"
)

// A Drawing is a model, ready to be shown. Its JSON is part of the server's API.
type Drawing struct {
	Notation Notation `json:"notation"`
	Layout   Origin   `json:"layout"`
	// HasFileLayout says that the file has a usable layout, whether or not it was used.
	HasFileLayout bool   `json:"hasFileLayout"`
	Nodes         []Node `json:"nodes"`
	Edges         []Edge `json:"edges"`

	notation nets.Notation
	// surroundings and links are those of [nets.Diagram], which only a file's layout can place.
	surroundings []Node
	links        []Edge
	// frames has the box around the inside of each collapsed node.
	frames map[int]box
}

// A Notation names a [nets.Notation].
type Notation string

var notations = [...]Notation{nets.PetriNet: "petri", nets.BPMN: "bpmn", nets.EPC: "epc"}

// An Origin says where a layout is from.
type Origin string

// The origins.
const (
	File    Origin = "file"
	Layered Origin = "layered"
)

// A Node is a shape, and the box around it.
type Node struct {
	Shape Shape  `json:"shape"`
	Name  string `json:"name"`
	// Label is the normalised label of a node that is a task.
	Label  string `json:"label,omitempty"`
	Tokens int32  `json:"tokens,omitempty"`
	// Anonymous says that the name of a place is a mere identifier, and not worth showing.
	Anonymous bool `json:"anonymous,omitempty"`
	// Parent is the position of the subprocess that holds the node.
	Parent *int  `json:"parent,omitempty"`
	At     Point `json:"at"`
	Size   Point `json:"size"`

	// element is the node of the diagram. For a net without a diagram it is an empty node.
	element *nets.Node
	caption box
	// sheet is the position of the collapsed node that holds this one, or [none].
	sheet int
	// open says that the node's inside is drawn within it.
	open bool
}

// An Edge joins the nodes at two positions, from outline to outline.
type Edge struct {
	From  int     `json:"from"`
	To    int     `json:"to"`
	Route []Point `json:"route"`
	// Weight is given for an arc that moves more than one token.
	Weight int32 `json:"weight,omitempty"`
	Kind   Kind  `json:"kind,omitempty"`

	style   nets.EdgeKind
	name    string
	caption box
	sheet   int
}

// A Kind tells ordinary arcs and flows from other edges.
type Kind string

// The kinds of edge.
const (
	Flow      Kind = ""
	Inhibitor Kind = "inhibitor"
	Reset     Kind = "reset"
	// Attachment ties a boundary event to its activity, in a layered layout.
	Attachment Kind = "attachment"
)

// A Point is an X and a Y, which grows downwards.
type Point [2]float64

func pointOf(p layout.Point) Point { return Point{p.X, p.Y} }

func (p Point) rounded() Point { return Point{math.Round(p[0]*10) / 10, math.Round(p[1]*10) / 10} }

// A Shape is a [nets.Shape] that is written as its name.
type Shape nets.Shape

var shapeNames = [...]string{
	nets.PlaceShape: "place", nets.TransitionShape: "transition", nets.Activity: "activity", nets.Subprocess: "subprocess",
	nets.StartEvent: "start", nets.Event: "event", nets.BoundaryEvent: "boundary", nets.EndEvent: "end", nets.TerminateEvent: "terminate",
	nets.XorGateway: "xor", nets.AndGateway: "and", nets.OrGateway: "or", nets.EventGateway: "event-gateway",
	nets.PoolShape: "pool", nets.LaneShape: "lane", nets.DataObjectShape: "data", nets.DataStoreShape: "store",
	nets.AnnotationShape: "annotation", nets.GroupShape: "group", nets.UnitShape: "unit",
}

// MarshalText returns the shape's name.
func (s Shape) MarshalText() ([]byte, error) { return []byte(shapeNames[s]), nil }

func (s Shape) isGateway() bool {
	switch nets.Shape(s) {
	case nets.XorGateway, nets.AndGateway, nets.OrGateway, nets.EventGateway:
		return true
	}
	return false
}

// Draw lays a graph out as its file does, if that is wanted and the file has a
// usable layout, and otherwise in layers.
func (g *Graph) Draw(ctx context.Context, wanted Origin) (*Drawing, error) {
	d := &Drawing{
		Notation: notations[g.net.Notation], Layout: Layered, HasFileLayout: g.hasFileLayout(),
		Nodes: append([]Node{}, g.nodes...), Edges: append([]Edge{}, g.edges...), notation: g.net.Notation,
	}
	var err error
	if wanted == File && d.HasFileLayout {
		d.Layout, d.surroundings, d.links = File, slices.Clone(g.surroundings), slices.Clone(g.links)
		d.scaleForReading()
		err = d.stackSheets(ctx, g)
	} else {
		err = d.arrange(ctx, none, g.attachments())
	}
	if err != nil {
		return nil, err
	}
	for _, edges := range [...][]Edge{d.Edges, d.links} {
		for i := range edges {
			edges[i].Route = d.clipped(&edges[i])
		}
	}
	for i := range d.Nodes {
		n := &d.Nodes[i]
		n.At, n.Size = n.At.rounded(), n.Size.rounded()
		if parent := parentOf(*n); parent != none && parent != n.sheet {
			d.Nodes[parent].open = true
		}
	}
	return d, ctx.Err()
}

// end returns the node at an end of an edge, or nil for a loose one. The ends
// of links count the surroundings after the nodes.
func (d *Drawing) end(position int) *Node {
	switch {
	case position == none:
		return nil
	case position < len(d.Nodes):
		return &d.Nodes[position]
	}
	return &d.surroundings[position-len(d.Nodes)]
}
