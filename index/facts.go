package index

import (
	"context"
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/index/internal/table"
	"github.com/pqlc/pqlc/nets/facts"
)

// A Fact is a stored column: a flag for each label of a model, or a relation
// for each pair. Its String is the column's name.
type Fact = facts.Fact

// LookupFact finds a fact by the name of its column.
func LookupFact(name string) (Fact, bool) {
	if fact, found := facts.Lookup(name); found && !fact.Derived() {
		return fact, true
	}
	return 0, false
}

// Stores reports whether a fact is in the segment's files, and so needs no [Index.Prepare].
func (s *Segment) Stores(fact Fact) bool { return s.data.Stores(fact) }

// Transposed returns the models in which a fact holds for two labels, or for
// one given twice. Only frequent labels and pairs have such a posting.
func (s *Segment) Transposed(fact Fact, x, y uint32) (models Posting, ok bool) {
	return s.data.Transposed(fact, x, y)
}

// A Listing is the few models that have two labels, and says of each whether a fact holds there.
type Listing = segment.Listing

// Listed returns a fact about two different labels that are frequent, but
// share too few models to be [Segment.Transposed]. Formats 1 and 2 have no listings.
func (s *Segment) Listed(fact Fact, x, y uint32) (models Listing, ok bool) {
	return s.data.Listed(fact, x, y)
}

// Slots returns the labels of all models laid end to end. Those of model m are
// labels[offsets[m]:offsets[m+1]], in ascending order. The first call checks
// the whole column against its checksums.
func (s *Segment) Slots() (offsets []int32, labels []uint32) { return s.data.SlotColumn().All() }

// SlotsOf is [Segment.Slots] for a caller that reads only the given models, and checks no others.
func (s *Segment) SlotsOf(models []uint32) (offsets []int32, labels []uint32) {
	return s.data.SlotColumn().Some(models)
}

// ModelSlots returns the labels of one model in ascending order.
func (s *Segment) ModelSlots(model uint32) []uint32 { return s.data.Slots(int(model)) }

// Facts returns a fact for all models. That of model m is
// words[offsets[m]:offsets[m+1]]: a bit for each slot, or a matrix whose bit
// x*[Stride](n)+y relates slot x to slot y. The first call checks the whole
// column against its checksums.
func (s *Segment) Facts(fact Fact) (offsets []int32, words []uint64) { return s.column(fact).All() }

// FactsOf is [Segment.Facts] for a caller that reads only the given models, and checks no others.
func (s *Segment) FactsOf(fact Fact, models []uint32) (offsets []int32, words []uint64) {
	return s.column(fact).Some(models)
}

// ModelFact returns a fact for one model.
func (s *Segment) ModelFact(fact Fact, model uint32) []uint64 { return s.column(fact).At(int(model)) }

// Stride returns the bits from one matrix row to the next in a model of n
// labels: the least of 8, 16, 32 and the multiples of 64 that holds a row.
func Stride(n int) int { return segment.Stride(n) }

func (s *Segment) column(fact Fact) *table.List[uint64] {
	if !s.data.Stores(fact) {
		if err := s.derive(context.Background()); err != nil {
			panic(store.Failure{Err: err})
		}
	}
	return s.data.FactColumn(fact)
}

// derive computes, for all live models, the facts that the segment does not store.
func (s *Segment) derive(ctx context.Context) error {
	if s.derived.Load() {
		return nil
	}
	err := s.stored.VerifyOnce()
	if err == nil {
		err = s.data.Derive(ctx, s.stored.LiveModels, runtime.GOMAXPROCS(0))
	}
	if err == nil {
		s.derived.Store(true)
	}
	return err
}

// Prepare makes facts ready for reading. An index of an older format does not store
// those that came later, so Prepare computes them from its nets, once, and reports
// that this is slow. Any write, such as [Compact], stores them. Without Prepare the
// first read does this work, cannot be cancelled, and fails by way of [Index.Recover].
func (ix *Index) Prepare(ctx context.Context, needed ...Fact) (slow bool, err error) {
	if slices.ContainsFunc(needed, Fact.AboutRoles) {
		if err := ix.RequireProperties(); err != nil {
			return false, err
		}
	}
	if ix.snapshot.Version == segment.Version {
		return false, nil
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	for _, s := range ix.segments {
		if slices.ContainsFunc(needed, func(fact Fact) bool { return !s.data.Stores(fact) }) {
			if slow, err = true, s.derive(ctx); err != nil {
				break
			}
		}
	}
	return slow, err
}
