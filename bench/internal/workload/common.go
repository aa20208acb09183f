package workload

import (
	"slices"

	"github.com/pqlc/pqlc/bench/internal/query"
)

// fillByUse draws each label from a model of its own, since the wordings of one task
// come from different models. So a label is as likely to be drawn as it is to be used.
func (d *drawer) fillByUse(shape *query.Shape) (labels []string, ok bool) {
	for tries := 0; len(labels) < shape.Placeholders && len(d.words) > 0; tries++ {
		d.chooseAnchor()
		if len(d.anchor.labels) == 0 {
			if tries > anchorsPerQuery*shape.Placeholders {
				break
			}
			continue
		}
		label := d.anchor.segment.Label(d.anchor.labels[d.random.IntN(len(d.anchor.labels))].label)
		if tries > anchorsPerQuery || !slices.Contains(labels, label) { // a small index has to repeat labels
			labels = append(labels, label)
		}
	}
	return labels, len(labels) == shape.Placeholders
}

// commonest returns so many of the commonest labels of the first segment that has any. The
// ranks are dealt from both ends in turn, so that a rule's first and last task get the first two.
func (d *drawer) commonest(count int) []string {
	segment := d.words[0].segment
	if d.ranked == nil {
		for label := range uint32(segment.LabelCount()) {
			posting := segment.Posting(label)
			d.ranked = append(d.ranked, candidate{label, posting.Len()})
		}
		slices.SortStableFunc(d.ranked, func(a, b candidate) int { return b.models - a.models })
	}
	labels := make([]string, count)
	for rank := range count {
		at := rank / 2
		if rank%2 == 1 {
			at = count - 1 - at
		}
		labels[at] = segment.Label(d.ranked[rank%len(d.ranked)].label)
	}
	return labels
}
