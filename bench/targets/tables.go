package main

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"strings"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/bench/targets/internal/duckdb"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// tables measures attribute conditions and grouping, on collections whose models have an owner.
func (s *session) tables(ctx context.Context) error {
	for _, c := range s.collections(s.largest()) {
		c.Owned = true
		ix, _, err := s.open(ctx, c)
		if err != nil {
			return err
		}
		defer ix.Close()
		if err := s.attributeConditions(ctx, c, ix); err != nil {
			return err
		}
		if err := s.groups(ctx, c, ix); err != nil {
			return err
		}
	}
	return nil
}

// A text is a query that has no tree.
type text string

func (t text) PQL() string { return string(t) }

func (s *session) attributeConditions(ctx context.Context, c generate.Collection, ix *index.Index) error {
	queries, err := workload.Draw(ix, "templates", workload.Options{Instances: s.Instances})
	if err != nil {
		return err
	}
	means, err := sideBySide(queries, func(q query.Query, side int) (float64, error) {
		asked := q.PQL()
		if side == 1 {
			asked = strings.Replace(strings.TrimSuffix(asked, ";"), "WHERE ", fmt.Sprintf(`WHERE "Owner" = %q AND (`, generate.Owner(0)), 1) + ")"
		}
		return timing.Typical(ctx, []text{text(asked)}, ix, runtime.Options{Threads: s.Threads}, s.Time/4)
	})
	if err == nil {
		s.record("Templates with an equality on an attribute against without", describe(c), means[1]/means[0], "×", atMost(2).when(c.Models >= million), versus(means[1], means[0]))
	}
	return err
}

// groups has both engines visit every row of the result, and compares the rows once.
func (s *session) groups(ctx context.Context, c generate.Collection, ix *index.Index) error {
	database, err := duckdb.Open(ctx, filepath.Join(s.Work, c.Name()+"-duckdb"), ix, s.Threads)
	if err != nil {
		return err
	}
	defer database.Close()
	for _, g := range []struct {
		by, pql string
		theirs  func(context.Context, func(key string, models int)) error
	}{
		{"an attribute", `SELECT "Owner", COUNT(*) FROM * GROUP BY "Owner"`, database.GroupByOwner},
		{"GetTasks()", `SELECT GetTasks() AS "Task", COUNT(*) FROM * GROUP BY "Task"`, database.GroupByTask},
	} {
		engines := [2]func(context.Context, func(string, int)) error{g.theirs, s.grouper(g.pql, ix)}
		results := [2]map[string]int{{}, {}}
		for side, group := range engines {
			if err := group(ctx, func(key string, models int) { results[side][nets.Normalize(key)] = models }); err != nil {
				return err
			}
		}
		if !maps.Equal(results[0], results[1]) {
			return fmt.Errorf("%s: the groups differ: DuckDB has %d and pqlc %d", g.pql, len(results[0]), len(results[1]))
		}
		times, err := byTurns(rounds, func(side int) (float64, error) {
			return timing.Median(s.Time, func() error { return engines[side](ctx, func(string, int) {}) })
		})
		if err != nil {
			return err
		}
		s.record("GROUP BY "+g.by+" against "+database.Name(), describe(c), times[0]/times[1], "×", atLeast(1).when(c.Models >= million), versus(times[0], times[1]))
	}
	return nil
}

func (s *session) grouper(pql string, ix *index.Index) func(context.Context, func(key string, models int)) error {
	return func(ctx context.Context, visit func(string, int)) error {
		program, err := compiler.Compile(pql, compiler.Options{})
		if err != nil {
			return err
		}
		plan, err := runtime.Bind(program, ix, runtime.Options{Threads: s.Threads})
		if err != nil {
			return err
		}
		answer, err := plan.Run(ctx)
		if err != nil {
			return err
		}
		table, err := answer.Table(ctx)
		if err != nil {
			return err
		}
		for row := range table.Rows() {
			visit(row.Text(0), row.Count(1))
		}
		return nil
	}
}
