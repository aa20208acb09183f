// Package explain says why one model does or does not match a program.
//
// It evaluates every instruction in that model alone, from the model's stored
// facts, and then asks the net for runs that bear out the predicates which
// decide each condition. It needs no graph. A macro or a construction costs one
// stored bit for each pair of its tasks, and each run shown costs one search.
package explain

import (
	"cmp"
	"context"
	"slices"
	"unsafe"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/attribute"
	"github.com/pqlc/pqlc/runtime/internal/stored"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// An Explanation is the truth of each condition of a program in one model.
// Package runtime documents its parts.
type Explanation struct {
	Matches    bool
	OutOfScope bool
	Net        *nets.Net
	Conditions []Condition
}

// A Condition is a part of a query, and its truth.
type Condition struct {
	Text   string
	Span   ir.Span
	Depth  int
	Holds  bool
	Sets   []SetValue
	Claims []Claim
}

// A SetValue is a set expression and the tasks that it has.
type SetValue struct {
	Text  string
	Tasks []string
}

// A Query is a valid program with its tasks resolved.
type Query struct {
	Program    *ir.Program
	Tasks      []task.Task
	Attributes *attribute.Columns
	// Memory is the most bytes that the sets and the explanation may take.
	Memory int64
}

// Model explains each condition of a query in a queryable model.
func Model(ctx context.Context, q Query, model stored.View) (*Explanation, error) {
	program := q.Program
	e, err := newExplainer(ctx, q, model)
	if err != nil {
		return nil, err
	}
	last := ir.Register(len(program.Instructions) - 1)
	explanation := &Explanation{Net: e.net, Matches: e.truth(last)}
	explanation.OutOfScope = program.Rule != nil && !e.truth(program.Rule.Scope)
	var around []ir.Span
	for _, r := range conditions(program, last) {
		span := program.Instructions[r].Span
		for len(around) > 0 && around[len(around)-1].End < span.End {
			around = around[:len(around)-1]
		}
		condition := Condition{Text: e.text(r), Span: span, Depth: len(around), Holds: e.truth(r)}
		e.detail(&condition, r)
		explanation.Conditions, around = append(explanation.Conditions, condition), append(around, span)
		if !e.meter.Allows(0) {
			return nil, e.meter.Err()
		}
	}
	return explanation, nil
}

// conditions returns the last instruction with each span, outer ones first.
func conditions(program *ir.Program, last ir.Register) []ir.Register {
	var found []ir.Register
	seen := map[ir.Span]bool{}
	for r := last; r >= 0; r-- {
		if in := &program.Instructions[r]; !in.Op.IsSet() && !seen[in.Span] && !isScaffolding(program.Rule, in.Span) {
			found, seen[in.Span] = append(found, r), true
		}
	}
	slices.SortFunc(found, func(a, b ir.Register) int {
		x, y := program.Instructions[a].Span, program.Instructions[b].Span
		return cmp.Or(cmp.Compare(x.Start, y.Start), cmp.Compare(y.End, x.End))
	})
	return found
}

// isScaffolding reports whether a span is that of a whole rule or of its REQUIRE clause.
// The instructions there find violations and applicable models, and are no condition that the user wrote.
func isScaffolding(rule *ir.Rule, span ir.Span) bool {
	return rule != nil && span.Start < rule.RequirementSpan.Start && rule.RequirementSpan.End <= span.End
}

func (e *explainer) text(r ir.Register) string {
	span := e.program.Instructions[r].Span
	return e.program.Source[span.Start:span.End]
}

// detail adds the sets and claims behind a condition, from the instructions that share its span.
func (e *explainer) detail(c *Condition, r ir.Register) {
	var operands []ir.Register
	seen := map[ir.Register]bool{}
	var visit func(ir.Register)
	visit = func(r ir.Register) {
		in := &e.program.Instructions[r]
		if seen[r] || !e.meter.Allows(0) {
			return
		}
		seen[r] = true
		if in.Span != c.Span {
			if in.Op.IsSet() {
				operands = append(operands, r)
			}
			return
		}
		switch in.Op {
		case ir.OpHolds:
			c.Claims = []Claim{e.claim(in, e.literal(in.Tasks[0]), e.literal(in.Tasks[len(in.Tasks)-1]))}
		case ir.OpExecutes:
			c.Claims = []Claim{e.patternClaim(c.Text, in)}
		case ir.OpKeep, ir.OpExists, ir.OpForAll:
			c.Claims = e.deciding(in, e.set(in.Args[0]), c.Holds)
		}
		for _, arg := range in.Args {
			visit(arg)
		}
	}
	visit(r)
	e.detailSets(c, operands)
}

// detailSets spells out computed sets. Where a construction is compared with
// literal tasks, it also says why each of those is in it or not.
func (e *explainer) detailSets(c *Condition, operands []ir.Register) {
	var literals taskSet
	for _, r := range operands {
		if e.program.Instructions[r].Op == ir.OpTasks {
			literals = union(literals, e.set(r))
		}
	}
	isMacro := len(c.Claims) > 0
	for _, r := range operands {
		in := &e.program.Instructions[r]
		if in.Op == ir.OpTasks {
			continue
		}
		value, members := SetValue{Text: e.text(r)}, e.set(r)
		for _, t := range members {
			value.Tasks = append(value.Tasks, t.text)
		}
		e.meter.Charge(cap(value.Tasks) * int(unsafe.Sizeof("")))
		c.Sets = append(c.Sets, value)
		if in.Op != ir.OpKeep || isMacro {
			continue
		}
		isMember := members.membership()
		for _, t := range e.set(in.Args[0]).where(literals.membership()) {
			if len(c.Claims) < maxClaims && e.meter.Allows(0) {
				c.Claims = append(c.Claims, e.deciding(in, taskSet{t}, isMember(t))...)
			}
		}
	}
}
