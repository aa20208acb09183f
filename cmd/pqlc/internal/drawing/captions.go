package drawing

import (
	"math"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/svg"
	"github.com/pqlc/pqlc/nets"
)

// The room for a name that stands outside its shape.
const (
	captionWidth  = 90
	captionHeight = 72
)

type sides struct{ top, bottom bool }

func (d *Drawing) takenSides() map[*Node]sides {
	taken := map[*Node]sides{}
	note := func(n *Node, p Point) {
		if centre, s := n.centre(), taken[n]; math.Abs(p[1]-centre[1]) > 1.5*math.Abs(p[0]-centre[0]) {
			taken[n] = sides{s.top || p[1] < centre[1], s.bottom || p[1] > centre[1]}
		}
	}
	for _, e := range d.Edges {
		note(&d.Nodes[e.From], e.Route[0])
		note(&d.Nodes[e.To], e.Route[len(e.Route)-1])
	}
	return taken
}

// captionRoom returns a box that the name of a node stays within, if it stands outside the node.
func (d *Drawing) captionRoom(n *Node) box {
	if n.Name == "" || n.Anonymous || n.isArea() || n.Size[0] > captionWidth {
		return box{}
	}
	text := textSize(n.Name, 14)
	if n.caption != (box{}) {
		return box{Point{n.caption.centre()[0] - text[0]/2, n.caption.centre()[1] - text[1]/2}, text}.union(n.caption)
	}
	return box{Point{n.centre()[0] - text[0]/2, n.At[1] - text[1]}, Point{text[0], n.Size[1] + 2*text[1]}}
}

// caption puts a node's name where its file does, or else below it, or wherever no edge runs through it.
func (p *painter) caption(n *Node) *svg.Element {
	if n.caption != (box{}) {
		return placedCaption(n.Name, n.caption, n.centre())
	}
	taken, boundary := p.taken[n], nets.Shape(n.Shape) == nets.BoundaryEvent
	above := !boundary && taken.bottom && !taken.top
	aside := taken.bottom && !above
	frame := svg.Frame{Y: n.Size[1]/2 + 3, Width: max(n.Size[0], captionWidth), Height: captionHeight, Hang: 1}
	if above || aside && !boundary {
		frame.Y, frame.Hang = -frame.Y, 0
	}
	if aside {
		frame.X = -max(6, n.Size[0]/4)
	}
	return svg.Text("caption "+when(aside, "aside"), n.Name, frame)
}

func placedCaption(text string, b box, origin Point) *svg.Element {
	const slack = 6 // the file's tool measured in another font
	centre := b.centre()
	return svg.Text("caption", text, svg.Frame{
		X: centre[0] - origin[0], Y: centre[1] - origin[1], Width: max(b.size[0]+slack, captionWidth), Height: max(b.size[1], captionHeight), Hang: 0.5,
	})
}

// inside centres a text in a shape.
func inside(text string, width, height float64) *svg.Element {
	return svg.Text("", text, svg.Frame{Width: width, Height: height, Hang: 0.5})
}

// roles names who performs a task, where no lane or unit is drawn to say so.
func (p *painter) roles(n *Node) *svg.Element {
	if len(p.surroundings) > 0 {
		return nil
	}
	return svg.Text("role", rolesOf(n), svg.Frame{Y: n.Size[1]/2 + 2, Width: max(n.Size[0], captionWidth), Hang: 1})
}
