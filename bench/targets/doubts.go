package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/process"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/index"
)

// auditedModels is the size of the generated collection on which audits are timed.
const auditedModels = 100_000

// doubts times whole audits against the second release, which looked for no doubts.
func (s *session) doubts(ctx context.Context) error {
	models := min(s.largest(), auditedModels)
	err := s.againstReleaseOn(ctx, process.SecondRelease, models, func(c generate.Collection, ix *index.Index, contenders [2]contender) error {
		return s.timeAudits(ix, describe(c), models == auditedModels, func(side int, args ...string) *exec.Cmd {
			return s.command(ctx, contenders[side], args...)
		})
	})
	if err != nil || s.Diagrams == "" {
		return err
	}
	var binaries [2]process.Binary
	if binaries[0], err = process.SecondRelease.Build(ctx, s.Work); err != nil {
		return err
	}
	if binaries[1], err = s.pqlc(ctx); err != nil {
		return err
	}
	ix, _, err := index.Load(ctx, []string{s.Diagrams}, index.Options{With: index.ActivitiesOnly})
	if err != nil {
		return err
	}
	defer ix.Close()
	return s.timeAudits(ix, filepath.Base(s.Diagrams)+", read from its files", true, func(side int, args ...string) *exec.Cmd {
		return binaries[side].Command(ctx, s.Threads, append(args, "--models", s.Diagrams, "--activities-only")...)
	})
}

// auditKinds cover both ends. With the commonest labels most time goes into counterexamples,
// which hides the cost of doubts, and a run is so long that one is enough.
var auditKinds = []struct {
	labels             string
	similar, commonest bool
	rounds             int
}{{"exact", false, false, 3}, {"similar", true, false, 3}, {"the commonest", false, true, 1}}

// timeAudits audits five rules over each kind of label.
func (s *session) timeAudits(ix *index.Index, subject string, applies bool, command func(side int, args ...string) *exec.Cmd) error {
	sink, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer sink.Close()
	file := filepath.Join(s.scratch, "rules.pql")
	for _, kind := range auditKinds {
		queries, err := workload.Draw(ix, "declare", workload.Options{Instances: 1, Commonest: kind.commonest})
		if err != nil {
			return err
		}
		if err := os.WriteFile(file, []byte(fiveRules(queries, kind.similar)), 0o666); err != nil {
			return err
		}
		times, err := byTurns(kind.rounds, func(side int) (float64, error) {
			cmd := command(side, "audit", file)
			cmd.Stdout = sink
			_, seconds, err := process.Run(cmd)
			return seconds, err
		})
		if err != nil {
			return err
		}
		s.record("An audit over "+kind.labels+" labels, with doubts, against the second release", subject, times[1]/times[0], "×",
			atMost(2).when(applies), versus(times[1], times[0]))
	}
	return nil
}

// fiveRules makes them warnings, so that the audit exits with 0 whatever it finds.
func fiveRules(queries []query.Query, similar bool) string {
	var rules strings.Builder
	for _, predicate := range []string{"Precedence", "Response", "NotSuccession", "NotCoExistence", "AtMost"} {
		const opening = "SELECT * FROM * WHERE "
		q := queries[slices.IndexFunc(queries, func(q query.Query) bool { return strings.HasPrefix(q.PQL(), opening+predicate+"(") })]
		q.Similar = similar
		fmt.Fprintf(&rules, "RULE %q SEVERITY warning FROM * REQUIRE %s\n", predicate, strings.TrimPrefix(q.PQL(), opening))
	}
	return rules.String()
}
