package audit

import (
	"context"
	"runtime/debug"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/index"
)

// A Suggestion is an undecided label that a person should accept or refuse as a wording of a term.
type Suggestion struct {
	// Term is as the glossary or the rule spells it.
	Term string
	// Label is normalised, and Spelling is as a model spells it.
	Label, Spelling string
	// Score estimates the probability that the label is a wording of the term.
	Score float64
	Why   string
	// TakenIn says that a ~ of the rules already counts the label as the term.
	TakenIn bool
	// Models are the models that have the label.
	Models ModelSet

	// sameWords says that the label differs from the term only in endings and small words.
	sameWords bool
	// raisesDoubt is set once a doubt has named the label.
	raisesDoubt bool
}

// likelyScore is the score from which a label is suggested even if no outcome depends on it.
const likelyScore = 0.5

// leastSuggested returns the score from which a term's labels are suggested if an outcome depends on them.
// The long shots wait until the likely labels have been decided, since that rules most of them out.
func leastSuggested(t *term) float64 {
	const longShot = 0.01
	if ranked := t.ranked(); len(ranked) > 0 {
		return max(longShot, ranked[0].Score*doubtfulScore)
	}
	return longShot
}

// Suggestions returns those for every term, in the order of the rules, and the likeliest first within a term.
func (report *Report) Suggestions(ctx context.Context) (all []Suggestion, err error) {
	a := report.auditor
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer a.index.Recover(&err)
	audited, atStake := emptySet(a.index), map[*Suggestion]bool{}
	for _, r := range a.results {
		audited = audited.Or(r.InScope())
		err := a.eachChange(ctx, r, leastSuggested, func(_ index.Model, by supposition) {
			for _, s := range by.labels {
				atStake[s] = true
			}
		})
		if err != nil {
			return nil, err
		}
	}
	queryable := queryableSet(a.index)
	for _, t := range a.vocabulary.terms {
		for _, open := range t.ranked() {
			s := *open
			if !atStake[open] && !open.raisesDoubt && (!s.TakenIn && s.Score < likelyScore || audited.Having(s.Label).Count() == 0) {
				continue
			}
			s.Models = queryable.Having(s.Label)
			if s.TakenIn {
				s.Why = strings.TrimSuffix("~ counts it as the term already; "+s.Why, "; ")
			}
			all = append(all, s)
		}
	}
	return all, nil
}

func queryableSet(ix *index.Index) ModelSet {
	return bySegment(ix, func(segment *index.Segment) *roaring.Bitmap {
		models, _ := segment.Scope(true)
		return roaring.FromDense(models, true)
	})
}
