package task

import (
	"slices"
	"strings"
	"unsafe"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/budget"
)

// A resolver looks up the tasks that are more than a plain label. Its failures go to the meter.
type resolver struct {
	meter   *budget.Meter
	index   *index.Index
	options Options
	// all is the index's labels in order, once a task has taken in all of them.
	all []string
}

const (
	// labelBytes is what a task holds for each label that it takes in, beside the text: a string and two numbers.
	labelBytes = int(unsafe.Sizeof("") + 2*unsafe.Sizeof(uint32(0)))
	// typicalLabels is room for most similar tasks.
	typicalLabels = 4
)

func (r *resolver) resolve(written ir.Task) (t Task) {
	t.Labels = make([]string, 0, typicalLabels)
	for part := range written.Alternatives() {
		if part.Match != ir.Like {
			part.Label = Label(r.index, &part)
			t.Labels = append(t.Labels, part.Label)
		}
		before := len(t.Labels)
		if r.takesInAll(part) {
			t.Labels = append(t.Labels, r.allLabels(part)...)
		} else {
			t.Labels = r.appendMatches(t.Labels, part)
		}
		t.Matched = append(t.Matched, len(t.Labels) > before)
		if !r.meter.Charge(labelBytes * (len(t.Labels) - before)) {
			return Task{}
		}
	}
	r.sort(t.Labels)
	t.Labels = slices.Compact(t.Labels)
	return t
}

// takesInAll knows that the built-in engines give no label a score below zero. A term leaves some labels out all the same.
func (r *resolver) takesInAll(part ir.Task) bool {
	engine := r.options.Similarity
	_, isTerm := r.index.Glossary().Lookup(part.Label)
	return !isTerm && (part.Match == ir.Similar || part.Match == ir.AtThreshold) && r.options.threshold(part) == 0 && part.Property == "" &&
		(engine == index.Words || engine == index.TFIDF || engine == index.Levenshtein)
}

// allLabels scores, copies and sorts the index's labels once, however many tasks take in all of them.
func (r *resolver) allLabels(part ir.Task) []string {
	if r.all == nil {
		r.all = r.appendMatches(nil, part)
		r.sort(r.all)
	}
	return r.all
}

// appendMatches appends the labels that one alternative takes in, and charges for their text.
func (r *resolver) appendMatches(labels []string, part ir.Task) []string {
	vocabulary, err := Vocabulary(r.index, part)
	more := labels
	switch {
	case err != nil:
	case part.Match == ir.Similar || part.Match == ir.AtThreshold:
		more, err = vocabulary.AppendSimilar(r.meter.Context, labels, r.options.Similarity, part.Label, r.options.threshold(part))
	default:
		var matches []index.Match
		matches, err = Matches(r.meter.Context, vocabulary, part, r.options)
		for _, match := range matches {
			more = append(more, match.Label)
		}
	}
	if r.meter.Fail(err); err != nil {
		return labels
	}
	for _, label := range more[len(labels):] {
		r.meter.Charge(len(label))
	}
	return more
}

func (r *resolver) sort(labels []string) {
	slices.SortFunc(labels, func(a, b string) int {
		if !r.meter.Allows(0) {
			return 0 // a sort ends soon once all are equal, and a million labels take longer than one may wait
		}
		return strings.Compare(a, b)
	})
}
