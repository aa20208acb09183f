package runtime

import (
	"context"
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/attribute"
	"github.com/pqlc/pqlc/runtime/internal/bind"
)

// undecided returns the models whose place in a rule's scope, or whose outcome, rests on
// an attribute that could not be read. It returns nil if every value was read.
//
// It evaluates the rule in three-valued logic, as SQL does with NULL. So a model with an
// unreadable cost is still out of the scope of `"Cost" > 9 AND "Team" = "x"` if it has another team.
func (p *Plan) undecided(ctx context.Context) (*Answer, error) {
	anyTableUnreadable := slices.ContainsFunc(p.index.Segments(), func(s *index.Segment) bool { return s.StoresAttribute(index.UnreadableAttributes) })
	program := *p.program
	program.Instructions = slices.Clip(program.Instructions)
	l := threeValued{program: &program, of: make([]bounds, len(program.Instructions))}
	for r, in := range p.program.Instructions {
		l.of[r] = bounds{ir.Register(r), ir.Register(r)}
		if in.Op != ir.OpCompare {
			l.propagate(ir.Register(r))
			continue
		}
		reader, err := p.attributes.Reader(ctx, in.Comparison.Attribute, attribute.KindOf(in.Comparison))
		if err != nil {
			return nil, err
		}
		if !reader.ReadsAll {
			l.widen(ir.Register(r), l.unreadable(*in.Comparison))
		}
		if anyTableUnreadable && attribute.MayBeInTable(in.Comparison.Attribute) {
			l.widen(ir.Register(r), l.present(index.UnreadableAttributes))
		}
	}
	if len(program.Instructions) == len(p.program.Instructions) {
		return nil, nil
	}
	scope, requirement := l.of[program.Rule.Scope], l.of[program.Rule.Requirement]
	root := l.emit(ir.OpAnd, scope.maybe, l.emit(ir.OpOr, l.unknown(scope), l.unknown(requirement)))
	query := p.query
	query.Program = &program
	graphs, err := bind.AppendGraphs(ctx, nil, &query, p.index.Segments(), root, bind.Plain)
	if err != nil {
		return nil, err
	}
	return p.answer(ctx, graphs)
}

// bounds are the registers of the models for which a condition surely holds, and for which it may hold.
type bounds struct{ surely, maybe ir.Register }

// threeValued extends a program with the instructions that compute bounds.
type threeValued struct {
	program *ir.Program
	// of has the bounds of each original instruction.
	of []bounds
}

func (l *threeValued) add(in ir.Instruction) ir.Register {
	l.program.Instructions = append(l.program.Instructions, in)
	return ir.Register(len(l.program.Instructions) - 1)
}

func (l *threeValued) emit(op ir.Op, args ...ir.Register) ir.Register {
	return l.add(ir.Instruction{Op: op, Args: args})
}

func (l *threeValued) compare(c ir.Comparison, operator ir.Operator) ir.Register {
	c.Operator = operator
	return l.add(ir.Instruction{Op: ir.OpCompare, Comparison: &c})
}

// present holds the models that have a value of an attribute.
func (l *threeValued) present(name string) ir.Register {
	return l.compare(ir.Comparison{Attribute: name}, ir.NotEqual)
}

// unreadable holds the models whose value is neither equal to the comparison's nor different from it.
func (l *threeValued) unreadable(c ir.Comparison) ir.Register {
	return l.emit(ir.OpAndNot, l.present(c.Attribute), l.compare(c, ir.Equal), l.compare(c, ir.NotEqual))
}

// unknown holds the models for which a condition may or may not hold.
func (l *threeValued) unknown(b bounds) ir.Register {
	if b.surely == b.maybe {
		return l.emit(ir.OpFalse)
	}
	return l.emit(ir.OpAndNot, b.maybe, b.surely)
}

// widen makes a condition unknown for some models.
func (l *threeValued) widen(r, models ir.Register) {
	l.of[r] = bounds{l.emit(ir.OpAndNot, l.of[r].surely, models), l.emit(ir.OpOr, l.of[r].maybe, models)}
}

// propagate derives an instruction's bounds from those of its operands. Only the logical operators have conditions for operands.
func (l *threeValued) propagate(r ir.Register) {
	in := l.program.Instructions[r]
	if !slices.ContainsFunc(in.Args, func(arg ir.Register) bool { return l.of[arg].surely != l.of[arg].maybe }) {
		return
	}
	var surely, maybe []ir.Register
	for i, arg := range in.Args {
		b := l.of[arg]
		if in.Op == ir.OpNot || in.Op == ir.OpAndNot && i > 0 {
			b.surely, b.maybe = b.maybe, b.surely
		}
		surely, maybe = append(surely, b.surely), append(maybe, b.maybe)
	}
	l.of[r] = bounds{l.emit(in.Op, surely...), l.emit(in.Op, maybe...)}
}
