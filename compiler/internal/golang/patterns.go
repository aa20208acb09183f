package golang

import (
	"strings"

	"github.com/pqlc/pqlc/ir"
)

// executes spells a pattern out as its [ir.Bounds], and a search of the models between them.
func (g *generator) executes(pattern []ir.Step) condition {
	bounds := ir.BoundsOf(pattern)
	c := g.allOf(bounds.Necessary)
	if n := bounds.Neighbour; n != nil {
		c = and(c, g.hasNeighbour(n))
	}
	if bounds.Open {
		search, sufficient := g.search(pattern), never
		for _, literals := range bounds.Sufficient {
			sufficient = or(sufficient, g.allOf(literals))
		}
		open := or(sufficient, search)
		if len(bounds.Distinct) > 0 {
			open = choose(call("Distinct", g.taskNames(bounds.Distinct)...), open, search)
		}
		c = and(c, open)
	}
	if !c.isConstant() {
		c.note = "Executes(<" + g.written(pattern) + ">)"
	}
	return c
}

func (g *generator) allOf(literals []ir.TaskLiteral) condition {
	all := make([]condition, len(literals))
	for i, c := range literals {
		g.needFact(c.Fact)
		all[i] = stored(c.Fact, g.task(c.X), g.task(c.Y)).notIf(c.Negated)
	}
	return and(all...)
}

func (g *generator) hasNeighbour(n *ir.Neighbour) condition {
	const adjacent = "directly_follows"
	g.needFact(adjacent)
	line := "b.Row"
	if n.Before {
		line = "b.Column"
	}
	neighbours := vector{text: call(line, fact(adjacent), g.task(n.Of).name)}
	if n.Except != ir.Wildcard {
		neighbours = both(neighbours, vector{call("b.Labels", g.task(n.Except).name), true})
	}
	return g.someLabel(func(*block) vector { return neighbours })
}

// search declares the atom that searches a net for a pattern.
func (g *generator) search(pattern []ir.Step) condition {
	steps := make([]string, len(pattern))
	for i, step := range pattern {
		name := "nil"
		if step.Task != ir.Wildcard {
			name = g.task(step.Task).name
		}
		steps[i] = "direct." + [...]string{ir.NoGap: "Event", ir.OneEvent: "OneEvent", ir.AnyEvents: "AnyEvents"}[step.Gap] + "(" + name + ")"
	}
	name := g.names.fresh("", "search")
	g.scope = append(g.scope, declaration{name: name, value: call("direct.Executes", steps...)})
	return condition{atom: name, cost: searchesNets}
}

// written returns the steps of a pattern in PQL, over the names of the Go variables.
func (g *generator) written(pattern []ir.Step) string {
	steps := make([]string, len(pattern))
	for i, step := range pattern {
		switch gap := [...]string{ir.OneEvent: "?", ir.AnyEvents: "*"}[step.Gap]; {
		case step.Gap == ir.NoGap:
			steps[i] = g.task(step.Task).name
		case step.Task == ir.Wildcard:
			steps[i] = gap
		default:
			steps[i] = gap + " EXCEPT " + g.task(step.Task).name
		}
	}
	return strings.Join(steps, ", ")
}
