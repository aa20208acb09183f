package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	goruntime "runtime"
	"slices"
	"time"

	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// Options say how queries are timed.
type Options struct {
	Runtime runtime.Options
	// A query is repeated for Time, and at least Repetitions times, after one run that is not timed.
	Time        time.Duration
	Repetitions int
	// Count counts every answer instead of building it, as SELECT COUNT(*) does.
	Count bool
	// Without lists the sets of optimiser rules to switch off, one for each
	// measurement of a query. Empty means one measurement, with every rule.
	Without []compiler.RuleSet
	// Rewrites lists the binder's rewrites to switch off in the same measurements. It may be shorter.
	Rewrites []runtime.Rewrites
}

// A stage is a part of answering a query.
type stage int

const (
	stageParse stage = iota
	stageCompile
	stageBind
	stageRun
	// stageTotal is the others together.
	stageTotal
)

var stageNames = [...]string{"parse", "compile", "bind", "run", "total"}

const (
	// maxRepetitions bounds the memory for samples, and is ample for a 99th percentile.
	maxRepetitions = 1_000_000
	// batches is the number of means that benchstat gets for each stage.
	batches = 10
)

// Measure times each stage of each query. Every repetition starts again from
// the text, so that nothing of an answer is kept. It fails if switching rules
// off changes the size of an answer.
func Measure(ctx context.Context, ix *index.Index, queries []Query, options Options) (*Report, error) {
	if len(queries) == 0 {
		return nil, errors.New("there is no query to time")
	}
	if options.Time < 0 || options.Repetitions < 0 || options.Repetitions > maxRepetitions {
		return nil, fmt.Errorf("the time must not be negative, and the repetitions must be from 1 to %d", maxRepetitions)
	}
	report := &Report{machine: timing.Machine(), threads: cmp.Or(options.Runtime.Threads, goruntime.GOMAXPROCS(0))}
	for _, q := range queries {
		for i, without := range options.variants() {
			t := trial{Query: q, ctx: ctx, index: ix, options: &options, without: without}
			measured, err := t.measure()
			if err != nil {
				return nil, fmt.Errorf("%s: %w", q.Name, err)
			}
			if i > 0 && report.results[len(report.results)-1].Models != measured.Models {
				return nil, fmt.Errorf("%s: the answer changes with the rules %s", q.Name, measured.Rules)
			}
			report.models = ix.Len() - t.plan.LeftOut()
			measured.Selective = measured.Models > 0 && measured.Models < report.models
			report.results = append(report.results, measured)
		}
	}
	return report, nil
}

// A trial takes one query through the stages, each of which leaves what the next needs.
type trial struct {
	Query
	ctx     context.Context
	index   *index.Index
	options *Options
	without variant

	// parser reuses its memory, as the compiler's own does.
	parser  grammar.Parser
	program *ir.Program
	plan    *runtime.Plan
	models  int
}

// firstStage skips the stages that a plan does not need.
func (t *trial) firstStage() stage {
	if t.Text == "" {
		return stageBind
	}
	return stageParse
}

// do carries out a stage. Compiling starts from the text, so it includes parsing.
func (t *trial) do(s stage) (err error) {
	switch {
	case s == stageParse:
		_, err = t.parser.Parse("", t.Text)
	case s == stageCompile:
		t.program, err = compiler.Compile(t.Text, compiler.Options{Without: t.without.rules})
	case s == stageBind:
		options := t.options.Runtime
		options.Without |= t.without.rewrites
		t.plan, err = runtime.BindContext(t.ctx, t.program, t.index, options)
	case t.options.Count || t.program.Count:
		t.models, err = t.plan.Count(t.ctx)
	default:
		var answer *runtime.Answer
		if answer, err = t.plan.Run(t.ctx); err == nil {
			t.models = answer.Count()
		}
	}
	return err
}

// once returns the nanoseconds of each stage in one repetition.
func (t *trial) once() (times [len(stageNames)]float64, err error) {
	start, before := time.Now(), time.Duration(0)
	for s := t.firstStage(); s < stageTotal; s++ {
		if err := t.do(s); err != nil {
			return times, err
		}
		after := time.Since(start)
		times[s], before = float64(max(after-before, 1)), after
	}
	times[stageTotal] = times[stageCompile] + times[stageBind] + times[stageRun]
	if t.firstStage() == stageParse {
		times[stageCompile] = max(times[stageCompile]-times[stageParse], 1)
	}
	return times, t.ctx.Err()
}

func (t *trial) measure() (result, error) {
	r := result{Name: t.Name, Category: t.Category, Rules: t.without.String(), Query: t.Text, Stages: map[string]*figures{}}
	if t.Text == "" {
		if t.Program == nil || t.without.rules != 0 {
			return r, errors.New("rules apply when a query is compiled: give its text, not a plan")
		}
		t.program, r.Query = t.Program, t.Program.Source
		if t.without.rewrites == 0 {
			r.Rules = "as-compiled"
		} else {
			r.Rules = "as-compiled-" + r.Rules
		}
	}
	if _, err := t.once(); err != nil {
		return r, err
	}
	var samples [len(stageNames)][]float64
	for start := time.Now(); r.Repetitions < max(t.options.Repetitions, 1) || time.Since(start) < t.options.Time && r.Repetitions < maxRepetitions; {
		times, err := t.once()
		if err != nil {
			return r, err
		}
		for s, nanoseconds := range times {
			samples[s] = append(samples[s], nanoseconds)
		}
		r.Repetitions++
	}
	for s := t.firstStage(); s <= stageTotal; s++ {
		r.Stages[stageNames[s]] = summarize(samples[s])
	}
	r.Models, r.PerSecond = t.models, 1e9/r.Stages[stageNames[stageTotal]].Mean
	return r, t.countAllocations(&r)
}

// countAllocations is a pass of its own, because reading the counters stops the world.
func (t *trial) countAllocations(r *result) (err error) {
	total := r.Stages[stageNames[stageTotal]]
	for s := t.firstStage(); s < stageTotal; s++ {
		f := r.Stages[stageNames[s]]
		if f.Allocations, f.Bytes, err = timing.Allocations(min(r.Repetitions, batches), func() error { return t.do(s) }); err != nil {
			return err
		}
		if s == stageCompile {
			parse := r.Stages[stageNames[stageParse]]
			f.Allocations, f.Bytes = max(f.Allocations-parse.Allocations, 0), max(f.Bytes-parse.Bytes, 0)
		}
		total.Allocations, total.Bytes = total.Allocations+f.Allocations, total.Bytes+f.Bytes
	}
	return nil
}

func summarize(samples []float64) *figures {
	f := &figures{Mean: mean(samples)}
	for chunk := range slices.Chunk(samples, max(len(samples)/batches, 1)) {
		f.batches = append(f.batches, batch{len(chunk), mean(chunk)})
	}
	f.batches = f.batches[:min(len(f.batches), batches)]
	f.Median, f.P99 = timing.Quantile(samples, 0.5), timing.Quantile(samples, 0.99)
	return f
}

func mean(samples []float64) (sum float64) {
	for _, sample := range samples {
		sum += sample
	}
	return sum / float64(len(samples))
}
