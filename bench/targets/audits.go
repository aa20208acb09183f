package main

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/process"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/index"
)

// The rows of this file are timed against the second release. It takes up to seconds for a query, so each has one round.

// audits times rules over tasks of several labels.
func (s *session) audits(ctx context.Context) error {
	return s.againstRelease(ctx, process.SecondRelease, func(c generate.Collection, ix *index.Index, contenders [2]contender) error {
		queries, err := workload.Draw(ix, "audits", workload.Options{Instances: min(s.Instances, 3)})
		if err != nil {
			return err
		}
		bouts, err := s.bouts(ctx, contenders, queries, 1)
		if err != nil {
			return err
		}
		s.showBouts("The audits workload on "+describe(c), bouts)
		applies := c.Hot && c.Models >= million
		scoped := slices.IndexFunc(bouts, func(b bout) bool { return strings.HasPrefix(b.Category, query.ScopedAudits) })
		s.recordBouts("Order rules over tasks of several labels", c, bouts[:scoped], atLeast(20).when(applies))
		slowest := [2]float64{slowestOf(bouts[:scoped], 0).seconds[0], slowestOf(bouts[:scoped], 1).seconds[1]}
		s.record("The slowest of them against the second release's", describe(c), slowest[0]/slowest[1], "×", atLeast(10).when(applies), versus(slowest[0], slowest[1]))
		least := slices.MinFunc(bouts[:scoped], func(a, b bout) int { return cmp.Compare(a.gain(), b.gain()) })
		s.record("The one of them that gains least", describe(c), least.gain(), "×", target{}, versus(least.seconds[0], least.seconds[1])+", "+shapeOf(least.Query))
		s.recordBouts("Scoped patterns over such tasks", c, bouts[scoped:], target{})
		return nil
	})
}

// searches times the queries on single labels that the stored facts may leave open, with the commonest labels.
func (s *session) searches(ctx context.Context) error {
	return s.againstRelease(ctx, process.SecondRelease, func(c generate.Collection, ix *index.Index, contenders [2]contender) error {
		for _, part := range []struct {
			measure, workload string
			takes             func(query.Query) bool
		}{
			{"Patterns of three to six tasks", "traces", func(q query.Query) bool { return q.Placeholders >= 3 }},
			{"Counts above one", "declare", func(q query.Query) bool { return q.Where.Times > 1 }},
		} {
			queries, err := workload.Draw(ix, part.workload, workload.Options{Instances: 1, Commonest: true})
			if err != nil {
				return err
			}
			bouts, err := s.bouts(ctx, contenders, slices.DeleteFunc(queries, func(q query.Query) bool { return !part.takes(q) }), 1)
			if err != nil {
				return err
			}
			s.showBouts(part.measure+" on "+describe(c), bouts)
			s.recordBouts(part.measure+" on the commonest labels", c, bouts, atLeast(5).when(c.Hot && c.Models >= million))
		}
		return nil
	})
}

// equalTasks times a list of tasks that each take in every label.
func (s *session) equalTasks(ctx context.Context) error {
	const models, tasks = 10_000, 100
	q := query.Query{Shape: query.EachAlways(tasks), TakesInAll: true}
	for i := range tasks {
		q.Labels = append(q.Labels, "k"+strconv.Itoa(i))
	}
	return s.againstReleaseOn(ctx, process.SecondRelease, min(models, s.largest()), func(c generate.Collection, _ *index.Index, contenders [2]contender) error {
		bouts, err := s.bouts(ctx, contenders, []query.Query{q}, 1)
		if err == nil {
			s.recordBouts("AlwaysOccurs of 100 tasks that take in every label", c, bouts, atLeast(10).when(c.Models == models))
		}
		return err
	})
}

func (b bout) gain() float64 { return b.seconds[0] / b.seconds[1] }

func slowestOf(bouts []bout, side int) bout {
	return slices.MaxFunc(bouts, func(a, b bout) int { return cmp.Compare(a.seconds[side], b.seconds[side]) })
}

func (s *session) recordBouts(measure string, c generate.Collection, bouts []bout, t target) {
	means := meansOf(bouts)
	s.record(measure+" against the second release", describe(c), means[0]/means[1], "×", t, versus(means[0], means[1]))
}

// showBouts prints a row for each category, and with Verbose for each query.
func (s *session) showBouts(title string, bouts []bout) {
	table := [][]string{{"Queries", "The release", "pqlc", "Faster by", "The release's slowest", "pqlc's slowest"}}
	addRow := func(name string, bouts []bout) {
		means := meansOf(bouts)
		table = append(table, []string{
			name, timing.Duration(means[0]), timing.Duration(means[1]), timing.Number(means[0]/means[1]) + "×",
			timing.Duration(slowestOf(bouts, 0).seconds[0]), timing.Duration(slowestOf(bouts, 1).seconds[1]),
		})
	}
	for _, category := range timing.Group(bouts, func(b bout) string { return b.Category }) {
		addRow(category[0].Category, category)
		for i := 0; s.Verbose && i < len(category); i++ {
			addRow("  "+shapeOf(category[i].Query), category[i:i+1])
		}
	}
	s.printTable(title+"; the counts agree", table)
}
