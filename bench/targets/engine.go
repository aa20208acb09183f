package main

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/process"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

// denseResult matches a line of BenchmarkDense: the models, the instruction set, the kernel and its share of copy's speed.
var denseResult = regexp.MustCompile(`BenchmarkDense/models=(\d+)/([^/]+)/(\w+).*\s([\d.]+) of-copy`)

// kernels runs the kernels' own benchmark, since they are internal to the runtime.
func (s *session) kernels(ctx context.Context) error {
	cmd, err := process.Go(ctx, "test", "-run", "^$", "-bench", "^BenchmarkDense$", "-benchtime", (10 * s.Time).String(), "./runtime/internal/kernel")
	if err != nil {
		return err
	}
	output, _, err := process.Run(cmd)
	if err != nil {
		return err
	}
	results := denseResult.FindAllStringSubmatch(output, -1)
	if len(results) == 0 {
		return fmt.Errorf("BenchmarkDense reports no share of copy's speed:\n%s", output)
	}
	number := func(digits string) float64 { n, _ := strconv.ParseFloat(digits, 64); return n }
	// The last instruction set is the one that this processor uses.
	level := results[len(results)-1][2]
	results = slices.DeleteFunc(results, func(result []string) bool { return result[2] != level })
	for _, size := range timing.Group(results, func(result []string) string { return result[1] }) {
		percent, detail := func(result []string) float64 { return 100 * number(result[4]) }, level
		for _, result := range size {
			detail += fmt.Sprintf(", %s %.0f%%", result[3], percent(result))
		}
		s.record("Dense kernels against copy", timing.Number(number(size[0][1]))+" models", timing.GeoMean(size, percent), "%", atLeast(70), detail)
	}
	return nil
}

// fewModels is the most models that have any label of a query in the scaling row.
const fewModels = 10

// scaling puts the same queries to the smallest and the largest rare collection, of
// which one is the beginning of the other. In a large hot one no label is that rare.
func (s *session) scaling(ctx context.Context) error {
	var indexes [2]*index.Index
	var dirs [2]string
	for i, models := range [2]int{s.Sizes[0], s.largest()} {
		var err error
		if indexes[i], dirs[i], err = s.open(ctx, generate.Collection{Models: models}); err != nil {
			return err
		}
		defer indexes[i].Close()
	}
	queries, err := workload.Draw(indexes[0], "templates", workload.Options{Instances: s.Instances, MaxModels: fewModels})
	if err != nil {
		return err
	}
	queries = slices.DeleteFunc(queries, func(q query.Query) bool { return hasCommonLabel(indexes[1], q) })
	if len(queries) == 0 {
		return errors.New("every query has a common label")
	}
	binary, err := s.pqlc(ctx)
	if err != nil {
		return err
	}
	inProcess, err := sideBySide(queries, func(q query.Query, side int) (float64, error) {
		return timing.Typical(ctx, []query.Query{q}, indexes[side], runtime.Options{Threads: s.Threads}, s.Time)
	})
	if err != nil {
		return err
	}
	whole, err := sideBySide(queries, func(q query.Query, side int) (float64, error) {
		return timing.Median(0, func() error {
			_, _, err := process.Run(binary.Command(ctx, s.Threads, "query", "-i", dirs[side], "--format", "count", q.PQL()))
			return err
		})
	})
	if err != nil {
		return err
	}
	subject := fmt.Sprintf("%s to %s", timing.Number(float64(s.Sizes[0])), describe(generate.Collection{Models: s.largest()}))
	applies := s.largest() >= 1000*s.Sizes[0]
	s.record("Slowdown of a selective query, in process", subject, inProcess[1]/inProcess[0], "×", atMost(3).when(applies), versus(inProcess[1], inProcess[0]))
	s.record("Slowdown of a selective query, whole process", subject, whole[1]/whole[0], "×", atMost(2).when(applies), versus(whole[1], whole[0]))
	return nil
}

func hasCommonLabel(ix *index.Index, q query.Query) bool {
	return slices.ContainsFunc(q.Labels, func(label string) bool {
		models := 0
		for _, segment := range ix.Segments() {
			if number, found := segment.FindLabel(label); found {
				posting := segment.Posting(number)
				models += posting.Len()
			}
		}
		return models > fewModels
	})
}

// sideBySide times each query in two settings by turns, so that a drift of the
// machine touches both, and returns the geometric means.
func sideBySide(queries []query.Query, time func(q query.Query, side int) (float64, error)) (means [2]float64, err error) {
	times := make([][2]float64, len(queries))
	for i, q := range queries {
		for side := range means {
			if times[i][side], err = time(q, side); err != nil {
				return means, err
			}
		}
	}
	for side := range means {
		means[side] = timing.GeoMean(times, func(pair [2]float64) float64 { return pair[side] })
	}
	return means, nil
}

func (s *session) wideOnTwoThreads(ctx context.Context, c generate.Collection, ix *index.Index) error {
	queries, err := workload.Draw(ix, "wide", workload.Options{Instances: s.Instances})
	if err != nil {
		return err
	}
	scans := slices.DeleteFunc(slices.Clone(queries), func(q query.Query) bool { return q.Placeholders > 0 })
	for _, part := range []struct {
		measure string
		queries []query.Query
	}{{"Wide queries on two threads against one", queries}, {"Those without a literal task", scans}} {
		means, err := sideBySide(part.queries, func(q query.Query, side int) (float64, error) {
			return timing.Typical(ctx, []query.Query{q}, ix, runtime.Options{Threads: side + 1}, 5*s.Time)
		})
		if err != nil {
			return err
		}
		s.record(part.measure, describe(c), means[0]/means[1], "×", atLeast(1.7).when(c.Models >= million), versus(means[0], means[1]))
	}
	return nil
}

// allocations counts those of a bound plan that counts its answer, and so has none to allocate.
func (s *session) allocations(ctx context.Context) error {
	return s.eachIndex(ctx, s.Sizes, func(c generate.Collection, ix *index.Index) error {
		most, where := 0, ""
		for _, name := range []string{"templates", "wide"} {
			queries, err := workload.Draw(ix, name, workload.Options{Instances: 1})
			if err != nil {
				return err
			}
			for _, q := range queries {
				count, err := s.allocationsOf(ctx, q, ix)
				if err != nil {
					return err
				}
				if count > most {
					most, where = count, "shape "+q.ID
				}
			}
		}
		s.record("Allocations in a run, at most", describe(c), float64(most), "", atMost(0), where)
		return nil
	})
}

// allocationsOf rounds down, as [testing.AllocsPerRun] does: the count is the whole process's.
func (s *session) allocationsOf(ctx context.Context, q query.Query, ix *index.Index) (int, error) {
	subject, err := timing.NewSubject(q.PQL(), ix, runtime.Options{Threads: s.Threads})
	if err != nil {
		return 0, err
	}
	if _, err := subject.Count(ctx, 0); err != nil { // fills the pools
		return 0, err
	}
	count, _, err := timing.Allocations(20, func() error {
		_, err := subject.Plan.Count(ctx)
		return err
	})
	return int(count), err
}
