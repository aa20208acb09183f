package audit

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// A term is the name under which the glossary knows, or would know, a task of the rules.
type term struct {
	// label is normalised.
	label, spelling string
	// tasks has the firm labels of each task that has the term, sorted.
	tasks [][]string
	// open has the undecided labels that may be wordings of the term.
	open map[string]*Suggestion
}

// A wordedTask is one of a rule's tasks, split into what is certain and what a person has yet to decide.
type wordedTask struct {
	// firm are the labels that the task has whatever is decided.
	firm []string
	// takenIn are the undecided labels that ~ added.
	takenIn []*Suggestion
	terms   []*term
}

// A vocabulary is the terms of all the rules of an audit.
type vocabulary struct {
	terms   []*term
	byLabel map[string]*term
	// tasks has, for each rule, an entry for each of its tasks. That of a property is empty.
	tasks map[*Result][]wordedTask
}

func (v *vocabulary) add(label, spelling string) *term {
	if v.byLabel[label] == nil {
		v.byLabel[label] = &term{label: label, spelling: spelling, open: map[string]*Suggestion{}}
		v.terms = append(v.terms, v.byLabel[label])
	}
	return v.byLabel[label]
}

// gatherTerms finds the terms of the rules, and the labels that may be their wordings.
func (a *auditor) gatherTerms(ctx context.Context) (*vocabulary, error) {
	v := &vocabulary{byLabel: map[string]*term{}, tasks: map[*Result][]wordedTask{}}
	for _, r := range a.results {
		for _, task := range r.Tasks {
			a.addTermsOf(v, task)
		}
	}
	for _, r := range a.results {
		v.tasks[r] = make([]wordedTask, len(r.Tasks))
		for id, task := range r.Tasks {
			if err := a.splitTask(ctx, v, task, &v.tasks[r][id]); err != nil {
				return nil, err
			}
			r.Warnings = append(r.Warnings, a.misspeltTerms(v, v.tasks[r][id])...)
		}
	}
	return v, a.rateLabels(ctx, v)
}

// misspeltTerms warns of a term of the glossary that is a typo away from a task's, and that neither a
// rule nor a model uses. Its wordings count as decided, so no doubt would show that the task misses them.
func (a *auditor) misspeltTerms(v *vocabulary, task wordedTask) (warnings []string) {
	const maxTypos, lettersPerTypo = 2, 4
	for _, t := range task.terms {
		for _, other := range a.index.Glossary().Terms() {
			allowed := min(maxTypos, len(other.Label)/lettersPerTypo)
			if v.byLabel[other.Label] != nil || len(other.Wordings) == 0 || levenshtein.ComputeDistance(t.label, other.Label) > allowed {
				continue
			}
			isOwnWording := func(m index.Model) bool { return len(m.Wordings(other.Label)) == 0 }
			if !slices.ContainsFunc(slices.Collect(queryableSet(a.index).Having(other.Label).All()), isOwnWording) {
				warnings = append(warnings, fmt.Sprintf(`the glossary has the term "%s"; if that is a slip for "%s", the rule misses its wordings`, other.Spelling, t.spelling))
			}
		}
	}
	return warnings
}

// addTermsOf makes a term of a task's first literal label, and of any other that the glossary has as one.
func (a *auditor) addTermsOf(v *vocabulary, task Task) {
	first := true
	for _, part := range task.Parts {
		label := a.index.Glossary().Normalize(part.Label)
		if task.Property != "" || part.Match == ir.Like || label == "" {
			continue
		}
		if known, ok := a.index.Glossary().Lookup(label); ok {
			v.add(label, known.Spelling)
		} else if first {
			v.add(label, part.Label)
		}
		first = false
	}
}

func (a *auditor) splitTask(ctx context.Context, v *vocabulary, task Task, split *wordedTask) error {
	if task.Property != "" {
		return nil
	}
	for _, part := range task.Parts {
		matches, err := a.matchesOf(ctx, task, part)
		if err != nil {
			return err
		}
		if part.Match == ir.Like {
			for _, match := range matches {
				split.firm = append(split.firm, match.Label)
			}
			continue
		}
		label := a.index.Glossary().Normalize(part.Label)
		split.firm = append(split.firm, label)
		// Only a row with this very label as its term can keep ~ from taking another label in.
		if slices.ContainsFunc(matches, func(m index.Match) bool { return m.Label != label }) {
			v.add(label, part.Label)
		}
		t := v.byLabel[label]
		if t == nil {
			continue
		}
		split.terms = append(split.terms, t)
		for _, match := range matches {
			if match.Label != label {
				split.takenIn = append(split.takenIn, t.takeIn(match))
			}
		}
	}
	slices.Sort(split.firm)
	for _, t := range split.terms {
		t.tasks = append(t.tasks, split.firm)
	}
	return nil
}

// matchesOf returns the labels that one part of a task took in.
func (a *auditor) matchesOf(ctx context.Context, task Task, part ir.Task) ([]index.Match, error) {
	switch options := &a.options.Runtime; {
	case part.Match == ir.Exact:
		return nil, nil
	case len(task.Parts) == 1:
		return task.Labels, nil
	case part.Match == ir.Like:
		return a.index.Like(ctx, part.Label)
	case part.Match == ir.AtThreshold:
		return a.index.SimilarContext(ctx, options.Similarity, part.Label, part.Threshold)
	case options.Threshold != nil:
		return a.index.SimilarContext(ctx, options.Similarity, part.Label, *options.Threshold)
	default:
		return a.index.SimilarContext(ctx, options.Similarity, part.Label, runtime.DefaultThreshold)
	}
}

func (t *term) suggestion(match index.Match) *Suggestion {
	if t.open[match.Label] == nil {
		t.open[match.Label] = &Suggestion{Term: display.OneLine(t.spelling), Label: match.Label, Spelling: display.OneLine(match.Spelling)}
	}
	return t.open[match.Label]
}

// ranked returns the term's undecided labels, the likeliest first.
func (t *term) ranked() []*Suggestion {
	return slices.SortedFunc(maps.Values(t.open), func(a, b *Suggestion) int {
		return cmp.Or(cmp.Compare(b.Score, a.Score), strings.Compare(a.Label, b.Label))
	})
}

func (t *term) takeIn(match index.Match) *Suggestion {
	s := t.suggestion(match)
	s.TakenIn = true
	return s
}

// knownWordings returns the labels that stand beside a term in every task that has it.
// One that only some of its tasks list is still undecided for the others.
func (v *vocabulary) knownWordings(t *term) []string {
	return slices.DeleteFunc(slices.Compact(slices.Clone(t.tasks[0])), func(label string) bool {
		return v.byLabel[label] != nil || slices.ContainsFunc(t.tasks, func(labels []string) bool {
			_, listed := slices.BinarySearch(labels, label)
			return !listed
		})
	})
}

// rateLabels asks the index for the likely wordings of every term.
func (a *auditor) rateLabels(ctx context.Context, v *vocabulary) error {
	if len(v.terms) == 0 {
		return nil
	}
	tasks := make([][]string, len(v.terms))
	for i, t := range v.terms {
		tasks[i] = append([]string{t.label}, v.knownWordings(t)...)
	}
	found, err := a.index.Suggest(ctx, tasks)
	for i, suggestions := range found {
		for _, rated := range suggestions {
			s := v.terms[i].suggestion(rated.Match)
			s.Score, s.Why, s.sameWords = rated.Score, rated.Why, rated.SameWords
		}
	}
	return err
}
