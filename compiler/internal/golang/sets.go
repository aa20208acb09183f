package golang

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
)

// A set of tasks is never built. Each of its tasks is one that the query lists
// or one of the model's own labels, so two questions are enough: in which models
// is a listed task in the set (has), and which of a model's labels are (see
// [block.labels]). Both follow the structure of the set. So `"a" IN s` asks about
// "a" alone, however large s is.

// some holds where a set has a task that meets a condition, which is given for
// a listed task and for a model's labels.
func (g *generator) some(set ir.Register, stem string, task func(task) condition, labels func(*block) vector) condition {
	found := never
	if listed := g.listed(set); len(listed) > 0 {
		x, loop := g.each(listed, stem)
		found = and(g.has(set, x), task(x))
		if loop != "" {
			found = every(loop, x, found.not()).not()
		}
	}
	if g.types[set] == ir.Literals {
		return found
	}
	return or(found, g.someLabel(func(b *block) vector { return both(b.labels(set), labels(b)) }))
}

func (g *generator) someLabel(labels func(*block) vector) condition {
	return condition{atom: "direct.Some(" + g.blockFunction(labels) + ")", cost: readsMatrices}
}

// has holds where a task is in a set.
func (g *generator) has(set ir.Register, x task) condition {
	switch in := &g.program.Instructions[set]; {
	case g.size > maxSize:
		return always
	case in.Op == ir.OpTasks && len(in.Tasks) == 0:
		return never
	case in.Op == ir.OpTasks && x.isListedIn(in.Tasks):
		return always
	case in.Op == ir.OpTasks:
		return condition{atom: g.list(in.Tasks) + ".Has(" + x.name + ")"}
	case in.Op == ir.OpSlots:
		return condition{atom: "direct.Own(" + x.name + ")"}
	case g.scanned[set] && g.types[set] == ir.Slots && in.Op != ir.OpKeep:
		// One pass over the task's models serves all operands.
		return g.someLabel(func(b *block) vector { return both(vector{text: "b.Label(" + x.name + ")"}, b.labels(set)) })
	case g.readers[set] > 1:
		return condition{atom: g.set(set) + ".Has(" + x.name + ")", cost: readsMatrices}
	}
	return g.composedHas(set, x)
}

func (g *generator) composedHas(set ir.Register, x task) condition {
	in := &g.program.Instructions[set]
	if in.Op == ir.OpKeep {
		return and(g.has(in.Args[0], x), g.meets(in, x))
	}
	operands := make([]condition, len(in.Args))
	for i, arg := range in.Args {
		operands[i] = g.has(arg, x).notIf(in.Op == ir.OpExcept && i > 0)
	}
	if in.Op == ir.OpUnion {
		return or(operands...)
	}
	return and(operands...)
}

// set declares a *direct.Set, which remembers its answers, on first use.
func (g *generator) set(r ir.Register) string {
	if g.shared[r] == "" {
		x, has := task{name: g.names.fresh("", "t"), exact: g.allExact}, g.composedHas
		if !slices.Contains([]ir.Op{ir.OpKeep, ir.OpUnion, ir.OpIntersect, ir.OpExcept}, g.program.Instructions[r].Op) {
			has = g.has
		}
		g.declare(r, "set", "direct.SetOf("+g.function("m *direct.Models, "+x.name+" *direct.Task", has(r, x))+")")
	}
	return g.shared[r]
}

// meets holds where a task of the first set meets the predicate of a macro or a construction.
func (g *generator) meets(in *ir.Instruction, x task) condition {
	if len(in.Args) == 1 {
		return g.holds(in, x, x)
	}
	// It is related to all of the second set where no task of that fails.
	fails := in.Inner == ir.All
	return g.some(in.Args[1], "y",
		func(y task) condition { return g.holds(in, x, y).notIf(fails) },
		func(b *block) vector { return b.related(in, x, slot).notIf(fails) },
	).notIf(fails)
}
