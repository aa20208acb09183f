package query

import (
	"strconv"

	"github.com/pqlc/pqlc/ir"
)

// The predicates that the shapes use.
var (
	canOccur        = named("CanOccur")
	alwaysOccurs    = named("AlwaysOccurs")
	canCooccur      = named("CanCooccur")
	cooccur         = named("Cooccur")
	conflict        = named("Conflict")
	totalCausal     = named("TotalCausal")
	totalConcurrent = named("TotalConcurrent")
)

func named(name string) ir.Predicate {
	predicate, ok := ir.LookupPredicate(name)
	if !ok {
		panic("query: no predicate " + name)
	}
	return predicate
}

// A catalogue numbers shapes within their categories.
type catalogue struct {
	shapes []*Shape
	counts map[string]int
}

// add takes conditions that share no node, and numbers their placeholders.
func (c *catalogue) add(category string, conditions ...*Node) {
	if c.counts == nil {
		c.counts = map[string]int{}
	}
	for _, where := range conditions {
		c.counts[category]++
		shape := &Shape{ID: category + "." + strconv.Itoa(c.counts[category]), Category: category, Where: where}
		for node := range where.Walk() {
			if node.Kind == Task {
				node.Placeholder = shape.Placeholders
				shape.Placeholders++
			}
		}
		c.shapes = append(c.shapes, shape)
	}
}

func node(kind Kind, args ...*Node) *Node { return &Node{Kind: kind, Args: args} }

func task() *Node { return node(Task) }

func own() *Node { return node(Own) }

func tasks(n int) *Node { return repeat(Tasks, n, task) }

func repeat(kind Kind, n int, arg func() *Node) *Node {
	parent := node(kind)
	for range n {
		parent.Args = append(parent.Args, arg())
	}
	return parent
}

// atom applies a predicate to single tasks.
func atom(p ir.Predicate) *Node {
	n := repeat(Predicate, p.Definition().Arity, task)
	n.Predicate = p
	return n
}

func macro(p ir.Predicate, q Quantifier, args ...*Node) *Node {
	return &Node{Kind: Predicate, Predicate: p, Quantifier: q, Args: args}
}

// keep is a construction by a unary predicate, and related one by a binary predicate.
func keep(p ir.Predicate, set *Node) *Node {
	return &Node{Kind: Construction, Predicate: p, Args: []*Node{set}}
}

func related(p ir.Predicate, q Quantifier, set, others *Node) *Node {
	return &Node{Kind: Construction, Predicate: p, Quantifier: q, Args: []*Node{set, others}}
}
