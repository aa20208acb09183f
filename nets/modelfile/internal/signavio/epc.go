package signavio

import (
	"cmp"

	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

var epmlElements = map[string]string{
	"Event": "event", "Function": "function", "ProcessInterface": "processInterface",
	"AndConnector": "and", "OrConnector": "or", "XorConnector": "xor",
	"Organization": "participant", "Position": "participant",
	"Data": "dataField", "Entity": "dataField", "Form": "dataField",
	"System": "application", "TextNote": "application",
}

func (d *diagram) epml() (*xmltree.Element, error) {
	root := xmltree.New("epml", d.canvas.line)
	chain := root.Add("epc", "epcId", d.id, "name", d.canvas.name)
	for _, s := range d.shapes {
		if s.isEdge() {
			chain.Append(epmlArc(s))
			continue
		}
		if s.target != nil || s.host != nil {
			return nil, s.unknown("") // an edge, which may be control flow
		}
		// The reader refuses an unknown element if it is in the control flow.
		e := chain.Append(s.element(cmp.Or(epmlElements[s.stencil], "stencil "+s.stencil)))
		e.Add("name").Text = s.name
		e.Add("graphics").Add("position", s.box()...)
		if model := s.linked(); model != "" {
			e.Add("toProcess", "linkToEpcId", model)
		}
	}
	return root, nil
}

func epmlArc(s *shape) *xmltree.Element {
	arc := s.element("arc")
	link := arc.Add("flow", "source", s.source.reference(), "target", s.target.reference())
	if !s.isFlow() {
		link.Name = "relation"
		if s.choice("informationflow") == "false" {
			link.Set("type", "undirected")
		}
	}
	addPoints(arc.Add("graphics"), "position", s.route())
	return arc
}
