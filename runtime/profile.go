package runtime

import (
	"context"
	"runtime/debug"
	"time"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/bind"
	"github.com/pqlc/pqlc/runtime/internal/execute"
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

// Profile runs the plan and returns a measure for each instruction. Measuring
// keeps instructions from being folded together, so it is slower than [Plan.Run].
func (p *Plan) Profile(ctx context.Context) (answer *Answer, measures []Measure, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	if answer, err = p.Run(ctx); err != nil {
		return nil, nil, err
	}
	taken := make([]execute.Measure, len(p.program.Instructions))
	measure := func(r ir.Register, mode bind.Mode) error {
		graphs, err := p.bind(ctx, r, mode)
		if err != nil {
			return err
		}
		return execute.Profile(ctx, p.scanOptions(), graphs, taken)
	}
	if err := measure(p.last(), bind.ObserveAll); err != nil {
		return nil, nil, err
	}
	for r, in := range p.program.Instructions {
		if in.Op.IsSet() {
			if err := measure(ir.Register(r), bind.ObserveRoot); err != nil {
				return nil, nil, err
			}
		}
		measures = append(measures, Measure{In: taken[r].In, Out: taken[r].Out, Time: taken[r].Time, Fused: in.Op.IsSet()})
	}
	return answer, measures, nil
}
