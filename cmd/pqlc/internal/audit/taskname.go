package audit

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

var matchOfKind = map[grammar.Kind]ir.Match{
	grammar.Task: ir.Exact, grammar.SimilarTask: ir.Similar, grammar.ThresholdTask: ir.AtThreshold, grammar.LikeTask: ir.Like,
}

// taskNames returns the variable of each named task of a rule, by the task's text.
// A program keeps no variables, so they are read from its source, which a plan has too.
func taskNames(source string, values map[string]string) map[string]string {
	file, err := grammar.Parse("", source)
	if err != nil || len(file.Queries) == 0 {
		return nil // A plan that another program wrote may have any source. Its tasks are then spelt out.
	}
	namer := taskNamer{values: values, variables: map[string][]string{}}
	names := map[string]string{}
	for _, n := range file.Queries[0].Args {
		if n.Kind != grammar.Assign {
			continue
		}
		parts := namer.parts(n.Args[0])
		// A variable that is assigned again would name two tasks, so its earlier value loses the name.
		if earlier := strings.Join(namer.variables[n.Text], " | "); names[earlier] == n.Text {
			delete(names, earlier)
		}
		namer.variables[n.Text] = parts
		if parts != nil {
			names[strings.Join(parts, " | ")] = n.Text
		}
	}
	return names
}

type taskNamer struct {
	// values are those of the parameters, and variables has the parts of each named task.
	values    map[string]string
	variables map[string][]string
}

// parts returns the text of each distinct part of a task, or nil if n is no task.
func (t taskNamer) parts(n *grammar.Node) (parts []string) {
	if match, literal := matchOfKind[n.Kind]; literal {
		task := ir.Task{Label: n.Text, Match: match, Threshold: n.Threshold}
		if n.Parameter {
			task.Label = t.values[n.Text]
		}
		return []string{task.String()}
	}
	switch n.Kind {
	case grammar.Variable:
		return t.variables[n.Text]
	case grammar.Group, grammar.Either:
		seen := map[string]bool{}
		for _, arg := range n.Args {
			for _, part := range t.parts(arg) {
				if !seen[part] {
					seen[part], parts = true, append(parts, part)
				}
			}
		}
	}
	return parts
}

// withTaskNames changes the claims, so that they speak of each named task by its name.
func (r *Result) withTaskNames(claims []runtime.Claim) []runtime.Claim {
	for i := range claims {
		claim := &claims[i]
		// A replacer prefers its earlier pairs, and one task's text may begin with another's.
		longestFirst := slices.SortedFunc(slices.Values(claim.Tasks), func(x, y runtime.TaskMatch) int { return len(y.Text) - len(x.Text) })
		var pairs []string
		for _, task := range longestFirst {
			pairs = append(pairs, task.Text, r.shown(task.Text))
		}
		if !slices.ContainsFunc(claim.Tasks, func(task runtime.TaskMatch) bool { return r.shown(task.Text) != task.Text }) {
			continue
		}
		replacer := strings.NewReplacer(pairs...)
		claim.Text, claim.Remark = replacer.Replace(claim.Text), replacer.Replace(claim.Remark)
		for j := range claim.Runs {
			claim.Runs[j].Remark = replacer.Replace(claim.Runs[j].Remark)
		}
		for j := range claim.Tasks {
			claim.Tasks[j].Text = r.shown(claim.Tasks[j].Text)
		}
	}
	return claims
}

// shown returns the name of the task that has a text, or else the text.
func (r *Result) shown(text string) string {
	for i := range r.Tasks {
		if r.Tasks[i].Text == text {
			return r.Tasks[i].String()
		}
	}
	return text
}
