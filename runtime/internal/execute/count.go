package execute

import (
	"context"
	"slices"

	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// A count needs no set of the answer. A posting knows its size, and
//
//	|rest − S| = |rest| − |S ∩ rest|,
//
// of which the last term costs in step with S. So the operands of an OR, which
// is a conjunction of complements, are taken off one by one, the smallest
// first, and the largest is never read at all.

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
		return m.countAnd(n.Args, n.Costly)
	}
	return m.countAndRelease(m.eval(r, register.All))
}

func (m *machine) countAndRelease(s register.Set) int {
	count := m.Count(s)
	m.Release(s)
	return count
}

// maxPeeled is the most operands that are taken off one by one, since that costs a pass for each pair.
const maxPeeled = 4

func (m *machine) countAnd(args []graph.Ref, costly bool) int {
	if len(args) == 1 {
		return m.count(args[0])
	}
	// Taking an operand off asks the others twice about some models, which a search is too dear for.
	if !costly && len(args) <= maxPeeled {
		if i := m.peelable(args); i >= 0 {
			var buffer [maxPeeled]graph.Ref
			rest := append(append(buffer[:0], args[:i]...), args[i+1:]...)
			return m.countAnd(rest, false) - m.countAmong(args[i].Not(), rest)
		}
	}
	return m.countWithin(register.All, args)
}

// countAmong counts the models of a set that are in all operands, whose slice it
// may change. A fact holds only in models that have its labels, so those need no look.
func (m *machine) countAmong(set graph.Ref, args []graph.Ref) int {
	if fact := m.nodes.At(set); fact.Kind == graph.Transposed {
		args = slices.DeleteFunc(args, func(arg graph.Ref) bool {
			n := m.nodes.At(arg)
			return n.Kind == graph.Present && !arg.Negated() && (n.Cell.X == fact.Cell.X || n.Cell.X == fact.Cell.Y)
		})
	}
	if len(args) == 0 {
		return m.count(set)
	}
	return m.countWithin(m.eval(set, register.All), args)
}

// peelable returns the complemented operand that leaves out the fewest models,
// or -1 if starting from another operand is less work than taking that one off.
func (m *machine) peelable(args []graph.Ref) int {
	least, total := 0, 0
	size := func(i int) int { return m.nodes.At(args[i]).Size() }
	for i := range args {
		if total += size(i); size(i) < size(least) {
			least = i
		}
	}
	if !args[least].Negated() || !m.Listable(size(least)) || size(least)*(len(args)-1) > total {
		return -1
	}
	return least
}

// countWithin consumes a set, and counts its models that are in all operands.
func (m *machine) countWithin(s register.Set, args []graph.Ref) int {
	last := args[len(args)-1]
	s = m.narrowAll(s, args[:len(args)-1])
	if n := m.nodes.At(last); n.IsPosting() {
		return m.CountAndPosting(s, &n.Posting, last.Negated())
	}
	return m.countAndRelease(m.narrowAll(s, args[len(args)-1:]))
}
