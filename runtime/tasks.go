package runtime

import (
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

// A Resolution says which labels of the index a task stands for.
type Resolution struct {
	Task ir.Task
	// Labels is empty if no model has any label of the task. The best come first.
	Labels []index.Match
}

// Tasks returns what each of the program's tasks resolved to.
func (p *Plan) Tasks() (resolutions []Resolution, err error) {
	defer p.index.Recover(&err)
	for i, written := range p.program.Tasks {
		labels := slices.Clone(p.query.Tasks[i].Matches)
		own := nets.Normalize(written.Label)
		if !slices.ContainsFunc(labels, func(m index.Match) bool { return m.Label == own }) {
			if model, ok := p.firstModelWith(own); ok {
				relations := model.Relations()
				slot, _ := slices.BinarySearch(relations.Labels, own)
				labels = slices.Insert(labels, 0, index.Match{Label: own, Spelling: relations.Spellings[slot], Score: 1})
			}
		}
		resolutions = append(resolutions, Resolution{written, labels})
	}
	return resolutions, nil
}

// firstModelWith returns the queryable model with a label that comes first by path.
func (p *Plan) firstModelWith(label string) (first index.Model, ok bool) {
	for _, segment := range p.index.Segments() {
		number, found := segment.FindLabel(label)
		if !found {
			continue
		}
		live, _ := segment.Scope(true)
		posting := segment.Posting(number)
		for model := range posting.All() {
			if bitset.From(live).Test(uint(model)) {
				if candidate := segment.Model(int(model)); !ok || candidate.Compare(first) < 0 {
					first, ok = candidate, true
				}
				break
			}
		}
	}
	return first, ok
}
