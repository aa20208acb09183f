// Package ptml translates the process trees that ProM and pm4py save as PTML.
//
// Each node becomes a block of the net between an entry place and an exit
// place. No block marks its own entry or takes from its own exit, so blocks can
// share those places, and the net is sound by induction on the tree. It grows
// in step with the tree, except that each OR-join lists the places upstream of it.
package ptml

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

const (
	noteEmpty       = "an operator without children does nothing"
	noteUnreachable = "a node that is not below the root is left out"
	noteRedos       = "in a loop of more than three children, each after the first is a way back, as in pm4py"
)

// Recognize reports whether root is that of a PTML file.
func Recognize(root *xmltree.Element) bool { return root.Name == "ptml" }

// Read returns a model for each tree that has a node.
func Read(doc *xmltree.Document) ([]reading.Model, error) {
	if doc.Root.Child("processTree") == nil {
		return nil, errors.New("<ptml> holds no <processTree>")
	}
	var models []reading.Model
	for e := range doc.Root.All("processTree") {
		if len(e.Children) == 0 {
			continue
		}
		t := translation{net: &nets.Net{Diagram: &nets.Diagram{}}}
		err := t.translate(e)
		name := e.Attr("name")
		if name == e.Attr("id") {
			name = "" // both tools name a tree after its UUID
		}
		model := flow.Model(e.Attr("id"), name, t.net, t.notes, err)
		if err != nil {
			for task := range e.All("manualTask") {
				model.Labels = append(model.Labels, task.Attr("name"))
			}
		}
		models = append(models, model)
	}
	return models, nil
}

// A node is an operator or a task. ProM lets one have several parents.
type node struct {
	*xmltree.Element
	line     int32
	children []*node
	// repeats counts the further times that the file lists the node.
	repeats int
	// The flag open is set while the node's block is being added. The flag used stays set afterwards.
	open, used bool
}

func (n *node) title() string { return flow.Title(n.Name, n.Attr("id"), n.Attr("name")) }

func (n *node) refuse(verdict nets.Verdict, cause string) error {
	return reading.Refuse(verdict, "line %d: %s %s", n.line, n.title(), cause)
}

// readTree returns all nodes and the root. Children are in the order of their edges in the file.
func readTree(tree *xmltree.Element) (nodes []*node, root *node, err error) {
	byID := map[string]*node{}
	for _, e := range tree.Children {
		n, id := &node{Element: e, line: int32(e.Line())}, e.Attr("id")
		switch {
		case e.Name == "parentsNode", id == "":
		case byID[id] == nil:
			byID[id], nodes = n, append(nodes, n)
		case byID[id].Name == e.Name && byID[id].Attr("name") == e.Attr("name"):
			byID[id].repeats++
		default:
			return nil, nil, n.refuse(nets.Unreadable, "has the id of another node")
		}
	}
	for edge := range tree.All("parentsNode") {
		parent, child := byID[edge.Attr("sourceId")], byID[edge.Attr("targetId")]
		if parent == nil || child == nil {
			return nil, nil, reading.Refuse(nets.Unreadable, "line %d: <parentsNode> does not join two nodes of the tree", edge.Line())
		}
		parent.children = append(parent.children, child)
	}
	for _, n := range nodes {
		n.dropRepeatedEdges()
	}
	if root = byID[tree.Attr("root")]; root == nil {
		return nil, nil, reading.Refuse(nets.Unreadable, "line %d: the root %.80q is not a node of the tree", tree.Line(), tree.Attr("root"))
	}
	return nodes, root, nil
}

// dropRepeatedEdges mends a file from the versions of pm4py that give equal
// subtrees one id, and list the node and its edges once for each of them.
func (n *node) dropRepeatedEdges() {
	once := n.children[:len(n.children)/(n.repeats+1)]
	if n.repeats > 0 && slices.Equal(n.children, slices.Repeat(once, n.repeats+1)) {
		n.children = once
	}
}

// A translation is one tree on its way to becoming a net.
type translation struct {
	net   *nets.Net
	notes flow.Notes
	// size counts the blocks and the places upstream of OR-joins.
	depth, size int
}

// maxSize limits the net, which shared nodes and nested ORs can make far larger than the tree.
const maxSize = 4 << 20

func (t *translation) translate(tree *xmltree.Element) error {
	nodes, root, err := readTree(tree)
	if err != nil {
		return err
	}
	start, end := t.place("start"), t.place("end")
	t.net.Initial = flow.Arcs([]int32{start})
	if err := t.block(root, start, end); err != nil {
		return err
	}
	for _, n := range nodes {
		if !n.used && operators[strings.ToLower(n.Name)] == task {
			t.notes.Add(noteUnreachable, n.title())
		}
	}
	return t.checkSize()
}

func (t *translation) checkSize() error {
	if len(t.net.Diagram.Nodes) > reading.MaxNodes || t.size > maxSize {
		return reading.Refuse(nets.Undecided, "the net is larger than the limit of %d places and transitions", reading.MaxNodes)
	}
	return nil
}

func (t *translation) draw(n nets.Node) nets.NodeID {
	t.net.Diagram.Nodes = append(t.net.Diagram.Nodes, n)
	return nets.NodeID(len(t.net.Diagram.Nodes))
}

func (t *translation) place(name string) int32 {
	t.net.Places = append(t.net.Places, nets.Place{Name: name, Node: t.draw(nets.Node{Shape: nets.PlaceShape})})
	return int32(len(t.net.Places) - 1)
}

// step adds a transition of a node. The result is valid until the next is added.
func (t *translation) step(n *node, label string, in, out []int32) *nets.Transition {
	drawn := nets.Node{Name: label, Shape: nets.TransitionShape}
	step := nets.Transition{Label: label, In: flow.Arcs(in), Out: flow.Arcs(out)}
	if label == "" {
		step.Name = cmp.Or(n.Attr("name"), n.Name)
	} else {
		drawn.Type, drawn.Line = n.Name, n.line
	}
	t.size += len(label) / 16
	step.Node = t.draw(drawn)
	t.net.Transitions = append(t.net.Transitions, step)
	return &t.net.Transitions[len(t.net.Transitions)-1]
}
