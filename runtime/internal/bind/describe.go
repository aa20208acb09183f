package bind

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/attribute"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/scan"
	"github.com/pqlc/pqlc/runtime/internal/slots"
)

// maxLines is the most lines about one segment, so that a huge query has a description that can be read.
const maxLines = 400

// Describe binds a register again, and says what came of it in a segment: the
// graph as a tree in the order of running, and then the conditions that folded.
func Describe(ctx context.Context, q *Query, segment *index.Segment, r ir.Register) ([]string, error) {
	b := newBinder(ctx, q, Plain)
	defer b.release()
	b.start(segment)
	root := b.root(r)
	if !b.allowed() {
		return nil, b.meter.Err()
	}
	d := describer{Graph: b.Graph(root), names: map[int]int{}}
	d.models(d.Root, "")
	d.folded(b, r)
	if d.omitted > 0 {
		d.lines = append(d.lines, "… and more, which is not shown")
	}
	return d.lines, nil
}

type describer struct {
	graph.Graph
	lines   []string
	omitted int
	// names numbers the shared nodes that have been shown.
	names map[int]int
}

func (d *describer) add(indent, format string, args ...any) bool {
	if len(d.lines) == maxLines {
		d.omitted++
		return false
	}
	d.lines = append(d.lines, indent+fmt.Sprintf(format, args...))
	return true
}

// folded lists the conditions that the segment decides, without those that merely follow from others.
func (d *describer) folded(b *binder, root ir.Register) {
	program := b.query.Program
	for r, in := range program.Instructions[:root+1] {
		value, logical := b.values[r], in.Op <= ir.OpAndNot
		if in.Op.IsSet() || logical || !value.bound || value.models.Node() != 0 {
			continue
		}
		text := strings.Join(strings.Fields(program.Source[in.Span.Start:in.Span.End]), " ")
		d.add("", "folded: r%d, %.80s, to %s", r, cmp.Or(text, in.Op.String()), constantName(value.models))
	}
}

func constantName(r graph.Ref) string {
	if r == graph.All {
		return "every model"
	}
	return "no model"
}

func (d *describer) models(r graph.Ref, indent string) {
	if r.Node() == 0 {
		d.add(indent, "%s", constantName(r))
		return
	}
	n, not, name := d.Nodes.At(r), "", ""
	if r.Negated() {
		not = "not "
	}
	_, isLifted := n.Source.(*atom.Lifted)
	if n.Shared && (len(n.Args) > 0 || isLifted) {
		if number, shown := d.names[r.Node()]; shown {
			d.add(indent, "%s#%d", not, number)
			return
		}
		d.names[r.Node()] = len(d.names) + 1
		name = fmt.Sprintf("#%d = ", len(d.names))
	}
	// A negated conjunction reads best as the disjunction that it mostly came from.
	or := n.Kind == graph.And && r.Negated() && name == ""
	if or {
		not = ""
	}
	if !d.add(indent, "%s%s%s", not, name, d.node(n, or)) {
		return
	}
	indent += "  "
	if program, ok := n.Test.(*slots.Program); ok {
		for i := 1; i < len(program.Steps) && d.add(indent, "s%d = %s", i, d.step(&program.Steps[i])); i++ {
		}
	}
	for i, arg := range n.Args {
		switch {
		case n.Kind != graph.Filter:
			d.models(arg.NotIf(or), indent)
		case i == 0 && arg != graph.All:
			d.add(indent, "among")
			d.models(arg, indent+"  ")
		case i > 0:
			d.add(indent, "input %d", i)
			d.models(arg, indent+"  ")
		}
	}
}

func (d *describer) node(n *graph.Node, or bool) string {
	switch n.Kind {
	case graph.Present:
		return fmt.Sprintf("has %s: posting of %d", d.task([]uint32{n.Cell.X}), n.Posting.Len())
	case graph.Valued:
		return fmt.Sprintf("has a value of an attribute: posting of %d", n.Posting.Len())
	case graph.Transposed:
		return fmt.Sprintf("%s: posting of %d", d.cell(&n.Cell), n.Posting.Len())
	case graph.Computed:
		return d.source(n.Source)
	case graph.Bitmap:
		return fmt.Sprintf("bitmap of %d, from stored values", n.Bitmap.Count())
	case graph.Labelled:
		return "has a label: stored bitmap"
	case graph.Range:
		return fmt.Sprintf("location: range of %d", n.Range.End-n.Range.Start)
	case graph.Filter:
		return d.test(n.Test)
	}
	if or {
		return "or"
	}
	return "and"
}

func (d *describer) source(s atom.Source) string {
	switch s := s.(type) {
	case *atom.ListedCell:
		return fmt.Sprintf("%s: list of the %d with both labels", d.cell(&s.Cell), s.Listing.Len())
	case *atom.RareCell:
		return fmt.Sprintf("%s: one bit in each of a rare label's %d", d.cell(&s.Cell), s.Models.Len())
	case *atom.ScannedCell:
		return d.cell(&s.Cell) + ": one bit in each model with both labels"
	case *atom.Task:
		return fmt.Sprintf("has %s: union of postings", d.task(s.Numbers))
	case *atom.Lifted:
		way := "each model's matrices, and its net where they leave it open"
		if s.ReadsCells() && s.Fact.HoldsForSomePair() {
			way = "postings of the single labels"
		} else if s.ReadsCells() {
			way = "postings of the single labels; the matrices or the net of each model that they leave open"
		}
		return d.fact(s.Fact, s.X.Numbers, s.Y.Numbers) + ": " + way
	}
	return "computed"
}

func (d *describer) test(t scan.Test) string {
	switch t := t.(type) {
	case *attribute.Test:
		return fmt.Sprintf("has one of %d values of an attribute: one look-up in each model", t.Values.Count())
	case *atom.Pattern:
		return "matches the pattern: each undecided model's matrices, or a search of its net"
	case *atom.Count:
		return fmt.Sprintf("%s %d times: each undecided model's matrices, or a search of its net", t.Template, t.Count)
	case *slots.Program:
		return fmt.Sprintf("has %d or more of s%d: slot program", t.Least, len(t.Steps)-1)
	}
	return "test of each model"
}

func (d *describer) step(s *slots.Step) string {
	name := func(r slots.Ref) string {
		if r.Negated() {
			return fmt.Sprintf("not s%d", r.Step())
		}
		return fmt.Sprintf("s%d", r.Step())
	}
	switch s.Op {
	case slots.OpLabels:
		return "slots of " + d.task(s.Labels)
	case slots.OpFlag:
		return "flags " + s.Fact.String()
	case slots.OpPositions:
		return fmt.Sprintf("%d slots with the property's values", s.Positions.Count())
	case slots.OpSpread:
		return fmt.Sprintf("slots of the models in input %d", s.Input+1)
	case slots.OpRow:
		return fmt.Sprintf("row %s of %s", name(s.X), s.Fact)
	case slots.OpColumn:
		return fmt.Sprintf("column %s of %s", name(s.X), s.Fact)
	case slots.OpProduct:
		return fmt.Sprintf("(%s) × %s", s.Term, strings.Replace(name(s.X), "s0", "all slots", 1))
	}
	if s.X == slots.All {
		return name(s.Y)
	}
	return name(s.X) + " and " + name(s.Y)
}

func (d *describer) cell(c *atom.Cell) string { return d.fact(c.Fact, []uint32{c.X}, []uint32{c.Y}) }

func (d *describer) fact(fact facts.Fact, x, y []uint32) string {
	if fact.Unary() {
		return fmt.Sprintf("%s(%s)", fact, d.task(x))
	}
	return fmt.Sprintf("%s(%s, %s)", fact, d.task(x), d.task(y))
}

func (d *describer) task(labels []uint32) string {
	const shown = 3
	var texts []string
	for _, label := range labels[:min(len(labels), shown)] {
		texts = append(texts, ir.Task{Label: d.Segment.Label(label)}.String())
	}
	if len(labels) > shown {
		texts = append(texts, fmt.Sprintf("%d more", len(labels)-shown))
	}
	return strings.Join(texts, " | ")
}
