// Package execute runs the graphs that package bind makes.
//
// Each node is asked only about its candidates: the models that the operands
// before it left undecided. Its result must be right about those, and may say
// anything about the rest, which lets a posting stand for itself without being
// cut down. An operand is skipped once no candidate is left. So a run costs in
// step with the postings that it touches, not with the number of models.
package execute

import (
	"context"
	"sync"

	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// Machines are pooled apart from graphs, so that a graph never changes and a
// new one starts with warm buffers.
var machines = sync.Pool{New: func() any { return new(machine) }}

// Run evaluates the graphs in order, and lends each result to use. A result is
// right only about the models in the scanner's scope.
func Run(ctx context.Context, options scan.Options, graphs []graph.Graph, use func(*scan.Scanner, register.Set)) error {
	return run(ctx, options, graphs, nil, use)
}

func run(ctx context.Context, options scan.Options, graphs []graph.Graph, measures []Measure, use func(*scan.Scanner, register.Set)) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	m := machines.Get().(*machine)
	for i := 0; i < len(graphs) && err == nil; i++ {
		m.start(ctx, options, &graphs[i])
		m.profile.measures = measures
		result := m.eval(graphs[i].Root, register.All)
		if m.Err == nil {
			use(&m.Scanner, result.Borrow())
		}
		m.Release(result)
		err = m.finish()
	}
	machines.Put(m) // not deferred: a machine that panicked is in no state to be reused
	return err
}

// Count returns the number of models in scope that the graphs select.
func Count(ctx context.Context, options scan.Options, graphs []graph.Graph) (count int, err error) {
	if count, ok := storedCount(graphs, options.Unsound); ok && ctx.Err() == nil {
		return count, nil
	}
	err = Run(ctx, options, graphs, func(s *scan.Scanner, result register.Set) { count += s.Count(result) })
	if err != nil {
		return 0, err
	}
	return count, nil
}

// storedCount counts without running where, in each segment, the answer is a
// constant or a posting whose models are all in scope.
func storedCount(graphs []graph.Graph, unsound bool) (count int, ok bool) {
	for _, g := range graphs {
		_, inScope := g.Segment.Scope(unsound)
		held := inScope
		if number := g.Root.Node(); number != 0 {
			if !g.Nodes[number].IsPosting() || inScope != g.Segment.Len() {
				return 0, false
			}
			held = g.Nodes[number].Posting.Len()
		}
		if g.Root.Negated() {
			held = inScope - held
		}
		count += held
	}
	return count, true
}
