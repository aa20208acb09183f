package compare

import (
	"bytes"
	"cmp"
	"context"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// A Status is what has become of a model.
type Status uint8

// The statuses.
const (
	Unchanged Status = iota
	Added
	Removed
	// Changed models have other traces, another verdict, or another outcome of a rule.
	Changed
	// Undecided models may have changed. Either a budget ran out on their traces, or their
	// file was edited and neither version can be queried.
	Undecided
	// Unchecked models can be queried in neither version, and their file is not known to have changed.
	Unchecked
	// Renamed models have another path, and have not changed otherwise.
	Renamed
)

func (s Status) String() string {
	return [...]string{"unchanged", "added", "removed", "changed", "undecided", "unchecked", "renamed"}[s]
}

// A Result is the comparison of one pair.
type Result struct {
	Pair
	Status Status
	// Verdict says how the soundness verdict has changed, or why the versions cannot be compared. It may be empty.
	Verdict string
	// Difference is nil unless both versions have a run.
	*Difference
	// Details describe the changed conditions and roles. They do not affect the status.
	Details []string
	// Rules are filled in by [AddRules].
	Rules []RuleChange
}

// IsFinding reports whether the model has changed, or may have.
func (r Result) IsFinding() bool {
	return r.Status != Unchanged && r.Status != Unchecked && r.Status != Renamed
}

// IsListed reports whether there is anything to tell a reader of the model.
func (r Result) IsListed() bool { return r.Status != Unchanged || len(r.Details) > 0 }

// pairWork lets the search for traces take a few seconds. The changed relations are
// known before it starts, and should not wait long.
const pairWork = nets.DefaultWork / 20

// Limits are those of each pair.
type Limits struct {
	// Memory is for each net. Zero means the default of an analysis.
	Memory int64
	// Time replaces the fixed amount of work, unless it is zero.
	Time time.Duration
	// Jobs is the number of pairs to compare at once. Zero means one for each processor.
	Jobs int
}

// Pairs compares each of the pairs of two collections.
func Pairs(ctx context.Context, old, new Collection, pairs []Pair, limits Limits) ([]Result, error) {
	results := make([]Result, len(pairs))
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(cmp.Or(limits.Jobs, runtime.GOMAXPROCS(0)))
	for i, pair := range pairs {
		workers.Go(func() (err error) {
			defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
			defer old.Index.Recover(&err)
			defer new.Index.Recover(&err)
			if ctx.Err() != nil {
				return ctx.Err()
			}
			results[i], err = pair.compare(ctx, limits)
			return err
		})
	}
	return results, workers.Wait()
}

func (p Pair) compare(ctx context.Context, limits Limits) (r Result, err error) {
	r.Pair = p
	switch {
	case p.Old == nil:
		r.Status = Added
	case p.New == nil:
		r.Status = Removed
	case p.Old.Verdict() == p.New.Verdict() && haveOneNet(*p.Old, *p.New):
		r.Difference = &Difference{Same: true}
	case p.Old.Queryable() && p.New.Queryable():
		if err := r.findDifference(ctx, limits); err != nil {
			return r, err
		}
		r.Verdict = p.verdictChange()
		if r.Differs() || r.Verdict != "" {
			r.Status = Changed
		} else if !r.Same {
			r.Status = Undecided
		}
	case p.verdictChange() != "":
		r.Status, r.Verdict = Changed, p.verdictChange()
	case p.isEdited():
		r.Status, r.Verdict = Undecided, "its file has changed, and it is still "+describeVerdict(*p.New)+": "+p.New.Reason()
	default:
		r.Status, r.Verdict = Unchecked, "it is "+describeVerdict(*p.New)+": "+p.New.Reason()
	}
	if r.Status == Unchanged && p.OldPath != "" {
		r.Status = Renamed
	}
	return r, nil
}

// isEdited reports whether the two versions are known to come from files with different content.
func (p Pair) isEdited() bool {
	old, isOldKnown := p.Old.Digest()
	new, isNewKnown := p.New.Digest()
	return isOldKnown && isNewKnown && old != new
}

func (r *Result) findDifference(ctx context.Context, limits Limits) error {
	old, errOld := Stored(*r.Old)
	new, errNew := Stored(*r.New)
	if err := cmp.Or(errOld, errNew); err != nil {
		return err
	}
	r.Details = append(changedConditions(old.Net.Diagram, new.Net.Diagram), changedRoles(*r.Old, *r.New, new.Relations)...)
	budget := nets.Budget{Memory: limits.Memory}
	if limits.Time == 0 {
		budget.Work = pairWork
	}
	d, err := compareModels(ctx, old, new, budget, limits.Time)
	r.Difference = &d
	return err
}

func (p Pair) verdictChange() string {
	was, is := describeVerdict(*p.Old), describeVerdict(*p.New)
	switch {
	case was == is:
		return ""
	case p.New.Verdict() == nets.Sound:
		return "it was " + was + ", and is now sound"
	}
	return "it was " + was + ", and is now " + is + ": " + p.New.Reason()
}

func describeVerdict(m index.Model) string {
	if m.Verdict() == nets.Unsound && !m.Queryable() {
		return "unsound and left out of all queries"
	}
	return m.Verdict().String()
}

// haveOneNet reports whether two models are stored as the same net, as most are in two versions of a collection.
func haveOneNet(old, new index.Model) bool {
	a, x := old.Segment()
	b, y := new.Segment()
	if net := a.EncodedNet(x); len(net) == 0 || !bytes.Equal(net, b.EncodedNet(y)) {
		return false
	}
	return slices.EqualFunc(a.ModelSlots(uint32(x)), b.ModelSlots(uint32(y)), func(i, j uint32) bool { return a.Label(i) == b.Label(j) })
}
