package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/interpret"
	"github.com/pqlc/pqlc/bench/internal/peer"
	"github.com/pqlc/pqlc/bench/internal/plot"
	"github.com/pqlc/pqlc/bench/internal/precomputed"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/bench/targets/internal/duckdb"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

// A heat is one query on every engine. Times are medians, in seconds.
type heat struct {
	query.Query
	// ours is binding and counting, and run is counting alone.
	ours, run float64
	// peers follows the order of [race.peers].
	peers []float64
	// selective says that the answer is neither empty nor everything.
	selective bool
}

// A race is a workload on one index.
type race struct {
	peers []peer.Engine
	heats []heat
}

func ours(h heat) float64 { return h.ours }

func runAlone(h heat) float64 { return h.run }

func timeOf(peer int) func(heat) float64 { return func(h heat) float64 { return h.peers[peer] } }

func betterPeer(h heat) float64 { return slices.Min(h.peers) }

// speedUp returns how many times faster pqlc is than another.
func speedUp(heats []heat, other func(heat) float64) float64 {
	return timing.GeoMean(heats, other) / timing.GeoMean(heats, ours)
}

func byShape(h heat) string { return h.ID }

func byCategory(h heat) string { return h.Category }

func (s *session) templates(ctx context.Context) error {
	return s.eachRace(ctx, "templates", s.Peers, func(c generate.Collection, r *race) {
		for i, engine := range r.peers {
			measure := "Templates against " + engine.Name()
			if _, isInterpreter := engine.(interpret.Engine); isInterpreter {
				goal := map[string]target{"rare": atLeast(1000), "hot": atLeast(100)}[c.Vocabulary()]
				s.recordRace(measure, c, r.heats, timeOf(i), goal.when(c.Models >= million && !c.Academic))
				continue
			}
			goal := atLeast(100)
			if c.Hot && c.Models >= million {
				goal = atLeast(800)
			}
			s.recordRace(measure, c, r.heats, timeOf(i), goal)
			worst := slowestGroup(r.heats, byShape, timeOf(i))
			s.record("The worst template against "+engine.Name(), describe(c), speedUp(worst, timeOf(i)), "×", atLeast(1), "template "+worst[0].ID)
		}
	})
}

func (s *session) wide(ctx context.Context) error {
	return s.eachRace(ctx, "wide", s.Peers, func(c generate.Collection, r *race) {
		against := "the better peer"
		if len(r.peers) == 1 {
			against = r.peers[0].Name() + " alone"
		}
		s.recordRace("Wide queries against "+against, c, r.heats, betterPeer, atLeast(10).when(c.Models >= million))
		// Queries with a literal task touch few models, and would hide the others in the mean.
		scans := slices.DeleteFunc(slices.Clone(r.heats), func(h heat) bool { return h.Placeholders > 0 })
		s.recordRace("Those without a literal task", c, scans, betterPeer, target{})
	})
}

func (s *session) roaring(ctx context.Context) error {
	return s.eachRace(ctx, "templates", []string{"roaring"}, func(c generate.Collection, r *race) {
		s.recordRace("AND and OR templates against Roaring", c, r.heats, timeOf(0), atLeast(1.5).when(c.Hot && c.Models >= million))
		worst := slowestGroup(r.heats, byCategory, timeOf(0))
		s.recordRace("The worst group of them, "+worst[0].Category, c, worst, timeOf(0), atLeast(0.7).when(c.Hot && c.Models >= million))
	})
}

// decided gives DuckDB the order rules of the audits workload that the stored facts decide.
func (s *session) decided(ctx context.Context) error {
	return s.eachRace(ctx, "audits", []string{"duckdb"}, func(c generate.Collection, r *race) {
		s.recordRace("Order rules that the stored facts decide against "+r.peers[0].Name(), c, r.heats, timeOf(0), target{})
	})
}

// slowestGroup returns the group of heats in which pqlc gains least on another.
func slowestGroup(heats []heat, key func(heat) string, other func(heat) float64) []heat {
	return slices.MinFunc(timing.Group(heats, key), func(a, b []heat) int { return cmp.Compare(speedUp(a, other), speedUp(b, other)) })
}

func (s *session) recordRace(measure string, c generate.Collection, heats []heat, other func(heat) float64, t target) {
	theirs, run := timing.GeoMean(heats, other), timing.GeoMean(heats, runAlone)
	detail := fmt.Sprintf("%s; run alone %s, %s×", versus(theirs, timing.GeoMean(heats, ours)), timing.Duration(run), timing.Number(theirs/run))
	s.record(measure, describe(c), speedUp(heats, other), "×", t, detail)
}

// eachRace runs a workload on every index, and shows and judges each outcome.
func (s *session) eachRace(ctx context.Context, name string, peers []string, judge func(generate.Collection, *race)) error {
	return s.eachIndex(ctx, s.Sizes, func(c generate.Collection, ix *index.Index) error {
		var r race
		if slices.Contains(peers, "duckdb") {
			database, err := duckdb.Open(ctx, filepath.Join(s.Work, c.Name()+"-duckdb"), ix, s.Threads)
			if err != nil {
				return err
			}
			defer database.Close()
			r.peers = append(r.peers, database)
		}
		if slices.Contains(peers, "interpreter") {
			r.peers = append(r.peers, interpret.Engine{Index: ix, Threads: s.Threads})
		}
		queries, err := workload.Draw(ix, name, workload.Options{Instances: s.Instances})
		if err != nil {
			return err
		}
		queries = slices.DeleteFunc(queries, func(q query.Query) bool { return q.IsAudit() && !duckdb.Decides(q.Shape) })
		title := name
		if slices.Contains(peers, "roaring") {
			r.peers = append(r.peers, precomputed.Engine{Interpreter: interpret.Engine{Index: ix, Threads: 1}})
			title, queries = "logic", slices.DeleteFunc(queries, func(q query.Query) bool { return !precomputed.Takes(q.Shape) })
		}
		referee := peer.NewReferee(ix)
		for _, q := range queries {
			h, err := s.runHeat(ctx, q, ix, referee, r.peers)
			if err != nil {
				return fmt.Errorf("%s: %w", q.PQL(), err)
			}
			r.heats = append(r.heats, h)
		}
		judge(c, &r)
		return s.show(title, c, &r)
	})
}

func (s *session) runHeat(ctx context.Context, q query.Query, ix *index.Index, referee *peer.Referee, peers []peer.Engine) (heat, error) {
	h := heat{Query: q}
	subject, err := timing.NewSubject(q.PQL(), ix, runtime.Options{Threads: s.Threads})
	if err != nil {
		return h, err
	}
	digest, err := referee.Digest(ctx, subject.Plan)
	if err != nil {
		return h, err
	}
	h.selective = digest.Count > 0 && digest.Count < int64(ix.Len())
	if h.ours, err = subject.BindAndCount(ctx, s.Time); err != nil {
		return h, err
	}
	if h.run, err = subject.Count(ctx, s.Time); err != nil {
		return h, err
	}
	for _, engine := range peers {
		seconds, err := s.timePeer(ctx, engine, q, digest)
		if err != nil {
			return h, fmt.Errorf("%s: %w", engine.Name(), err)
		}
		h.peers = append(h.peers, seconds)
	}
	return h, nil
}

// timePeer checks a peer's answer, which also warms its caches, and then times its count.
func (s *session) timePeer(ctx context.Context, engine peer.Engine, q query.Query, digest peer.Digest) (seconds float64, err error) {
	statement, err := engine.Prepare(ctx, q)
	if err != nil {
		return 0, err
	}
	defer statement.Close()
	if err := peer.Check(ctx, statement, digest); err != nil {
		return 0, err
	}
	return timing.Median(s.Time, func() error {
		count, err := statement.Count(ctx)
		if err == nil && int64(count) != digest.Count {
			err = fmt.Errorf("it counts %d models, and pqlc %d", count, digest.Count)
		}
		return err
	})
}

// show prints a race by category or by shape, and plots it by category.
func (s *session) show(name string, c generate.Collection, r *race) error {
	chart := plot.Chart{
		Name:    name + "-" + c.Name(),
		Title:   fmt.Sprintf("The %s workload on %s", name, describe(c)),
		Measure: "time to count an answer (geometric mean)",
	}
	names, times := []string{"pqlc, bind and run", "pqlc, run alone"}, []func(heat) float64{ours, runAlone}
	for i, engine := range r.peers {
		names, times = append(names, engine.Name()), append(times, timeOf(i))
	}
	table := [][]string{slices.Concat([]string{"Queries"}, names, []string{"Against the better peer", "Selective"})}
	addRow := func(label string, heats []heat) {
		cells := []string{label}
		for _, of := range times {
			cells = append(cells, timing.Duration(timing.GeoMean(heats, of)))
		}
		selective := slices.DeleteFunc(slices.Clone(heats), func(h heat) bool { return !h.selective })
		table = append(table, append(cells, timing.Number(speedUp(heats, betterPeer))+"×", fmt.Sprintf("%d of %d", len(selective), len(heats))))
	}
	for _, heats := range timing.Group(r.heats, byCategory) {
		addRow(heats[0].Category, heats)
		chart.Categories = append(chart.Categories, heats[0].Category)
		for i, of := range times {
			chart.Add(names[i], timing.GeoMean(heats, of))
		}
		if s.Verbose {
			for _, shape := range timing.Group(heats, byShape) {
				addRow("  "+shape[0].ID, shape)
			}
		}
	}
	addRow("all", r.heats)
	s.printTable(chart.Title+"; every answer checked", table)
	if s.Plots == "" {
		return nil
	}
	return chart.Save(s.Plots)
}
