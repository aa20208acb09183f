package compare

// This file tells a task that was reworded from one that was removed and another
// that was added.
//
// There are three signs: the node has kept its id, it stands in the same place,
// and its label is spelt much the same. Each can be a coincidence, so a rewording
// needs two. It costs a test for each pair of a removed and an added label.

import (
	"cmp"
	"context"
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// A Rewording is the two labels of one task, as each model spells them.
type Rewording struct {
	Old string `json:"old"`
	New string `json:"new"`
}

// leastLikeness takes in "Ship order" for "Ship goods", which score 0.4.
const leastLikeness = 1.0 / 3

// A loneTask is a label that only one of two models has.
type loneTask struct {
	label, spelling string
	// ids are those of the label's nodes. The keys of flows are the ids at the other ends of their flows, with the direction.
	ids, flows set
	// order has the label's relations with each label that both models have.
	order    []bool
	trigrams set
}

// findRewordings returns the rewordings in the order of their new labels, and the
// normalised new label for each normalised old one.
func findRewordings(ctx context.Context, old, new Model) (found []Rewording, newLabels map[string]string) {
	type candidate struct {
		old, new *loneTask
		score    float64
	}
	var candidates []candidate
	removed, added := loneTasks(old, new), loneTasks(new, old)
	for _, x := range removed {
		for _, y := range added {
			if signs, likeness := x.signs(y); signs >= 2 && !index.AreOpposites(x.label, y.label) {
				candidates = append(candidates, candidate{x, y, float64(signs) + likeness})
			}
		}
		if ctx.Err() != nil {
			return nil, nil
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	newLabels, before := map[string]string{}, map[*loneTask]*loneTask{}
	for _, c := range candidates {
		if newLabels[c.old.label] == "" && before[c.new] == nil {
			newLabels[c.old.label], before[c.new] = c.new.label, c.old
		}
	}
	for _, y := range added {
		if x := before[y]; x != nil {
			found = append(found, Rewording{x.spelling, y.spelling})
		}
	}
	return found, newLabels
}

// signs counts the signs that two labels name one task, and scores their spelling from 0 to 1.
func (x *loneTask) signs(y *loneTask) (signs int, likeness float64) {
	likeness = x.trigrams.overlap(y.trigrams)
	samePlace := x.flows.overlap(y.flows) > 0 || len(x.order) > 0 && slices.Equal(x.order, y.order)
	for _, sign := range []bool{x.ids.overlap(y.ids) > 0, samePlace, likeness >= leastLikeness} {
		if sign {
			signs++
		}
	}
	return signs, likeness
}

// loneTasks returns the labels that can occur in one model, and that the other does not have.
func loneTasks(m, other Model) (tasks []*loneTask) {
	r := m.Relations
	var lone, shared []int
	for x, label := range r.Labels {
		_, occursInOther := findOccurring(other.Relations, label)
		_, inOther := slices.BinarySearch(other.Relations.Labels, label)
		if occurs(r, x) && occursInOther {
			shared = append(shared, x)
		} else if occurs(r, x) && !inOther {
			lone = append(lone, x)
		}
	}
	for _, x := range lone {
		task := &loneTask{label: r.Labels[x], spelling: r.Spellings[x], trigrams: trigrams(r.Labels[x])}
		task.ids, task.flows = nodesOf(m.Net, task.label)
		for _, y := range shared {
			task.order = append(task.order, r.HoldsPair(nets.Follows, x, y), r.HoldsPair(nets.Follows, y, x))
		}
		tasks = append(tasks, task)
	}
	return tasks
}

// nodesOf returns what [loneTask] keeps of the nodes that have a label.
func nodesOf(net *nets.Net, label string) (ids, flows set) {
	ids, flows = set{}, set{}
	d := net.Diagram
	for _, t := range net.Transitions {
		node := d.Node(t.Node)
		if node == nil || node.ID == "" || ids[node.ID] || nets.Normalize(t.Label) != label {
			continue
		}
		ids[node.ID] = true
		for _, e := range d.Edges {
			if from := d.Node(e.From); e.To == t.Node && from != nil {
				flows["from "+from.ID] = true
			} else if to := d.Node(e.To); e.From == t.Node && to != nil {
				flows["to "+to.ID] = true
			}
		}
	}
	return ids, flows
}

func trigrams(label string) set {
	letters, found := []rune(" "+label+" "), set{}
	for i := range len(letters) - 2 {
		found[string(letters[i:i+3])] = true
	}
	return found
}

// relabelled returns a net in which some normalised labels are replaced.
func relabelled(net *nets.Net, newLabels map[string]string) *nets.Net {
	changed := *net
	changed.Transitions = slices.Clone(net.Transitions)
	for i, t := range changed.Transitions {
		changed.Transitions[i].Label = cmp.Or(newLabels[nets.Normalize(t.Label)], t.Label)
	}
	return &changed
}

type set map[string]bool

// overlap is Dice's coefficient: 1 for equal sets, and 0 for two that share nothing.
func (s set) overlap(other set) float64 {
	shared := 0
	for item := range s {
		if other[item] {
			shared++
		}
	}
	return 2 * float64(shared) / float64(max(len(s)+len(other), 1))
}
