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
	return each(ctx, options, graphs, func(m *machine, root graph.Ref) {
		result := m.eval(root, register.All)
		if m.Err == nil {
			use(&m.Scanner, result.Borrow())
		}
		m.Release(result)
	})
}

// each turns a machine to one graph after another, until one fails.
func each(ctx context.Context, options scan.Options, graphs []graph.Graph, run func(m *machine, root graph.Ref)) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	m := machines.Get().(*machine)
	for i := 0; i < len(graphs) && err == nil; i++ {
		m.start(ctx, options, &graphs[i])
		run(m, graphs[i].Root)
		err = m.finish()
	}
	machines.Put(m) // not deferred: a machine that panicked is in no state to be reused
	return err
}
