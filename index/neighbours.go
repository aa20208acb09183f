package index

// The nearest models are found from the postings of one model's labels, which
// tell how many labels each other model shares with it. Models are then scored
// in falling order of that number, and only while the bound that it sets on
// their score can still reach the ranking. The cost is one pass over those
// postings, and the matrices of the few models that come close.

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"math"
	"runtime/debug"
	"slices"

	"github.com/pqlc/pqlc/index/internal/profile"
	"github.com/pqlc/pqlc/nets"
)

// A Neighbour is a model that behaves like another.
type Neighbour struct {
	Model Model
	// Score is above 0, and is 1 for equal labels with equal order and co-occurrence.
	Score float64
	// Shared counts the labels that both models have.
	Shared int
}

// NeighbourOptions adjust [Index.Neighbours].
type NeighbourOptions struct {
	// Top is the most models to return. Zero means ten.
	Top int
	// Unsound takes in the unsound models that have a run.
	Unsound bool
	// Except is the path of a model to leave out, such as the one that is asked about.
	Except string
}

// Neighbours returns the models that behave most like the one with the given
// relations: the best first, and equal ones in path order. A model that shares
// no label with it is no neighbour.
func (ix *Index) Neighbours(ctx context.Context, to *nets.Relations, options NeighbourOptions) (_ []Neighbour, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	if to == nil || len(to.PairFacts) == 0 {
		return nil, errors.New("the model's relations are missing; nets.Analyze finds them")
	}
	r := ranking{NeighbourOptions: options, labels: to.Labels, profile: profile.Profile{
		Labels: len(to.Labels), Stride: 64 * len(to.Occurs),
		Follows: to.PairFacts[nets.Follows], Requires: to.Matrices[nets.Requires], Always: to.Always,
	}}
	if r.Top <= 0 {
		r.Top = 10
	}
	r.follows, _ = LookupFact(nets.Follows.String())
	r.always, _ = LookupFact("always")
	if _, err := ix.Prepare(ctx, r.follows); err != nil {
		return nil, err
	}
	for _, s := range ix.segments {
		if err := r.search(ctx, s); err != nil {
			return nil, err
		}
	}
	return r.best, nil
}

// A ranking gathers the nearest models to one.
type ranking struct {
	NeighbourOptions
	labels          []string
	profile         profile.Profile
	follows, always Fact

	best []Neighbour
	// threshold is a score that Top models have reached, or zero.
	threshold float64

	// wanted has those of the labels that the present segment has, in rising order.
	wanted []numberedLabel
	shared []profile.Shared
}

type numberedLabel struct {
	number   uint32
	position int
}

// manyShared stands for itself and every higher count of shared labels.
const manyShared = math.MaxUint8

func (r *ranking) search(ctx context.Context, s *Segment) error {
	counts, err := r.countShared(ctx, s)
	if err != nil {
		return err
	}
	scope, _ := s.Scope(r.Unsound)
	for count := min(len(r.wanted), manyShared); count > 0; count-- {
		most := count
		if count == manyShared {
			most = len(r.wanted)
		}
		if profile.Bound(len(r.labels), most, most) < r.threshold {
			break
		}
		for model := 0; ; model++ {
			skipped := bytes.IndexByte(counts[model:], byte(count))
			if skipped < 0 {
				break
			}
			model += skipped
			if scope[model/64]>>(model%64)&1 != 0 {
				if err := r.consider(ctx, s, uint32(model), most); err != nil {
					return err
				}
			}
		}
		r.trim()
	}
	return nil
}

// countShared returns for each model of the segment how many of the labels it has.
func (r *ranking) countShared(ctx context.Context, s *Segment) ([]uint8, error) {
	counts := make([]uint8, s.Len())
	var models []uint32
	r.wanted = r.wanted[:0]
	for position, label := range r.labels {
		number, found := s.FindLabel(label)
		if !found {
			continue
		}
		r.wanted = append(r.wanted, numberedLabel{number, position})
		posting := s.Posting(number)
		models = posting.AppendTo(models[:0])
		for _, model := range models {
			if counts[model] < manyShared {
				counts[model]++
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return counts, nil
}

// consider scores a model that shares at most so many labels, unless that is too few.
func (r *ranking) consider(ctx context.Context, s *Segment, model uint32, most int) error {
	slots := s.ModelSlots(model)
	if profile.Bound(len(r.labels), len(slots), min(most, len(slots))) < r.threshold {
		return nil
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	r.shared = r.shared[:0]
	slot := 0
	for _, label := range r.wanted {
		for slot < len(slots) && slots[slot] < label.number {
			slot++
		}
		if slot < len(slots) && slots[slot] == label.number {
			r.shared = append(r.shared, profile.Shared{A: label.position, B: slot})
		}
	}
	other := profile.Profile{
		Labels: len(slots), Stride: Stride(len(slots)),
		Follows: s.ModelFact(r.follows, model), Requires: s.ModelFact(Fact(nets.Requires), model), Always: s.ModelFact(r.always, model),
	}
	score, err := profile.Score(ctx, &r.profile, &other, r.shared)
	if m := s.Model(int(model)); err == nil && score >= r.threshold && m.path() != r.Except {
		r.best = append(r.best, Neighbour{m, score, len(r.shared)})
		if len(r.best)/2 >= r.Top {
			r.trim()
		}
	}
	return err
}

// trim sorts the models found so far, and keeps the best.
func (r *ranking) trim() {
	slices.SortFunc(r.best, func(a, b Neighbour) int {
		if a.Score != b.Score {
			return cmp.Compare(b.Score, a.Score)
		}
		return a.Model.Compare(b.Model)
	})
	if len(r.best) >= r.Top {
		r.best, r.threshold = r.best[:r.Top], r.best[r.Top-1].Score
	}
}
