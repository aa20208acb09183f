package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/pqlc/pqlc/bench/internal/process"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
)

// suggestions times a whole audit that writes suggestions for ten terms, against indexing the collection.
func (s *session) suggestions(ctx context.Context) error {
	binary, err := s.pqlc(ctx)
	if err != nil {
		return err
	}
	for _, c := range s.collections(s.largest()) {
		indexing, err := s.build(ctx, binary, c, c.Name())
		if err != nil {
			return err
		}
		ix, dir, err := s.open(ctx, c)
		if err != nil {
			return err
		}
		text, err := rulesOverTenTerms(ix)
		ix.Close()
		if err != nil {
			return err
		}
		rules := filepath.Join(s.scratch, "terms.pql")
		if err := os.WriteFile(rules, text, 0o666); err != nil {
			return err
		}
		_, seconds, err := process.Run(binary.Command(ctx, s.Threads, "audit", rules, "-i", dir, "-o", filepath.Join(s.scratch, "findings.jsonl"),
			"--suggest", "--glossary", filepath.Join(s.scratch, c.Name()+".csv")))
		if err != nil {
			return err
		}
		s.record("An audit with suggestions for ten terms against indexing", describe(c), seconds/indexing.seconds, "×",
			atMost(0.1).when(c.Models >= million), versus(seconds, indexing.seconds))
	}
	return nil
}

// rulesOverTenTerms makes them warnings, so that the audit exits with 0. Few models violate
// them, since writing counterexamples would take far longer than the suggestions.
func rulesOverTenTerms(ix *index.Index) (rules []byte, err error) {
	queries, err := workload.Draw(ix, "declare", workload.Options{Instances: 1})
	var terms []string
	for _, q := range queries {
		for _, label := range q.Labels {
			if len(terms) < 10 && !slices.Contains(terms, label) {
				terms = append(terms, label)
			}
		}
	}
	for i := 0; i+1 < len(terms); i += 2 {
		rules = fmt.Appendf(rules, "RULE \"R%d\" SEVERITY warning FROM * REQUIRE NOT (Init(~%s) AND End(~%s) AND ChainSuccession(~%[2]s, ~%[3]s));\n",
			i, grammar.Quote(terms[i]), grammar.Quote(terms[i+1]))
	}
	return rules, err
}
