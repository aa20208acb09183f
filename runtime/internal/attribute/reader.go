package attribute

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
)

// A Kind is what the values of an attribute are read as.
type Kind uint8

// The kinds.
const (
	Text Kind = iota
	Numeric
	Date
)

func (k Kind) String() string { return [...]string{"text", "number", "date"}[k] }

// KindOf returns [Numeric] for a comparison with a bare number, and [Date] for one with an ISO date.
func KindOf(c *ir.Comparison) Kind {
	switch {
	case c.Numeric:
		return Numeric
	case c.Operator != ir.IsLike && isISODate(strings.TrimSpace(c.Value)):
		return Date
	}
	return Text
}

// A convention is one of the two ways to write the values of a kind.
type convention uint8

const (
	decimalPoint, dayFirst   convention = 0, 0
	decimalComma, monthFirst convention = 1, 1
)

// readings are what a value means under each convention.
type readings struct {
	number [2]Number
	valid  [2]bool
}

func (k Kind) readings(value string) (r readings) {
	value = strings.Map(narrow, value)
	for c := range convention(2) {
		switch {
		case k == Date:
			r.number[c], r.valid[c] = readDate(value, c)
		case k == Numeric && c == decimalComma && !strings.ContainsAny(value, ".,"):
			r.number[c], r.valid[c] = r.number[decimalPoint], r.valid[decimalPoint]
		case k == Numeric:
			r.number[c], r.valid[c] = readNumber(value, c)
		}
	}
	return r
}

// narrow turns the full-width digits and signs of East Asian keyboards into ASCII.
func narrow(r rune) rune {
	if '！' <= r && r <= '～' {
		return r - '！' + '!'
	}
	return r
}

// ambiguous holds for values such as 1,200 and 01/02/2026.
func (r readings) ambiguous() bool { return r.valid[0] && r.valid[1] && r.number[0] != r.number[1] }

// Fits reports whether a normalised value is of the kind under either convention.
func (k Kind) Fits(value string) bool {
	r := k.readings(value)
	return r.valid[0] || r.valid[1]
}

// A Reader reads the values of one attribute as numbers or as dates. The zero Reader reads none.
type Reader struct {
	kind Kind
	// used says, for each convention, whether the column has a value that fits it and not the other.
	used [2]bool
	// ReadsAll is set if every value of the column is sure to be read.
	ReadsAll bool
}

// Read returns the number that a normalised value stands for. That of a date is yyyymmdd.
// An ambiguous value is read only if the rest of the column keeps to one convention.
func (r Reader) Read(value string) (Number, bool) {
	readings := r.kind.readings(value)
	switch {
	case !readings.ambiguous() && readings.valid[0]:
		return readings.number[0], true
	case !readings.ambiguous():
		return readings.number[1], readings.valid[1]
	case r.used[0] && !r.used[1]:
		return readings.number[0], true
	case r.used[1] && !r.used[0]:
		return readings.number[1], true
	case r.kind == Date && !r.used[monthFirst] && strings.Count(value, ".") >= 2:
		return readings.number[dayFirst], true // those who write 01.02.2026 put the day first
	}
	return Number{}, false
}

// Columns are the attributes of an index. They remember the [Reader] of each, and are safe for concurrent use.
type Columns struct {
	Index *index.Index

	mu      sync.Mutex
	readers map[Use]Reader
}

// A Use is an attribute, named in any letter case, with what its values are read as.
type Use struct {
	Attribute string
	Kind      Kind
}

// Reader returns the reader of an attribute. The first call for it reads each distinct value of each segment.
func (columns *Columns) Reader(ctx context.Context, name string, kind Kind) (Reader, error) {
	if kind == Text {
		return Reader{ReadsAll: true}, nil
	}
	columns.mu.Lock()
	defer columns.mu.Unlock()
	if r, known := columns.readers[Use{name, kind}]; known {
		return r, nil
	}
	r := Reader{kind: kind}
	var anyAmbiguous, anyInvalid bool
	err := columns.eachValue(ctx, name, func(segment *index.Segment, column *index.Column, number int) {
		readings := kind.readings(column.Value(number))
		anyAmbiguous = anyAmbiguous || readings.ambiguous()
		anyInvalid = anyInvalid || !readings.valid[0] && !readings.valid[1]
		for c, valid := range readings.valid {
			if valid && !readings.valid[1-c] && !r.used[c] {
				r.used[c] = anyLive(segment, column.Posting(number))
			}
		}
	})
	if err != nil {
		return Reader{}, err
	}
	r.ReadsAll = !anyInvalid && (!anyAmbiguous || r.used[0] != r.used[1])
	if columns.readers == nil {
		columns.readers = map[Use]Reader{}
	}
	columns.readers[Use{name, kind}] = r
	return r, nil
}

func anyLive(segment *index.Segment, posting index.Posting) bool {
	for model := range posting.All() {
		if !segment.Deleted(int(model)) {
			return true
		}
	}
	return false
}

// eachValue visits the distinct values of an attribute in each segment, those of deleted models too.
func (columns *Columns) eachValue(ctx context.Context, name string, visit func(segment *index.Segment, column *index.Column, number int)) error {
	for _, segment := range columns.Index.Segments() {
		column, err := segment.Attribute(ctx, name)
		if err != nil {
			return err
		}
		for number := range column.Len() {
			if number%valuesBetweenChecks == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			visit(segment, column, number)
		}
	}
	return nil
}

// Count returns the number of models whose normalised value of an attribute is
// wanted, and the first of them by path. It looks only at the locations, if any are given.
func (columns *Columns) Count(ctx context.Context, name string, locations []string, wanted func(value string) bool) (count int, first index.Model, err error) {
	ranges := map[*index.Segment][]index.Range{}
	for _, segment := range columns.Index.Segments() {
		for _, location := range locations {
			ranges[segment] = slices.AppendSeq(ranges[segment], segment.Ranges(location))
		}
	}
	err = columns.eachValue(ctx, name, func(segment *index.Segment, column *index.Column, number int) {
		if !wanted(column.Value(number)) {
			return
		}
		posting := column.Posting(number)
		for listed := range posting.All() {
			at := int(listed)
			holdsModel := func(r index.Range) bool { return r.Start <= at && at < r.End }
			if segment.Deleted(at) || len(locations) > 0 && !slices.ContainsFunc(ranges[segment], holdsModel) {
				continue
			}
			if count++; count == 1 || segment.Model(at).Compare(first) < 0 {
				first = segment.Model(at)
			}
		}
	})
	return count, first, err
}
