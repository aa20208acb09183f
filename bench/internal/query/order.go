package query

import (
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/ir"
)

// WithOrderRules returns a template with Precedence and Response in place of its binary predicates.
func (s *Shape) WithOrderRules() *Shape {
	precedence, response := named("Precedence"), named("Response")
	rules := map[ir.Predicate]ir.Predicate{cooccur: precedence, totalCausal: precedence, conflict: response, totalConcurrent: response}
	var replace func(*Node) *Node
	replace = func(n *Node) *Node {
		copied := *n
		if rule, binary := rules[n.Predicate]; binary {
			copied.Predicate = rule
		}
		copied.Args = nil
		for _, arg := range n.Args {
			copied.Args = append(copied.Args, replace(arg))
		}
		return &copied
	}
	return &Shape{ID: "rules." + s.ID, Category: "rules." + s.Category, Where: replace(s.Where), Placeholders: s.Placeholders}
}

// Declare returns an atom of each order rule. Those that count come with counts of one, two and three.
func Declare() []*Shape {
	var c catalogue
	for _, p := range ir.AllPredicates() {
		switch p.Definition().Family {
		case ir.OrderRule:
			c.add("order", atom(p))
		case ir.Counting:
			for times := 1; times <= 3; times++ {
				counted := atom(p)
				counted.Times = times
				c.add("count"+strconv.Itoa(times), counted)
			}
		}
	}
	return c.shapes
}

// Traces returns Executes patterns, in a category for each number of tasks.
func Traces() []*Shape {
	var c catalogue
	for _, pattern := range strings.Fields("*t* t* *t   *t*t* *tt* t*t *t*t   *t*t*t* *ttt* t*tt*   *t*t*t*t* *tt*tt*   *t*t*t*t*t* t*tt*t*t   *t*t*t*t*t*t* *ttt*ttt*") {
		c.add("tasks"+strconv.Itoa(strings.Count(pattern, "t")), executes(pattern, 1, 1))
	}
	return c.shapes
}
