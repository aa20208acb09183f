package explain

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/stored"
)

// A Claim is one predicate about particular tasks, and what bears it out.
type Claim struct {
	Text   string
	Holds  bool
	Runs   []Evidence
	Remark string
	Tasks  []Match
}

// Evidence is a witness or a counterexample.
type Evidence struct {
	Run      nets.Run
	Trace    []string
	Marked   []int
	Remark   string
	Culprit  int
	Branches []string
}

// maxClaims is the most instances of one macro that an explanation shows.
const maxClaims = 8

// deciding returns instances of a macro's predicate that have the macro's own
// outcome. Quantifiers are monotone, so those are the ones that produce it.
func (e *explainer) deciding(in *ir.Instruction, firsts taskSet, outcome bool) (claims []Claim) {
	meets := e.meets(in)
	for _, x := range firsts {
		if meets(x) != outcome || e.meter.Err() != nil {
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
	tasks, arguments := []*modelTask{x, y}[:p.Arity], []string{x.text, y.text}[:p.Arity]
	if p.Family == ir.Counting {
		arguments = append(arguments, strconv.Itoa(int(in.Times)))
	}
	c := Claim{Text: p.Name + "(" + strings.Join(arguments, ", ") + ")", Holds: e.holds(in, x, y), Tasks: e.matches(tasks)}
	switch {
	case e.meter.Err() != nil:
	case p.Family == ir.Behavioural:
		for _, run := range e.witnesses(stored.Named(p.Fact), c.Holds, x, y) {
			evidence := e.evidence(run, tasks)
			evidence.Remark = remark(e.net, run, in.Predicate.Shown(), tasks)
			c.Runs = append(c.Runs, evidence)
		}
	case p.Family == ir.Organisational && c.Holds:
		c.Runs = e.roleEvidence(x, y)
	case p.Family != ir.Organisational && !c.Holds:
		c.Runs = e.ruleEvidence(in, tasks)
	}
	if len(c.Runs) > 0 {
		return c
	}
	if i := slices.IndexFunc(tasks, func(t *modelTask) bool { return t.occurring.Len() == 0 }); i >= 0 {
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
		e.meter.Fail(e.model.Undecided(err))
		if found {
			runs = append(runs, run)
		}
	}
	switch {
	case fact == facts.Occurs, fact == facts.Inseparable && holds:
		one(e.explorer.RunWith(e.meter.Context, x.labels))
	case fact == facts.Always:
		one(e.explorer.RunWithout(e.meter.Context, x.labels))
	default:
		_, shown, err := e.explorer.Decide(e.meter.Context, nets.Relation(fact), x.labels, y.labels)
		e.meter.Fail(e.model.Undecided(err))
		runs = shown
	}
	return runs
}

// roleEvidence returns a run in which the same role does an event of each task.
func (e *explainer) roleEvidence(x, y *modelTask) []Evidence {
	run, found, err := e.explorer.RunWithSharedRole(e.meter.Context, e.model.Texts(x.occurring), e.model.Texts(y.occurring))
	e.meter.Fail(e.model.Undecided(err))
	if !found {
		return nil
	}
	evidence := e.evidence(run, []*modelTask{x, y})
	evidence.Remark, evidence.Culprit = roleRemark(e.net, run, x, y)
	return []Evidence{evidence}
}

func (e *explainer) patternClaim(text string, in *ir.Instruction) Claim {
	var matched, all taskSet
	for _, step := range in.Pattern() {
		if step.Task != ir.Wildcard {
			all = append(all, e.literal(step.Task))
		}
		if step.Gap == ir.NoGap {
			matched = append(matched, e.literal(step.Task))
		}
	}
	c := Claim{Text: text, Tasks: e.matches(union(all))}
	if run, found := e.executes(in); found {
		c.Holds, c.Runs = true, []Evidence{e.evidence(run, union(matched))}
	}
	return c
}

func (e *explainer) matches(tasks []*modelTask) (matches []Match) {
	for _, t := range tasks {
		matches = append(matches, e.match(t))
	}
	return matches
}

func (e *explainer) evidence(run nets.Run, tasks []*modelTask) Evidence {
	evidence := Evidence{Run: run, Trace: e.net.Trace(run), Culprit: -1}
	for at, label := range evidence.Trace {
		if e.meter.Allows(0) && slices.ContainsFunc(tasks, func(t *modelTask) bool { return t.has(label) }) {
			evidence.Marked = append(evidence.Marked, at)
		}
	}
	for _, decision := range e.net.Decisions(run) {
		if branch := e.net.Describe(decision); !slices.Contains(evidence.Branches, branch) {
			evidence.Branches = append(evidence.Branches, branch)
		}
	}
	e.meter.Charge(len(run.Events) * int(unsafe.Sizeof(nets.Occurrence{})+unsafe.Sizeof("")))
	return evidence
}

// visible returns the position in a run of each event of its trace.
func (e *explainer) visible(run nets.Run) (events []int) {
	for i, event := range run.Events {
		if nets.Normalize(e.net.Transitions[event.Transition].Label) != "" {
			events = append(events, i)
		}
	}
	return events
}
