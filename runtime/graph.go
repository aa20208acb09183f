package runtime

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
)

// A graph is a program bound to one segment. Negation is a mark on an edge and
// a disjunction is a negated conjunction, so there is one connective.
type graph struct {
	segment *index.Segment
	nodes   []node
	root    ref
}

// A ref is a set of models: a node's number, doubled, plus one for its complement.
type ref int32

// The constants are node zero, which is never evaluated, and its complement.
const (
	everyModel ref = 0
	noModel    ref = 1
)

func (r ref) not() ref      { return r ^ 1 }
func (r ref) negated() bool { return r&1 != 0 }
func (r ref) node() int     { return int(r >> 1) }

// unless returns the complement if negate is set.
func (r ref) unless(negate bool) ref {
	if negate {
		return r.not()
	}
	return r
}

type nodeKind uint8

const (
	postingNode  nodeKind = iota // the models of posting
	rareNode                     // the models of a short posting that have cell
	labelledNode                 // the models that have a slot
	rangeNode                    // the models of within
	andNode                      // the models in all of args
	filterNode                   // the models in args[0] that pass test, which may read the other args
	observedNode                 // the models in args[0], measured for a profile
)

type node struct {
	kind nodeKind
	// costly nodes are worth the exact set of models that are still undecided.
	costly bool
	// shared nodes are used more than once, so their value is kept during a run.
	shared, reached bool
	// instruction is the one that an observedNode measures.
	instruction ir.Register
	// size and lacks bound the numbers of models inside and outside the set from above.
	size, lacks int
	// work estimates the nanoseconds that the node takes.
	work int

	args    []ref
	posting index.Posting
	cell    cell
	within  index.Range
	test    test
}

// A builder makes the nodes of a graph. It hands back folded constants where it can.
type builder struct {
	segment *index.Segment
	models  int
	nodes   []node
	edges   []ref
	// operands is a stack on which the operands of nested conjunctions collect.
	operands []ref
}

func (b *builder) add(n node) ref {
	b.nodes = append(b.nodes, n)
	return ref(len(b.nodes)-1) << 1
}

func (b *builder) keep(args ...ref) []ref {
	start := len(b.edges)
	b.edges = append(b.edges, args...)
	return b.edges[start:len(b.edges):len(b.edges)]
}

// size bounds the number of models in a set from above.
func (b *builder) size(r ref) int {
	if r.negated() {
		return b.nodes[r.node()].lacks
	}
	return b.nodes[r.node()].size
}

func (b *builder) posting(posting index.Posting) ref {
	if posting.Len() == 0 {
		return noModel
	}
	size := posting.Len()
	return b.add(node{kind: postingNode, posting: posting, size: size, lacks: b.models - size, work: min(size, b.models/64)})
}

// A junction collects the operands of a conjunction or a disjunction.
type junction struct {
	start       int
	disjunction bool
	decided     bool
}

func (b *builder) beginAnd() junction { return junction{start: len(b.operands)} }
func (b *builder) beginOr() junction  { return junction{start: len(b.operands), disjunction: true} }

// push adds an operand, and reports whether further ones can still matter.
func (b *builder) push(j *junction, r ref) bool {
	switch r = r.unless(j.disjunction); r {
	case noModel:
		j.decided = true
	case everyModel:
	default:
		b.operands = append(b.operands, r)
	}
	return !j.decided
}

func (b *builder) end(j junction) ref {
	operands := b.operands[j.start:]
	b.operands = b.operands[:j.start]
	switch {
	case j.decided:
		return noModel.unless(j.disjunction)
	case len(operands) == 0:
		return everyModel.unless(j.disjunction)
	case len(operands) == 1:
		return operands[0].unless(j.disjunction)
	}
	return b.conjunction(operands).unless(j.disjunction)
}

// conjunction puts the operands that are cheap and leave few models first, so
// that the others are asked about those models only.
func (b *builder) conjunction(operands []ref) ref {
	and := node{kind: andNode, size: b.models, args: b.keep(operands...)}
	slices.SortFunc(and.args, func(x, y ref) int {
		return cmp.Or(cmp.Compare(b.size(x)+b.nodes[x.node()].work, b.size(y)+b.nodes[y.node()].work), cmp.Compare(x, y))
	})
	and.args = slices.Compact(and.args)
	for _, arg := range and.args {
		operand := &b.nodes[arg.node()]
		and.size = min(and.size, b.size(arg))
		and.lacks = min(and.lacks+b.size(arg.not()), b.models)
		and.work = min(and.work+operand.work, maxWork)
		and.costly = and.costly || operand.costly
	}
	return b.add(and)
}

// maxWork keeps estimates from overflowing where nodes are shared many times over.
const maxWork = 1 << 50

func (b *builder) and(operands ...ref) ref { return b.join(b.beginAnd(), operands) }
func (b *builder) or(operands ...ref) ref  { return b.join(b.beginOr(), operands) }

func (b *builder) join(j junction, operands []ref) ref {
	for _, operand := range operands {
		b.push(&j, operand)
	}
	return b.end(j)
}

// filter returns the models of guard that pass a test, which may read the inputs.
func (b *builder) filter(guard ref, t test, inputs ...ref) ref {
	if guard == noModel {
		return noModel
	}
	n := node{kind: filterNode, test: t, size: b.size(guard), lacks: b.models, args: b.keep(append([]ref{guard}, inputs...)...)}
	n.work = n.size * t.cost()
	for _, arg := range n.args {
		n.work = min(n.work+b.nodes[arg.node()].work, maxWork)
		n.costly = n.costly || b.nodes[arg.node()].costly
	}
	n.costly = n.costly || n.work > b.models/16 || t.cost() >= searchCost
	return b.add(n)
}

// markShared finds the nodes that the root uses more than once.
func markShared(nodes []node, root ref) {
	nodes[root.node()].reached = true
	for i := root.node(); i > 0; i-- {
		if !nodes[i].reached {
			continue
		}
		for _, arg := range nodes[i].args {
			operand := &nodes[arg.node()]
			operand.shared, operand.reached = operand.reached, true
		}
	}
}
