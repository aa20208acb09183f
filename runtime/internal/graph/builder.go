package graph

import (
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// A Builder makes the nodes of a graph. Where a result is known without
// running anything, it returns a constant and makes no node. Its buffers are
// reused, so that building allocates only the finished graph.
type Builder struct {
	segment *index.Segment
	models  int
	nodes   []Node
	edges   []Ref
	// operands is a stack on which the operands of nested junctions collect.
	operands []Ref
}

// Start begins an empty graph for a segment.
func (b *Builder) Start(segment *index.Segment) {
	b.segment, b.models = segment, segment.Len()
	b.nodes, b.edges = append(b.nodes[:0], Node{size: b.models}), b.edges[:0]
}

// Len returns the number of nodes so far.
func (b *Builder) Len() int { return len(b.nodes) }

// Graph copies the nodes up to the root out of the builder's buffers.
func (b *Builder) Graph(root Ref) Graph {
	g := Graph{Segment: b.segment, Root: root}
	if root.Node() == 0 {
		return g
	}
	g.Nodes = slices.Clone(b.nodes[:root.Node()+1])
	edges := make([]Ref, 0, len(b.edges))
	for i := range g.Nodes {
		start := len(edges)
		edges = append(edges, g.Nodes[i].Args...)
		g.Nodes[i].Args = edges[start:]
	}
	markShared(g.Nodes, root)
	return g
}

// markShared finds the nodes that the root uses more than once.
func markShared(nodes []Node, root Ref) {
	nodes[root.Node()].reached = true
	for i := root.Node(); i > 0; i-- {
		if !nodes[i].reached {
			continue
		}
		for _, arg := range nodes[i].Args {
			operand := &nodes[arg.Node()]
			operand.Shared, operand.reached = operand.reached, true
		}
	}
}

func (b *Builder) add(n Node) Ref {
	b.nodes = append(b.nodes, n)
	return Ref(len(b.nodes)-1) << 1
}

// args copies a node's operands to the buffer of edges.
func (b *Builder) args(first Ref, rest ...Ref) []Ref {
	start := len(b.edges)
	b.edges = append(append(b.edges, first), rest...)
	return slices.Clip(b.edges[start:])
}

// Size bounds the number of models in a set from above.
func (b *Builder) Size(r Ref) int {
	if r.Negated() {
		return b.nodes[r.Node()].lacks
	}
	return b.nodes[r.Node()].size
}

// Posting returns the models of a posting.
func (b *Builder) Posting(posting index.Posting) Ref {
	size := posting.Len()
	if size == 0 {
		return None
	}
	return b.add(Node{Kind: Posting, Posting: posting, size: size, lacks: b.models - size, work: min(size, b.models/64)})
}

// Rare returns the models of a short posting that have a cell.
func (b *Builder) Rare(posting index.Posting, cell atom.Cell) Ref {
	size := posting.Len()
	return b.add(Node{Kind: Rare, Posting: posting, Cell: cell, size: size, lacks: b.models, work: size * scan.CellCost})
}

// Labelled returns the models that have a slot.
func (b *Builder) Labelled() Ref {
	return b.add(Node{Kind: Labelled, size: b.models, lacks: b.models, work: b.models / 64})
}

// Range returns the models of a range.
func (b *Builder) Range(r index.Range) Ref {
	switch size := r.End - r.Start; size {
	case b.models:
		return All
	case 0:
		return None
	default:
		return b.add(Node{Kind: Range, Range: r, size: size, lacks: b.models - size, work: size / 64})
	}
}

// Filter returns those of the candidates that pass a test, which may read the inputs.
func (b *Builder) Filter(candidates Ref, t scan.Test, inputs ...Ref) Ref {
	if candidates == None {
		return None
	}
	n := Node{Kind: Filter, Test: t, size: b.Size(candidates), lacks: b.models, Args: b.args(candidates, inputs...)}
	n.work = n.size * t.Cost()
	for _, arg := range n.Args {
		n.work = min(n.work+b.nodes[arg.Node()].work, maxWork)
		n.Costly = n.Costly || b.nodes[arg.Node()].Costly
	}
	n.Costly = n.Costly || n.work > b.models/16 || t.Cost() >= scan.SearchCost
	return b.add(n)
}

// maxWork keeps estimates from overflowing where nodes are shared many times over.
const maxWork = 1 << 50

// Observe returns the same models through a node that measures them as the
// value of an instruction. Such a node is never folded away.
func (b *Builder) Observe(instruction ir.Register, models Ref) Ref {
	return b.add(Node{
		Kind: Observed, Instruction: instruction, Args: b.args(models), Costly: true,
		size: b.Size(models), lacks: b.Size(models.Not()), work: b.nodes[models.Node()].work,
	})
}
