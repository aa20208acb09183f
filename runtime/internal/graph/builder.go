package graph

import (
	"slices"
	"unsafe"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// A Builder makes the nodes of a graph. Where a result is known without
// running anything, it returns a constant and makes no node. Its buffers are
// reused, so that building allocates only the finished graph.
type Builder struct {
	segment  *index.Segment
	models   int
	rewrites Rewrites
	nodes    []Node
	edges    []Ref
	// operands is a stack on which the operands of nested junctions collect.
	operands []Ref
	copies   []nodeCopy
}

// Rewrites say what a builder does to the operands of a conjunction.
type Rewrites struct{ Merge, Factor, Order bool }

// Start begins an empty graph for a segment.
func (b *Builder) Start(segment *index.Segment, rewrites Rewrites) {
	b.rewrites, b.operands = rewrites, b.operands[:0]
	b.segment, b.models = segment, segment.Len()
	b.nodes, b.edges = append(b.nodes[:0], Node{size: b.models}), b.edges[:0]
}

// Bytes returns the size of the graph so far.
func (b *Builder) Bytes() int {
	return len(b.nodes)*int(unsafe.Sizeof(Node{})) + (len(b.edges)+len(b.operands))*int(unsafe.Sizeof(All))
}

// Graph copies the nodes that the root needs out of the builder's buffers. It
// numbers them anew, so the builder's refs mean nothing in the result.
func (b *Builder) Graph(root Ref) Graph {
	if root.Node() == 0 {
		return Graph{Segment: b.segment, Root: root}
	}
	nodeCount, edgeCount := b.countUses(root)
	nodes, edges := make(Nodes, 0, nodeCount), make([]Ref, 0, edgeCount)
	for i := 1; i < len(b.copies); i++ {
		if b.copies[i].uses == 0 {
			continue
		}
		start := len(edges)
		for _, arg := range b.nodes[i].Args {
			edges = append(edges, b.copyOf(arg))
		}
		nodes = append(nodes, b.nodes[i])
		b.copies[i].ref = Ref(len(nodes)) << 1
		n := nodes.At(b.copies[i].ref)
		n.Args, n.Shared = edges[start:], b.copies[i].uses > 1
	}
	return Graph{Segment: b.segment, Nodes: nodes, Root: b.copyOf(root)}
}

// A nodeCopy says how often the finished graph uses a node, and by which ref.
type nodeCopy struct {
	uses int32
	ref  Ref
}

func (b *Builder) copyOf(r Ref) Ref { return b.copies[r.Node()].ref.NotIf(r.Negated()) }

// countUses finds the nodes that the root needs, and returns how many they and their operands are.
func (b *Builder) countUses(root Ref) (nodes, edges int) {
	b.copies = append(b.copies[:0], make([]nodeCopy, root.Node()+1)...)
	b.copies[root.Node()].uses = 1
	for i := root.Node(); i > 0; i-- {
		if b.copies[i].uses == 0 {
			continue
		}
		for _, arg := range b.nodes[i].Args {
			b.copies[arg.Node()].uses++
		}
		nodes, edges = nodes+1, edges+len(b.nodes[i].Args)
	}
	return nodes, edges
}

func (b *Builder) add(n Node) Ref {
	b.nodes = append(b.nodes, n)
	return Ref(len(b.nodes)-1) << 1
}

// args copies a node's operands to the buffer of edges.
func (b *Builder) args(first Ref, rest ...Ref) []Ref {
	start := len(b.edges)
	b.edges = append(append(b.edges, first), rest...)
	for _, arg := range b.edges[start:] {
		b.nodes[arg.Node()].used = true
	}
	return slices.Clip(b.edges[start:])
}

// Size estimates the number of models in a set, from above where it can. No answer depends on it.
func (b *Builder) Size(r Ref) int {
	if r.Negated() {
		return b.nodes[r.Node()].lacks
	}
	return b.nodes[r.Node()].size
}

// Present returns the models that have a label.
func (b *Builder) Present(label uint32) Ref {
	return b.posting(Present, b.segment.Posting(label), atom.Cell{X: label})
}

// Transposed returns the models of a cell's own posting.
func (b *Builder) Transposed(posting index.Posting, cell atom.Cell) Ref {
	return b.posting(Transposed, posting, cell)
}

// Valued returns the models that have one value of an attribute.
func (b *Builder) Valued(posting index.Posting) Ref { return b.posting(Valued, posting, atom.Cell{}) }

func (b *Builder) posting(kind Kind, posting index.Posting, cell atom.Cell) Ref {
	size := posting.Len()
	if size == 0 {
		return None
	}
	return b.add(Node{Kind: kind, Posting: posting, Cell: cell, size: size, lacks: b.models - size, work: min(size/2, b.models/64)})
}

// Computed returns the models of a source.
func (b *Builder) Computed(source atom.Source) Ref {
	size, work := source.Estimate(b.models)
	return b.add(Node{Kind: Computed, Source: source, size: size, lacks: b.models, work: work, Costly: scan.IsCostly(work, b.models)})
}

// Bitmap returns the count models of a bitmap that has a word for every 64, which the caller must not change.
func (b *Builder) Bitmap(words []uint64, count int) Ref {
	if count == 0 {
		return None
	}
	return b.add(Node{Kind: Bitmap, Extent: &Extent{Bitmap: bitset.From(words)}, size: count, lacks: b.models - count, work: b.models / 512})
}

// Constant returns All or None as a node that is never folded away.
func (b *Builder) Constant(r Ref) Ref {
	return b.add(Node{Kind: Range, Extent: new(Extent), lacks: b.models}).NotIf(r == All)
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
		return b.add(Node{Kind: Range, Extent: &Extent{Range: r}, size: size, lacks: b.models - size, work: size / 64})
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
	n.Costly = n.Costly || scan.IsCostly(n.work, b.models) || t.Cost() >= scan.SearchCost
	return b.add(n)
}

// Between returns the models that pass a test, given that those outside
// necessary fail and the others in sufficient pass. It tests only the rest.
func (b *Builder) Between(sufficient, necessary Ref, t scan.Test) Ref {
	if necessary == None || sufficient == All {
		return necessary
	}
	tested := b.Filter(All, t)
	n := &b.nodes[tested.Node()]
	n.size = min(b.Size(necessary), b.Size(sufficient.Not()))
	n.work = n.size * t.Cost()
	return b.inOrder(necessary, b.inOrder(sufficient.Not(), tested.Not()).Not())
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
