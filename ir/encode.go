package ir

import (
	"encoding/binary"
	"math"
	"slices"
)

// The body of a version 2 plan. A number is an unsigned varint, a text is its
// length and its bytes, [x] is a count and that many x, and x? is 0, or 1 and
// an x. Version 1 lacks what follows each ";", and has task+1 for task+4.
//
//	body         [program]
//	program      source:text count:0|1 [column] [task] [instruction];
//	             [column] [key] limit? [parameter:text] rule? insert?
//	column       all:0|1 name:text; kind register as:text
//	key          column descending:0|1 numeric:0|1
//	task         alternative; property:text [alternative]
//	alternative  match label:text threshold:the bits of a float64, as a number
//	instruction  op predicate inner [register] [task+4] path:text span; times comparison?
//	comparison   attribute:text operator value:text numeric:0|1
//	rule         name:text severity line scope requirement applicable [task+4] span span
//	insert       scope [task+4 gap]
//	span         start end

type encoder struct{ out []byte }

func encodePrograms(programs []*Program) []byte {
	var e encoder
	encodeList(&e, programs, e.program)
	return e.out
}

func (e *encoder) program(p *Program) {
	e.text(p.Source)
	e.flag(p.Count)
	encodeList(e, p.Columns, e.column)
	encodeList(e, p.Tasks, e.task)
	encodeList(e, p.Instructions, e.instruction)
	encodeList(e, p.GroupBy, e.column)
	encodeList(e, p.OrderBy, func(k SortKey) {
		e.column(k.Column)
		e.flag(k.Descending)
		e.flag(k.Numeric)
	})
	encodeOptional(e, p.Limit, func(limit int) { e.number(uint64(limit)) })
	encodeList(e, p.Parameters, e.text)
	encodeOptional(e, p.Rule, e.rule)
	encodeOptional(e, p.Insert, func(insert Insert) {
		e.register(insert.Scope)
		encodeList(e, insert.Pattern, func(s Step) {
			e.taskID(s.Task)
			e.number(uint64(s.Gap))
		})
	})
}

func (e *encoder) column(c Column) {
	e.flag(c.All)
	e.text(c.Name)
	e.number(uint64(c.Kind))
	e.register(c.Register)
	e.text(c.As)
}

func (e *encoder) task(t Task) {
	e.alternative(t)
	e.text(string(t.Property))
	encodeList(e, slices.Collect(t.Alternatives())[1:], e.alternative)
}

func (e *encoder) alternative(t Task) {
	e.number(uint64(t.Match))
	e.text(t.Label)
	e.number(math.Float64bits(t.Threshold))
}

func (e *encoder) instruction(in Instruction) {
	e.number(uint64(in.Op))
	e.number(uint64(in.Predicate))
	e.number(uint64(in.Inner))
	encodeList(e, in.Args, e.register)
	encodeList(e, in.Tasks, e.taskID)
	e.text(in.Path)
	e.span(in.Span)
	e.number(uint64(in.Times))
	encodeOptional(e, in.Comparison, func(c Comparison) {
		e.text(c.Attribute)
		e.number(uint64(c.Operator))
		e.text(c.Value)
		e.flag(c.Numeric)
	})
}

func (e *encoder) rule(r Rule) {
	e.text(r.Name)
	e.number(uint64(r.Severity))
	e.number(uint64(r.Line))
	e.register(r.Scope)
	e.register(r.Requirement)
	e.register(r.Applicable)
	encodeList(e, r.Tasks, e.taskID)
	e.span(r.Span)
	e.span(r.RequirementSpan)
}

func (e *encoder) register(r Register) { e.number(uint64(r)) }
func (e *encoder) taskID(id TaskID)    { e.number(uint64(id - AnyEventExcept)) }

func (e *encoder) span(s Span) {
	e.number(uint64(s.Start))
	e.number(uint64(s.End))
}

func encodeOptional[T any](e *encoder, item *T, encode func(T)) {
	e.flag(item != nil)
	if item != nil {
		encode(*item)
	}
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
