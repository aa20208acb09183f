package main

import (
	"context"
	"fmt"
	"hash/crc32"
	"maps"
	"path/filepath"
	"slices"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// wordingsPerTerm counts the term itself.
const wordingsPerTerm = 4

// wording returns one of the wordings of a term, of which the first is the term itself.
func wording(term string, number int) string {
	if number %= wordingsPerTerm; number == 0 {
		return term
	}
	return fmt.Sprintf("%s in other words %d", term, number)
}

// glossary asks the same queries of a collection, and of a twin whose models word each label of the
// queries in four ways. The twin is indexed under a glossary that makes them one term again.
func (s *session) glossary(ctx context.Context) error {
	return s.eachIndex(ctx, []int{s.largest()}, func(c generate.Collection, exact *index.Index) error {
		names, workloads, terms := []string{"templates", "declare", "traces"}, map[string][]query.Query{}, map[string]bool{}
		for _, name := range names {
			queries, err := workload.Draw(exact, name, workload.Options{Instances: s.Instances})
			if err != nil {
				return err
			}
			workloads[name] = queries
			for _, q := range queries {
				for _, label := range q.Labels {
					terms[label] = true
				}
			}
		}
		worded, err := s.openWorded(ctx, c, terms)
		if err != nil {
			return err
		}
		defer worded.Close()
		for _, name := range names {
			overTerms, overLabels, err := s.timeOverTerms(ctx, workloads[name], worded, exact)
			if err != nil {
				return err
			}
			detail := fmt.Sprintf("%s; %s terms", versus(overTerms, overLabels), timing.Number(float64(len(terms))))
			s.record("The workload "+name+" over terms against exact labels", describe(c), overTerms/overLabels, "×", atMost(1.2).when(c.Models >= million), detail)
		}
		return nil
	})
}

// openWorded opens the index of the collection's twin, and builds it if it is not there.
func (s *session) openWorded(ctx context.Context, c generate.Collection, terms map[string]bool) (*index.Index, error) {
	table := []byte("term,label,decision\n")
	for _, term := range slices.Sorted(maps.Keys(terms)) {
		for number := range wordingsPerTerm {
			table = fmt.Appendf(table, "%s,%s,yes\n", term, wording(term, number))
		}
	}
	glossary, err := index.ParseGlossary("", table)
	if err != nil {
		return nil, err
	}
	sources := func(yield func(index.Source) bool) {
		uses := 0
		for source := range c.Sources() {
			for i := range source.Net.Transitions {
				if t := &source.Net.Transitions[i]; terms[nets.Normalize(t.Label)] {
					t.Label, uses = wording(t.Label, uses), uses+1
				}
			}
			if !yield(source) {
				return
			}
		}
	}
	dir, err := generate.Keep(filepath.Join(s.Work, fmt.Sprintf("%s-worded-%08x", c.Name(), crc32.ChecksumIEEE(table))), func(dir string) error {
		_, err := index.Add(ctx, dir, sources, index.Options{Glossary: glossary})
		return err
	})
	if err != nil {
		return nil, err
	}
	return index.Open(dir)
}

// timeOverTerms returns the geometric means of binding and counting, with the two indexes taking turns. Their counts must agree.
func (s *session) timeOverTerms(ctx context.Context, queries []query.Query, worded, exact *index.Index) (overTerms, overLabels float64, err error) {
	times := make([][2]float64, len(queries))
	for i, q := range queries {
		var counts [2]int
		for side, ix := range []*index.Index{worded, exact} {
			subject, err := timing.NewSubject(q.PQL(), ix, runtime.Options{Threads: s.Threads})
			if err != nil {
				return 0, 0, err
			}
			if counts[side], err = subject.Plan.Count(ctx); err != nil {
				return 0, 0, err
			}
			if times[i][side], err = subject.BindAndCount(ctx, s.Time/4); err != nil {
				return 0, 0, err
			}
		}
		if counts[0] != counts[1] {
			return 0, 0, fmt.Errorf("%s: the answers differ: %d models over terms, and %d over exact labels", q.PQL(), counts[0], counts[1])
		}
	}
	return timing.GeoMean(times, func(t [2]float64) float64 { return t[0] }), timing.GeoMean(times, func(t [2]float64) float64 { return t[1] }), nil
}
