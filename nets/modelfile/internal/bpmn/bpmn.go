// Package bpmn translates the processes of a BPMN 2.0 file to nets.
// docs/bpmn.md describes the translation element by element.
//
// A process is read into scopes of nodes (read.go, sequence.go), each thrown
// event is paired with what catches it (throw.go), the places are made
// (places.go), and then the transitions (translate.go, activity.go).
package bpmn

import (
	"cmp"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// Recognize reports whether root is that of a BPMN file. WSDL, DMN and CMMN
// call their roots "definitions" too.
func Recognize(root *xmltree.Element) bool {
	if root.Name != "definitions" {
		return false
	}
	return strings.Contains(strings.ToLower(root.Space), "bpmn") || root.Space == "" && root.Child("process") != nil
}

// Read returns a model for each process that has a node.
func Read(doc *xmltree.Document) ([]reading.Model, error) {
	f := newFile(doc.Root)
	var models []reading.Model
	for _, e := range doc.Root.Children {
		id := e.Attr("id")
		switch {
		case e.Name == "process":
			p := &process{file: f, graph: flow.New(nets.BPMN), byID: map[string]*node{}, others: map[string]*xmltree.Element{}}
			net, err := p.net(e)
			if net != nil || err != nil {
				models = append(models, flow.Model(id, cmp.Or(strings.TrimSpace(e.Attr("name")), f.pools[id]), net, p.notes, err))
			}
		case e.Name == "choreography" && e.Child("sequenceFlow") != nil:
			err := reading.Refuse(nets.Unsupported, "%s", title(e))
			models = append(models, flow.Model(id, e.Attr("name"), nil, flow.Notes{}, err))
		}
	}
	return models, nil
}

// A file holds what processes refer to outside themselves.
type file struct {
	// roots are the top-level elements, such as errors and event definitions.
	roots map[string]*xmltree.Element
	// pools names processes after the participants that perform them.
	pools map[string]string
	// messaging is the set of elements at an end of a message flow.
	messaging map[string]bool
	drawings  drawings
}

func newFile(root *xmltree.Element) *file {
	f := &file{
		roots: map[string]*xmltree.Element{}, pools: map[string]string{}, messaging: map[string]bool{},
		drawings: readDrawings(root),
	}
	for _, e := range root.Children {
		if id := e.Attr("id"); id != "" {
			f.roots[id] = e
		}
	}
	for collaboration := range root.All("collaboration") {
		for pool := range collaboration.All("participant") {
			if id := localID(pool.Attr("processRef")); id != "" {
				f.pools[id] = cmp.Or(f.pools[id], strings.TrimSpace(pool.Attr("name")))
			}
		}
		for message := range collaboration.All("messageFlow") {
			f.messaging[localID(message.Attr("sourceRef"))] = true
			f.messaging[localID(message.Attr("targetRef"))] = true
		}
	}
	return f
}

// localID strips the prefix from a reference, many of which are qualified names.
func localID(reference string) string {
	return strings.TrimSpace(reference[strings.LastIndexByte(reference, ':')+1:])
}

// A process is one model on its way to becoming a net.
type process struct {
	*file
	graph  *flow.Graph
	canvas canvas
	notes  flow.Notes

	root *scope
	// scopes lists each scope before those inside it.
	scopes []*scope
	// nodes are in the order of their IDs in the graph.
	nodes []*node
	byID  map[string]*node
	// others are the elements that are no flow nodes.
	others map[string]*xmltree.Element
	// Boundary events and sequence flows wait here until all that they refer to is read.
	attachments []attachment
	flows       []*xmltree.Element
}

// net returns nil for a process without nodes, such as that of a black-box pool.
func (p *process) net(e *xmltree.Element) (*nets.Net, error) {
	p.canvas = p.drawings.canvas(e)
	p.root = p.newScope(nil)
	if err := p.readScope(e, p.root); err != nil {
		return nil, err
	}
	if len(p.nodes)+len(p.attachments) == 0 {
		return nil, nil
	}
	for _, stage := range [...]func() error{p.attach, p.connect, p.link, p.checkHandlers} {
		if err := stage(); err != nil {
			return nil, err
		}
	}
	p.pairThrows()
	p.addPlaces()
	if len(p.root.first) == 0 {
		return nil, reading.Refuse(nets.Unsound, "no start: there is no start event, and every node has an incoming flow")
	}
	if err := p.addTransitions(); err != nil {
		return nil, err
	}
	net, err := p.graph.Net()
	if err != nil {
		return nil, err
	}
	net.Initial = flow.Arcs(p.root.first)
	return net, nil
}
