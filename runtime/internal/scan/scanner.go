// Package scan applies a test to each of a set of models: it is how the
// runtime learns what no stored posting holds.
//
// The models are tested in blocks that fit the first-level cache, by as many
// threads as the work pays for. The cost is the number of candidates times that
// of the test, and a scanner that has run once allocates nothing.
package scan

import (
	"cmp"
	"context"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/budget"
	"github.com/pqlc/pqlc/runtime/internal/register"
)

// A Test decides something about a block of models at a time. It must not change, as threads share it.
type Test interface {
	// Cost estimates the nanoseconds that a model takes.
	Cost() int
	// Sweeps reports whether the test cannot fail, and is so much faster on
	// consecutive models that it pays to ask it about more than the candidates.
	Sweeps() bool
	// Run sets passed[i] to one if models[i] passes, and to zero if not. The models ascend.
	Run(w *Worker, models []uint32, passed []uint8) error
}

// Estimates of the nanoseconds that each kind of test takes for a model.
const (
	// CellCost is for reading one bit of a model that is not in the cache.
	CellCost = 20
	// BoundCost is for judging tasks of several labels by the stored facts.
	BoundCost = 100
	// SearchCost is for judging a pattern or a count, and searching the few nets that this leaves open.
	SearchCost = 500
)

// IsCostly reports whether what takes so many nanoseconds in a segment of so
// many models is worth the exact set of those that are still undecided.
func IsCostly(work, models int) bool { return work > max(models/16, 1000) }

// Passed is what [Test.Run] writes for a model.
func Passed(passes bool) uint8 {
	if passes {
		return 1
	}
	return 0
}

// Options say which models a scanner ranges over, and with what means.
type Options struct {
	Index *index.Index
	// Threads is the most goroutines that a pass uses. Zero means one for each processor.
	Threads int
	// Unsound adds the unsound models that are bounded and have a run.
	Unsound bool
	// Memory is the most bytes that the sets of a run, and the registers of a thread, may each take.
	Memory int64
}

// A Scanner is the scratch state of one run over one segment at a time. It
// serves one goroutine, and its zero value is ready for [Scanner.Start].
type Scanner struct {
	// Pool makes and combines the segment's sets of models.
	register.Pool
	Context context.Context
	Segment *index.Segment
	// Err is the first failure. Once it is set, no result means anything.
	Err error

	options   Options
	steps     uint
	scope     bitset.BitSet
	scopeSize int
	labelled  bitset.BitSet
	pass      pass
	workers   []*Worker
}

// Start turns the scanner to a segment.
func (s *Scanner) Start(ctx context.Context, options Options, segment *index.Segment) {
	s.Context, s.Segment, s.options, s.steps = ctx, segment, options, 0
	scope, size := segment.Scope(options.Unsound)
	s.scope.SetBitsetFrom(scope)
	s.scopeSize = size
	s.Resize(segment.Len())
}

// Finish lets go of the segment, and returns the first failure since [Scanner.Start].
func (s *Scanner) Finish() error {
	for _, w := range s.workers {
		w.Context, w.Segment, w.Inputs = nil, nil, nil
		w.Decider.Forget()
		w.Block.Forget()
	}
	s.Trim()
	err := s.Err
	s.Context, s.Segment, s.Err, s.options, s.scope, s.labelled = nil, nil, nil, Options{}, bitset.BitSet{}, bitset.BitSet{}
	return err
}

// Check sets Err if the context has ended or the sets hold too much memory. Call it at least every few milliseconds.
func (s *Scanner) Check() {
	if s.Err == nil {
		s.Err = cmp.Or(s.Context.Err(), s.refusal(s.Held()))
	}
}

// checkInterval is the number of steps between two checks of the context and the memory.
const checkInterval = 16

// Proceeds counts a step, such as reading an operand, and reports whether the run may go on.
func (s *Scanner) Proceeds() bool {
	if s.steps++; s.steps%checkInterval == 0 {
		s.Check()
	}
	return s.Err == nil
}

func (s *Scanner) refusal(bytes int) error {
	if int64(bytes) <= s.options.Memory {
		return nil
	}
	return budget.Refusal("running it", s.options.Memory)
}

// Scope returns a view of the models that the query ranges over.
func (s *Scanner) Scope() register.Set { return register.Bitmap(&s.scope) }

// Labelled returns a view of the models that have a slot.
func (s *Scanner) Labelled() register.Set {
	s.labelled.SetBitsetFrom(s.Segment.Labelled())
	return register.Bitmap(&s.labelled)
}

// Count returns the number of a set's models that are in scope.
func (s *Scanner) Count(models register.Set) int {
	if s.whole() {
		return models.CountIn(nil, s.scopeSize)
	}
	return models.CountIn(&s.scope, s.scopeSize)
}

// CountAndRelease is [Scanner.Count] for a set that it consumes.
func (s *Scanner) CountAndRelease(models register.Set) int {
	count := s.Count(models)
	s.Release(models)
	return count
}

// whole reports whether every model of the segment is in scope.
func (s *Scanner) whole() bool { return s.scopeSize == s.Segment.Len() }

// CountAndPosting consumes a set, and is [Scanner.Count] of its intersection with
// a posting or its complement. It does not make that set if the first is a bitmap.
func (s *Scanner) CountAndPosting(models register.Set, posting *index.Posting, complemented bool) int {
	if !s.whole() {
		models = s.And(models, s.Scope())
	}
	return s.Pool.CountAndPosting(models, posting, complemented, s.Segment.Len())
}

// Candidates consumes a set and returns its models in scope, in the form that [Scanner.Keep] takes.
func (s *Scanner) Candidates(models register.Set) register.Set {
	if models.Sparse() && s.whole() {
		return s.Own(models)
	}
	return s.Own(s.Thin(s.And(models, s.Scope())))
}
