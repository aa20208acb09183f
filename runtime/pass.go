package runtime

import (
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/kernel"
	"github.com/pqlc/pqlc/runtime/internal/register"
)

// A test decides something that no stored bitmap holds, for a block of models at a time.
type test interface {
	// cost estimates the nanoseconds that a model takes.
	cost() int
	// sweeps reports whether the test cannot fail, and is so much faster on
	// consecutive models that it pays to ask it about more than the candidates.
	sweeps() bool
	// run sets passed[i] to one if models[i] passes, and to zero if not.
	run(w *worker, models []uint32, passed []uint8) error
}

const (
	// blockModels keeps a block's slot registers, 4 KB each, in the first-level cache.
	blockModels = 512
	// claimWork is about the nanoseconds of work that a thread takes on at a time.
	claimWork = 25_000
	// parallelWork is the least nanoseconds of work that pays for waking another thread.
	parallelWork = 50_000
	// sweepSpeedup is how much less a model costs in a sweep than on its own.
	sweepSpeedup = 4
	// rejected marks the models of a list that failed, until the list is closed up.
	rejected = ^uint32(0)
)

// A pass applies a test to a set of models in place. Threads claim parts of
// the set until none is left.
type pass struct {
	test   test
	inputs []register.Set
	// Exactly one of list and words is set. A claim is so many of its elements.
	list    []uint32
	words   []uint64
	claim   int
	sweep   bool
	claimed atomic.Int64
	failed  atomic.Bool
	helpers sync.WaitGroup
}

// A worker is the scratch state of one thread of a pass.
type worker struct {
	*machine
	// help is built once, so that starting a goroutine allocates nothing.
	help    func()
	failure error

	models []uint32
	passed [blockModels]uint8
	// registers, xs and ys are for slot programs and for tasks of several labels.
	registers []uint64
	xs, ys    []int

	explorer *nets.Explorer
	explored uint32
}

// keepPassing consumes a plain set with a buffer of its own, and returns its models that pass.
func (m *machine) keepPassing(models register.Set, t test, inputs []register.Set) register.Set {
	p := &m.pass
	p.test, p.inputs = t, inputs
	p.list, p.words, _ = models.Stored()
	p.claimed.Store(0)
	p.failed.Store(false)

	count := len(p.list) + kernel.CountAnd(p.words, p.words)
	p.sweep = p.words != nil && t.sweeps() && count*sweepSpeedup >= m.graph.segment.Len()
	p.claim = max(1, claimWork/t.cost())
	if p.words != nil {
		p.claim = max(1, p.claim*len(p.words)/max(count, 1))
	}
	threads := 1
	if work := count * t.cost(); work >= parallelWork {
		threads = min(m.plan.options.threads(), count, 1+work/parallelWork)
	}
	m.runWorkers(threads)

	p.test, p.inputs = nil, nil
	if p.words != nil {
		return models
	}
	return models.Truncate(len(slices.DeleteFunc(p.list, func(model uint32) bool { return model == rejected })))
}

func (m *machine) runWorkers(threads int) {
	for len(m.workers) < threads {
		w := &worker{machine: m, models: make([]uint32, 0, blockModels)}
		w.help = func() {
			defer m.pass.helpers.Done()
			w.work()
		}
		m.workers = append(m.workers, w)
	}
	m.pass.helpers.Add(threads - 1)
	for _, w := range m.workers[1:threads] {
		go w.help()
	}
	m.workers[0].work()
	m.pass.helpers.Wait()
	for _, w := range m.workers[:threads] {
		if m.err == nil {
			m.err = w.failure
		}
		w.failure = nil
	}
}

func (w *worker) work() {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer w.plan.index.Recover(&w.failure)
	p := &w.pass
	length := len(p.list) + len(p.words)
	for !p.failed.Load() {
		start := int(p.claimed.Add(int64(p.claim))) - p.claim
		if start >= length {
			return
		}
		end := min(start+p.claim, length)
		switch w.failure = w.ctx.Err(); {
		case w.failure != nil:
		case p.sweep:
			w.failure = w.sweepWords(start, end)
		case p.words != nil:
			w.failure = w.testWords(start, end)
		default:
			w.failure = w.testList(p.list[start:end])
		}
		if w.failure != nil {
			p.failed.Store(true)
		}
	}
}

func (w *worker) testList(list []uint32) error {
	for block := range slices.Chunk(list, blockModels) {
		if err := w.pass.test.run(w, block, w.passed[:len(block)]); err != nil {
			return err
		}
		for i := range block {
			block[i] |= uint32(w.passed[i]) - 1 // rejected, unless it passed
		}
	}
	return nil
}

// testWords tests the models in a range of the bitmap's words, as many words at a time as fit in a block.
func (w *worker) testWords(start, end int) error {
	words := w.pass.words
	for start < end {
		first, block := start, w.models[:0]
		for ; start < end && len(block) <= blockModels-64; start++ {
			block = kernel.AppendBits(block, words[start], uint32(64*start))
		}
		passed := w.passed[:len(block)]
		if err := w.pass.test.run(w, block, passed); err != nil {
			return err
		}
		kernel.KeepBits(words[first:start], passed)
	}
	return nil
}

// sweepWords tests every model in a range of the bitmap's words, set or not.
func (w *worker) sweepWords(start, end int) error {
	for ; start < end; start += blockModels / 64 {
		words := w.pass.words[start:min(start+blockModels/64, end)]
		block := w.models[:min(64*len(words), w.graph.segment.Len()-64*start)]
		kernel.Iota(block, uint32(64*start))
		if err := w.pass.test.run(w, block, w.passed[:len(block)]); err != nil {
			return err
		}
		kernel.MaskBits(words, w.passed[:])
	}
	return nil
}
