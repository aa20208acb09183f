package drawing

import (
	"strconv"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/svg"
	"github.com/pqlc/pqlc/nets"
)

// A symbol is drawn around the origin. This file has those of Petri nets and EPCs.
type symbol []*svg.Element

func roundedBox(class string, w, h, radius float64) *svg.Element {
	return rect(class, box{Point{-w / 2, -h / 2}, Point{max(w, 1), max(h, 1)}}).Numbers("rx", radius)
}

func oval(class string, w, h float64) *svg.Element {
	return svg.New("ellipse", class).Numbers("rx ry", max(w/2, 1), max(h/2, 1))
}

// glyph scales a path that is drawn for a node of size 40.
func glyph(class, data string, size float64) *svg.Element {
	return svg.Path(class, data).Transform("scale", size/40)
}

func (p *painter) petri(n *Node) symbol {
	w, h := n.Size[0], n.Size[1]
	switch {
	case nets.Shape(n.Shape) == nets.PlaceShape:
		s := symbol{oval("body", w, h)}
		if n.Tokens == 1 {
			s = append(s, oval("solid", w/3, h/3))
		} else if n.Tokens > 1 {
			s = append(s, inside(strconv.Itoa(int(n.Tokens)), w, h))
		}
		if !n.Anonymous {
			s = append(s, p.caption(n))
		}
		return s
	case n.Label == "":
		return symbol{roundedBox("body solid", w, h, 1)}
	case p.Layout == Layered || w > captionWidth:
		return symbol{roundedBox("body", w, h, 3), inside(n.Name, w-6, h-4), p.roles(n)}
	}
	return symbol{roundedBox("body", w, h, 3), p.caption(n)}
}

var connectors = map[nets.Shape]string{nets.AndGateway: "M-8 6 0-9 8 6", nets.OrGateway: "M-8-6 0 9 8-6", nets.XorGateway: "M-7-7 7 7M7-7-7 7"}

func (p *painter) epc(n *Node) symbol {
	w, h := n.Size[0], n.Size[1]
	switch shape := nets.Shape(n.Shape); {
	case n.Shape.isGateway():
		return symbol{oval("body", w, h), glyph("glyph", connectors[shape], min(w, h)), p.caption(n)}
	case n.open:
		return symbol{roundedBox("body", w, h, 9), heading(n)}
	case shape == nets.Activity, shape == nets.Subprocess:
		return append(symbol{roundedBox("body", w, h, 9), inside(n.Name, w-10, h-4), p.roles(n)}, p.activityMarkers(n)...)
	case shape == nets.UnitShape:
		// The bar stands at 0.8 of the half width, where the ellipse has 0.6 of its height.
		return symbol{oval("body", w, h), svg.Path("line", "M# #V#", -0.4*w, -0.3*h, 0.3*h), inside(n.Name, 0.75*w, 0.8*h)}
	case shape >= nets.PoolShape:
		return symbol{roundedBox("body", w, h, 0), inside(n.Name, w-6, h-4)}
	}
	x, y, flat := w/2, h/2, 0.4*w
	return symbol{svg.Path("body", "M# 0L# #H#L# 0L# #H#Z", -x, -flat, -y, flat, x, flat, y, -flat), inside(n.Name, 0.8*w, h-4)}
}

// heading names a node in its corner, since its inside takes the middle.
func heading(n *Node) *svg.Element {
	return svg.Text("heading", n.Name, svg.Frame{X: 10 - n.Size[0]/2, Y: 5 - n.Size[1]/2, Width: n.Size[0] - 20, Hang: 1})
}
