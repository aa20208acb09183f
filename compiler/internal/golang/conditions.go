package golang

import (
	"strconv"

	"github.com/pqlc/pqlc/ir"
)

// condition translates a register of models. One that is read twice is written
// once, as a function, so that the source cannot grow exponentially.
func (g *generator) condition(r ir.Register) condition {
	in := &g.program.Instructions[r]
	switch {
	case g.size > maxSize:
		return always
	case g.readers[r] > 1 && len(in.Args) > 0:
		if g.shared[r] == "" {
			g.declare(r, "condition", "direct.Shared("+g.function("m *direct.Models", g.translate(r))+")")
		}
		return condition{atom: g.shared[r], cost: readsMatrices}
	}
	return g.translate(r)
}

func (g *generator) declare(r ir.Register, stem, value string) {
	g.shared[r] = g.names.fresh("", stem)
	g.scope = append(g.scope, declaration{name: g.shared[r], value: value})
}

func (g *generator) translate(r ir.Register) condition {
	switch in := &g.program.Instructions[r]; in.Op {
	case ir.OpTrue:
		return always
	case ir.OpFalse:
		return never
	case ir.OpLocation, ir.OpCompare:
		return condition{atom: g.checked(r)}
	case ir.OpNot:
		return g.condition(in.Args[0]).not()
	case ir.OpHolds:
		return g.holds(in, g.task(in.Tasks[0]), g.task(in.Tasks[len(in.Tasks)-1]))
	case ir.OpExecutes:
		return g.executes(in.Pattern())
	case ir.OpNonEmpty:
		return g.some(in.Args[0], "x", func(task) condition { return always }, func(*block) vector { return allLabels })
	case ir.OpExists, ir.OpForAll:
		// All tasks meet the predicate where none fails it.
		fails := in.Op == ir.OpForAll
		return g.some(in.Args[0], "x",
			func(x task) condition { return g.meets(in, x).notIf(fails) },
			func(b *block) vector { return b.meeting(in).notIf(fails) },
		).notIf(fails)
	default:
		operands := make([]condition, len(in.Args))
		for i, arg := range in.Args {
			operands[i] = g.condition(arg).notIf(in.Op == ir.OpAndNot && i > 0)
		}
		if in.Op == ir.OpOr {
			return or(operands...)
		}
		return and(operands...)
	}
}

// checked declares the atom of a location or of an attribute, on first use.
func (g *generator) checked(r ir.Register) string {
	if g.shared[r] != "" {
		return g.shared[r]
	}
	in := &g.program.Instructions[r]
	value, about := "q.Location("+g.text(in.Path)+")", "in "+in.Path
	if c := in.Comparison; c != nil {
		method := "q.Text"
		if c.Numeric {
			method = "q.Number"
		}
		value, about = call(method, g.text(c.Attribute), strconv.Quote(c.Operator.String()), g.text(c.Value)), "by "+c.Attribute
	}
	g.shared[r] = g.names.fresh(about, "selected")
	g.scope = append(g.scope, declaration{name: g.shared[r], value: value, checked: true})
	return g.shared[r]
}
