package golang

import (
	"cmp"
	"slices"
	"strings"
)

// A condition is a formula over atoms, on its way to becoming statements that
// narrow a set of models. There is one connective, as OR is a negated AND.
type condition struct {
	negated bool
	// An atom is a Go expression. Any other condition holds if all of its
	// parts do: for each task that loop gives variable, if it has a loop.
	atom     string
	parts    []condition
	loop     string
	variable task
	// A condition with a guard, which is a call on the models, is its first part if that is true, and else its second.
	guard string
	cost  cost
	// note is the condition in PQL, over the names of the Go variables. It may be empty.
	note string
}

// A cost is what a condition reads, at worst. The cheaper ones narrow the models for the others.
type cost uint8

const (
	readsPostings cost = iota
	readsMatrices
	searchesNets
)

var always, never = condition{}, condition{negated: true}

func (c condition) isConstant() bool { return c.atom == "" && len(c.parts) == 0 }

func (c condition) isConjunction() bool { return c.atom == "" && c.loop == "" && c.guard == "" }

func choose(guard string, then, otherwise condition) condition {
	return condition{guard: guard, parts: []condition{then, otherwise}, cost: max(then.cost, otherwise.cost)}
}

func (c condition) not() condition {
	c.negated = !c.negated
	if plain, had := strings.CutPrefix(c.note, "NOT "); had {
		c.note = plain
	} else if c.note != "" {
		c.note = "NOT " + c.note
	}
	return c
}

func (c condition) notIf(negate bool) condition {
	if negate {
		return c.not()
	}
	return c
}

func and(operands ...condition) condition {
	var all condition
	for _, c := range operands {
		all.cost = max(all.cost, c.cost)
		switch {
		case c.isConstant() && c.negated:
			return never
		case !c.isConjunction() || c.negated:
			all.parts = append(all.parts, c)
		case len(c.parts) > 0:
			first := len(all.parts)
			all.parts = append(all.parts, c.parts...)
			all.parts[first].note = cmp.Or(c.note, all.parts[first].note)
		}
	}
	if all.parts = factor(all.parts); len(all.parts) == 1 {
		return all.parts[0]
	}
	return all
}

func or(operands ...condition) condition {
	negated := make([]condition, len(operands))
	for i, c := range operands {
		negated[i] = c.not()
	}
	return and(negated...).not()
}

// function returns a function literal whose body narrows m to the models that meet a condition.
func (g *generator) function(parameters string, c condition) string {
	body := g.narrow("m", c)
	g.size += len(body)
	if body == "" {
		return "func(" + parameters + ") {}"
	}
	return "func(" + parameters + ") {\n" + indent(body) + "}"
}

// narrow returns the statements that take out of a variable the models that fail a condition.
func (g *generator) narrow(models string, c condition) string {
	switch {
	case c.isConstant() && c.negated:
		return models + ".Keep(direct.Nowhere())\n"
	case c.atom != "":
		return keep(models+".Keep", c)
	case c.guard != "":
		then, otherwise := g.narrow(models, c.parts[0].notIf(c.negated)), g.narrow(models, c.parts[1].notIf(c.negated))
		return comment(c.note) + "if " + models + "." + c.guard + " {\n" + indent(then) + "} else {\n" + indent(otherwise) + "}\n"
	case c.negated && c.loop == "" && !slices.ContainsFunc(c.parts, isCompound):
		alternatives := make([]condition, len(c.parts))
		for i, part := range c.parts {
			alternatives[i] = part.not()
		}
		return comment(c.note) + keep(models+".KeepAny", alternatives...)
	case c.negated:
		failing, note := g.names.fresh("", "failing"), c.note
		c.negated, c.note = false, ""
		return comment(note) + failing + " := " + models + ".Fork()\n" + g.narrow(failing, c) + models + ".Drop(" + failing + ")\n"
	case c.loop != "":
		return loopOver(c.loop, c.variable, g.narrow(models, c.parts[0]))
	}
	parts := slices.Clone(c.parts)
	slices.SortStableFunc(parts, func(a, b condition) int { return cmp.Compare(rank(a), rank(b)) })
	var statements strings.Builder
	statements.WriteString(comment(c.note))
	for len(parts) > 0 {
		atoms := 0
		for atoms < len(parts) && !isCompound(parts[atoms]) && parts[atoms].cost == readsPostings {
			atoms++
		}
		if atoms > 0 {
			statements.WriteString(keep(models+".Keep", parts[:atoms]...))
		} else {
			statements.WriteString(g.narrow(models, parts[0]))
		}
		parts = parts[max(atoms, 1):]
	}
	return statements.String()
}

func isCompound(c condition) bool { return c.atom == "" }

// rank puts a negated compound after the rest of its cost: it reads at once, while atoms wait to be read in the best order.
func rank(c condition) int {
	if isCompound(c) && c.negated {
		return 2*int(c.cost) + 1
	}
	return 2 * int(c.cost)
}

// keep returns a call of a method on atoms, each below its note.
func keep(method string, atoms ...condition) string {
	arguments := make([]string, len(atoms))
	for i, c := range atoms {
		arguments[i] = c.atom
		if c.negated {
			arguments[i] += ".Not()"
		}
		if len(atoms) > 1 {
			arguments[i] = comment(c.note) + arguments[i]
		}
	}
	if len(atoms) == 1 {
		return comment(atoms[0].note) + call(method, arguments...) + "\n"
	}
	return call(method, arguments...) + "\n"
}

func comment(note string) string {
	if note == "" {
		return ""
	}
	return "// " + note + "\n"
}
