// Package table shapes the models of an answer into rows: it computes columns,
// groups, sorts and cuts off.
//
// It works on small integers, not on text. Within a segment the values of a
// column are numbered (see [vector]), so a group is a counter under a number.
// Across segments only the distinct values are compared, to rank them, and rows
// are then sorted by counting. So the cost is linear in the models, or in their
// labels for a set, plus a merge of the distinct values where there are several segments.
package table

import (
	"cmp"
	"context"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/budget"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// A Source is an answer, and the means to learn more about its models.
type Source struct {
	Index *index.Index
	// Program gives the columns, the keys, the limit and the tasks. Its registers matter only to the Evaluator.
	Program *ir.Program
	Tasks   []task.Task
	// Models has the answer's models in each of the index's segments.
	Models []*roaring.Bitmap
	Evaluator
	// Memory is the most bytes that the table may hold.
	Memory int64
}

// An Evaluator computes the registers of columns for some models of a segment.
type Evaluator interface {
	// Condition returns those of the models that are in the register.
	Condition(r ir.Register, segment *index.Segment, among *roaring.Bitmap) (*roaring.Bitmap, error)
	// Set calls visit, from any goroutine, with the set of each model.
	Set(r ir.Register, segment *index.Segment, among *roaring.Bitmap, visit SetVisitor) error
	// IsAllLabels reports whether a set is GetTasks(), which is stored as it is.
	IsAllLabels(r ir.Register) bool
}

// Dense returns models as a bitmap with a word for every 64 of their segment.
func Dense(models *roaring.Bitmap, segment *index.Segment) *bitset.BitSet {
	dense := bitset.New(uint(segment.Len()))
	models.WriteDenseTo(dense.Words())
	return dense
}

// A SetVisitor is given one model's set: a bit for each of its slots, and literal tasks.
type SetVisitor = func(model uint32, slots []uint64, literals []ir.TaskID) error

// A Table is rows of models, or of groups of models.
type Table struct {
	// Selected are the columns, with * spelled out.
	Selected []ir.Column
	segments []*index.Segment
	// places holds the model of each row, or the first model of its group.
	places []place
	// order lists the rows as they are to be shown. It is nil if that is all of them as they stand.
	order []uint32
	// counts, and the codes of keys, have an entry for each row of a grouped table.
	counts []uint32
	// columns has the keys of the groups first. computed has the sets and conditions among them.
	columns  []*column
	computed map[ir.Register]*column
}

type place struct{ segment, model uint32 }

// A column is the values of one attribute, set or condition.
type column struct {
	ir.Column
	// vectors has one for each segment.
	vectors []vector
	// codes holds each row's value, if the rows are grouped by this column.
	codes []uint32
}

// inOrder reports whether the codes of the column's values are their ranks.
func (c *column) inOrder() bool { return len(c.vectors) == 1 && c.vectors[0].ordered() }

// A builder makes one table.
type builder struct {
	*Table
	Source
	ctx   context.Context
	ticks int
	meter budget.Meter
}

// Build shapes an answer as its program says.
func Build(ctx context.Context, source Source) (*Table, error) {
	b := &builder{Table: &Table{segments: source.Index.Segments(), computed: map[ir.Register]*column{}}, Source: source, ctx: ctx}
	b.meter = budget.Meter{Context: ctx, Stage: "its table", Limit: source.Memory}
	stages := []func() error{b.spellOut, b.list, b.sort, b.compute}
	if b.Program.Grouped() {
		stages = []func() error{b.spellOut, b.group, b.sort}
	}
	for _, stage := range stages {
		if err := cmp.Or(stage(), b.meter.Err(), ctx.Err()); err != nil {
			return nil, err
		}
	}
	return b.Table, nil
}

// reserve fails if so many more bytes are beyond the limit on memory.
func (b *builder) reserve(bytes int) error {
	b.meter.Charge(bytes)
	return b.meter.Err()
}

// cancelled is cheap enough to ask at every step of a loop. Once it has said
// yes, the loop may leave anything behind, since Build then fails.
func (b *builder) cancelled() bool {
	const stepsBetweenChecks = 1 << 12
	if b.ticks++; b.ticks < stepsBetweenChecks {
		return false
	}
	if b.ctx.Err() != nil {
		return true
	}
	b.ticks = 0
	return false
}

// list makes a row of each model, or of as many as LIMIT is known to keep, in path order.
func (b *builder) list() error {
	rows := b.modelCount()
	if limit := b.Program.Limit; limit != nil && len(b.Program.OrderBy) == 0 {
		rows = min(rows, *limit)
	}
	if err := b.reserve(8 * rows); err != nil {
		return err
	}
	b.places = make([]place, 0, rows)
	rests := make([]roaring.IntPeekable, len(b.Models))
	for i, models := range b.Models {
		rests[i] = models.Iterator()
	}
	for len(b.places) < rows && !b.cancelled() {
		least, found := place{}, false
		for i, rest := range rests {
			if !rest.HasNext() {
				continue
			}
			if next := (place{uint32(i), rest.PeekNext()}); !found || b.model(next).Compare(b.model(least)) < 0 {
				least, found = next, true
			}
		}
		rests[least.segment].Next()
		b.places = append(b.places, least)
	}
	return nil
}

func (b *builder) modelCount() (count int) {
	for _, models := range b.Models {
		count += int(models.GetCardinality())
	}
	return count
}

// compute evaluates the selected sets and conditions, for the rows that are left.
func (b *builder) compute() error {
	if b.Len() < b.modelCount() {
		b.Models = make([]*roaring.Bitmap, len(b.segments))
		for i := range b.Models {
			b.Models[i] = roaring.New()
		}
		for position := range b.Len() {
			at := b.places[b.row(position)]
			b.Models[at.segment].Add(at.model)
		}
	}
	for _, c := range b.Program.Columns {
		if c.Kind == ir.AttributeColumn {
			continue // a model is asked for it when it is printed
		}
		if _, err := b.evaluate(c); err != nil {
			return err
		}
	}
	return nil
}

// evaluate computes a column for b.Models, unless that has been done.
func (b *builder) evaluate(of ir.Column) (*column, error) {
	if c := b.find(of); c != nil {
		return c, nil
	}
	c := &column{Column: of, vectors: make([]vector, len(b.segments))}
	for i, segment := range b.segments {
		var err error
		if c.vectors[i], err = b.vector(of, segment, b.Models[i]); err != nil {
			return nil, err
		}
	}
	b.columns = append(b.columns, c)
	if of.Kind != ir.AttributeColumn {
		b.computed[of.Register] = c
	}
	return c, nil
}

// find returns the values of a set, a condition, or an attribute that is a key. It is nil for any other column.
func (t *Table) find(of ir.Column) *column {
	if of.Kind == ir.SetColumn || of.Kind == ir.ConditionColumn {
		return t.computed[of.Register]
	}
	for _, c := range t.columns {
		if c.SameValue(of) {
			return c
		}
	}
	return nil
}
