package signavio

import (
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

func (d *diagram) pnml() (*xmltree.Element, error) {
	root := xmltree.New("pnml", d.canvas.line)
	// In a net of this type, a position is a node's corner.
	net := root.Add("net", "id", d.id, "name", d.canvas.name, "type", "P/T net")
	for _, s := range d.shapes {
		switch {
		case s.stencil == "Place":
			net.Append(pnmlNode(s, "place")).Set("initialMarking", s.get("numberoftokens"))
		case s.stencil == "Transition":
			net.Append(pnmlNode(s, "transition")).Set("guard", s.get("guard"))
		case strings.HasSuffix(s.stencil, "EmptyTransition"):
			net.Append(pnmlNode(s, "transition")).Set("invisible", "true")
		case s.stencil != "Arc":
			if len(s.outgoing) > 0 {
				return nil, s.unknown("")
			}
		case s.source == nil || s.target == nil:
			return nil, reading.Refuse(nets.Unsound, "dangling arc: an end of arc %.80s on line %d is loose", s.id, s.line)
		default:
			net.Append(pnmlArc(s))
		}
	}
	return root, nil
}

func pnmlNode(s *shape, name string) *xmltree.Element {
	e := s.element(name)
	e.Add("name").Text = s.name
	graphics := e.Add("graphics")
	addPoints(graphics, "position", []nets.Point{s.at})
	addPoints(graphics, "dimension", []nets.Point{s.size})
	return e
}

func pnmlArc(s *shape) *xmltree.Element {
	arc := s.element("arc", "source", s.source.id, "target", s.target.id)
	// The stencil has no weight, so modellers write it as the arc's label.
	if weight, err := strconv.Atoi(s.get("label")); err == nil && weight > 0 {
		arc.Set("weight", s.get("label"))
	}
	if len(s.dockers) > 2 {
		addPoints(arc.Add("graphics"), "position", s.dockers[1:len(s.dockers)-1])
	}
	return arc
}
