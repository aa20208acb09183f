package workload

import (
	"context"
	"math"
	"slices"

	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/nets"
)

// tracesPerQuery is how many traces compete to give a query its labels.
const tracesPerQuery = 8

// fillFromTrace takes a shape's labels, in their order, from a trace of some
// model, so that a pattern matches there. Of several traces it takes the one
// whose rarest label is commonest, since common labels are the costly ones.
func (d *drawer) fillFromTrace(shape *query.Shape) (labels []string, ok bool) {
	pattern := shape.Where.Args
	if shape.Where.Kind != query.Executes {
		gap := &query.Node{Kind: query.Wildcard}
		pattern = []*query.Node{gap}
		for _, task := range shape.Where.Args {
			pattern = append(pattern, task, gap)
		}
	}
	best := 0
	for tries, traces := 0, 0; tries < anchorsPerQuery && traces < tracesPerQuery && len(d.words) > 0; tries++ {
		d.chooseAnchor()
		trace := d.anchor.trace()
		if len(trace) < shape.Placeholders {
			continue
		}
		traces++
		drawn, rarest := d.place(pattern, trace, len(trace)-shape.Placeholders), math.MaxInt
		for _, label := range drawn {
			number, _ := d.anchor.segment.FindLabel(label)
			posting := d.anchor.segment.Posting(number)
			rarest = min(rarest, posting.Len())
		}
		if rarest > best {
			labels, best = drawn, rarest
		}
	}
	return labels, labels != nil
}

// trace returns the labels of one run of the anchor, or none if it has none to show.
func (a anchor) trace() (labels []string) {
	net, err := a.segment.Model(a.model).Net()
	if err != nil {
		return nil
	}
	run, _, _ := nets.NewExplorer(net, nets.Budget{}).Executes(context.Background(), []nets.Step{{Wildcard: true}})
	for _, event := range run.Events {
		if label := nets.Normalize(net.Transitions[event.Transition].Label); label != "" {
			labels = append(labels, label)
		}
	}
	return labels
}

// place deals the spare events of a trace to a pattern's wildcards, and returns the events that its tasks meet.
func (d *drawer) place(pattern []*query.Node, trace []string, spare int) (labels []string) {
	isWildcard := func(n *query.Node) bool { return n.Kind == query.Wildcard }
	for i, step := range pattern {
		taken := spare
		switch {
		case !isWildcard(step):
			labels, trace = append(labels, trace[0]), trace[1:]
			continue
		case slices.ContainsFunc(pattern[i+1:], isWildcard):
			taken = d.random.IntN(spare + 1)
		}
		trace, spare = trace[taken:], spare-taken
	}
	return labels
}
