package scan

import (
	"context"
	"runtime/debug"
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/kernel"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/stored"
)

// BlockModels is the most models in one call of a test. It keeps their slot registers, 4 KB each, in the first-level cache.
const BlockModels = 512

// A Worker is one thread of a pass, as its test sees it.
type Worker struct {
	Context context.Context
	Segment *index.Segment
	Inputs  []register.Set
	Scratch

	scanner *Scanner
	// help is built once, so that starting a goroutine allocates nothing.
	help    func()
	failure error
	models  []uint32
	passed  [BlockModels]uint8
}

// Scratch is memory that a test may use as it likes.
type Scratch struct {
	Decider stored.Decider
	Block   stored.Block
	// Search has not started at the start of a pass.
	Search stored.Search
	// Xs and Ys are for the slots of two tasks.
	Xs, Ys stored.Slots
	// Registers is for a slot program, and the others for the matrices that it derives.
	Registers, Transposed []uint64
	Matrices              kernel.Matrices
}

func newWorker(s *Scanner) *Worker {
	w := &Worker{scanner: s, models: make([]uint32, 0, BlockModels)}
	w.help = func() {
		defer s.pass.helpers.Done()
		w.work()
	}
	return w
}

// Afford returns a refusal if a thread may not hold so many bytes.
func (w *Worker) Afford(bytes int) error { return w.scanner.refusal(bytes) }

// View returns the stored facts of a model.
func (w *Worker) View(model uint32) stored.View { return stored.Of(w.Segment, model) }

func (w *Worker) work() {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer w.scanner.options.Index.Recover(&w.failure)
	p := &w.scanner.pass
	length := len(p.list) + len(p.words)
	for !p.failed.Load() {
		start := int(p.taken.Add(int64(p.chunk))) - p.chunk
		if start >= length {
			return
		}
		end := min(start+p.chunk, length)
		switch w.failure = w.Context.Err(); {
		case w.failure != nil:
		case p.sweep:
			w.failure = w.sweepWords(p, start, end)
		case p.words != nil:
			w.failure = w.testWords(p, start, end)
		default:
			w.failure = w.testList(p.test, p.list[start:end])
		}
		if w.failure != nil {
			p.failed.Store(true)
		}
	}
}

func (w *Worker) testList(t Test, list []uint32) error {
	for block := range slices.Chunk(list, BlockModels) {
		if err := t.Run(w, block, w.passed[:len(block)]); err != nil {
			return err
		}
		for i := range block {
			block[i] |= uint32(w.passed[i]) - 1 // rejected, unless it passed
		}
	}
	return nil
}

// testWords tests the models in a range of the bitmap's words, as many words at a time as fit in a block.
func (w *Worker) testWords(p *pass, start, end int) error {
	for start < end {
		first, block := start, w.models[:0]
		for ; start < end && len(block) <= BlockModels-64; start++ {
			block = kernel.AppendBits(block, p.words[start], uint32(64*start))
		}
		passed := w.passed[:len(block)]
		if err := p.test.Run(w, block, passed); err != nil {
			return err
		}
		kernel.KeepBits(p.words[first:start], passed)
	}
	return nil
}

// sweepWords tests every model in a range of the bitmap's words, set or not.
func (w *Worker) sweepWords(p *pass, start, end int) error {
	for ; start < end; start += BlockModels / 64 {
		words := p.words[start:min(start+BlockModels/64, end)]
		block := w.models[:min(64*len(words), w.Segment.Len()-64*start)]
		kernel.Iota(block, uint32(64*start))
		if err := p.test.Run(w, block, w.passed[:len(block)]); err != nil {
			return err
		}
		kernel.MaskBits(words, w.passed[:])
	}
	return nil
}
