package timing

import (
	"context"
	"time"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// A Subject is a compiled query, ready to be timed on an index.
type Subject struct {
	// Plan is bound once. [Subject.BindAndCount] binds anew.
	Plan    *runtime.Plan
	program *ir.Program
	index   *index.Index
	options runtime.Options
}

// NewSubject compiles and binds a query.
func NewSubject(text string, ix *index.Index, options runtime.Options) (*Subject, error) {
	program, err := compiler.Compile(text, compiler.Options{})
	if err != nil {
		return nil, err
	}
	plan, err := runtime.Bind(program, ix, options)
	return &Subject{plan, program, ix, options}, err
}

// BindAndCount returns the median time to bind the query and count its answer.
func (s *Subject) BindAndCount(ctx context.Context, budget time.Duration) (seconds float64, err error) {
	return Median(budget, func() error {
		plan, err := runtime.Bind(s.program, s.index, s.options)
		if err == nil {
			_, err = plan.Count(ctx)
		}
		return err
	})
}

// Count returns the median time to count the answer of the bound plan.
func (s *Subject) Count(ctx context.Context, budget time.Duration) (seconds float64, err error) {
	return Median(budget, func() error {
		_, err := s.Plan.Count(ctx)
		return err
	})
}

// Typical returns the geometric mean of [Subject.BindAndCount] over queries.
func Typical[Query interface{ PQL() string }](
	ctx context.Context, queries []Query, ix *index.Index, options runtime.Options, budget time.Duration,
) (seconds float64, err error) {
	times := make([]float64, len(queries))
	for i, q := range queries {
		subject, err := NewSubject(q.PQL(), ix, options)
		if err != nil {
			return 0, err
		}
		if times[i], err = subject.BindAndCount(ctx, budget); err != nil {
			return 0, err
		}
	}
	return GeoMean(times, func(seconds float64) float64 { return seconds }), nil
}
