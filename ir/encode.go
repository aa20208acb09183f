package ir

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// The body of a version 1 plan. A number is an unsigned varint, a text is its
// length and its bytes, and [x] is a count and that many x.
//
//	body         [program]
//	program      source:text count:0|1 [column] [task] [instruction]
//	column       all:0|1 name:text
//	task         match label:text threshold:the bits of a float64, as a number
//	instruction  op predicate inner [register] [task+1] path:text start end

// The least bytes that an item takes. They bound a count by the bytes left.
const (
	minProgramSize     = 5 + minInstructionSize
	minColumnSize      = 2
	minTaskSize        = 3
	minInstructionSize = 8
)

type encoder struct{ out []byte }

func encodePrograms(programs []*Program) []byte {
	var e encoder
	encodeList(&e, programs, e.program)
	return e.out
}

func (e *encoder) program(p *Program) {
	e.text(p.Source)
	e.flag(p.Count)
	encodeList(e, p.Columns, func(c Column) {
		e.flag(c.All)
		e.text(c.Name)
	})
	encodeList(e, p.Tasks, func(t Task) {
		e.number(uint64(t.Match))
		e.text(t.Label)
		e.number(math.Float64bits(t.Threshold))
	})
	encodeList(e, p.Instructions, e.instruction)
}

func (e *encoder) instruction(in Instruction) {
	e.number(uint64(in.Op))
	e.number(uint64(in.Predicate))
	e.number(uint64(in.Inner))
	encodeList(e, in.Args, func(r Register) { e.number(uint64(r)) })
	encodeList(e, in.Tasks, func(id TaskID) { e.number(uint64(id - Wildcard)) })
	e.text(in.Path)
	e.number(uint64(in.Span.Start))
	e.number(uint64(in.Span.End))
}

func encodeList[T any](e *encoder, items []T, encode func(T)) {
	e.number(uint64(len(items)))
	for _, item := range items {
		encode(item)
	}
}

func (e *encoder) number(n uint64) { e.out = binary.AppendUvarint(e.out, n) }

func (e *encoder) text(s string) {
	e.number(uint64(len(s)))
	e.out = append(e.out, s...)
}

func (e *encoder) flag(set bool) {
	if set {
		e.number(1)
	} else {
		e.number(0)
	}
}

// A decoder yields zeros after its first error.
type decoder struct {
	body   []byte
	offset int
	err    error
}

func decodePrograms(body []byte) ([]*Program, error) {
	d := decoder{body: body}
	programs := decodeList(&d, minProgramSize, d.program)
	if d.err == nil && d.offset < len(body) {
		return nil, errors.New("bytes follow the last program")
	}
	return programs, d.err
}

// The calls in a composite literal run in the order written, which is that of the file.

func (d *decoder) program() *Program {
	return &Program{
		Source: d.text(),
		Count:  d.number(1) == 1,
		Columns: decodeList(d, minColumnSize, func() Column {
			return Column{All: d.number(1) == 1, Name: d.text()}
		}),
		Tasks: decodeList(d, minTaskSize, func() Task {
			return Task{Match: Match(d.small()), Label: d.text(), Threshold: math.Float64frombits(d.number(math.MaxUint64))}
		}),
		Instructions: decodeList(d, minInstructionSize, d.instruction),
	}
}

func (d *decoder) instruction() Instruction {
	return Instruction{
		Op:        Op(d.small()),
		Predicate: Predicate(d.small()),
		Inner:     Quantifier(d.small()),
		Args:      decodeList(d, 1, func() Register { return Register(d.position()) }),
		Tasks:     decodeList(d, 1, func() TaskID { return TaskID(d.position()) + Wildcard }),
		Path:      d.text(),
		Span:      Span{d.position(), d.position()},
	}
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
