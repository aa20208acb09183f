package runtime

import (
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

// A task is one of the program's tasks, resolved against the whole index.
type task struct {
	// labels are normalised and sorted. They include the task's own label,
	// whether or not a model has it.
	labels []string
	// matches are the labels that a similar task took in.
	matches []index.Match
	// same is the first task of the program that has these labels.
	same ir.TaskID
}

func (p *Plan) resolveTasks() error {
	p.tasks = make([]task, len(p.program.Tasks))
	own := make([]string, len(p.tasks))
	for i, written := range p.program.Tasks {
		own[i] = nets.Normalize(written.Label)
		t := &p.tasks[i]
		t.labels = own[i : i+1 : i+1]
		if written.Match == ir.Exact {
			continue
		}
		var err error
		if t.matches, err = p.index.Similar(p.options.Similarity, own[i], p.threshold(written)); err != nil {
			return err
		}
		for _, match := range t.matches {
			if match.Label != own[i] {
				t.labels = append(t.labels, match.Label)
			}
		}
		slices.Sort(t.labels)
	}
	p.findEqualTasks()
	return nil
}

func (p *Plan) threshold(written ir.Task) float64 {
	switch {
	case written.Match == ir.AtThreshold:
		return written.Threshold
	case p.options.Threshold != nil:
		return *p.options.Threshold
	}
	return DefaultThreshold
}

// fewTasks is the number of tasks up to which comparing all pairs beats sorting.
const fewTasks = 16

func (p *Plan) findEqualTasks() {
	if len(p.tasks) <= fewTasks {
		for i := range p.tasks {
			first := slices.IndexFunc(p.tasks, func(t task) bool { return slices.Equal(t.labels, p.tasks[i].labels) })
			p.tasks[i].same = ir.TaskID(first)
		}
		return
	}
	order := make([]ir.TaskID, len(p.tasks))
	for i := range order {
		order[i] = ir.TaskID(i)
	}
	compare := func(a, b ir.TaskID) int { return slices.Compare(p.tasks[a].labels, p.tasks[b].labels) }
	slices.SortStableFunc(order, compare)
	for i, id := range order {
		if p.tasks[id].same = id; i > 0 && compare(order[i-1], id) == 0 {
			p.tasks[id].same = p.tasks[order[i-1]].same
		}
	}
}

func (p *Plan) steps(pattern []ir.TaskID) []nets.Step {
	steps := make([]nets.Step, len(pattern))
	for i, id := range pattern {
		if steps[i].Wildcard = id == ir.Wildcard; id != ir.Wildcard {
			steps[i].Task = p.tasks[id].labels
		}
	}
	return steps
}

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
		labels := slices.Clone(p.tasks[i].matches)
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
			if bitmap(live).has(int(model)) {
				if candidate := segment.Model(int(model)); !ok || candidate.Compare(first) < 0 {
					first, ok = candidate, true
				}
				break
			}
		}
	}
	return first, ok
}
