package runtime

import (
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

// A Claim is one predicate about particular tasks in one model.
type Claim struct {
	Text  string
	Holds bool
	// Runs are witnesses of a claim that holds, or counterexamples to one that
	// does not. There are none where it takes all runs to see the truth.
	Runs []Evidence
	// Remark says, where there is no run, what is the case instead. It may be empty.
	Remark string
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
}

// maxClaims is the most instances of one macro that an explanation shows.
const maxClaims = 8

// A namedTask is a literal task or one of the model's labels, ready to be shown.
type namedTask struct {
	text   string
	labels []string
	local  *localTask
}

func (t namedTask) equals(other namedTask) bool { return slices.Equal(t.labels, other.labels) }

func (t namedTask) has(label string) bool {
	_, found := slices.BinarySearch(t.labels, nets.Normalize(label))
	return found
}

func (e *explainer) literal(id ir.TaskID) namedTask {
	return namedTask{e.plan.program.Tasks[id].String(), e.plan.tasks[id].labels, e.task(id)}
}

func (e *explainer) ownTask(slot int) namedTask {
	number, _ := e.segment.FindLabel(e.relations.Labels[slot])
	text := ir.Task{Label: e.relations.Spellings[slot]}.String()
	return namedTask{text, e.relations.Labels[slot : slot+1], &localTask{single: true, labels: []uint32{number}}}
}

// deciding returns instances of a macro's predicate that have the macro's own
// outcome. Quantifiers are monotone, so those are the ones that produce it.
func (e *explainer) deciding(in *ir.Instruction, firsts []namedTask, outcome bool) []Claim {
	p := &predicates[in.Predicate]
	var others []namedTask
	if p.Arity == 2 {
		others = e.tasksOf(in.Args[1])
	}
	var claims []Claim
	for _, x := range firsts {
		if p.Arity == 1 {
			others = []namedTask{x}
		}
		agreeing := slices.DeleteFunc(slices.Clone(others), func(y namedTask) bool { return e.truth(e.holds(p, x.local, y.local)) != outcome })
		if needsAll := outcome == (in.Inner == ir.All); needsAll && len(agreeing) < len(others) {
			continue
		}
		for _, y := range agreeing {
			if claims = append(claims, e.claim(p, x, y)); len(claims) == maxClaims {
				return claims
			}
		}
	}
	return claims
}

func (e *explainer) claim(p *predicate, x, y namedTask) Claim {
	c := Claim{Text: fmt.Sprintf("%s(%s, %s)", p.Name, x.text, y.text), Holds: e.truth(e.holds(p, x.local, y.local))}
	tasks := []namedTask{x, y}
	if p.Arity == 1 {
		c.Text, tasks = fmt.Sprintf("%s(%s)", p.Name, x.text), tasks[:1]
	}
	for _, run := range e.runs(p, c.Holds, x, y) {
		evidence := e.evidence(run, tasks)
		evidence.Remark = remark(e.net, run, nets.Relation(p.fact), tasks)
		c.Runs = append(c.Runs, evidence)
	}
	if len(c.Runs) > 0 {
		return c
	}
	if i := slices.IndexFunc(tasks, func(t namedTask) bool { return !e.truth(e.occurs(t.local)) }); i >= 0 {
		c.Remark = fmt.Sprintf("no run has %s", tasks[i].text)
	} else if p.Arity == 2 && !e.truth(e.fact(together, x.local, y.local)) {
		c.Remark = "no run has both"
	}
	if c.Remark != "" && p.Vacuous() {
		c.Remark += ", so it holds vacuously"
	}
	return c
}

// runs asks the net for the runs that show a predicate's value.
func (e *explainer) runs(p *predicate, holds bool, x, y namedTask) (runs []nets.Run) {
	one := func(run nets.Run, found bool, err error) {
		if e.fail(err); found {
			runs = append(runs, run)
		}
	}
	switch {
	case e.err != nil:
	case p.fact == occurs:
		one(e.explorer.RunWith(e.ctx, x.labels))
	case p.fact == always:
		one(e.explorer.RunWithout(e.ctx, x.labels))
	case nets.Relation(p.fact) == nets.Inseparable && holds:
		one(e.explorer.RunWith(e.ctx, x.labels))
	default:
		_, shown, err := e.explorer.Decide(e.ctx, nets.Relation(p.fact), x.labels, y.labels)
		e.fail(err)
		runs = shown
	}
	return runs
}

func (e *explainer) fail(cause error) {
	if cause != nil && e.err == nil {
		e.err = undecided(e.segment.Model(int(e.model)), cause)
	}
}

func (e *explainer) traceClaim(text string, pattern []ir.TaskID) Claim {
	c := Claim{Text: text}
	var tasks []namedTask
	for _, id := range pattern {
		if id != ir.Wildcard {
			tasks = append(tasks, e.literal(id))
		}
	}
	run, found, err := e.explorer.Executes(e.ctx, e.plan.steps(pattern))
	if e.fail(err); found {
		c.Holds, c.Runs = true, []Evidence{e.evidence(run, tasks)}
	}
	return c
}

func (e *explainer) evidence(run nets.Run, tasks []namedTask) Evidence {
	evidence := Evidence{Run: run}
	for _, event := range run.Events {
		label := e.net.Transitions[event.Transition].Label
		if nets.Normalize(label) == "" {
			continue
		}
		if slices.ContainsFunc(tasks, func(t namedTask) bool { return t.has(label) }) {
			evidence.Marked = append(evidence.Marked, len(evidence.Trace))
		}
		evidence.Trace = append(evidence.Trace, label)
	}
	return evidence
}
