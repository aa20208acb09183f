package main

import (
	"context"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

// kinds times every built-in workload, and weighs the variants of the templates against them.
func (s *session) kinds(ctx context.Context) error {
	return s.eachIndex(ctx, []int{s.largest()}, func(c generate.Collection, ix *index.Index) error {
		table, means := [][]string{{"Workload", "Queries", "Geometric mean", "Slowest", "Its shape"}}, map[string]float64{}
		for _, name := range workload.Names {
			queries, err := workload.Draw(ix, name, workload.Options{Instances: s.Instances})
			if err != nil {
				return err
			}
			times := make([]float64, len(queries))
			for i := range queries {
				if times[i], err = timing.Typical(ctx, queries[i:i+1], ix, runtime.Options{Threads: s.Threads}, s.Time/4); err != nil {
					return err
				}
			}
			means[name] = timing.GeoMean(times, func(seconds float64) float64 { return seconds })
			slowest := slices.Index(times, slices.Max(times))
			table = append(table, []string{
				name, timing.Number(float64(len(queries))), timing.Duration(means[name]), timing.Duration(times[slowest]), shapeOf(queries[slowest]),
			})
		}
		s.printTable("Each kind of query on "+describe(c), table)
		applies := c.Hot && c.Models >= million
		s.record("Templates with ~ against exact labels", describe(c), means["similar"]/means["templates"], "×", atMost(3).when(applies), versus(means["similar"], means["templates"]))
		s.record("Templates with order rules against the templates", describe(c), means["rules"]/means["templates"], "×", atMost(2).when(c.Models >= million), versus(means["rules"], means["templates"]))
		return nil
	})
}

// shapeOf writes a query with letters for its labels.
func shapeOf(q query.Query) string {
	q.Labels = make([]string, len(q.Labels))
	for i := range q.Labels {
		q.Labels[i] = string(rune('a' + i%26))
	}
	return strings.NewReplacer(`"`, "", "|", `\|`).Replace(q.PQL()[len("SELECT * FROM * WHERE "):])
}

// avx2 hides AVX-512 from one of two processes.
func (s *session) avx2(ctx context.Context) error {
	const measure = "Wide queries with AVX2 alone against AVX-512"
	binary, err := s.pqlc(ctx)
	if err != nil {
		return err
	}
	return s.eachIndex(ctx, []int{s.largest()}, func(c generate.Collection, ix *index.Index) error {
		if !cpu.X86.HasAVX512VPOPCNTDQ {
			s.record(measure, describe(c), math.NaN(), "×", atMost(1.5), "this processor has no AVX-512")
			return nil
		}
		queries, err := workload.Draw(ix, "wide", workload.Options{Instances: s.Instances})
		if err != nil {
			return err
		}
		dir := filepath.Join(s.Work, c.Name())
		times, err := s.duel(ctx, [2]contender{{binary, dir, "GODEBUG=cpu.avx512f=off"}, {binary, dir, ""}}, queries, rounds)
		if err == nil {
			s.record(measure, describe(c), times[0]/times[1], "×", atMost(1.5).when(c.Hot && c.Models >= million), versus(times[0], times[1]))
		}
		return err
	})
}
