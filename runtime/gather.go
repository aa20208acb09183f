package runtime

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// Estimates of the nanoseconds that each kind of test takes for a model.
const (
	cellCost   = 20
	taskCost   = 100
	searchCost = 50_000
)

// A cell is one bit of a model: a fact about two labels, or about one given
// twice. As a test it passes the models that have the labels and the bit.
type cell struct {
	fact index.Fact
	x, y uint32
}

func (*cell) cost() int    { return cellCost }
func (*cell) sweeps() bool { return false }

func (c *cell) run(w *worker, models []uint32, passed []uint8) error {
	c.read(w.graph.segment, models, passed)
	return nil
}

func (c *cell) read(segment *index.Segment, models []uint32, bits []uint8) {
	slotOffsets, labels := segment.Slots()
	factOffsets, words := segment.Facts(c.fact)
	for i, model := range models {
		slots := labels[slotOffsets[model]:slotOffsets[model+1]]
		row, at := rank(slots, c.x), rank(slots, c.y)
		if bits[i] = 0; max(row, at) == len(slots) || slots[row] != c.x || slots[at] != c.y {
			continue
		}
		if !c.fact.Unary() {
			at += row * index.Stride(len(slots))
		}
		bits[i] = uint8(words[int(factOffsets[model])+at>>6] >> (at & 63) & 1)
	}
}

// rank returns the number of slots before a label. Counting has no branch to
// mispredict, so the processor can fetch several models' slots at once.
func rank(slots []uint32, label uint32) (before int) {
	if len(slots) > 32 {
		before, _ = slices.BinarySearch(slots, label)
		return before
	}
	for _, slot := range slots {
		before += int((uint64(slot) - uint64(label)) >> 63)
	}
	return before
}

// A taskTest decides a fact about tasks of several labels.
type taskTest struct {
	fact index.Fact
	x, y []uint32
}

func (*taskTest) cost() int    { return taskCost }
func (*taskTest) sweeps() bool { return false }

func (t *taskTest) run(w *worker, models []uint32, passed []uint8) error {
	for i, model := range models {
		view := w.view(model)
		w.xs, w.ys = view.appendOccurring(w.xs[:0], t.x), view.appendOccurring(w.ys[:0], t.y)
		holds, err := w.decide(&view, t.fact, w.xs, w.ys)
		if err != nil {
			return err
		}
		passed[i] = flag(holds)
	}
	return nil
}

// A traceTest searches each model's net for a firing sequence that matches a pattern.
type traceTest struct {
	steps []nets.Step
	// open patterns have a wildcard. The others can match only their labels.
	open   bool
	labels []uint32
}

func (*traceTest) cost() int    { return searchCost }
func (*traceTest) sweeps() bool { return false }

func (t *traceTest) run(w *worker, models []uint32, passed []uint8) error {
	for i, model := range models {
		view := w.view(model)
		if passed[i] = 0; !t.open && t.lacksUnavoidable(&view) {
			continue
		}
		explorer, err := w.explore(model)
		if err != nil {
			return err
		}
		_, found, err := explorer.Executes(w.ctx, t.steps)
		if err != nil {
			return undecided(w.graph.segment.Model(int(model)), err)
		}
		passed[i] = flag(found)
	}
	return nil
}

// lacksUnavoidable reports whether every run has a label that the pattern does not.
func (t *traceTest) lacksUnavoidable(view *modelView) bool {
	unavoidable := view.bits(always)
	for slot, label := range view.slots {
		if _, inPattern := slices.BinarySearch(t.labels, label); !inPattern && unavoidable.has(slot) {
			return true
		}
	}
	return false
}

// explore returns an explorer of a model's net. The last one is kept, since a
// slot program asks about one model many times.
func (w *worker) explore(model uint32) (*nets.Explorer, error) {
	if w.explorer == nil || w.explored != model {
		net, err := w.graph.segment.Model(int(model)).Net()
		if err != nil {
			return nil, err
		}
		if net == nil {
			return nil, undecided(w.graph.segment.Model(int(model)), errNoNet)
		}
		w.explorer, w.explored = nets.NewExplorer(net, nets.Budget{}), model
	}
	return w.explorer, nil
}

var errNoNet = errors.New("its net is not stored")

// undecided names the model whose net could not be searched to the end.
func undecided(model index.Model, cause error) error {
	return fmt.Errorf("model %q cannot be decided: %w", model.Path(), cause)
}

func flag(set bool) uint8 {
	if set {
		return 1
	}
	return 0
}
