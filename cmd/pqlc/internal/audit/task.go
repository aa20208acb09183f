package audit

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// A Task is one of a rule's tasks, and what it stands for in the index.
type Task struct {
	// Name is the variable of a named task. Otherwise it is the task's labels without their quotes.
	Name  string
	Named bool
	// Text is the task spelt out in PQL.
	Text string
	// Parts are what "|" joins, as written: each is exact, similar or a LIKE.
	Parts []ir.Task
	// Property is set if the task holds values of a property, such as roles, and not labels.
	Property ir.Property
	// Required is set for a task of labels that the requirement names, and not only the WHERE.
	Required bool
	// Labels are those of the index that the task took in, the best first.
	Labels []index.Match
	// Wordings are the models' labels that the glossary counts as one of Labels. They are normalised.
	Wordings []string
	// Models are the models in the rule's scope that have one of the labels.
	Models ModelSet
}

// String returns the task as the rule's author would refer to it.
func (t Task) String() string {
	if t.Named {
		return t.Name
	}
	return t.Text
}

// An UnknownLabel is a label, or a pattern of labels, that no model has. It is
// mostly a misspelling, with which a rule holds or fails everywhere.
type UnknownLabel struct {
	// Text is in PQL, with its quotes.
	Text    string
	Nearest []string
	Allowed bool
}

func (a *auditor) describeTasks(ctx context.Context, plan *runtime.Plan, r *Result) error {
	resolutions, err := plan.TasksContext(ctx)
	if err != nil {
		return err
	}
	names, judged := taskNames(r.query.Program.Source, a.options.Values), r.Judged()
	for _, resolution := range resolutions {
		task := newTask(resolution, names, judged)
		task.Wordings = a.wordingsOf(task)
		r.Tasks = append(r.Tasks, task)
	}
	for _, id := range r.query.Program.Rule.Tasks {
		r.Tasks[id].Required = r.Tasks[id].Property == ""
	}
	unknown, err := plan.UnknownLabels(ctx)
	if err != nil {
		return err
	}
	for _, label := range unknown {
		allowed := a.options.AllowUnknown || slices.ContainsFunc(a.options.AllowedLabels, func(text string) bool {
			return nets.Normalize(text) == nets.Normalize(label.Task.Label)
		})
		r.Unknown = append(r.Unknown, UnknownLabel{Text: label.Task.String(), Nearest: label.Nearest, Allowed: allowed})
		if label.Hint != "" && !allowed {
			r.Warnings = append(r.Warnings, label.Hint)
		}
	}
	caveats, err := plan.Caveats(ctx)
	r.Warnings = slices.Concat(r.Warnings, overlapWarnings(r.Tasks), caveats)
	return err
}

func (a *auditor) wordingsOf(task Task) (wordings []string) {
	for _, match := range task.Labels {
		if term, ok := a.index.Glossary().Lookup(match.Label); ok && task.Property == "" {
			wordings = append(wordings, term.Wordings...)
		}
	}
	return slices.DeleteFunc(wordings, func(wording string) bool { return a.index.ModelsWorded(wording) == 0 })
}

func newTask(resolution runtime.Resolution, names map[string]string, scope ModelSet) Task {
	written := resolution.Task
	t := Task{Text: written.String(), Parts: slices.Collect(written.Alternatives()), Property: written.Property, Labels: resolution.Labels}
	var literals, labels []string
	for _, part := range t.Parts {
		literals = append(literals, part.Label)
	}
	t.Name, t.Named = cmp.Or(names[t.Text], strings.Join(literals, " | ")), names[t.Text] != ""
	if t.Property == "" {
		for _, match := range t.Labels {
			labels = append(labels, match.Label)
		}
	}
	t.Models = scope.Having(labels...)
	return t
}
