// This file gives a segment of an older format the facts that later ones added. They follow
// from the stored nets, so each model is analysed again, in memory, which takes
// about as long as indexing it did. The columns have the layout of stored ones,
// so queries and merges read both alike.

package segment

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"runtime/debug"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/pqlc/pqlc/nets"
)

// derivingMemory is far above the default, since the model may have been indexed under a larger budget.
const derivingMemory = 4 << 30

// Stores reports whether a fact is in the segment's files. If not, [Segment.Derive] must come before reading it.
func (s *Segment) Stores(fact Fact) bool { return fact < s.storedFacts }

// Derive computes, for the given models, the facts that the segment does not store.
// It does each model once. Meanwhile those that are done may be read.
func (s *Segment) Derive(ctx context.Context, models iter.Seq[int], jobs int) error {
	if int(s.storedFacts) == FactCount {
		return nil
	}
	select {
	case s.deriving <- struct{}{}:
		defer func() { <-s.deriving }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if s.derived == nil {
		s.relations.allocateFacts(s.storedFacts)
		s.derived = make([]bool, s.Len())
	}
	var wanted []int
	for model := range models {
		if !s.derived[model] && s.IsQueryable(model) {
			wanted = append(wanted, model)
		}
	}
	var next atomic.Int64
	var fault atomic.Value
	workers, ctx := errgroup.WithContext(ctx)
	for range min(jobs, len(wanted)) {
		workers.Go(func() (err error) {
			defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
			defer keepFault(&fault)
			for i := int(next.Add(1)) - 1; i < len(wanted) && err == nil; i = int(next.Add(1)) - 1 {
				err = s.derive(ctx, wanted[i])
			}
			return err
		})
	}
	err := workers.Wait()
	if fault.Load() != nil {
		panic(fault.Load())
	}
	return err
}

func (s *Segment) derive(ctx context.Context, model int) error {
	net, err := s.DecodeNet(model)
	if err != nil {
		return err
	}
	var analysis nets.Analysis
	if net != nil {
		analysis = nets.Analyze(ctx, net, nets.Budget{Memory: derivingMemory})
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	sameLabel := func(text string, label uint32) bool { return text == s.Label(label) }
	switch {
	case net == nil:
		err = errors.New("its net is not stored")
	case analysis.Relations == nil:
		err = errors.New(analysis.Reason)
	case !slices.EqualFunc(analysis.Relations.Labels, s.Slots(model), sameLabel):
		err = errors.New("its stored net has other labels")
	}
	if err != nil {
		return fmt.Errorf("cannot work out the order of the tasks in %q: %w; index its file again, or remove it", s.Path(model), err)
	}
	var row Row
	row.SetRelations(analysis.Relations)
	for fact := s.storedFacts; int(fact) < FactCount; fact++ {
		copy(s.relations.facts[fact].At(model), row.facts[fact])
	}
	s.derived[model] = true
	return nil
}
