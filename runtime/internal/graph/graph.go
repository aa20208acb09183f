// Package graph holds a program as it is bound to one segment: a graph of
// operations on sets of models, which package bind builds and package execute runs.
//
// Negation is a mark on an edge and a disjunction is a negated conjunction, so
// there is one connective. The [Builder] folds constants as it goes, and orders
// the operands of each conjunction by their estimated work and size.
package graph

import (
	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// A Graph is a program bound to one segment. It never changes.
type Graph struct {
	Segment *index.Segment
	// Nodes has each node that the root needs, after its operands. It is empty if Root is a constant.
	Nodes Nodes
	Root  Ref
}

// Nodes are those of a graph from number one on: the constant takes no room.
type Nodes []Node

// At returns the node of a set that is no constant.
func (nodes Nodes) At(r Ref) *Node { return &nodes[r.Node()-1] }

// A Ref is a set of models: a node's number, doubled, plus one for its complement.
type Ref int32

// The constants are node zero, which is never evaluated, and its complement.
const (
	All  Ref = 0
	None Ref = 1
)

// Not returns the complement.
func (r Ref) Not() Ref { return r ^ 1 }

// NotIf returns the complement if negate is set, and else the set itself.
func (r Ref) NotIf(negate bool) Ref {
	if negate {
		return r.Not()
	}
	return r
}

// Negated reports whether the set is the complement of its node.
func (r Ref) Negated() bool { return r&1 != 0 }

// Node returns the number of the node.
func (r Ref) Node() int { return int(r >> 1) }

// A Kind says how a node is computed.
type Kind uint8

// The kinds of node.
const (
	Present    Kind = iota // the models of Posting, which have the label Cell.X
	Valued                 // the models of Posting, which have one value of an attribute
	Transposed             // the models of Posting, which have Cell
	Computed               // the models of Source
	Bitmap                 // the models of Bitmap
	Labelled               // the models that have a slot
	Range                  // the models of Range
	And                    // the models in all of Args, which run in order
	Filter                 // the models in Args[0] that pass Test, whose inputs are the other Args
	Observed               // the models in Args[0], measured for the profile of Instruction
)

// A Node is one operation. Much of the time of binding goes to allocating nodes, so it is kept small.
type Node struct {
	Kind Kind
	// Costly nodes are worth the exact set of models that are still undecided.
	Costly bool
	// Shared nodes are used more than once, so their value is kept during a run.
	Shared bool
	// Flat nodes are conjunctions of postings alone.
	Flat bool
	// used nodes are an operand of some node.
	used        bool
	Instruction ir.Register
	Cell        atom.Cell
	// size and lacks estimate the numbers of models inside and outside the set.
	size, lacks int
	// work estimates the nanoseconds that the node takes.
	work int

	Args    []Ref
	Posting index.Posting
	Test    scan.Test
	Source  atom.Source
	*Extent
}

// An Extent has what only the less common kinds of node read.
type Extent struct {
	Range  index.Range
	Bitmap *bitset.BitSet
}

// IsPosting reports whether the node's models are those of its Posting.
func (n *Node) IsPosting() bool { return n.Kind <= Transposed }

// Size estimates the number of the node's models.
func (n *Node) Size() int { return n.size }

// Work estimates the nanoseconds that the node takes.
func (n *Node) Work() int { return n.work }
