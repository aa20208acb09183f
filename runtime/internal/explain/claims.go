package explain

import (
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/facts"
)

// A Claim is one predicate about particular tasks, and what bears it out.
type Claim struct {
	Text   string
	Holds  bool
	Runs   []Evidence
	Remark string
}

// Evidence is a witness or a counterexample.
type Evidence struct {
	Run    nets.Run
	Trace  []string
	Marked []int
	Remark string
}

// maxClaims is the most instances of one macro that an explanation shows.
const maxClaims = 8

// deciding returns instances of a macro's predicate that have the macro's own
// outcome. Quantifiers are monotone, so those are the ones that produce it.
func (e *explainer) deciding(in *ir.Instruction, firsts taskSet, outcome bool) (claims []Claim) {
	meets := e.meets(in)
	for _, x := range firsts {
		if meets(x) != outcome {
			continue
		}
		others := taskSet{x}
		if len(in.Args) == 2 {
			others = e.set(in.Args[1])
		}
		for _, y := range others {
			if e.holds(in, x, y) != outcome {
				continue
			}
			if claims = append(claims, e.claim(in, x, y)); len(claims) == maxClaims {
				return claims
			}
		}
	}
	return claims
}

func (e *explainer) claim(in *ir.Instruction, x, y *modelTask) Claim {
	p := in.Predicate.Definition()
	c := Claim{Text: fmt.Sprintf("%s(%s, %s)", p.Name, x.text, y.text), Holds: e.holds(in, x, y)}
	tasks := []*modelTask{x, y}
	if p.Arity == 1 {
		c.Text, tasks = fmt.Sprintf("%s(%s)", p.Name, x.text), tasks[:1]
	}
	for _, run := range e.witnesses(facts.Named(p.Fact), c.Holds, x, y) {
		evidence := e.evidence(run, tasks)
		evidence.Remark = remark(e.net, run, in.Predicate.Shown(), tasks)
		c.Runs = append(c.Runs, evidence)
	}
	if len(c.Runs) > 0 {
		return c
	}
	if i := slices.IndexFunc(tasks, func(t *modelTask) bool { return len(t.occurring) == 0 }); i >= 0 {
		c.Remark = fmt.Sprintf("no run has %s", tasks[i].text)
	} else if p.Arity == 2 && !e.fact(facts.Together, x, y) {
		c.Remark = "no run has both"
	}
	if c.Remark != "" && p.Vacuous() {
		c.Remark += ", so it holds vacuously"
	}
	return c
}

// witnesses asks the net for the runs that show the value of a predicate's fact.
func (e *explainer) witnesses(fact facts.Fact, holds bool, x, y *modelTask) (runs []nets.Run) {
	one := func(run nets.Run, found bool, err error) {
		if e.fail(e.model.Undecided(err)); found {
			runs = append(runs, run)
		}
	}
	switch {
	case e.err != nil:
	case fact == facts.Occurs, fact == facts.Inseparable && holds:
		one(e.explorer.RunWith(e.ctx, x.labels))
	case fact == facts.Always:
		one(e.explorer.RunWithout(e.ctx, x.labels))
	default:
		_, shown, err := e.explorer.Decide(e.ctx, nets.Relation(fact.Column()), x.labels, y.labels)
		e.fail(e.model.Undecided(err))
		runs = shown
	}
	return runs
}

func (e *explainer) patternClaim(text string, in *ir.Instruction) Claim {
	run, found := e.executes(in)
	if !found {
		return Claim{Text: text}
	}
	var tasks []*modelTask
	for _, id := range in.Tasks {
		if id >= 0 {
			tasks = append(tasks, e.literal(id))
		}
	}
	return Claim{Text: text, Holds: true, Runs: []Evidence{e.evidence(run, tasks)}}
}

func (e *explainer) evidence(run nets.Run, tasks []*modelTask) Evidence {
	evidence := Evidence{Run: run}
	for _, event := range run.Events {
		label := e.net.Transitions[event.Transition].Label
		if nets.Normalize(label) == "" {
			continue
		}
		if slices.ContainsFunc(tasks, func(t *modelTask) bool { return t.has(label) }) {
			evidence.Marked = append(evidence.Marked, len(evidence.Trace))
		}
		evidence.Trace = append(evidence.Trace, label)
	}
	return evidence
}
