package query

import (
	"strings"

	"github.com/pqlc/pqlc/ir"
)

// The categories of [Audits] start with one of these.
const (
	OrderAudits  = "order."
	ScopedAudits = "scoped."
)

// IsAudit reports whether a shape is one of [Audits].
func (s *Shape) IsAudit() bool {
	return strings.HasPrefix(s.Category, OrderAudits) || strings.HasPrefix(s.Category, ScopedAudits)
}

// like stands for a [Like] among the sizes of tasks.
const like = 0

// Audits returns rules as auditors write them, with tasks of several labels:
// each order rule, and patterns that limit a rule to a part of the trace.
func Audits() []*Shape {
	var c catalogue
	for _, size := range []struct {
		name string
		x, y int
	}{{"2×1", 2, 1}, {"1×3", 1, 3}, {"4×4", 4, 4}, {"10×10", 10, 10}, {"like", like, 2}} {
		for _, p := range ir.AllPredicates() {
			if d := p.Definition(); d.Family == ir.OrderRule && (d.Arity == 2 || size.x != 1) {
				rule := node(Predicate, taskOf(size.x), taskOf(size.y))
				rule.Predicate, rule.Args = p, rule.Args[:d.Arity]
				c.add(OrderAudits+size.name, rule)
			}
		}
	}
	// In a pattern t is a task, and x is "* EXCEPT" one. They ask for a task between two others,
	// for a response after a third task, and for a precedence before a third.
	for _, pattern := range strings.Fields("*txt* *t*tx xt*t*") {
		c.add(ScopedAudits+"2", node(Not, executes(pattern, 2, 2)))
		c.add(ScopedAudits+"5", node(Not, executes(pattern, 5, 5)))
		c.add(ScopedAudits+"like", node(Not, executes(pattern, 2, like)))
	}
	return c.shapes
}

// EachAlways returns the shape that asks whether each of so many tasks always occurs.
func EachAlways(count int) *Shape {
	var c catalogue
	c.add("list", macro(alwaysOccurs, All, tasks(count)))
	return c.shapes[0]
}

// taskOf returns a task of so many labels.
func taskOf(size int) *Node {
	switch size {
	case like:
		return node(Like, task())
	case 1:
		return task()
	}
	return repeat(Either, size, task)
}

// executes returns a pattern whose tasks have one size, and whose excepted tasks have another.
func executes(pattern string, size, exceptedSize int) *Node {
	steps := node(Executes)
	for _, step := range pattern {
		switch step {
		case '*':
			steps.Args = append(steps.Args, node(Wildcard))
		case 'x':
			steps.Args = append(steps.Args, node(Wildcard, taskOf(exceptedSize)))
		default:
			steps.Args = append(steps.Args, taskOf(size))
		}
	}
	return steps
}
