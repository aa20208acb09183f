package drawing

import (
	"context"
	"math"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/svg"
	"github.com/pqlc/pqlc/nets"
)

// The ends of lines, drawn for one that runs to the right.
const (
	arrowHead     = "M0 0-9-4V4Z"
	openHead      = "M-9-4.5 0 0-9 4.5"
	inhibitorHead = "M0 0A4 4 0 0 0-8 0A4 4 0 0 0 0 0Z"
	resetHead     = arrowHead + "M-8 0-17-4V4Z"
	messageTail   = "M0 0A3.5 3.5 0 0 0 7 0A3.5 3.5 0 0 0 0 0Z"
	conditionTail = "M0 0 7-4 14 0 7 4Z"
	defaultTail   = "M7-5 12 5"
)

var lineStyles = [...]struct{ class, tail, head, headClass string }{
	nets.PlainFlow:           {"", "", arrowHead, "solid"},
	nets.ConditionalFlow:     {"", conditionTail, arrowHead, "solid"},
	nets.DefaultFlow:         {"", defaultTail, arrowHead, "solid"},
	nets.MessageFlow:         {"message", messageTail, arrowHead, "hollow"},
	nets.Association:         {"association", "", "", ""},
	nets.DirectedAssociation: {"association", "", openHead, "line"},
}

// paintEdges paints the edges of a run after the others, so that they lie on top.
func (p *painter) paintEdges(ctx context.Context) {
	for _, passed := range [...]bool{false, true} {
		for i, e := range p.Edges {
			if p.passedEdges[i] == passed && ctx.Err() == nil {
				p.add(e.sheet, p.edge(e, when(passed, "passed")))
			}
		}
	}
}

// paintLinks paints a message flow as part of the run if the run passes both of its ends.
func (p *painter) paintLinks(ctx context.Context) {
	for _, e := range p.links {
		if e.Route != nil && ctx.Err() == nil {
			p.add(e.sheet, p.edge(e, "beside "+when(e.style == nets.MessageFlow && p.passedNodes[e.From] && p.passedNodes[e.To], "passed")))
		}
	}
}

func (p *painter) edge(e Edge, class string) *svg.Element {
	style, route := lineStyles[e.style], e.Route
	switch e.Kind {
	case Inhibitor:
		style.head, style.headClass = inhibitorHead, "hollow"
	case Reset:
		style.head = resetHead
	case Attachment:
		style.head = ""
	}
	before, end := route[len(route)-2], route[len(route)-1]
	line := roundedPath(route)
	if p.notation == nets.PetriNet && p.Layout == Layered {
		line, before[1] = flowingPath(route), end[1]
	}
	g := svg.New("g", "edge", string(e.Kind), style.class, class).Add(svg.Path("wire", line),
		lineEnd("hollow", style.tail, route[0], route[0], route[1]), lineEnd(style.headClass, style.head, end, before, end), edgeCaption(e))
	if e.Weight > 0 {
		at := towards(end, before, 20)
		g.Add(svg.Text("caption", strconv.Itoa(int(e.Weight)), svg.Frame{X: at[0], Y: at[1] - 2, Width: captionWidth}))
	}
	return g
}

func lineEnd(class, data string, at, from, to Point) *svg.Element {
	if data == "" {
		return nil
	}
	return svg.Path(class, data).Transform("translate", at[0], at[1]).Transform("rotate", math.Atan2(to[1]-from[1], to[0]-from[0])*180/math.Pi)
}

// edgeCaption puts a name where the file does, or else beside the middle stretch of the line.
func edgeCaption(e Edge) *svg.Element {
	if e.caption != (box{}) {
		return placedCaption(e.name, e.caption, Point{})
	}
	from, to := e.Route[len(e.Route)/2-1], e.Route[len(e.Route)/2]
	frame := svg.Frame{X: (from[0] + to[0]) / 2, Y: (from[1]+to[1])/2 - 3, Width: captionWidth, Height: captionHeight}
	if math.Abs(to[0]-from[0]) >= math.Abs(to[1]-from[1]) {
		return svg.Text("caption", e.name, frame)
	}
	frame.X, frame.Hang = frame.X+5, 0.5
	return svg.Text("caption left", e.name, frame)
}

// towards returns the point at a distance from one point towards another, but at most half way.
func towards(from, to Point, distance float64) Point {
	share := min(distance/math.Hypot(to[0]-from[0], to[1]-from[1]), 0.5)
	return Point{from[0] + share*(to[0]-from[0]), from[1] + share*(to[1]-from[1])}
}

func roundedPath(route []Point) string {
	const radius = 6
	var data strings.Builder
	data.WriteString(svg.Format("M# #", route[0][0], route[0][1]))
	for i := 1; i < len(route)-1; i++ {
		in, out := towards(route[i], route[i-1], radius), towards(route[i], route[i+1], radius)
		data.WriteString(svg.Format("L# #Q# # # #", in[0], in[1], route[i][0], route[i][1], out[0], out[1]))
	}
	return data.String() + svg.Format("L# #", route[len(route)-1][0], route[len(route)-1][1])
}

// flowingPath returns a curve that is horizontal at each point, and leaves room for an arrowhead.
func flowingPath(route []Point) string {
	var data strings.Builder
	data.WriteString(svg.Format("M# #", route[0][0], route[0][1]))
	for i := 1; i < len(route); i++ {
		from, to := route[i-1], route[i]
		end := to[0]
		if i == len(route)-1 {
			end = towards(to, Point{from[0], to[1]}, 8)[0]
		}
		middle := (from[0] + end) / 2
		data.WriteString(svg.Format("C# # # # # #H#", middle, from[1], middle, to[1], end, to[1], to[0]))
	}
	return data.String()
}
