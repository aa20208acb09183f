package scan

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pqlc/pqlc/runtime/internal/kernel"
	"github.com/pqlc/pqlc/runtime/internal/register"
)

const (
	// chunkWork is about the nanoseconds of work that a thread takes on at a time.
	chunkWork = 25_000
	// parallelWork is the least nanoseconds of work that pays for waking another thread.
	parallelWork = 50_000
	// sweepSpeedup is how much less a model costs in a sweep than on its own.
	sweepSpeedup = 4
	// rejected marks the models of a list that failed, until the list is closed up.
	rejected = ^uint32(0)
)

// A pass applies a test to a set of models in place. Each thread takes the
// next chunk of the set until none is left.
type pass struct {
	test Test
	// Exactly one of list and words is set. A chunk is so many of its elements.
	list  []uint32
	words []uint64
	chunk int
	// sweep says to test every model, and not only those of words.
	sweep bool

	taken   atomic.Int64
	failed  atomic.Bool
	helpers sync.WaitGroup
}

// Keep consumes a result of [Scanner.Candidates], and returns its models that
// pass a test. The test finds the inputs in [Worker.Inputs].
func (s *Scanner) Keep(models register.Set, t Test, inputs ...register.Set) register.Set {
	if s.Err != nil || models.KnownEmpty() {
		return models
	}
	p := &s.pass
	p.test = t
	p.list, p.words, _ = models.Stored()
	p.taken.Store(0)
	p.failed.Store(false)

	count := len(p.list) + kernel.CountAnd(p.words, p.words)
	p.sweep = p.words != nil && t.Sweeps() && count*sweepSpeedup >= s.Segment.Len()
	p.chunk = max(1, chunkWork/t.Cost())
	if p.words != nil {
		p.chunk = max(1, p.chunk*len(p.words)/max(count, 1))
	}
	threads := 1
	if work := count * t.Cost(); work >= parallelWork {
		threads = min(cmp.Or(s.options.Threads, runtime.GOMAXPROCS(0)), count, 1+work/parallelWork)
	}
	s.runWorkers(threads, inputs)

	p.test = nil
	if p.words != nil {
		return models
	}
	return models.Truncate(len(slices.DeleteFunc(p.list, func(model uint32) bool { return model == rejected })))
}

func (s *Scanner) runWorkers(threads int, inputs []register.Set) {
	for len(s.workers) < threads {
		s.workers = append(s.workers, newWorker(s))
	}
	for _, w := range s.workers[:threads] {
		w.Context, w.Segment, w.Inputs = s.Context, s.Segment, inputs
	}
	s.pass.helpers.Add(threads - 1)
	for _, w := range s.workers[1:threads] {
		go w.help()
	}
	s.workers[0].work()
	s.pass.helpers.Wait()
	for _, w := range s.workers[:threads] {
		s.Err, w.failure = cmp.Or(s.Err, w.failure), nil
		w.Search.Start(nil)
	}
}
