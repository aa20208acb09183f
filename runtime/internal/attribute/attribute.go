// Package attribute finds the models whose attribute passes a comparison.
//
// A segment keeps the distinct values of an attribute in order, each with a
// posting. So a comparison is made once for each value and not for each model,
// and = and < on text need only a binary search. Where few values pass, or few
// fail, their postings are the answer. Otherwise each candidate's value is looked
// up among those that passed, which takes about a nanosecond.
package attribute

import (
	"context"
	"strings"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// A Condition is a comparison, ready to be put to values.
type Condition struct {
	ir.Comparison
	columns *Columns
	kind    Kind
	// The comparison's value is one of these.
	text   string
	number Number
	like   func(string) bool
}

// Compile prepares a valid comparison. It fails on a pattern that is too long.
func (columns *Columns) Compile(comparison *ir.Comparison) (c Condition, err error) {
	c.Comparison, c.columns, c.kind = *comparison, columns, KindOf(comparison)
	switch {
	case c.Operator == ir.IsLike:
		c.like, err = index.CompileLike(c.Value)
	case c.kind == Numeric:
		c.number, _ = ParseNumber(c.Value)
	case c.kind == Date:
		c.number, _ = readDate(strings.TrimSpace(c.Value), dayFirst)
	default:
		c.text = nets.Normalize(c.Value)
	}
	return c, err
}

// Holds reports whether one model passes a comparison.
func (columns *Columns) Holds(ctx context.Context, comparison *ir.Comparison, model index.Model) (bool, error) {
	c, err := columns.Compile(comparison)
	if err != nil {
		return false, err
	}
	reader, err := columns.Reader(ctx, c.Attribute, c.kind)
	value, _ := model.Attribute(c.Attribute)
	return err == nil && c.passes(reader, nets.Normalize(value)), err
}

// passes takes a normalised value.
func (c *Condition) passes(reader Reader, value string) bool {
	if c.Operator == ir.IsLike {
		return c.like(value)
	}
	if c.kind == Text {
		return c.accepts(strings.Compare(value, c.text))
	}
	number, ok := reader.Read(value)
	return ok && c.accepts(number.Compare(c.number))
}

// accepts reports whether a value passes that is less than (-1), equal to (0) or greater than (1) the comparison's.
func (c *Condition) accepts(order int) bool {
	switch c.Operator {
	case ir.Equal:
		return order == 0
	case ir.NotEqual:
		return order != 0
	case ir.Less:
		return order < 0
	case ir.LessOrEqual:
		return order <= 0
	case ir.Greater:
		return order > 0
	}
	return order >= 0
}

// A Selection is the models of one segment that pass a condition: those that
// pass Test, or without one those in any of Postings. Negated turns that round.
type Selection struct {
	Postings []index.Posting
	Test     *Test
	Negated  bool
	// Bytes is the memory that Test holds.
	Bytes int
}

// maxPostings is the most postings whose union beats a look-up for each model.
const maxPostings = 16

// Select finds the models of a segment that pass. It may append to postings.
func (c *Condition) Select(ctx context.Context, segment *index.Segment, postings []index.Posting) (Selection, error) {
	column, err := segment.Attribute(ctx, c.Attribute)
	if err != nil {
		return Selection{}, err
	}
	// A missing value has no posting. So if it passes, the selection lists the values that fail, and is negated.
	s := Selection{Postings: postings, Negated: c.kind == Text && c.passes(Reader{}, "")}
	if c.text != "" && (c.Operator == ir.Equal || c.Operator == ir.NotEqual) {
		if number, found := column.Find(c.text); found {
			s.Postings = append(s.Postings, column.Posting(number))
		}
		return s, nil
	}
	listed, err := c.passing(ctx, column)
	if err != nil {
		return s, err
	}
	if s.Negated {
		listed.FlipRange(0, uint(column.Len()))
	}
	if listed.Count() > maxPostings {
		s.Test, s.Bytes = &Test{column, listed}, listed.BinaryStorageSize()
		return s, nil
	}
	for number := range listed.EachSet() {
		s.Postings = append(s.Postings, column.Posting(int(number)))
	}
	return s, nil
}

// valuesBetweenChecks keeps even long patterns to milliseconds between two looks at the context.
const valuesBetweenChecks = 64

// passing returns the numbers of the column's values that pass.
func (c *Condition) passing(ctx context.Context, column *index.Column) (*bitset.BitSet, error) {
	passing := bitset.New(uint(column.Len()))
	if c.Operator != ir.IsLike && c.kind == Text {
		before, found := column.Find(c.text)
		upTo := before + int(scan.Passed(found))
		for i, part := range [...][2]int{{0, before}, {before, upTo}, {upTo, column.Len()}} {
			if c.accepts(i - 1) {
				passing.FlipRange(uint(part[0]), uint(part[1]))
			}
		}
		return passing, nil
	}
	reader, err := c.columns.Reader(ctx, c.Attribute, c.kind)
	if err != nil {
		return nil, err
	}
	for number := range column.Len() {
		if number%valuesBetweenChecks == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		passing.SetTo(uint(number), c.passes(reader, column.Value(number)))
	}
	return passing, nil
}

// A Test passes the models that have one of some values.
type Test struct {
	column *index.Column
	Values *bitset.BitSet
}

// Cost implements [scan.Test].
func (*Test) Cost() int { return 2 }

// Sweeps implements [scan.Test].
func (*Test) Sweeps() bool { return true }

// Run implements [scan.Test].
func (t *Test) Run(_ *scan.Worker, models []uint32, passed []uint8) error {
	codes := t.column.Codes()
	for i, model := range models {
		// The code of a missing value is zero, which wraps to a number that no set has.
		passed[i] = scan.Passed(t.Values.Test(uint(codes[model] - 1)))
	}
	return nil
}
