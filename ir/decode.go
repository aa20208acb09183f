package ir

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// The least bytes that an item takes, in any version. They bound a count by the bytes left.
const (
	minProgramSize     = 5 + minInstructionSize
	minColumnSize      = 2
	minTaskSize        = 3
	minInstructionSize = 8
)

// A decoder yields zeros after its first error.
type decoder struct {
	version uint32
	body    []byte
	offset  int
	err     error
}

func decodePrograms(version uint32, body []byte) ([]*Program, error) {
	d := decoder{version: version, body: body}
	programs := decodeList(&d, minProgramSize, d.program)
	if d.err == nil && d.offset < len(body) {
		return nil, errors.New("bytes follow the last program")
	}
	return programs, d.err
}

// The calls in a composite literal run in the order written, which is that of the file.

func (d *decoder) program() *Program {
	p := &Program{
		Source:       d.text(),
		Count:        d.flag(),
		Columns:      decodeList(d, minColumnSize, d.column),
		Tasks:        decodeList(d, minTaskSize, d.task),
		Instructions: decodeList(d, minInstructionSize, d.instruction),
	}
	if d.version == 1 {
		return p
	}
	p.GroupBy = decodeList(d, minColumnSize, d.column)
	p.OrderBy = decodeList(d, minColumnSize, func() SortKey {
		return SortKey{Column: d.column(), Descending: d.flag(), Numeric: d.flag()}
	})
	p.Limit = decodeOptional(d, func() int { return int(d.number(math.MaxInt)) })
	p.Parameters = decodeList(d, 2, d.text)
	p.Rule = decodeOptional(d, d.rule)
	p.Insert = decodeOptional(d, func() Insert {
		step := func() Step { return Step{Task: d.taskID(), Gap: Gap(d.small())} }
		return Insert{Scope: d.register(), Pattern: decodeList(d, 2, step)}
	})
	return p
}

func (d *decoder) column() Column {
	c := Column{All: d.flag(), Name: d.text()}
	if d.version > 1 {
		c.Kind, c.Register, c.As = ColumnKind(d.small()), d.register(), d.text()
	}
	return c
}

func (d *decoder) task() Task {
	t := d.alternative()
	if d.version > 1 {
		t.Property = Property(d.text())
		rest := decodeList(d, minTaskSize, d.alternative)
		for i := len(rest) - 1; i >= 0; i-- {
			rest[i].Or, t.Or = t.Or, &rest[i]
		}
	}
	return t
}

func (d *decoder) alternative() Task {
	return Task{Match: Match(d.small()), Label: d.text(), Threshold: math.Float64frombits(d.number(math.MaxUint64))}
}

func (d *decoder) instruction() Instruction {
	in := Instruction{
		Op:        Op(d.small()),
		Predicate: Predicate(d.small()),
		Inner:     Quantifier(d.small()),
		Args:      decodeList(d, 1, d.register),
		Tasks:     decodeList(d, 1, d.taskID),
		Path:      d.text(),
		Span:      d.span(),
	}
	if d.version > 1 {
		in.Times = d.position()
		in.Comparison = decodeOptional(d, func() Comparison {
			return Comparison{Attribute: d.text(), Operator: Operator(d.small()), Value: d.text(), Numeric: d.flag()}
		})
	}
	return in
}

func (d *decoder) rule() Rule {
	return Rule{
		Name:            d.text(),
		Severity:        Severity(d.small()),
		Line:            int(d.position()),
		Scope:           d.register(),
		Requirement:     d.register(),
		Applicable:      d.register(),
		Tasks:           decodeList(d, 1, d.taskID),
		Span:            d.span(),
		RequirementSpan: d.span(),
	}
}

func (d *decoder) flag() bool         { return d.number(1) == 1 }
func (d *decoder) register() Register { return Register(d.position()) }
func (d *decoder) span() Span         { return Span{d.position(), d.position()} }

func (d *decoder) taskID() TaskID {
	if d.version == 1 {
		return TaskID(d.position()) + Wildcard
	}
	return TaskID(d.position()) + AnyEventExcept
}

func decodeOptional[T any](d *decoder, decode func() T) *T {
	if !d.flag() {
		return nil
	}
	return new(decode())
}

func decodeList[T any](d *decoder, minItemSize int, decode func() T) []T {
	n := d.count(minItemSize)
	if n == 0 {
		return nil
	}
	items := make([]T, n)
	for i := 0; i < n && d.err == nil; i++ {
		items[i] = decode()
	}
	return items
}

func (d *decoder) number(limit uint64) uint64 {
	if d.err != nil {
		return 0
	}
	n, size := binary.Uvarint(d.body[d.offset:])
	if size <= 0 || n > limit {
		d.err = fmt.Errorf("bad number at byte %d", headerSize+d.offset)
		return 0
	}
	d.offset += size
	return n
}

func (d *decoder) small() uint8    { return uint8(d.number(math.MaxUint8)) }
func (d *decoder) position() int32 { return int32(d.number(math.MaxInt32)) }

func (d *decoder) count(minItemSize int) int {
	at := d.offset
	n := int(d.position())
	if n > (len(d.body)-d.offset)/minItemSize {
		d.err = fmt.Errorf("the count at byte %d is larger than the rest of the plan", headerSize+at)
		return 0
	}
	return n
}

func (d *decoder) text() string {
	n := d.count(1)
	d.offset += n
	return string(d.body[d.offset-n : d.offset])
}
