package compare

import (
	"bytes"
	"cmp"
	"context"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/text/unicode/norm"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// A Collection is the models at or below one location of an index.
type Collection struct {
	Index    *index.Index
	Location string
	// IsFile says that the models were read from one file, so that their paths have no folders.
	IsFile bool
}

// A Pair is the two versions of a model. One of them may be nil.
type Pair struct {
	// Path is what both paths have after their collections' locations. Where those are files, it is the whole path.
	Path     string
	Old, New *index.Model
}

// Match pairs the models of two collections by their paths, in that order.
func Match(old, new Collection) []Pair {
	var pairs []Pair
	known := map[string]int{}
	for model := range old.Index.Models(old.Location) {
		path := old.relative(model)
		known[path], pairs = len(pairs), append(pairs, Pair{Path: path, Old: &model})
	}
	for model := range new.Index.Models(new.Location) {
		path := new.relative(model)
		if at, found := known[path]; found && pairs[at].New == nil {
			pairs[at].New = &model
		} else {
			pairs = append(pairs, Pair{Path: path, New: &model})
		}
	}
	for i, pair := range pairs {
		if !strings.HasPrefix(pair.Path, "/") {
			pairs[i].Path = cmp.Or(pair.New, pair.Old).Path()
		}
	}
	slices.SortStableFunc(pairs, func(a, b Pair) int { return strings.Compare(a.Path, b.Path) })
	return pairs
}

// relative is in NFC, as a checkout on macOS may spell the same name otherwise.
func (c Collection) relative(m index.Model) string {
	return strings.TrimPrefix(norm.NFC.String(m.Path()), strings.TrimSuffix(norm.NFC.String(c.Location), "/"))
}

// A Status is what has become of a model.
type Status uint8

// The statuses.
const (
	Unchanged Status = iota
	Added
	Removed
	// Changed models have other traces, another verdict, or another outcome of a rule.
	Changed
	// Undecided models have the same labels and relations, but a budget ran out on their traces.
	Undecided
	// Unchecked models can be queried in neither version.
	Unchecked
)

func (s Status) String() string {
	return [...]string{"unchanged", "added", "removed", "changed", "undecided", "unchecked"}[s]
}

// A Result is the comparison of one pair.
type Result struct {
	Pair
	Status Status
	// Verdict says how that has changed, or why the model is unchecked. It may be empty.
	Verdict string
	// Difference is nil unless both versions have a run.
	*Difference
	// Rules are filled in by [AddRules].
	Rules []RuleChange
}

// IsFinding reports whether the model has changed, or may have.
func (r Result) IsFinding() bool { return r.Status != Unchanged && r.Status != Unchecked }

// Limits are those of each pair.
type Limits struct {
	Budget nets.Budget
	// Time is zero for no limit.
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
			if err = ctx.Err(); err == nil {
				results[i], err = pair.compare(ctx, limits)
			}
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
		r.Difference, err = p.difference(ctx, limits)
		if r.Verdict = p.verdictChange(); err == nil && (r.Differs() || r.Verdict != "") {
			r.Status = Changed
		} else if err == nil && !r.Same {
			r.Status = Undecided
		}
	default:
		r.Status, r.Verdict = Changed, p.verdictChange()
		if r.Verdict == "" {
			r.Status, r.Verdict = Unchecked, "it is "+describeVerdict(*p.New)+": "+p.New.Reason()
		}
	}
	return r, err
}

func (p Pair) difference(ctx context.Context, limits Limits) (*Difference, error) {
	old, errOld := Stored(*p.Old)
	new, errNew := Stored(*p.New)
	if err := cmp.Or(errOld, errNew); err != nil {
		return nil, err
	}
	d, err := compareModels(ctx, old, new, limits)
	return &d, err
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
