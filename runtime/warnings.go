package runtime

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

const (
	// maxLabelWarnings keeps a pasted list of unknown labels from burying the answer.
	maxLabelWarnings = 10
	suggestedLabels  = 3
)

// Warnings is [Plan.WarningsContext] for a caller that does not cancel.
func (p *Plan) Warnings() ([]string, error) { return p.WarningsContext(context.Background()) }

// WarningsContext describes what is probably a mistake in the query: attributes
// and labels that no model has. Then come the [Plan.Caveats]. It searches for the
// nearest labels, so it can take longer than the query itself.
func (p *Plan) WarningsContext(ctx context.Context) (warnings []string, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	warnings = p.attributeWarnings()
	unknown, err := p.unknownLabels(ctx, maxLabelWarnings)
	if err != nil {
		return nil, err
	}
	for _, label := range unknown[:min(len(unknown), maxLabelWarnings)] {
		warnings = append(warnings, label.String())
	}
	if len(unknown) > maxLabelWarnings {
		warnings = append(warnings, fmt.Sprintf("%d more labels are in no model", len(unknown)-maxLabelWarnings))
	}
	caveats, err := p.Caveats(ctx)
	return append(warnings, caveats...), err
}

// An UnknownLabel is a label or a value that a query spells, or a LIKE, for which no queryable model has anything.
type UnknownLabel struct {
	// Task is a whole task, or one side of a "|".
	Task ir.Task
	// Nearest are spellings that may have been meant, best first.
	Nearest []string
	// Hint says what to write instead, where the label is no misspelling. It is mostly empty.
	Hint string
}

// String returns the label's warning.
func (u UnknownLabel) String() string {
	kind := cmp.Or(string(u.Task.Property), "label")
	warning := fmt.Sprintf("no model has the %s %q", kind, u.Task.Label)
	switch u.Task.Match {
	case ir.Like:
		warning = fmt.Sprintf("no model has a %s like %q", kind, u.Task.Label)
	case ir.Similar, ir.AtThreshold:
		warning += " or one that is similar enough"
	}
	if len(u.Nearest) > 0 {
		warning += "; nearest: " + quoted(u.Nearest)
	}
	if u.Hint != "" {
		warning += "; " + u.Hint
	}
	return warning
}

// UnknownLabels returns the query's unknown labels, each once.
func (p *Plan) UnknownLabels(ctx context.Context) (_ []UnknownLabel, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	return p.unknownLabels(ctx, math.MaxInt)
}

// unknownLabels looks for the nearest spellings of the first few only.
func (p *Plan) unknownLabels(ctx context.Context, few int) (unknown []UnknownLabel, _ error) {
	seen := map[ir.Task]bool{}
	for id, written := range p.program.Tasks {
		vocabulary, err := task.Vocabulary(p.index, written)
		if err != nil {
			return nil, err
		}
		matched := p.query.Tasks[id].Matched
		for i, part := range slices.Collect(written.Alternatives()) {
			key := ir.Task{Label: task.Label(p.index, &part), Property: part.Property}
			known := matched != nil && matched[i]
			if part.Match == ir.Like {
				key.Match = ir.Like
			} else if !known {
				_, known = firstSpelling(vocabulary, key.Label)
			}
			if !known && !seen[key] {
				seen[key], unknown = true, append(unknown, UnknownLabel{Task: part})
				if len(unknown) <= few {
					unknown[len(unknown)-1].Hint = p.attributeHint(part)
					unknown[len(unknown)-1].Nearest, err = nearest(ctx, vocabulary, part)
				}
			}
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return nil, err
			}
		}
	}
	return unknown, nil
}

func nearest(ctx context.Context, vocabulary *index.Index, part ir.Task) (spellings []string, err error) {
	if part.Match == ir.Like {
		part.Label = strings.ReplaceAll(part.Label, "%", " ")
	}
	matches, err := vocabulary.NearestContext(ctx, part.Label, suggestedLabels)
	for _, match := range matches {
		spellings = append(spellings, match.Spelling)
	}
	return spellings, err
}

// Caveats describes what one should know of the answer though the query is in
// order: that attributes could not be read, that it orders numbers as text, that
// a task of it can be interrupted, or that an old index makes it slow.
func (p *Plan) Caveats(ctx context.Context) (caveats []string, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	if caveats, err = p.unreadableCaveats(ctx); err != nil {
		return nil, err
	}
	caveats = append(caveats, p.textOrderCaveats()...)
	var interruptible []string
	for label := range p.labels() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !p.index.Interruptible(label) {
			continue
		}
		if spelling, found := firstSpelling(p.index, label); found && !slices.Contains(interruptible, spelling) {
			if interruptible = append(interruptible, spelling); len(interruptible) > maxLabelWarnings {
				break
			}
		}
	}
	if len(interruptible) > 0 {
		tasks := quoted(interruptible[:min(len(interruptible), maxLabelWarnings)])
		if len(interruptible) > maxLabelWarnings {
			tasks += " and others"
		}
		caveats = append(caveats, tasks+" can be interrupted, and a task counts as occurring once it starts; "+
			"read the models with --completed to count it only when it completes")
	}
	if p.derivesFacts {
		caveats = append(caveats, `the index has the format of an earlier release, so order rules are worked out from its nets each time; "pqlc compact" stores them`)
	}
	return caveats, nil
}

func quoted(texts []string) string {
	list := make([]string, len(texts))
	for i, text := range texts {
		list[i] = strconv.Quote(strings.Join(strings.Fields(text), " "))
	}
	return strings.Join(list, ", ")
}
