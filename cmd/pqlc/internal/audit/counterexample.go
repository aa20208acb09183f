package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// A Counterexample shows why a model has a finding.
type Counterexample struct {
	// Net is nil if the model could not be translated.
	Net *nets.Net
	// Summary is one line: the claim that decides the rule, and what to see.
	Summary string
	// Claims are all that make the requirement fail, those with a run first.
	Claims []runtime.Claim
	// Runs are those of the first claim. There is mostly one, and none where no run shows it.
	Runs []runtime.Evidence
	// Site is where the defect of an unsound model lies, if that is the finding.
	Site nets.Site
	// Subject tells several faults of one model apart. It is empty where there is only one.
	Subject string
	// Element is the one to point at.
	Element
}

// An Element is a part of a model's own file.
type Element struct {
	// Node is nil where the model has no diagram, and Line is zero if it is not known.
	Node *nets.Node
	Line int
}

// Trace returns the labels of the one trace that shows the violation, or nil if no single one does.
func (c *Counterexample) Trace() []string {
	if len(c.Runs) != 1 {
		return nil
	}
	return append([]string{}, c.Runs[0].Trace...)
}

// An explainer binds a rule a second time when the first counterexample is needed. It does so
// without the optimiser, which would merge and drop the conditions that are to be explained.
type explainer struct {
	index   *index.Index
	options *Options

	mutex sync.Mutex
	plan  *runtime.Plan
}

func (e *explainer) bind(ctx context.Context, rule *Rule) (*runtime.Plan, error) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.plan != nil {
		return e.plan, nil
	}
	program, err := e.asWritten(ctx, rule)
	if err == nil {
		e.plan, err = e.options.bind(ctx, program, e.index)
	}
	return e.plan, err
}

// asWritten compiles a rule again without the optimiser.
func (e *explainer) asWritten(ctx context.Context, rule *Rule) (*ir.Program, error) {
	queries, err := compiled.FromText(ctx, rule.query.Program.Source, compiler.Options{Name: rule.File, Without: compiler.AllRules})
	if err == nil {
		queries, err = compiled.With(queries, compiled.Used(queries, e.options.Values))
	}
	if err != nil {
		return nil, err
	}
	return queries[0].Program, nil
}

// Counterexample explains a finding. It is safe for concurrent use.
func (r *Result) Counterexample(ctx context.Context, model index.Model) (*Counterexample, error) {
	if reason := r.reasonUnchecked(model); reason != "" {
		if !model.Queryable() {
			reason = "it is " + reason
		}
		net, err := model.Net()
		return &Counterexample{Net: net, Summary: "the model cannot be checked, as " + reason}, cmp.Or(err, ctx.Err())
	}
	plan, err := r.bind(ctx, &r.Rule)
	if err != nil {
		return nil, err
	}
	net, claims, err := plan.Counterexample(ctx, model)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if errors.Is(err, nets.ErrBudget) || errors.Is(err, runtime.ErrLimit) {
		// The violation is certain all the same, and the other findings are still wanted.
		summary := fmt.Sprintf("the requirement fails, but no counterexample was found: %v", err)
		net, err = model.Net()
		return &Counterexample{Net: net, Summary: summary}, err
	}
	if err != nil {
		return nil, err
	}
	c := &Counterexample{Net: net, Claims: r.withTaskNames(claims), Summary: r.Requirement() + " is false"}
	if len(claims) > 0 {
		c.Runs, c.Summary = claims[0].Runs, summarise(claims[0])
	}
	c.Element = c.culprit()
	return c, nil
}

// Requirement returns what follows REQUIRE, on one line. The rule of a check has none.
func (r *Rule) Requirement() string {
	span := r.query.Program.Rule.RequirementSpan
	return display.OneLine(r.query.Program.Source[span.Start:span.End])
}

func summarise(claim runtime.Claim) string {
	summary, remark := fmt.Sprintf("%s is %t", claim.Text, claim.Holds), claim.Remark
	if len(claim.Runs) > 0 {
		remark = claim.Runs[0].Remark
	}
	if remark != "" {
		summary += ": " + remark
	}
	return display.OneLine(summary)
}

// culprit returns the element to point at. The best is the event at fault, and the next best a
// task of the claim. If the fault is that a task is missing, it is the last event of the run.
func (c *Counterexample) culprit() Element {
	var candidates []int32 // transitions, the best first
	if len(c.Runs) > 0 {
		run := c.Runs[0]
		if run.Culprit >= 0 {
			candidates = append(candidates, run.Run.Events[run.Culprit].Transition)
		}
		visible := c.Visible(run.Run)
		for _, position := range run.Marked {
			candidates = append(candidates, visible[position])
		}
		slices.Reverse(visible)
		candidates = append(candidates, visible...)
	} else if len(c.Claims) > 0 {
		for i, transition := range c.Net.Transitions {
			if slices.ContainsFunc(c.Claims[0].Tasks, func(t runtime.TaskMatch) bool { return slices.Contains(t.Labels, transition.Label) }) {
				candidates = append(candidates, int32(i))
			}
		}
	}
	for transition := range c.Net.Transitions {
		candidates = append(candidates, int32(transition))
	}
	for _, transition := range candidates {
		if element := c.ElementOf(transition); element != (Element{}) {
			return element
		}
	}
	return Element{}
}

// Visible returns the transitions of a run's visible events, one for each label of its trace.
func (c *Counterexample) Visible(run nets.Run) (transitions []int32) {
	for _, event := range run.Events {
		if nets.Normalize(c.Net.Transitions[event.Transition].Label) != "" {
			transitions = append(transitions, event.Transition)
		}
	}
	return transitions
}

// ElementOf returns what a transition stands for. For a step of a process in another file, that is the call.
func (c *Counterexample) ElementOf(transition int32) Element {
	t := &c.Net.Transitions[transition]
	if c.Net.Diagram == nil || t.Node == 0 {
		return Element{Line: int(t.Line)}
	}
	return c.elementAt(t.Node)
}

func (c *Counterexample) elementAt(id nets.NodeID) Element {
	for node := c.Net.Diagram.Node(id); node != nil; node = c.Net.Diagram.Node(node.Parent) {
		if node.File == "" {
			return Element{Node: node, Line: int(node.Line)}
		}
	}
	return Element{}
}
