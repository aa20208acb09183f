package audit

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// This file finds the outcomes that rest on a label which nobody has decided. It
// runs the rule again as if such labels were accepted, or refused, and looks
// for the models that then begin or cease to violate it.

const (
	// doubtfulScore is the score from which a label that a task leaves out can put an outcome in doubt.
	doubtfulScore = 0.1
	// certainScore is the score from which such a label is supposed accepted whenever another is. A model
	// that words two tasks in its own way is then not in doubt for the case that only one is a wording.
	certainScore = 0.9
)

// A supposition is some undecided labels, each decided the other way than the rule now has it:
// refused if the task takes it in, and accepted if not.
type supposition struct {
	labels []*Suggestion
	accept bool
}

// wordingDoubts is a [doubtSource].
func (a *auditor) wordingDoubts(ctx context.Context, r *Result) (Doubts, error) {
	doubts := Doubts{}
	err := a.eachChange(ctx, r, func(*term) float64 { return doubtfulScore }, func(model index.Model, by supposition) {
		doubts[model] = append(doubts[model], Doubt{WordingDoubt, by.describe(r.Outcome(model))})
		for _, label := range by.labels {
			label.raisesDoubt = true
		}
	})
	return doubts, err
}

// eachChange visits the models whose outcome a supposition changes, with those of its labels that
// the model has. A model is visited at most once for accepting labels, and once for refusing them.
func (a *auditor) eachChange(ctx context.Context, r *Result, leastScore func(*term) float64, visit func(index.Model, supposition)) error {
	for _, accept := range []bool{true, false} {
		visited := emptySet(a.index)
		for _, labels := range trials(undecidedByTerm(a.vocabulary.tasks[r], accept, leastScore), accept) {
			changed, err := a.changedBy(ctx, r, labels)
			if err != nil {
				return err
			}
			changed, visited = changed.AndNot(visited), visited.Or(changed)
			causes := map[index.Model][]*Suggestion{}
			for _, label := range labels {
				for model := range changed.Having(label.Label).All() {
					causes[model] = append(causes[model], label)
				}
			}
			for model, labels := range causes {
				visit(model, supposition{labels, accept})
			}
		}
	}
	return nil
}

// undecidedByTerm returns, for each term of a rule that has any, the labels that could be accepted, or refused.
func undecidedByTerm(tasks []wordedTask, accept bool, leastScore func(*term) float64) (byTerm [][]*Suggestion) {
	var terms []*term
	takenIn, firm := map[*Suggestion]bool{}, map[string]bool{}
	for _, task := range tasks {
		for _, t := range task.terms {
			if !slices.Contains(terms, t) {
				terms = append(terms, t)
			}
		}
		for _, s := range task.takenIn {
			takenIn[s] = true
		}
		for _, label := range task.firm {
			firm[label] = true
		}
	}
	for _, t := range terms {
		least := leastScore(t)
		labels := slices.DeleteFunc(t.ranked(), func(s *Suggestion) bool {
			if accept {
				return takenIn[s] || firm[s.Label] || s.Score < least
			}
			return !takenIn[s] || s.sameWords
		})
		if len(labels) > 0 {
			byTerm = append(byTerm, labels)
		}
	}
	return byTerm
}

// trials returns the sets of labels to suppose decided: those of each single term, and
// then those of all terms, since some rules break only where two tasks meet.
func trials(byTerm [][]*Suggestion, accept bool) (sets [][]*Suggestion) {
	if len(byTerm) < 2 {
		return byTerm
	}
	for i, labels := range byTerm {
		others := slices.Concat(slices.Concat(byTerm[:i]...), slices.Concat(byTerm[i+1:]...))
		others = slices.DeleteFunc(others, func(s *Suggestion) bool { return !accept || s.Score < certainScore })
		sets = append(sets, slices.Concat(labels, others))
	}
	return append(sets, slices.Concat(byTerm...))
}

// changedBy returns the models that begin or cease to violate a rule if some labels are decided the other way.
// Where that cannot be tried, it returns all judged models, since any that has one of the labels could change.
func (a *auditor) changedBy(ctx context.Context, r *Result, labels []*Suggestion) (ModelSet, error) {
	// A task that is given one more label no longer equals a model's own task, as it would under a glossary.
	comparesTasks := func(in ir.Instruction) bool { return in.Op == ir.OpIntersect || in.Op == ir.OpExcept }
	if slices.ContainsFunc(r.query.Program.Instructions, comparesTasks) {
		return r.Judged(), nil
	}
	supposed := map[*Suggestion]bool{}
	for _, label := range labels {
		supposed[label] = true
	}
	program := *r.query.Program
	program.Tasks = slices.Clone(program.Tasks)
	for id, task := range a.vocabulary.tasks[r] {
		if texts, changed := task.labelsUnder(supposed); changed {
			program.Tasks[id] = exactTask(texts)
		}
	}
	plan, err := a.options.bind(ctx, &program, a.index)
	if err == nil {
		var answer *runtime.Answer
		if answer, err = plan.Run(ctx); err == nil {
			before, after := r.Models(Violated), setOf(a.index, answer).AndNot(r.Models(Waived, Unchecked))
			return before.AndNot(after).Or(after.AndNot(before)), nil
		}
	}
	return r.Judged(), ctx.Err() // the wider tasks have reached a limit
}

// labelsUnder returns a task's labels with those of a supposition decided the other way.
func (t *wordedTask) labelsUnder(supposed map[*Suggestion]bool) (labels []string, changed bool) {
	flipped := map[*Suggestion]bool{}
	for s := range supposed {
		if slices.ContainsFunc(t.terms, func(own *term) bool { return own.open[s.Label] == s }) {
			flipped[s] = true
		}
	}
	labels, changed = slices.Clone(t.firm), len(flipped) > 0
	for _, s := range t.takenIn {
		if !supposed[s] {
			labels = append(labels, s.Label)
		}
		delete(flipped, s)
	}
	for s := range flipped {
		labels = append(labels, s.Label)
	}
	return labels, changed
}

func exactTask(labels []string) ir.Task {
	parts := make([]ir.Task, len(labels))
	for i, label := range labels {
		parts[i].Label = label
		if i > 0 {
			parts[i-1].Or = &parts[i]
		}
	}
	return parts[0]
}

// describe words the doubt that a supposition raises about an outcome.
func (s supposition) describe(now Outcome) string {
	const mostNamed = 3
	var clauses []string
	for _, label := range s.labels[:min(len(s.labels), mostNamed)] {
		if s.accept {
			clauses = append(clauses, `"`+label.Spelling+`" may be a wording of "`+label.Term+`"`)
		} else {
			clauses = append(clauses, `"`+label.Spelling+`" is counted as "`+label.Term+`" only because it is similar`)
		}
	}
	condition, effect := "If so", "violates the rule"
	if !s.accept {
		condition = "If that is wrong"
	}
	if now == Violated {
		effect = "does not violate the rule"
	}
	return fmt.Sprintf("%s. %s, the model %s. Decide it in the glossary; see --suggest",
		strings.Join(clauses, ", and "), condition, effect)
}
