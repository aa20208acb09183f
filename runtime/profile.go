package runtime

import (
	"context"
	"time"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/register"
)

// A Measure is what one instruction did in a run.
type Measure struct {
	// In is the number of models that were still undecided when the instruction
	// ran, and Out the number of those for which it held.
	In, Out int
	// Time leaves out the instructions that this one reads.
	Time time.Duration
	// Fused instructions define sets, which are computed inside the instructions
	// that read them. They are measured by a run of their own over all models,
	// with the sets that they read, and Out counts the sets that are not empty.
	Fused bool
}

// A profiler belongs to a machine that runs observed nodes.
type profiler struct {
	measures []Measure
	// nested is the time that observed nodes have taken within the current one.
	nested time.Duration
}

// Profile runs the plan and returns a measure for each instruction. Measuring
// keeps instructions from being folded together, so it is slower than [Plan.Run].
func (p *Plan) Profile(ctx context.Context) (answer *Answer, measures []Measure, err error) {
	defer p.index.Recover(&err)
	if answer, err = p.Run(ctx); err != nil {
		return nil, nil, err
	}
	measures = make([]Measure, len(p.program.Instructions))
	b := new(binder)
	for _, segment := range p.index.Segments() {
		b.start(p, segment, observed)
		if err := b.measure(ctx, b.modelsOf(ir.Register(len(measures)-1)), measures); err != nil {
			return nil, nil, err
		}
		for r, in := range p.program.Instructions {
			if !in.Op.IsSet() {
				continue
			}
			b.start(p, segment, plain)
			measures[r].Fused = true
			if err := b.measure(ctx, b.observe(ir.Register(r), b.nonEmpty(b.setOf(ir.Register(r)))), measures); err != nil {
				return nil, nil, err
			}
		}
	}
	return answer, measures, nil
}

func (b *binder) observe(r ir.Register, models ref) ref {
	return b.add(node{
		kind: observedNode, instruction: r, args: b.keep(models), costly: true,
		size: b.size(models), lacks: b.size(models.not()), work: b.nodes[models.node()].work,
	})
}

func (b *binder) measure(ctx context.Context, root ref, measures []Measure) error {
	if b.tooLarge() {
		return errTooLarge
	}
	g, m := b.graph(root), machines.Get().(*machine)
	m.start(ctx, b.plan, &g)
	m.profile.measures = measures
	m.pool.Release(m.eval(root, register.All))
	err := m.finish()
	machines.Put(m)
	return err
}

func (m *machine) evalObserved(n *node, candidates register.Set) register.Set {
	outer, start := m.profile.nested, time.Now()
	m.profile.nested = 0
	result := m.eval(n.args[0], candidates)
	measure := &m.profile.measures[n.instruction]
	measure.Time += time.Since(start) - m.profile.nested

	held := m.pool.And(candidates, result.Borrow())
	measure.In += candidates.CountIn(m.scope, m.scopeSize)
	measure.Out += held.CountIn(m.scope, m.scopeSize)
	m.pool.Release(held)
	m.profile.nested = outer + time.Since(start)
	return result
}
