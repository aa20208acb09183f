package golang

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/ir"
)

// holds spells a predicate out as stored facts.
func (g *generator) holds(in *ir.Instruction, x, y task) (c condition) {
	d := in.Predicate.Definition()
	arguments := []string{x.name, y.name}[:d.Arity]
	g.need(in)
	if d.Family == ir.Counting {
		c, arguments = counts(in, x), append(arguments, strconv.Itoa(int(in.Times)))
	} else {
		c = spelled(in.Predicate.Formula(), x, y)
	}
	if lifted, differs := in.Predicate.Formula().Lifted(); differs && !(x.exact && y.exact) {
		c = choose(call("Single", inexact(x, y)...), c, spelled(lifted, x, y))
	}
	if !c.isConstant() {
		c.note = d.Name + "(" + strings.Join(arguments, ", ") + ")"
	}
	return c
}

// counts searches the nets for a count above one, where the stored facts leave it open.
func counts(in *ir.Instruction, x task) condition {
	sufficient, necessary := in.Predicate.CountFormula(int(in.Times))
	if in.Times <= 1 {
		return spelled(sufficient, x, x)
	}
	search := condition{atom: call("direct."+in.Predicate.String(), x.name, strconv.Itoa(int(in.Times))), cost: searchesNets}
	return and(spelled(necessary, x, x), or(spelled(sufficient, x, x), search))
}

func spelled(formula ir.Formula, x, y task) (c condition) {
	for _, clause := range formula {
		literals := make([]condition, len(clause))
		for i, l := range clause {
			first, second := ir.Pick(l.Of, x, y)
			literals[i] = stored(l.Fact, first, second).notIf(l.Negated)
		}
		c = and(c, or(literals...))
	}
	return c
}

func stored(name string, x, y task) condition {
	if x.name == y.name {
		return condition{atom: call("direct.Flag", fact(name), x.name)}
	}
	return condition{atom: call("direct.Cell", fact(name), x.name, y.name)}
}

func inexact(tasks ...task) (names []string) {
	for _, t := range tasks {
		if !t.exact && !slices.Contains(names, t.name) {
			names = append(names, t.name)
		}
	}
	return names
}

// need notes the facts of an instruction's predicate, unless every index has them.
func (g *generator) need(in *ir.Instruction) {
	formula := in.Predicate.Formula()
	switch in.Predicate.Definition().Family {
	case ir.Behavioural:
		return
	case ir.Counting:
		formula = slices.Concat(in.Predicate.CountFormula(int(in.Times)))
	}
	for _, l := range slices.Concat(formula...) {
		g.needFact(l.Fact)
	}
}

func (g *generator) needFact(name string) {
	if !slices.Contains(g.needed, fact(name)) {
		g.needed = append(g.needed, fact(name))
	}
}

func isFlag(l ir.Literal) bool { return l.Of == ir.X || l.Of == ir.Y }

// fact returns the constant for a column: direct.CausalPair for causal_pair.
func fact(column string) string {
	name := "direct."
	for word := range strings.SplitSeq(column, "_") {
		name += strings.ToUpper(word[:1]) + word[1:]
	}
	return name
}
