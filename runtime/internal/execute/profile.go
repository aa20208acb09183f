package execute

import (
	"context"
	"time"

	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// A Measure is what the observed nodes of one instruction did.
type Measure struct {
	// In counts the candidates, and Out those of them that were in the result.
	In, Out int
	// Time leaves out the observed nodes below.
	Time time.Duration
}

// Profile runs the graphs, and adds what each observed node does to the measure of its instruction.
func Profile(ctx context.Context, options scan.Options, graphs []graph.Graph, measures []Measure) error {
	return each(ctx, options, graphs, func(m *machine, root graph.Ref) {
		m.profile.measures = measures
		m.Release(m.eval(root, register.All))
	})
}

type profiler struct {
	measures []Measure
	// nested is the time that observed nodes have taken within the current one.
	nested time.Duration
}

func (m *machine) evalObserved(n *graph.Node, candidates register.Set) register.Set {
	outer, start := m.profile.nested, time.Now()
	m.profile.nested = 0
	result := m.eval(n.Args[0], candidates)
	measure := &m.profile.measures[n.Instruction]
	measure.Time += time.Since(start) - m.profile.nested

	held := m.And(candidates, result.Borrow())
	measure.In += m.Count(candidates)
	measure.Out += m.Count(held)
	m.Release(held)
	m.profile.nested = outer + time.Since(start)
	return result
}
