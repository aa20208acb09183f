package runtime

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/register"
)

// An Explanation says why one model does or does not match a query.
type Explanation struct {
	Matches bool
	// Net is the net that the runs belong to.
	Net *nets.Net
	// Conditions are in the order of the source, each before those inside it.
	Conditions []Condition
}

// A Condition is a part of a query, and its truth in one model.
type Condition struct {
	Text string
	Span ir.Span
	// Depth is the number of conditions around this one.
	Depth int
	Holds bool
	// Sets are the values of the computed sets that the condition reads.
	Sets []SetValue
	// Claims are the predicate itself, or some of the instances that decide a macro or a construction.
	Claims []Claim
}

// A SetValue is a set expression and the tasks that it has in one model.
type SetValue struct {
	Text  string
	Tasks []string
}

// Why evaluates each condition of a query in the model at a path. The program
// should be compiled without the optimiser, which merges and drops conditions.
func Why(ctx context.Context, program *ir.Program, ix *index.Index, path string, options Options) (_ *Explanation, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	plan, err := Bind(program, ix, options)
	if err != nil {
		return nil, err
	}
	e, err := newExplainer(ctx, plan, path)
	if err != nil {
		return nil, err
	}
	explanation := &Explanation{Net: e.net}
	last := ir.Register(len(program.Instructions) - 1)
	explanation.Matches = e.truth(e.modelsOf(last))
	var around []ir.Span
	for _, r := range conditions(program, last) {
		span := program.Instructions[r].Span
		around = slices.DeleteFunc(around, func(outer ir.Span) bool { return outer.End < span.End })
		condition := Condition{Text: e.text(r), Span: span, Depth: len(around), Holds: e.truth(e.modelsOf(r))}
		e.detail(&condition, r)
		explanation.Conditions, around = append(explanation.Conditions, condition), append(around, span)
	}
	if e.tooLarge() {
		return nil, errTooLarge
	}
	if e.err != nil {
		return nil, e.err
	}
	return explanation, nil
}

// conditions returns the last instruction with each span, outer ones first.
func conditions(program *ir.Program, last ir.Register) []ir.Register {
	var found []ir.Register
	seen := map[ir.Span]bool{}
	for r := last; r >= 0; r-- {
		if in := &program.Instructions[r]; !in.Op.IsSet() && !seen[in.Span] {
			found, seen[in.Span] = append(found, r), true
		}
	}
	slices.SortFunc(found, func(a, b ir.Register) int {
		x, y := program.Instructions[a].Span, program.Instructions[b].Span
		return cmp.Or(cmp.Compare(x.Start, y.Start), cmp.Compare(y.End, x.End))
	})
	return found
}

// An explainer evaluates parts of a program in one model. Its first failure sticks.
type explainer struct {
	binder
	ctx       context.Context
	model     uint32
	net       *nets.Net
	relations *nets.Relations
	explorer  *nets.Explorer
	err       error
}

func newExplainer(ctx context.Context, p *Plan, path string) (*explainer, error) {
	model, ok := p.index.Model(path)
	switch {
	case !ok:
		message := fmt.Sprintf("the index has no model %q", path)
		if nearest := p.index.NearestLocation(path); nearest != "" && nearest != path {
			message += fmt.Sprintf("; did you mean %q?", nearest)
		}
		return nil, &Error{Message: message}
	case !model.Queryable():
		return nil, &Error{Message: fmt.Sprintf("model %q cannot be queried, as it is %s: %s", path, model.Verdict(), model.Reason())}
	case model.Verdict() != nets.Sound && !p.options.Unsound:
		return nil, &Error{Message: fmt.Sprintf("model %q is left out unless unsound models are asked for: %s", path, model.Reason())}
	}
	net, err := model.Net()
	if err != nil {
		return nil, err
	}
	if net == nil {
		return nil, fmt.Errorf("model %q cannot be explained: %w", path, errNoNet)
	}
	e := &explainer{ctx: ctx, net: net, relations: model.Relations(), explorer: nets.NewExplorer(net, nets.Budget{})}
	for _, segment := range p.index.Segments() {
		if ranges, _ := segment.Within(path); ranges[0].Start < ranges[0].End && segment.Model(ranges[0].Start) == model {
			e.model = uint32(ranges[0].Start)
			e.start(p, segment, plain)
		}
	}
	return e, nil
}

// truth runs the graph of one set of models with the model as its whole scope.
func (e *explainer) truth(models ref) bool {
	if e.err != nil || models.node() == 0 {
		return models == everyModel
	}
	g, m := e.graph(models), machines.Get().(*machine)
	m.start(e.ctx, e.plan, &g)
	m.scope, m.scopeSize = make([]uint64, len(m.scope)), 1
	bitmap(m.scope).set(int(e.model))
	result := m.eval(models, register.List([]uint32{e.model}))
	holds := result.Contains(e.model)
	m.pool.Release(result)
	e.err = m.finish()
	machines.Put(m)
	return holds
}

func (e *explainer) text(r ir.Register) string {
	span := e.plan.program.Instructions[r].Span
	return e.plan.program.Source[span.Start:span.End]
}

// detail adds the sets and claims behind a condition, from the instructions that share its span.
func (e *explainer) detail(c *Condition, r ir.Register) {
	instructions := e.plan.program.Instructions
	var operands []ir.Register
	var visit func(ir.Register)
	visit = func(r ir.Register) {
		in := &instructions[r]
		if in.Span != c.Span {
			if in.Op.IsSet() && !slices.Contains(operands, r) {
				operands = append(operands, r)
			}
			return
		}
		switch in.Op {
		case ir.OpHolds:
			c.Claims = []Claim{e.claim(&predicates[in.Predicate], e.literal(in.Tasks[0]), e.literal(in.Tasks[len(in.Tasks)-1]))}
		case ir.OpExecutes:
			c.Claims = []Claim{e.traceClaim(c.Text, in.Tasks)}
		case ir.OpKeep, ir.OpExists, ir.OpForAll:
			c.Claims = e.deciding(in, e.tasksOf(in.Args[0]), c.Holds)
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
	instructions := e.plan.program.Instructions
	var literals []namedTask
	for _, r := range operands {
		if instructions[r].Op == ir.OpTasks {
			literals = append(literals, e.tasksOf(r)...)
		}
	}
	isMacro := len(c.Claims) > 0
	for _, r := range operands {
		in := &instructions[r]
		if in.Op == ir.OpTasks {
			continue
		}
		value, members := SetValue{Text: e.text(r)}, e.tasksOf(r)
		for _, t := range members {
			value.Tasks = append(value.Tasks, t.text)
		}
		c.Sets = append(c.Sets, value)
		if in.Op != ir.OpKeep || isMacro {
			continue
		}
		for _, t := range e.tasksOf(in.Args[0]) {
			if len(c.Claims) < maxClaims && slices.ContainsFunc(literals, t.equals) {
				c.Claims = append(c.Claims, e.deciding(in, []namedTask{t}, slices.ContainsFunc(members, t.equals))...)
			}
		}
	}
}

// tasksOf lists the tasks that a set has in the model.
func (e *explainer) tasksOf(r ir.Register) []namedTask {
	set := e.setOf(r)
	var tasks []namedTask
	for _, m := range set.members {
		if e.truth(m.in) {
			tasks = append(tasks, e.literal(m.task))
		}
	}
	for slot := range e.relations.Labels {
		t := e.ownTask(slot)
		if set.slots == noSlot || slices.ContainsFunc(tasks, t.equals) {
			continue
		}
		if set.slots == everySlot || e.truth(e.anySlot(e.andSlots(set.slots, e.ownSlots(t.local)))) {
			tasks = append(tasks, t)
		}
	}
	return tasks
}
