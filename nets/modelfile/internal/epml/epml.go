// Package epml reads event-driven process chains in the EPC Markup Language,
// versions 1.0 to 2.0. It finds their nodes and arcs, in one pass, and leaves
// their meaning to package epc.
package epml

import (
	"cmp"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/epc"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

var kinds = map[string]epc.Kind{
	"event": epc.Event, "function": epc.Function, "processInterface": epc.Interface,
	"and": epc.And, "or": epc.Or, "xor": epc.Xor,
}

// resources are the nodes of an extended EPC that take no part in control flow.
var resources = map[string]bool{
	"participant": true, "application": true, "dataField": true, "role": true, "object": true,
}

const noteConfigurable = "a configurable node is read as drawn, with every option on"

// Recognize reports whether root is that of an EPML file.
func Recognize(root *xmltree.Element) bool { return root.Name == "epml" }

// Read returns a model for each chain that has a node.
func Read(doc *xmltree.Document) ([]reading.Model, error) {
	f := file{defined: map[string]string{}}
	for d := range doc.Root.Child("definitions").All("definition") {
		if id := d.Attr("defId"); id != "" {
			f.defined[id] = d.Child("name").Content()
		}
	}
	coordinates := doc.Root.Child("coordinates")
	f.mirrorX = coordinates.Attr("xOrigin") == "rightToLeft"
	f.mirrorY = coordinates.Attr("yOrigin") == "bottomToTop"
	f.directory(doc.Root)
	return f.models, nil
}

type file struct {
	// defined holds the names that nodes may refer to in place of their own.
	defined          map[string]string
	mirrorX, mirrorY bool
	models           []reading.Model
}

func (f *file) directory(dir *xmltree.Element) {
	for _, e := range dir.Children {
		switch e.Name {
		case "directory":
			f.directory(e)
		case "epc":
			f.model(e)
		}
	}
}

func (f *file) model(e *xmltree.Element) {
	r := reader{file: f, chain: epc.New(), byID: make(map[string]target, len(e.Children)/2)}
	err := r.read(e)
	if err == nil && r.chain.Empty() {
		return
	}
	var net *nets.Net
	if err == nil {
		net, err = r.chain.Net()
	}
	id := cmp.Or(e.Attr("epcId"), e.Attr("EpcId"))
	f.models = append(f.models, flow.Model(id, cmp.Or(e.Attr("name"), e.Attr("Name")), net, r.chain.Notes, err))
}

// A reader reads one chain.
type reader struct {
	*file
	chain *epc.Chain
	// byID leaves arcs out, since their IDs may equal those of nodes.
	byID map[string]target
}

// A target is what an arc may name. Its node is zero outside control flow.
type target struct {
	node    nets.NodeID
	element *xmltree.Element
}

func (r *reader) read(chain *xmltree.Element) error {
	for _, e := range chain.Children {
		if err := r.element(e); err != nil {
			return err
		}
	}
	for arc := range chain.All("arc") {
		for link := range arc.All("flow") {
			if err := r.arc(arc, link); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *reader) element(e *xmltree.Element) error {
	id := e.Attr("id")
	kind, isNode := kinds[e.Name]
	switch {
	case e.Name == "arc":
	case e.Name == "range":
		return reading.Refuse(nets.Unsupported, "%s", flow.Title("range connector", id, r.name(e)))
	case !isNode:
		if _, taken := r.byID[id]; !taken {
			r.byID[id] = target{element: e}
		}
	case r.byID[id].node != 0:
		return reading.Refuse(nets.Unreadable, "line %d: two nodes have the id %q", e.Line(), id)
	default:
		r.byID[id] = target{r.node(kind, e), e}
	}
	return nil
}

func (r *reader) node(kind epc.Kind, e *xmltree.Element) nets.NodeID {
	position := e.Child("graphics").Child("position")
	size := flow.ParsePoint(position.Attr("width"), position.Attr("height"))
	id := r.chain.AddNode(kind, nets.Node{ID: e.Attr("id"), Name: r.name(e), At: r.corner(position, size), Size: size})
	for _, child := range e.Children {
		switch {
		case child.Name == "toProcess":
			r.chain.Note(epc.NoteRefined, id)
		case strings.HasPrefix(child.Name, "configurable"):
			r.chain.Note(noteConfigurable, id)
		}
	}
	return id
}

func (r *reader) name(e *xmltree.Element) string {
	if name := e.Child("name").Content(); name != "" {
		return name
	}
	return r.defined[cmp.Or(e.Attr("defRef"), e.Child("reference").Attr("defRef"))]
}

// corner returns the top left corner of a box, whichever way the file's axes run.
func (f *file) corner(position *xmltree.Element, size nets.Point) nets.Point {
	p := flow.ParsePoint(position.Attr("x"), position.Attr("y"))
	if f.mirrorX {
		p.X = -p.X - size.X
	}
	if f.mirrorY {
		p.Y = -p.Y - size.Y
	}
	return p
}

func (r *reader) arc(arc, link *xmltree.Element) error {
	var ends [2]nets.NodeID
	for i, side := range [...]string{"source", "target"} {
		id := link.Attr(side)
		end, ok := r.byID[id]
		switch {
		case !ok || id == "":
			return reading.Refuse(nets.Unsound, "dangling arc: the %s %q of arc %s on line %d is not in the model",
				side, id, arc.Attr("id"), link.Line())
		case end.node == 0 && !resources[end.element.Name]:
			return reading.Refuse(nets.Unsupported, "%s in the control flow", flow.Title(end.element.Name, id, r.name(end.element)))
		}
		ends[i] = end.node
	}
	if ends[0] == 0 || ends[1] == 0 {
		return nil
	}
	var route []nets.Point
	for position := range arc.Child("graphics").All("position") {
		route = append(route, r.corner(position, nets.Point{}))
	}
	if len(route) < 2 {
		route = nil
	}
	r.chain.AddArc(ends[0], ends[1], route)
	return nil
}
