package golang

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/ir"
)

// A block writes one function from a *direct.Block to a set of each model's own labels.
type block struct {
	*generator
	scope scope
	sets  map[ir.Register]vector
}

// A vector is a Go expression of type direct.Slots. Without text it is all labels.
type vector struct {
	text    string
	negated bool
}

var allLabels, noLabels = vector{}, vector{negated: true}

// slot stands, in the place of a task, for each label of a model in turn.
var slot = task{name: "nil", exact: true}

func (v vector) notIf(negate bool) vector { return vector{v.text, v.negated != negate} }

func (v vector) String() string {
	switch {
	case v == allLabels:
		return "b.All()"
	case v == noLabels:
		return "b.None()"
	case v.negated:
		return v.text + ".Not()"
	}
	return v.text
}

func both(operands ...vector) vector   { return combine("b.And", allLabels, operands) }
func either(operands ...vector) vector { return combine("b.Or", noLabels, operands) }

func combine(method string, neutral vector, operands []vector) vector {
	if decisive := neutral.notIf(true); slices.Contains(operands, decisive) {
		return decisive
	}
	var texts []string
	only := neutral
	for _, v := range operands {
		if v != neutral {
			only, texts = v, append(texts, v.String())
		}
	}
	if len(texts) <= 1 {
		return only
	}
	return vector{text: call(method, texts...)}
}

// blockFunction returns a function literal that computes a set of labels.
func (g *generator) blockFunction(labels func(*block) vector) string {
	b := &block{generator: g, sets: map[ir.Register]vector{}}
	result := "return " + labels(b).String() + "\n"
	body := b.scope.neededBy(result) + result
	g.size += len(body)
	return "func(b *direct.Block) direct.Slots {\n" + indent(body) + "}"
}

// named gives a vector a variable, so that it is computed once.
func (b *block) named(stem string, v vector) vector {
	if !strings.Contains(v.text, "(") {
		return v
	}
	name := b.names.fresh("", stem)
	b.scope, b.size = append(b.scope, declaration{name: name, value: v.String()}), b.size+len(name)
	return vector{text: name}
}

// labels returns those of a model's labels that are in a set.
func (b *block) labels(set ir.Register) vector {
	v, known := b.sets[set]
	if known || b.size > maxSize {
		return v
	}
	switch in := &b.program.Instructions[set]; {
	case in.Op == ir.OpSlots:
	case in.Op == ir.OpTasks && len(in.Tasks) == 0:
		v = noLabels
	case in.Op == ir.OpTasks && len(in.Tasks) == 1:
		v = b.named("own", vector{text: "b.Label(" + b.task(in.Tasks[0]).name + ")"})
	case in.Op == ir.OpTasks:
		v = b.named("listed", vector{text: "b.Listed(" + b.list(in.Tasks) + ")"})
	case in.Op == ir.OpWith:
		v = b.named("with", vector{text: "b.With(" + b.task(in.Tasks[0]).name + ")"})
	case in.Op == ir.OpKeep:
		name := in.Predicate.String()
		v = b.named(strings.ToLower(name[:1])+name[1:], both(b.labels(in.Args[0]), b.meeting(in)))
	default:
		operands := make([]vector, len(in.Args))
		for i, arg := range in.Args {
			operands[i] = b.labels(arg).notIf(in.Op == ir.OpExcept && i > 0)
		}
		v = both(operands...)
		if in.Op == ir.OpUnion {
			v = either(operands...)
		}
		v = b.named(in.Op.String(), v)
	}
	b.sets[set] = v
	return v
}

// meeting returns the labels that meet the predicate of a macro or a construction.
func (b *block) meeting(in *ir.Instruction) vector {
	if len(in.Args) == 1 {
		return b.related(in, slot, slot)
	}
	// A label is related to all of the second set where no task of that fails.
	others, fails, found := in.Args[1], in.Inner == ir.All, noLabels
	if b.types[others] != ir.Literals {
		b.need(in)
		found = b.product(terms(in.Predicate.Formula(), !fails), b.labels(others))
	}
	listed := b.listed(others)
	if len(listed) == 0 {
		return found.notIf(fails)
	}
	y, loop := b.each(listed, "y")
	column := b.related(in, slot, y).notIf(fails)
	if b.program.Instructions[others].Op != ir.OpTasks {
		column = both(column, vector{text: call("b.IfIn", b.set(others), y.name)})
	}
	if loop == "" {
		return either(found, column).notIf(fails)
	}
	name := b.names.fresh("", "found")
	step := name + " = " + call("b.Or", name, column.String()) + "\n"
	b.scope = append(b.scope, declaration{name: name, value: found.String(), more: loopOver(loop, y, step)})
	return vector{name, fails}
}

// related returns the labels that make a predicate hold, when each is put where the task is a slot.
func (b *block) related(in *ir.Instruction, x, y task) vector {
	b.need(in)
	single := spelledSlots(in.Predicate.Formula(), x, y)
	lifted, differs := in.Predicate.Formula().Lifted()
	if !differs || x.exact && y.exact {
		return single
	}
	branch := "if " + call("b.Single", inexact(x, y)...) + " {\n" + indent("return "+single.String()+"\n") + "}\n"
	return vector{text: "func() direct.Slots {\n" + indent(branch+"return "+spelledSlots(lifted, x, y).String()+"\n") + "}()"}
}

func spelledSlots(formula ir.Formula, x, y task) vector {
	var clauses []vector
	for _, clause := range formula {
		literals := make([]vector, len(clause))
		for i, l := range clause {
			literals[i] = literal(l, x, y)
		}
		clauses = append(clauses, either(literals...))
	}
	return both(clauses...)
}

func literal(l ir.Literal, x, y task) vector {
	switch x, y = ir.Pick(l.Of, x, y); {
	case x.name == slot.name && y.name == slot.name:
		return vector{call("b.Flags", fact(l.Fact)), l.Negated}
	case x.name == slot.name:
		return vector{call("b.Column", fact(l.Fact), y.name), l.Negated}
	case y.name == slot.name:
		return vector{call("b.Row", fact(l.Fact), x.name), l.Negated}
	}
	return vector{call("b.IfFlag", fact(l.Fact), x.name), l.Negated}
}

// product returns the labels x for which some label y of others makes a term true.
// The flags of x select rows, those of y narrow the vector, and the rest is the matrix.
func (b *block) product(terms []term, others vector) vector {
	var found []vector
	for _, t := range terms {
		rows, columns := []vector{}, []vector{others}
		var matrices []string
		for _, l := range t {
			matrix := call("direct.MatrixOf", fact(l.Fact))
			switch l.Of {
			case ir.X:
				rows = append(rows, literal(l, slot, slot))
			case ir.Y:
				columns = append(columns, literal(l, slot, slot))
			case ir.YX:
				matrices = append(matrices, vector{matrix + ".Transposed()", l.Negated}.String())
			default:
				matrices = append(matrices, vector{matrix, l.Negated}.String())
			}
		}
		method := "b.Product"
		if len(matrices) == 0 {
			method = "b.IfAny"
		}
		product := vector{text: call(method, append([]string{both(columns...).String()}, matrices...)...)}
		found = append(found, both(append(rows, product)...))
	}
	return either(found...)
}
