package bpmn

import (
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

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
