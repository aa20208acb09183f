package audit

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index"
)

// A Doubt says why an outcome could well be another.
type Doubt struct {
	Kind DoubtKind
	// Message names the label, construct or conditions. Its last sentence says what would settle the doubt.
	Message string
}

// Split returns the cause of a doubt apart from its remedy, which many doubts share.
func (d Doubt) Split() (cause, remedy string) {
	at := strings.LastIndex(d.Message, ". ")
	if at < 0 {
		return d.Message, ""
	}
	return d.Message[:at+1], d.Message[at+2:]
}

// A DoubtKind is what a doubt rests on.
type DoubtKind uint8

// The kinds of doubt.
const (
	// WordingDoubt rests on a label that nobody has decided to be, or not to be, a wording of a task.
	WordingDoubt DoubtKind = iota
	// SimplifiedDoubt rests on a construct that the model's net does not follow exactly.
	SimplifiedDoubt
	// ConditionDoubt rests on conditions of the counterexample that contradict each other.
	ConditionDoubt
)

func (k DoubtKind) String() string { return [...]string{"wording", "simplified", "condition"}[k] }

// Doubts has those of one rule, for the few models that have any.
type Doubts map[index.Model][]Doubt

// A doubtSource returns the doubts of one kind about a rule's outcomes. It should narrow
// the rule's sets of models down with [ModelSet] operations, and visit only what is left,
// so that its cost grows with the models in doubt and not with the collection.
type doubtSource func(ctx context.Context, r *Result) (Doubts, error)

// findDoubts asks each source, in the order in which doubts are shown.
// A waived or unchecked model has no doubt, as no verdict rests on its outcome.
func (a *auditor) findDoubts(ctx context.Context, r *Result) error {
	r.doubts = Doubts{}
	for _, source := range []doubtSource{a.wordingDoubts, a.simplifiedDoubts, a.readingDoubts} {
		found, err := source(ctx, r)
		if err != nil {
			return err
		}
		for model, doubts := range found {
			if outcome := r.Outcome(model); len(doubts) > 0 && outcome != Waived && outcome != Unchecked {
				r.doubts[model] = slices.Concat(r.doubts[model], doubts)
			}
		}
	}
	r.inDoubt = NewModelSet(a.index, maps.Keys(r.doubts))
	return nil
}

// InDoubt returns the models whose outcome has a doubt. One may be out of scope, if its place there is in doubt.
func (r *Result) InDoubt() ModelSet { return r.inDoubt }
