package runtime

import (
	"cmp"
	"iter"
	"runtime/debug"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/facts"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// A Resolution says which labels of the index a task stands for.
type Resolution struct {
	Task ir.Task
	// Labels is empty if no model has any label of the task. The best come
	// first. For a task of a property they are that property's values.
	Labels []index.Match
}

// Tasks returns what each of the program's tasks resolved to.
func (p *Plan) Tasks() (resolutions []Resolution, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	for i, written := range p.program.Tasks {
		var labels []index.Match
		for part, matches := range p.alternatives(i) {
			own, found, err := p.ownMatch(part, matches)
			if err != nil {
				return nil, err
			}
			if found {
				labels = append(labels, own)
			}
			labels = append(labels, matches...)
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

// alternatives yields the parts that "|" joins in a task, each with the labels that it took in.
func (p *Plan) alternatives(id int) iter.Seq2[ir.Task, []index.Match] {
	return func(yield func(ir.Task, []index.Match) bool) {
		taken := p.query.Tasks[id].Matches
		for part := range p.program.Tasks[id].Alternatives() {
			var matches []index.Match
			if len(taken) > 0 {
				matches, taken = taken[0], taken[1:]
			}
			if !yield(part, matches) {
				return
			}
		}
	}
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

// ownMatch looks up the label that a part of a task spells, unless it is among the part's matches.
func (p *Plan) ownMatch(part ir.Task, matches []index.Match) (_ index.Match, found bool, err error) {
	label := nets.Normalize(part.Label)
	if part.Match == ir.Like || slices.ContainsFunc(matches, func(m index.Match) bool { return m.Label == label }) {
		return index.Match{}, false, nil
	}
	vocabulary, err := task.Vocabulary(p.index, part)
	if err != nil {
		return index.Match{}, false, err
	}
	spelling, found := firstSpelling(vocabulary, label)
	return index.Match{Label: label, Spelling: spelling, Score: 1}, found, nil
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
				slot := facts.Rank(segment.ModelSlots(model), number)
				first, spelling, found = candidate, string(segment.AppendSpelling(nil, int(model), slot)), true
			}
			break
		}
	}
	return spelling, found
}
