package bind

import (
	"context"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/scan"
	"github.com/pqlc/pqlc/runtime/internal/slots"
)

// Column binds the register of a column for some models of one segment. For a
// condition, the graph selects those in which it holds. For a set, running the
// graph calls visit with the set of each: a bit for each slot, and literal tasks.
func Column(ctx context.Context, q *Query, segment *index.Segment, r ir.Register, among *bitset.BitSet,
	visit func(model uint32, slots []uint64, literals []ir.TaskID) error,
) (graph.Graph, error) {
	b := newBinder(ctx, q, Plain)
	defer b.release()
	b.start(segment)
	root := b.Bitmap(among.Words(), int(among.Count()))
	if b.instruction(r).Op.IsSet() {
		set := b.setOf(r)
		program, inputs := b.slotProgram(set.slots)
		reader := &setReader{program: program, firstMember: len(inputs), visit: visit}
		for _, m := range set.members {
			reader.members, inputs = append(reader.members, m.task), append(inputs, m.in)
		}
		root = b.Filter(root, reader, inputs...)
	} else {
		root = b.And(root, b.modelsOf(r))
	}
	if !b.allowed() {
		return graph.Graph{}, b.meter.Err()
	}
	return b.Graph(root), nil
}

// A setReader is a test that passes no model, and is run for what it tells visit.
type setReader struct {
	program *slots.Program
	// The worker's inputs, from firstMember on, are the models whose sets have each of members.
	members     []ir.TaskID
	firstMember int
	visit       func(model uint32, slots []uint64, literals []ir.TaskID) error
}

func (t *setReader) Cost() int  { return t.program.Cost() + scan.CellCost*(1+len(t.members)) }
func (*setReader) Sweeps() bool { return false }

func (t *setReader) Run(w *scan.Worker, models []uint32, passed []uint8) error {
	clear(passed)
	var literals []ir.TaskID
	return t.program.Visit(w, models, func(model uint32, slots []uint64) error {
		literals = literals[:0]
		for i, task := range t.members {
			if w.Inputs[t.firstMember+i].Contains(model) {
				literals = append(literals, task)
			}
		}
		return t.visit(model, slots, literals)
	})
}
