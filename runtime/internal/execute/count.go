package execute

import (
	"context"

	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
	"github.com/pqlc/pqlc/runtime/internal/tally"
)

// Count returns the number of models in scope that the graphs select.
func Count(ctx context.Context, options scan.Options, graphs []graph.Graph) (count int, err error) {
	if count, ok := storedCount(graphs, options.Unsound); ok && ctx.Err() == nil {
		return count, nil
	}
	if err := each(ctx, options, graphs, func(m *machine, root graph.Ref) { count += m.count(root) }); err != nil {
		return 0, err
	}
	return count, nil
}

// storedCount counts without a machine where, in each segment, the answer is a
// constant or a posting whose models are all in scope.
func storedCount(graphs []graph.Graph, unsound bool) (count int, ok bool) {
	for _, g := range graphs {
		_, inScope := g.Segment.Scope(unsound)
		held := inScope
		if g.Root.Node() != 0 {
			if !g.Nodes.At(g.Root).IsPosting() || inScope != g.Segment.Len() {
				return 0, false
			}
			held = g.Nodes.At(g.Root).Posting.Len()
		}
		if g.Root.Negated() {
			held = inScope - held
		}
		count += held
	}
	return count, true
}

func (m *machine) count(r graph.Ref) int {
	if r.Negated() {
		return m.count(graph.All) - m.count(r.Not())
	}
	if r == graph.All {
		return m.Count(register.All)
	}
	switch n := m.nodes.At(r); {
	case n.IsPosting():
		return m.CountAndPosting(register.All, &n.Posting, false)
	case n.Kind == graph.And && !n.Shared:
		return tally.Count(&m.Scanner, counter{m}, n.Args)
	}
	return m.CountAndRelease(m.eval(r, register.All))
}

// A counter implements [tally.Reader] for the nodes of a machine's graph.
type counter struct{ m *machine }

func (c counter) Describe(r graph.Ref) tally.Operand {
	n := c.m.nodes.At(r)
	operand := tally.Operand{
		Complemented: r.Negated(), Costly: n.Costly, Size: n.Size(),
		IsLabel: n.Kind == graph.Present, IsCell: n.Kind == graph.Transposed, Cell: n.Cell,
	}
	if n.IsPosting() {
		operand.Posting = &n.Posting
	}
	return operand
}

func (c counter) CountAlone(r graph.Ref) int       { return c.m.count(r) }
func (c counter) Outside(r graph.Ref) register.Set { return c.m.eval(r.Not(), register.All) }

func (c counter) Narrow(models register.Set, r graph.Ref) register.Set { return c.m.narrow(models, r) }
