package direct

import (
	"runtime/debug"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
	"github.com/pqlc/pqlc/runtime/internal/table"
)

// A shape is what a query makes of its models. The register of a computed column is its place in computed.
type shape struct {
	ir.Program
	query    *Query
	computed []computed
}

// computed is a condition, or else a set.
type computed struct {
	narrow func(*Models)
	labels labelsFunc
	listed []*Task
	set    *Set
}

func (q *Query) shape() *shape {
	if q.table == nil {
		q.table = &shape{query: q}
	}
	return q.table
}

// A Column is an item after SELECT, GROUP BY or ORDER BY.
type Column struct{ key ir.SortKey }

// Attribute is the column of an attribute.
func Attribute(name string) Column { return Column{ir.SortKey{Column: ir.Column{Name: name}}} }

// Attributes is *.
func Attributes() Column { return Column{ir.SortKey{Column: ir.Column{All: true}}} }

// Count is COUNT(*).
func Count() Column { return Column{ir.SortKey{Column: ir.Column{Kind: ir.CountColumn}}} }

// Condition is the column that is true for the models that a function keeps.
func (q *Query) Condition(narrow func(*Models)) Column {
	return q.shape().add(ir.ConditionColumn, computed{narrow: narrow})
}

// Labels is the column of a set: some of each model's own labels, and those of
// the listed tasks that are in the set. Without a function it is GetTasks().
func (q *Query) Labels(own func(*Block) Slots, set *Set, listed ...*Task) Column {
	return q.shape().add(ir.SetColumn, computed{labels: own, listed: listed, set: set})
}

func (s *shape) add(kind ir.ColumnKind, c computed) Column {
	s.computed = append(s.computed, c)
	return Column{ir.SortKey{Column: ir.Column{Kind: kind, Register: ir.Register(len(s.computed) - 1)}}}
}

// As returns the column under a heading.
func (c Column) As(heading string) Column {
	c.key.Column.As = heading
	return c
}

// AsNumber returns the key that sorts an attribute by its value as a number.
func (c Column) AsNumber() Column {
	c.key.Numeric = true
	return c
}

// Descending returns the key that sorts the other way round.
func (c Column) Descending() Column {
	c.key.Descending = true
	return c
}

// Select gives the columns of [Query.Rows].
func (q *Query) Select(columns ...Column) {
	for _, c := range columns {
		q.shape().Columns = append(q.shape().Columns, c.key.Column)
	}
}

// GroupBy makes a row of each group of models.
func (q *Query) GroupBy(keys ...Column) {
	for _, c := range keys {
		q.shape().GroupBy = append(q.shape().GroupBy, c.key.Column)
	}
}

// OrderBy sorts the rows.
func (q *Query) OrderBy(keys ...Column) {
	for _, c := range keys {
		q.shape().OrderBy = append(q.shape().OrderBy, c.key)
	}
}

// Limit keeps the first rows.
func (q *Query) Limit(rows uint) { q.shape().Limit = new(int(rows)) }

// Rows returns the headings and then the rows, as text. A comma and a space part the labels of a set.
func (q *Query) Rows() (rows [][]string, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer q.index.Recover(&err)
	t, err := q.shape().build()
	if err != nil {
		return nil, err
	}
	rows = make([][]string, 1+t.Len())
	for i, c := range t.Selected {
		rows[0] = append(rows[0], c.Heading())
		for position := range t.Len() {
			rows[1+position] = append(rows[1+position], string(t.Append(nil, position, i)))
		}
	}
	return rows, nil
}

func (q *Query) pathsOfRows() ([]string, error) {
	q.table.ResolveHeadings()
	q.table.Columns = nil // only the keys need to be computed
	t, err := q.table.build()
	if err != nil {
		return nil, err
	}
	var paths []string
	for position := range t.Len() {
		paths = append(paths, t.Model(position).Path())
	}
	return paths, nil
}

func (s *shape) build() (*table.Table, error) {
	q := s.query
	s.Tasks = q.written
	s.ResolveHeadings()
	if _, err := s.CheckColumns(); err != nil {
		return nil, err
	}
	source := table.Source{Index: q.index, Program: &s.Program, Evaluator: s, Memory: q.options.Memory}
	if err := q.ask(func(m *Models) { source.Models = append(source.Models, m.bitmap()) }); err != nil {
		return nil, err
	}
	source.Tasks = q.resolved
	return table.Build(q.ctx, source)
}

// IsAllLabels implements [table.Evaluator].
func (s *shape) IsAllLabels(r ir.Register) bool { return s.computed[r].labels == nil }

// Condition implements [table.Evaluator].
func (s *shape) Condition(r ir.Register, segment *index.Segment, among *roaring.Bitmap) (holds *roaring.Bitmap, err error) {
	err = s.query.visit(segment, func(m *Models) {
		m.set, m.started = register.Bitmap(table.Dense(among, segment)), true
		s.computed[r].narrow(m)
		holds = m.bitmap()
	})
	return holds, err
}

// Set implements [table.Evaluator].
func (s *shape) Set(r ir.Register, segment *index.Segment, among *roaring.Bitmap, visit table.SetVisitor) error {
	return s.query.visit(segment, func(m *Models) {
		c := &s.computed[r]
		reader := &setReader{listed: c.listed, visit: visit}
		reader.sweep, _ = m.run.try(c.labels, nil)
		for _, t := range c.listed {
			reader.members = append(reader.members, c.set.read(m.run, t))
		}
		m.set = m.run.Keep(m.run.Candidates(register.Bitmap(table.Dense(among, segment))), reader)
	})
}

// A setReader is a test that passes no model, and is run for what it tells visit.
type setReader struct {
	*sweep
	listed  []*Task
	members []*member
	visit   table.SetVisitor
}

func (*setReader) Sweeps() bool { return false }

func (t *setReader) Run(w *scan.Worker, models []uint32, passed []uint8) error {
	clear(passed)
	var literals []ir.TaskID
	return t.each(w, models, func(result []uint64, models []uint32, width int) (err error) {
		for i := 0; i < len(models) && err == nil; i++ {
			literals = literals[:0]
			for k, member := range t.members {
				if member.models.Contains(models[i]) {
					literals = append(literals, t.listed[k].id)
				}
			}
			err = t.visit(models[i], result[i*width:][:width], literals)
		}
		return err
	})
}
