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
var resources = map[string]nets.Shape{
	"participant": nets.UnitShape, "role": nets.UnitShape,
	"dataField": nets.DataObjectShape, "object": nets.DataObjectShape,
	"application": nets.AnnotationShape,
}

// uses gives the meaning of the "type" of a relation, or of the object at its end.
var uses = map[string]epc.Use{"input": epc.Reads, "output": epc.Writes, "undirected": epc.Undirected}

// Recognize reports whether root is that of an EPML file.
func Recognize(root *xmltree.Element) bool { return root.Name == "epml" }

// Chains returns the chains of an EPML file.
func Chains(root *xmltree.Element) []*epc.Chain {
	f := file{defined: map[string]string{}}
	for d := range root.Child("definitions").All("definition") {
		if id := d.Attr("defId"); id != "" {
			f.defined[id] = d.Child("name").Content()
		}
	}
	coordinates := root.Child("coordinates")
	f.mirrorX = strings.EqualFold(coordinates.Attr("xOrigin"), "rightToLeft")
	f.mirrorY = strings.EqualFold(coordinates.Attr("yOrigin"), "bottomToTop")
	f.directory(root)
	return f.chains
}

type file struct {
	// defined holds the names that nodes may refer to in place of their own.
	defined          map[string]string
	mirrorX, mirrorY bool
	chains           []*epc.Chain
}

func (f *file) directory(dir *xmltree.Element) {
	for _, e := range dir.Children {
		switch e.Name {
		case "directory":
			f.directory(e)
		case "epc":
			f.chains = append(f.chains, f.read(e))
		}
	}
}

// A reader reads one chain.
type reader struct {
	*file
	chain *epc.Chain
	// byID leaves arcs out, since their IDs may equal those of nodes.
	byID map[string]target
}

// A target is what an arc may name. Its ID is zero for an unknown element.
type target struct {
	id      nets.NodeID
	element *xmltree.Element
}

func (f *file) read(chain *xmltree.Element) *epc.Chain {
	c := &epc.Chain{ID: cmp.Or(chain.Attr("epcId"), chain.Attr("EpcId")), Name: cmp.Or(chain.Attr("name"), chain.Attr("Name"))}
	r := reader{file: f, chain: c, byID: make(map[string]target, len(chain.Children)/2)}
	for _, e := range chain.Children {
		r.element(e)
	}
	for _, e := range chain.Children {
		switch {
		case c.Refused():
		case e.Name == "relation":
			r.relation(e, e)
		case e.Name == "arc":
			for link := range e.All("flow") {
				r.flow(e, link)
			}
			for link := range e.All("relation") {
				r.relation(e, link)
			}
		}
	}
	return c
}

func (r *reader) element(e *xmltree.Element) {
	id := e.Attr("id")
	kind, isNode := kinds[e.Name]
	switch {
	case e.Name == "arc", e.Name == "relation":
	case e.Name == "range":
		r.chain.Refuse(reading.Refuse(nets.Unsupported, "%s", flow.Title("range connector", id, r.name(e))))
	case !isNode:
		if _, taken := r.byID[id]; !taken {
			r.byID[id] = target{r.resource(e), e}
		}
	case r.byID[id].id > 0:
		r.chain.Refuse(reading.Refuse(nets.Unreadable, "line %d: two nodes have the id %q", e.Line(), id))
	default:
		r.byID[id] = target{r.node(kind, e), e}
	}
}

func (r *reader) drawn(e *xmltree.Element) nets.Node {
	position := e.Child("graphics").Child("position")
	size := flow.ParsePoint(position.Attr("width"), position.Attr("height"))
	return nets.Node{ID: e.Attr("id"), Name: r.name(e), At: r.corner(position, size), Size: size, Line: int32(e.Line())}
}

func (r *reader) resource(e *xmltree.Element) nets.NodeID {
	shape, known := resources[e.Name]
	if !known {
		return 0
	}
	n := r.drawn(e)
	n.Shape, n.Type = shape, e.Name
	return r.chain.AddResource(n)
}

func (r *reader) node(kind epc.Kind, e *xmltree.Element) nets.NodeID {
	for attribute := range e.All("attribute") {
		// Files that were converted from ARIS keep its symbol.
		if kind == epc.Function && strings.EqualFold(attribute.Attr("value"), "ST_PRCS_IF") {
			kind = epc.Interface
		}
	}
	id := r.chain.AddNode(kind, r.drawn(e))
	for _, child := range e.Children {
		switch {
		case child.Name == "toProcess":
			r.chain.Link(id, child.Attr("linkToEpcId"))
		case strings.HasPrefix(child.Name, "configurable"):
			r.chain.Note(epc.NoteConfigurable, id)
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

func (r *reader) route(arc *xmltree.Element) (route []nets.Point) {
	for position := range arc.Child("graphics").All("position") {
		route = append(route, r.corner(position, nets.Point{}))
	}
	return route
}

func (r *reader) flow(arc, link *xmltree.Element) {
	route := r.route(arc)
	var ends [2]target
	for i, side := range [...]string{"source", "target"} {
		id := link.Attr(side)
		end, known := r.byID[id]
		if known = known && id != ""; !known && len(route) > 1 {
			end = target{id: r.chain.Dock(route[i*(len(route)-1)])}
			known = end.id != 0
		}
		switch {
		case !known:
			r.chain.Refuse(reading.Refuse(nets.Unsound, "dangling arc: the %s %q of arc %s on line %d is not in the model%s",
				side, id, arc.Attr("id"), link.Line(), r.otherEnd(link)))
			return
		case end.id == 0:
			r.chain.Refuse(reading.Refuse(nets.Unsupported, "%s in the control flow", r.title(end.element)))
			return
		}
		ends[i] = end
	}
	r.chain.Connect(ends[0].id, ends[1].id, use(link, ends), route)
}

// otherEnd names the node at the attached end of a dangling arc, so that the modeller can find the arc.
func (r *reader) otherEnd(link *xmltree.Element) string {
	for _, side := range [...]string{"source", "target"} {
		if end := r.byID[link.Attr(side)]; end.id > 0 {
			return "; its " + side + " is " + r.title(end.element)
		}
	}
	return ""
}

func (r *reader) title(e *xmltree.Element) string { return flow.Title(e.Name, e.Attr("id"), r.name(e)) }

// relation reads a line to a resource. Such a line moves no tokens, so a loose end is not a fault.
func (r *reader) relation(arc, link *xmltree.Element) {
	ends := [2]target{r.byID[cmp.Or(link.Attr("source"), link.Attr("from"))], r.byID[cmp.Or(link.Attr("target"), link.Attr("to"))]}
	if from, to := ends[0].id, ends[1].id; from != 0 && to != 0 && min(from, to) < 0 {
		r.chain.Connect(from, to, use(link, ends), r.route(arc))
	}
}

func use(link *xmltree.Element, ends [2]target) epc.Use {
	of := func(e *xmltree.Element) epc.Use { return uses[strings.ToLower(e.Attr("type"))] }
	return cmp.Or(of(link), of(ends[0].element), of(ends[1].element))
}
