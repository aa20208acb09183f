package segment

import (
	"cmp"
	"context"
	"sort"
	"strings"
	"sync"

	"github.com/pqlc/pqlc/index/internal/table"
)

// A Column is the distinct values of an attribute or a property in one segment,
// each with a posting. Values are normalised as labels are, numbered in byte
// order, and never empty.
type Column struct {
	table *values
	// start and end are the column's items in the table.
	start, end int
	models     int

	once  sync.Once
	codes []uint32
}

// Len returns the number of values.
func (c *Column) Len() int { return c.end - c.start }

// Value returns a value, which points into the segment.
func (c *Column) Value(number int) string { return c.table.text.Items.At(c.start + number) }

// Find returns the number of a normalised value, or else the number that it would have.
func (c *Column) Find(value string) (number int, found bool) {
	number = c.table.text.Items.Search(c.start, c.end, value) - c.start
	return number, number < c.Len() && c.Value(number) == value
}

// Posting returns the models that have a value of an attribute. For a property
// it returns the slots that have it, as positions among those of all models.
func (c *Column) Posting(number int) Posting {
	if list := c.table.lists.Items.At(c.start + number); len(list) > 0 {
		return listPosting(list)
	}
	return bitmapPosting(c.table.bitmaps.Items.At(c.start + number))
}

// PostingOf returns the posting of a normalised value, which is empty if the column lacks it.
func (c *Column) PostingOf(value string) Posting {
	if number, found := c.Find(value); found {
		return c.Posting(number)
	}
	return Posting{}
}

// Codes returns, for each model, the number of its value of an attribute plus
// one, or zero if it has none. It is computed once, and must not be changed.
func (c *Column) Codes() []uint32 {
	c.once.Do(func() {
		codes, models := make([]uint32, c.models), []uint32(nil)
		for number := range c.Len() {
			posting := c.Posting(number)
			models = posting.AppendTo(models[:0])
			for _, model := range models {
				codes[model] = uint32(number + 1)
			}
		}
		c.codes = codes
	})
	if c.codes == nil {
		panic(table.BlockError{}) // as the first caller did
	}
	return c.codes
}

// A field names a column: an attribute by its folded name, or a property.
type field struct {
	kind fieldKind
	name string
}

type fieldKind uint8

const (
	attributeField fieldKind = iota
	propertyField
)

func (f field) compare(other field) int {
	return cmp.Or(cmp.Compare(f.kind, other.kind), strings.Compare(f.name, other.name))
}

// unstored reports whether a folded name is that of a standard attribute that
// differs for nearly every model. Its column would double the room that it takes.
func unstored(name string) bool { return name == "PATH" || name == "ID" || name == "NAME" }

// StoresAttribute reports whether an attribute's column is stored, and has a value.
func (s *Segment) StoresAttribute(name string) bool {
	return s.column(field{attributeField, FoldName(name)}, nil).Len() > 0
}

// AttributeColumn returns the column of an attribute, named in any letter case.
// One that is not stored takes a pass over all models, which the context can end.
func (s *Segment) AttributeColumn(ctx context.Context, name string) (*Column, error) {
	f := field{attributeField, FoldName(name)}
	if s.version > 1 && !unstored(f.name) {
		return s.column(f, nil), nil
	}
	c := s.column(f, func(b *columnBuilder) {
		b.cancel = ctx.Done()
		for model := 0; model < s.Len() && !b.stopped(); model++ {
			value, _ := s.Attribute(model, name)
			b.add(value, model)
		}
	})
	return c, ctx.Err()
}

// PropertyColumn returns the column of a property. Those of Interruptible,
// Unqueryable and Wording have labels as their values, and models in their postings.
func (s *Segment) PropertyColumn(property Property) *Column {
	f := field{propertyField, property.String()}
	if s.version > 1 || property != Unqueryable {
		return s.column(f, nil)
	}
	return s.column(f, func(b *columnBuilder) {
		for model := range s.Len() {
			for tag := range s.Tags(model) {
				b.add(tag.Value, model)
			}
		}
	})
}

// column returns a stored column, or with fill one that is built in memory, or nil if that is cancelled.
// It keeps those that have values, so that unknown names take no room.
func (s *Segment) column(f field, fill func(*columnBuilder)) *Column {
	s.columnsMu.Lock()
	c := s.columns[f]
	s.columnsMu.Unlock()
	if c != nil { // not held while building, so that no other query waits
		return c
	}
	c = &Column{table: &s.values, models: s.Len()}
	if fill != nil {
		var b columnBuilder
		fill(&b)
		c.table = newValues()
		c.table.append(f, &b)
		if b.cancelled {
			return nil
		}
	}
	fieldAt := func(row int) field { return field{fieldKind(c.table.kind.At(row)), c.table.name.At(row)} }
	if row, found := sort.Find(c.table.kind.Len(), func(row int) int { return f.compare(fieldAt(row)) }); found {
		c.start, c.end = c.table.text.Range(row)
	}
	if c.Len() > 0 || f.kind == propertyField {
		s.columnsMu.Lock()
		defer s.columnsMu.Unlock()
		s.columns[f] = c
	}
	return c
}
