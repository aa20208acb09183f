package simplified

import (
	"maps"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// A Premise is the truth of one predicate, on which an outcome rests.
type Premise struct {
	sensitivity
	predicate string
	holds     bool
	tasks     []Labels
	// runs are those that show its truth, if they have been sought and any do.
	runs []runtime.Evidence
	// source is nil for the premise behind a claim.
	source *ir.Instruction
}

// Labels is a set of normalised labels. The nil set stands for every label.
type Labels map[string]bool

// find returns the spelling of the least label that is also among some others, which map labels to their spellings.
func (l Labels) find(others spellings) (spelling string, found bool) {
	least := ""
	consider := func(label string) {
		if _, isOther := others[label]; isOther && (l == nil || l[label]) && (!found || label < least) {
			least, found = label, true
		}
	}
	if l != nil && len(l) < len(others) {
		for label := range l {
			consider(label)
		}
	} else {
		for label := range others {
			consider(label)
		}
	}
	return others[least], found
}

func (l Labels) meets(others spellings) bool {
	_, found := l.find(others)
	return found
}

func newPremise(predicate string, holds bool, tasks []Labels) Premise {
	s, known := sensitivities[predicate]
	if !known {
		s = anything
	}
	return Premise{sensitivity: s, predicate: predicate, holds: holds, tasks: tasks}
}

// restsOnAllRuns reports whether a run that the net lacks could overturn the premise.
func (p *Premise) restsOnAllRuns() bool {
	return p.evidence == oneRunAndAll || (p.evidence == allRuns) == p.holds
}

// RestsOnARun reports whether the premise could be overturned if a run of the net were none of the model.
func (p *Premise) RestsOnARun() bool { return p.evidence == oneRunAndAll || !p.restsOnAllRuns() }

// Runs returns those that show the truth of the premise.
func (p *Premise) Runs() []runtime.Evidence { return p.runs }

// touches reports whether some task of the premise has one of the labels.
func (p *Premise) touches(labels spellings) bool {
	return slices.ContainsFunc(p.tasks, func(task Labels) bool { return task.meets(labels) })
}

// LabelsOf returns the labels of all tasks of some premises.
func LabelsOf(premises []Premise) Labels {
	labels := Labels{}
	for _, p := range premises {
		for _, task := range p.tasks {
			if task == nil {
				return nil
			}
			maps.Copy(labels, task)
		}
	}
	return labels
}

// A Rule is a compiled rule, with the labels that each of its tasks stands for.
type Rule struct {
	Program *ir.Program
	Tasks   []Labels
}

// Premises returns all that a condition of the rule may rest on where it has the given truth. It looks at no model.
func (r Rule) Premises(condition ir.Register, holds bool) (premises []Premise) {
	type visited struct {
		register ir.Register
		holds    bool
	}
	seen := map[visited]bool{}
	var visit func(ir.Register, bool)
	visit = func(register ir.Register, holds bool) {
		if seen[visited{register, holds}] {
			return
		}
		seen[visited{register, holds}] = true
		in := &r.Program.Instructions[register]
		add := func(predicate string, tasks []Labels) {
			p := newPremise(predicate, holds, tasks)
			p.source = in
			premises = append(premises, p)
		}
		switch in.Op {
		case ir.OpHolds:
			add(in.Predicate.String(), r.labelsOf(in.Tasks))
		case ir.OpExecutes:
			add(executes, r.labelsOf(in.Tasks))
		case ir.OpKeep, ir.OpExists, ir.OpForAll:
			var tasks []Labels
			for _, set := range in.Args {
				tasks = append(tasks, r.labelsIn(set))
			}
			add(in.Predicate.String(), tasks)
		}
		for i, arg := range in.Args {
			isNegated := in.Op == ir.OpNot || i > 0 && (in.Op == ir.OpAndNot || in.Op == ir.OpExcept)
			visit(arg, holds != isNegated)
			if in.Op == ir.OpKeep || in.Op == ir.OpExists || in.Op == ir.OpForAll {
				visit(arg, !holds) // more tasks in a set can tip a quantifier either way
			}
		}
	}
	visit(condition, holds)
	return premises
}

// labelsOf leaves out the wildcards of a pattern. One that has nothing else speaks of every label.
func (r Rule) labelsOf(ids []ir.TaskID) (tasks []Labels) {
	for _, id := range ids {
		if id >= 0 {
			tasks = append(tasks, r.Tasks[id])
		}
	}
	if tasks == nil {
		return []Labels{nil}
	}
	return tasks
}

// labelsIn returns the labels that the tasks of a set may have.
func (r Rule) labelsIn(set ir.Register) Labels {
	labels, seen := Labels{}, map[ir.Register]bool{}
	for pending := []ir.Register{set}; len(pending) > 0; pending = pending[1:] {
		if seen[pending[0]] {
			continue
		}
		seen[pending[0]] = true
		switch in := &r.Program.Instructions[pending[0]]; in.Op {
		case ir.OpTasks:
			for _, id := range in.Tasks {
				maps.Copy(labels, r.Tasks[id])
			}
		case ir.OpUnion, ir.OpIntersect:
			pending = append(pending, in.Args...)
		case ir.OpExcept, ir.OpKeep:
			pending = append(pending, in.Args[0])
		default:
			return nil
		}
	}
	return labels
}

// PremisesOf returns the premises behind the claims that decide a condition in one model.
// It reports false if some claim is no predicate, and so has premises that it does not show.
func (r Rule) PremisesOf(claims []runtime.Claim) (premises []Premise, isComplete bool) {
	isComplete = true
	for _, claim := range claims {
		name, _, _ := strings.Cut(claim.Text, "(")
		if name = strings.TrimSpace(name); strings.EqualFold(name, executes) {
			name = executes
		} else if len(claim.Tasks) == 0 {
			isComplete = false
			continue
		}
		p := newPremise(name, claim.Holds, nil)
		for _, task := range claim.Tasks {
			p.tasks = append(p.tasks, r.labelsOfMatch(task))
		}
		p.runs = claim.Runs
		premises = append(premises, p)
	}
	return premises, isComplete
}

// labelsOfMatch returns all labels of a task, of which a match lists only those that its model has.
func (r Rule) labelsOfMatch(match runtime.TaskMatch) Labels {
	if id := slices.IndexFunc(r.Program.Tasks, func(t ir.Task) bool { return t.Property == "" && t.String() == match.Text }); id >= 0 {
		return r.Tasks[id]
	}
	labels := Labels{}
	for _, spelling := range match.Labels {
		labels[nets.Normalize(spelling)] = true
	}
	return labels
}

// seesOrder reports whether the predicate asks more than which tasks occur, and how often.
func (p *Premise) seesOrder() bool {
	return p.seesOverlaps || p.seesNeighbours || slices.Contains([]string{"Precedence", "Response", "Succession"}, p.predicate)
}

// seesCauses reports whether the predicate asks which events cause which, and not only in which order they come.
func (p *Premise) seesCauses() bool {
	return strings.HasSuffix(p.predicate, "Causal") || strings.HasSuffix(p.predicate, "Concurrent")
}
