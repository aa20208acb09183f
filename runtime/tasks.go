package runtime

import (
	"cmp"
	"context"
	"iter"
	"runtime/debug"
	"slices"
	"unsafe"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/budget"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// A Resolution says which labels of the index a task stands for.
type Resolution struct {
	Task ir.Task
	// Labels is empty if no model has any label of the task. The best come
	// first. For a task of a property they are that property's values.
	Labels []index.Match
}

// Tasks is [Plan.TasksContext] for a caller that does not cancel.
func (p *Plan) Tasks() ([]Resolution, error) { return p.TasksContext(context.Background()) }

// TasksContext returns what each of the program's tasks resolved to. A plan keeps
// only the labels, so it looks each task up again for the scores and spellings.
func (p *Plan) TasksContext(ctx context.Context) (resolutions []Resolution, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	meter := budget.Meter{Context: ctx, Stage: "listing its labels", Limit: p.options.Memory}
	for _, written := range p.program.Tasks {
		labels, err := p.matches(&meter, written)
		if err != nil {
			return nil, err
		}
		if written.Or != nil {
			slices.SortStableFunc(labels, func(a, b index.Match) int { return cmp.Compare(b.Score, a.Score) })
			seen := map[string]bool{}
			labels = slices.DeleteFunc(labels, func(m index.Match) (repeated bool) {
				repeated, seen[m.Label] = seen[m.Label], true
				return repeated
			})
		}
		resolutions = append(resolutions, Resolution{written, labels})
	}
	return resolutions, nil
}

// Steps returns a pattern of the program, such as that of an INSERT, with the normalised labels of its tasks.
func (p *Plan) Steps(pattern []ir.Step) []nets.Step { return task.Steps(p.query.Tasks, pattern) }

// matches returns the labels of the index that the alternatives of a task stand for.
func (p *Plan) matches(meter *budget.Meter, written ir.Task) (labels []index.Match, err error) {
	vocabulary, err := task.Vocabulary(p.index, written)
	if err != nil {
		return nil, err
	}
	for part := range written.Alternatives() {
		matches, err := task.Matches(meter.Context, vocabulary, part, p.options.forTasks())
		if err != nil {
			return nil, err
		}
		own := task.Label(p.index, &part)
		if part.Match != ir.Like && !slices.ContainsFunc(matches, func(m index.Match) bool { return m.Label == own }) {
			if spelling, found := firstSpelling(vocabulary, own); found {
				labels = append(labels, index.Match{Label: own, Spelling: spelling, Score: 1})
			}
		}
		for _, match := range matches {
			meter.Charge(int(unsafe.Sizeof(match)) + len(match.Label) + len(match.Spelling))
		}
		labels = append(labels, matches...)
		if !meter.Allows(0) {
			return nil, meter.Err()
		}
	}
	return labels, nil
}

// labels yields the labels of the query's tasks. Some may come twice.
func (p *Plan) labels() iter.Seq[string] {
	return func(yield func(string) bool) {
		for id, t := range p.query.Tasks {
			if p.program.Tasks[id].Property != "" || t.Same != ir.TaskID(id) {
				continue
			}
			for _, label := range t.Labels {
				if !yield(label) {
					return
				}
			}
		}
	}
}

// firstSpelling returns a label as the first queryable model to have it, by path, spells it.
func firstSpelling(ix *index.Index, label string) (spelling string, found bool) {
	var first index.Model
	for _, segment := range ix.Segments() {
		number, known := segment.FindLabel(label)
		if !known {
			continue
		}
		live, _ := segment.Scope(true)
		posting := segment.Posting(number)
		for model := range posting.All() {
			if !bitset.From(live).Test(uint(model)) {
				continue
			}
			if candidate := segment.Model(int(model)); !found || candidate.Compare(first) < 0 {
				slot, _ := slices.BinarySearch(segment.ModelSlots(model), number)
				first, spelling, found = candidate, string(segment.AppendSpelling(nil, int(model), slot)), true
			}
			break
		}
	}
	return spelling, found
}
