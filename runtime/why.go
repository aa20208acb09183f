package runtime

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/explain"
	"github.com/pqlc/pqlc/runtime/internal/stored"
)

// An Explanation says why one model does or does not match a query.
type Explanation struct {
	// Matches is set if the model is in the answer, which for a rule means that it violates it.
	Matches bool
	// OutOfScope is set if the statement is a rule whose FROM and WHERE do not select the model.
	OutOfScope bool
	// Net is the net that the runs belong to.
	Net *nets.Net
	// Conditions are in the order of the source, each before those inside it.
	// A rule has those of its scope, and then those of its requirement.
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

// A Claim is one predicate about particular tasks in one model.
type Claim struct {
	Text  string
	Holds bool
	// Runs are witnesses of a claim that holds, or counterexamples to one that
	// does not. There are none where it takes all runs to see the truth.
	Runs []Evidence
	// Remark says, where there is no run, what is the case instead. It may be empty.
	Remark string
	// Tasks says what each task of the claim stands for in the model.
	Tasks []TaskMatch
}

// A TaskMatch is what a task stands for in one model.
type TaskMatch struct {
	Text string
	// Labels are those of the task that the model has, as it spells them, and Roles those who do them.
	Labels, Roles []string
}

// Evidence is a run that bears out a claim.
type Evidence struct {
	Run nets.Run
	// Trace is the run's visible labels, as the model spells them.
	Trace []string
	// Marked lists the positions in Trace of the claim's tasks.
	Marked []int
	// Remark says what to see in the run, such as which two events are concurrent.
	Remark string
	// Culprit is the position in Run.Events of the event to point at, such as the
	// Y without an earlier X that breaks a Precedence. It is -1 if there is none.
	Culprit int
	// Branches names each choice of the run between flows that have names or conditions, as [nets.Net.Describe] does.
	Branches []string
}

// Why evaluates each condition of a query in the model at a path. The program
// should be compiled without the optimiser, which merges and drops conditions.
func Why(ctx context.Context, program *ir.Program, ix *index.Index, path string, options Options) (_ *Explanation, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	p, err := resolve(ctx, program, ix, options)
	if err != nil {
		return nil, err
	}
	return p.Why(ctx, path)
}

// Why is the function [Why] for a plan that is bound already, which pays where many models are explained.
func (p *Plan) Why(ctx context.Context, path string) (_ *Explanation, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	model, ok := p.index.Model(path)
	if !ok {
		message := fmt.Sprintf("the index has no model %q", path)
		if nearest := p.index.NearestLocation(path); nearest != "" && nearest != path {
			message += fmt.Sprintf("; did you mean %q?", nearest)
		}
		return nil, &Error{Message: message}
	}
	view, err := p.viewOf(model)
	if err != nil {
		return nil, err
	}
	found, err := explain.Model(ctx, p.toExplain(), view)
	if err != nil {
		return nil, err
	}
	explanation := &Explanation{Matches: found.Matches, OutOfScope: found.OutOfScope, Net: found.Net}
	for _, c := range found.Conditions {
		condition := Condition{Text: c.Text, Span: c.Span, Depth: c.Depth, Holds: c.Holds, Claims: exportClaims(c.Claims)}
		for _, set := range c.Sets {
			condition.Sets = append(condition.Sets, SetValue(set))
		}
		explanation.Conditions = append(explanation.Conditions, condition)
	}
	return explanation, nil
}

func exportClaims(found []explain.Claim) (claims []Claim) {
	for _, c := range found {
		claim := Claim{Text: c.Text, Holds: c.Holds, Remark: c.Remark}
		for _, run := range c.Runs {
			claim.Runs = append(claim.Runs, Evidence(run))
		}
		for _, t := range c.Tasks {
			claim.Tasks = append(claim.Tasks, TaskMatch(t))
		}
		claims = append(claims, claim)
	}
	return claims
}

func (p *Plan) toExplain() explain.Query {
	return explain.Query{Program: p.program, Tasks: p.query.Tasks, Attributes: &p.attributes, Memory: p.options.Memory}
}

// viewOf returns the stored facts of a model, or says why the plan does not range over it.
func (p *Plan) viewOf(model index.Model) (stored.View, error) {
	segment, number := model.Segment()
	var message string
	switch {
	case !slices.Contains(p.index.Segments(), segment):
		message = "the model is not of the index that the plan is bound to"
	case !model.Queryable():
		message = fmt.Sprintf("model %q cannot be queried, as it is %s: %s", model.Path(), model.Verdict(), model.Reason())
	case model.Verdict() != nets.Sound && !p.options.Unsound:
		message = fmt.Sprintf("model %q is left out unless unsound models are asked for: %s", model.Path(), model.Reason())
	default:
		return stored.Of(segment, uint32(number)), nil
	}
	return stored.View{}, &Error{Message: message}
}
