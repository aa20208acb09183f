package task

import (
	"slices"
	"strings"
	"unsafe"
	"weak"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/budget"
)

// A resolver looks up the tasks that are more than a plain label. Its failures go to the meter.
type resolver struct {
	meter   *budget.Meter
	index   *index.Index
	options Options
	// all is the index's labels, once a task has taken in all of them.
	all matches
}

// labelBytes is what a task holds for each label that it takes in, beside the text: a string and two numbers.
const labelBytes = int(unsafe.Sizeof("") + 2*unsafe.Sizeof(uint32(0)))

func (r *resolver) resolve(t *Task, written *ir.Task) {
	t.Matched = t.matchedRoom[:0]
	for part := range written.Alternatives() {
		if part.Match != ir.Like {
			part.Label = Label(r.index, &part)
		}
		var labels []string
		switch {
		case part.Match == ir.Exact:
		case r.takesInAll(part):
			labels = r.allLabels(part)
			t.HasAll = len(labels) > 1
		default:
			labels = r.lookUp(part).labels
		}
		t.Matched = append(t.Matched, len(labels) > 0)
		if !r.meter.Charge(labelBytes * len(labels)) {
			return
		}
		if part.Match != ir.Like {
			labels = withLabel(labels, part.Label)
		}
		if written.Or == nil {
			t.Labels = labels
			return
		}
		t.Labels = append(t.Labels, labels...)
	}
	r.sort(t.Labels)
	t.Labels = slices.Compact(t.Labels)
}

// withLabel returns sorted labels with one more, and leaves them as they are.
func withLabel(labels []string, label string) []string {
	at, found := slices.BinarySearch(labels, label)
	if found {
		return labels
	}
	return slices.Concat(labels[:at], []string{label}, labels[at:])
}

// isBuiltIn reports whether an engine is one of the index's own. Nothing is known of any other.
func isBuiltIn(engine index.Similarity) bool {
	return engine == index.Words || engine == index.TFIDF || engine == index.Levenshtein
}

// takesInAll knows that the built-in engines give no label a score below zero. A term leaves some labels out all the same.
func (r *resolver) takesInAll(part ir.Task) bool {
	if part.Match == ir.Like || r.options.threshold(part) != 0 || part.Property != "" || !isBuiltIn(r.options.Similarity) {
		return false
	}
	_, isTerm := r.index.Glossary().Lookup(part.Label)
	return !isTerm
}

// allLabels looks the index's labels up once, however many tasks take in all of them.
func (r *resolver) allLabels(part ir.Task) []string {
	if r.all.labels == nil {
		r.all = r.lookUp(part)
	}
	return r.all.labels
}

// lookUp returns the labels that a similar task or a LIKE takes in, and charges for their text.
func (r *resolver) lookUp(part ir.Task) matches {
	var found matches
	key, canRecur := r.keyOf(part)
	known := false
	if canRecur {
		found, known = recent.get(key)
	}
	if !known {
		found = r.find(part)
	}
	if canRecur && !known && r.meter.Err() == nil { // a failure may have cut it short
		recent.put(key, found)
	}
	r.meter.Charge(found.textBytes)
	return found
}

// keyOf returns the look-up of an alternative, unless its engine may answer otherwise the next time.
func (r *resolver) keyOf(part ir.Task) (key lookup, canRecur bool) {
	key = lookup{index: weak.Make(r.index), part: ir.Task{Label: part.Label, Match: part.Match, Property: part.Property}}
	if part.Match == ir.Like {
		return key, true
	}
	key.engine, key.part.Threshold = r.options.Similarity, r.options.threshold(part)
	return key, isBuiltIn(key.engine)
}

func (r *resolver) find(part ir.Task) (found matches) {
	vocabulary, err := Vocabulary(r.index, part)
	switch {
	case err != nil:
	case part.Match == ir.Like:
		var like []index.Match
		like, err = vocabulary.Like(r.meter.Context, part.Label)
		for _, match := range like {
			found.labels = append(found.labels, match.Label)
		}
	default:
		found.labels, err = vocabulary.AppendSimilar(r.meter.Context, nil, r.options.Similarity, part.Label, r.options.threshold(part))
	}
	if err != nil {
		r.meter.Fail(err)
		return matches{}
	}
	r.sort(found.labels)
	found.labels = slices.Clip(slices.Compact(found.labels))
	for _, label := range found.labels {
		found.textBytes += len(label)
	}
	return found
}

func (r *resolver) sort(labels []string) {
	slices.SortFunc(labels, func(a, b string) int {
		if !r.meter.Allows(0) {
			return 0 // a sort ends soon once all are equal, and a million labels take longer than one may wait
		}
		return strings.Compare(a, b)
	})
}
