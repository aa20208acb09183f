package query

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
)

// Templates returns the 150 shapes of the PQL paper's evaluation, under its identifiers.
func Templates() []*Shape {
	unary := []ir.Predicate{canOccur, alwaysOccurs}
	binary := []ir.Predicate{cooccur, conflict, totalCausal, totalConcurrent}
	var c catalogue
	for _, p := range unary {
		c.add("1.a", atom(p))
	}
	for _, p := range binary {
		c.add("1.b", atom(p))
	}
	c.addLogic(slices.Concat(unary, binary))
	c.addMacros("3.a.1", unary, []Quantifier{All, Any}, func(n int) []*Node { return []*Node{tasks(n)} })
	c.addMacros("3.a.2", binary, []Quantifier{All, Any}, func(n int) []*Node { return []*Node{task(), tasks(n)} })
	c.addMacros("3.a.3", binary, []Quantifier{All, Any, Each}, func(n int) []*Node { return []*Node{tasks(n), tasks(n)} })
	for _, p := range unary {
		c.add("3.b.1", member(ofThree(p)))
	}
	for _, p := range binary {
		c.add("3.b.2", member(ofTwo(p, All)), member(ofTwo(p, Any)))
	}
	c.addSetOperations()
	c.addComparisons()
	return c.shapes
}

func (c *catalogue) addLogic(predicates []ir.Predicate) {
	for _, p := range predicates {
		c.add("2.a.1", node(Not, atom(p)))
	}
	c.addChains("2.a.2", And, predicates)
	c.addChains("2.a.3", Or, predicates)
	c.add("2.b.1",
		node(And, atom(canOccur), atom(conflict)),
		node(And, atom(alwaysOccurs), atom(cooccur), atom(totalConcurrent)),
		node(And, atom(cooccur), atom(totalCausal), atom(totalConcurrent)))
	c.add("2.b.2",
		node(Or, atom(alwaysOccurs), atom(cooccur)),
		node(Or, atom(canOccur), atom(alwaysOccurs), atom(conflict)),
		node(Or, atom(conflict), atom(totalCausal), atom(totalConcurrent)))
	c.add("2.b.3",
		node(Or, atom(alwaysOccurs), node(And, atom(cooccur), node(Not, atom(totalCausal)))),
		node(Or, node(And, atom(canOccur), node(Not, atom(conflict))), node(And, atom(totalConcurrent), atom(alwaysOccurs))))
}

func (c *catalogue) addChains(category string, kind Kind, predicates []ir.Predicate) {
	for _, p := range predicates {
		for n := 2; n <= 4; n++ {
			c.add(category, repeat(kind, n, func() *Node { return atom(p) }))
		}
	}
}

func (c *catalogue) addMacros(category string, predicates []ir.Predicate, quantifiers []Quantifier, args func(n int) []*Node) {
	for _, p := range predicates {
		for _, q := range quantifiers {
			for n := 2; n <= 4; n++ {
				c.add(category, macro(p, q, args(n)...))
			}
		}
	}
}

// The paper's constructions choose among three tasks, or among two by their relation to three.
func ofThree(p ir.Predicate) *Node { return keep(p, tasks(3)) }

func ofTwo(p ir.Predicate, q Quantifier) *Node { return related(p, q, tasks(2), tasks(3)) }

func member(set *Node) *Node { return node(In, task(), set) }

func threeExcept(set *Node) *Node { return node(Except, tasks(3), set) }

func (c *catalogue) addSetOperations() {
	c.add("3.b.3",
		member(node(Union, ofThree(alwaysOccurs), ofTwo(totalCausal, All))),
		member(node(Intersect, ofThree(canOccur), ofTwo(conflict, Any))),
		member(node(Except, ofTwo(cooccur, Any), ofTwo(totalConcurrent, Any))),
		member(node(Union,
			node(Except, ofTwo(cooccur, Any), ofTwo(totalConcurrent, Any)),
			node(Intersect, ofThree(canOccur), ofTwo(conflict, All)))),
		member(node(Intersect,
			node(Union, ofTwo(cooccur, Any), ofTwo(totalConcurrent, All)),
			node(Except, ofThree(canOccur), ofTwo(conflict, All)))))
}

func (c *catalogue) addComparisons() {
	c.add("3.b.4",
		node(Equals, threeExcept(ofTwo(conflict, All)), ofTwo(totalCausal, All)),
		node(NotEquals, ofTwo(cooccur, Any), ofTwo(totalConcurrent, Any)),
		node(Overlaps, threeExcept(ofTwo(cooccur, All)), ofTwo(conflict, Any)),
		node(Subset, threeExcept(ofThree(alwaysOccurs)), ofThree(canOccur)),
		node(ProperSubset, ofTwo(totalCausal, All), threeExcept(ofTwo(totalConcurrent, All))),
		node(Or,
			node(Equals, ofTwo(cooccur, All), ofTwo(totalConcurrent, All)),
			node(And,
				node(Overlaps, ofThree(canOccur), ofTwo(conflict, All)),
				node(Subset, threeExcept(ofTwo(totalCausal, Any)), ofThree(alwaysOccurs)))),
		node(And,
			node(Not, node(Overlaps, ofTwo(cooccur, Any), ofTwo(totalConcurrent, Any))),
			node(And,
				node(ProperSubset, ofTwo(conflict, All), ofThree(canOccur)),
				node(NotEquals, threeExcept(ofTwo(totalCausal, All)), ofThree(alwaysOccurs)))))
}
