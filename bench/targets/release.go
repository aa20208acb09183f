package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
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

// A contender is a build of pqlc, with an index of its own and perhaps a setting of its environment.
type contender struct {
	binary     process.Binary
	index, env string
}

func (s *session) command(ctx context.Context, c contender, args ...string) *exec.Cmd {
	cmd := c.binary.Command(ctx, s.Threads, append(args, "-i", c.index)...)
	if c.env != "" {
		cmd.Env = append(cmd.Env, c.env)
	}
	return cmd
}

// againstRelease lends each of the largest collections that every release can generate. The release is contender 0.
func (s *session) againstRelease(ctx context.Context, release process.Release, use func(generate.Collection, *index.Index, [2]contender) error) error {
	return s.againstReleaseOn(ctx, release, s.largest(), use)
}

func (s *session) againstReleaseOn(ctx context.Context, release process.Release, models int, use func(generate.Collection, *index.Index, [2]contender) error) error {
	earlier, err := release.Build(ctx, s.Work)
	if err != nil {
		return err
	}
	now, err := s.pqlc(ctx)
	if err != nil {
		return err
	}
	return s.eachIndex(ctx, []int{models}, func(c generate.Collection, ix *index.Index) error {
		if c.Academic {
			return nil
		}
		dir, err := generate.Keep(filepath.Join(s.Work, c.Name()+"-"+string(release)), func(draft string) error {
			_, _, err := process.Run(s.command(ctx, contender{binary: earlier, index: draft}, "bench", "generate", strconv.Itoa(c.Models), "--vocabulary", c.Vocabulary()))
			return err
		})
		if err != nil {
			return err
		}
		return use(c, ix, [2]contender{{binary: earlier, index: dir}, {binary: now, index: filepath.Join(s.Work, c.Name())}})
	})
}

// duel has two contenders time the same queries by turns, and returns the geometric means.
func (s *session) duel(ctx context.Context, contenders [2]contender, queries []query.Query, rounds int) ([2]float64, error) {
	bouts, err := s.bouts(ctx, contenders, queries, rounds)
	return meansOf(bouts), err
}

// A bout is one query, and the median time that each of two contenders took.
type bout struct {
	query.Query
	seconds [2]float64
}

func meansOf(bouts []bout) (means [2]float64) {
	for side := range means {
		means[side] = timing.GeoMean(bouts, func(b bout) float64 { return b.seconds[side] })
	}
	return means
}

// bouts has two contenders time the same queries by turns. Their counts must agree.
func (s *session) bouts(ctx context.Context, contenders [2]contender, queries []query.Query, rounds int) ([]bout, error) {
	var text strings.Builder
	for _, q := range queries {
		text.WriteString(q.PQL() + "\n")
	}
	file := filepath.Join(s.scratch, "duel.pql")
	if err := os.WriteFile(file, []byte(text.String()), 0o666); err != nil {
		return nil, err
	}
	var earlier []process.Timed
	samples := make([][2][]float64, len(queries))
	for turn := range 2 * rounds {
		timed, err := process.Bench(s.command(ctx, contenders[turn%2], "bench", file, "--count", "--repetitions", "1", "--time", (s.Time / 4).String()))
		if err != nil {
			return nil, err
		}
		for i := range timed {
			if earlier != nil && earlier[i].Models != timed[i].Models {
				return nil, fmt.Errorf("%s counts %d models, and also %d", queries[i].PQL(), earlier[i].Models, timed[i].Models)
			}
			samples[i][turn%2] = append(samples[i][turn%2], timed[i].Seconds)
		}
		earlier = timed
	}
	bouts := make([]bout, len(queries))
	for i, q := range queries {
		bouts[i] = bout{q, [2]float64{timing.Quantile(samples[i][0], 0.5), timing.Quantile(samples[i][1], 0.5)}}
	}
	return bouts, nil
}

// release shows that nothing has become slower.
func (s *session) release(ctx context.Context) error {
	indexed := false
	return s.againstRelease(ctx, process.FirstRelease, func(c generate.Collection, ix *index.Index, contenders [2]contender) error {
		record := func(measure, subject string, times [2]float64, most float64) {
			s.record(measure+", time against the first release", subject, times[1]/times[0], "×", atMost(most), versus(times[1], times[0]))
		}
		templates, err := workload.Draw(ix, "templates", workload.Options{Instances: s.Instances})
		if err != nil {
			return err
		}
		wide, err := workload.Draw(ix, "wide", workload.Options{Instances: s.Instances})
		if err != nil {
			return err
		}
		atoms := slices.DeleteFunc(slices.Clone(templates), func(q query.Query) bool { return !strings.HasPrefix(q.Category, "1.") })
		for _, part := range []struct {
			measure string
			queries []query.Query
			most    float64
		}{{"Templates", templates, 1.05}, {"Wide queries", wide, 1.05}, {"One atom", atoms, 1.03}} {
			times, err := s.duel(ctx, contenders, part.queries, rounds)
			if err != nil {
				return err
			}
			record(part.measure, describe(c), times, part.most)
		}
		turn := 0
		times, err := byTurns(5*len(atoms), func(side int) (float64, error) {
			_, seconds, err := process.Run(s.command(ctx, contenders[side], "query", "--format", "count", atoms[turn/2%len(atoms)].PQL()))
			turn++
			return seconds, err
		})
		if err != nil {
			return err
		}
		record("One atom as a whole process", describe(c), times, 1.2)
		if indexed {
			return nil
		}
		indexed = true
		models, subject, err := s.synthetic(ctx)
		if err != nil {
			return err
		}
		times, err = byTurns(4*rounds, func(side int) (float64, error) {
			return s.indexAnew(ctx, contenders[side].binary, models, filepath.Join(s.scratch, "release"))
		})
		if err == nil {
			record("pqlc index", subject, times, 1.25)
		}
		return err
	})
}

// traces has one instance of each pattern, since the first release takes seconds for it.
func (s *session) traces(ctx context.Context) error {
	return s.againstRelease(ctx, process.FirstRelease, func(c generate.Collection, ix *index.Index, contenders [2]contender) error {
		queries, err := workload.Draw(ix, "traces", workload.Options{Instances: 1})
		if err != nil {
			return err
		}
		long := slices.IndexFunc(queries, func(q query.Query) bool { return q.Placeholders > 2 })
		for _, part := range []struct {
			tasks   string
			queries []query.Query
			least   float64
		}{{"one or two", queries[:long], 1000}, {"three to six", queries[long:], 10}} {
			times, err := s.duel(ctx, contenders, part.queries, 1)
			if err != nil {
				return err
			}
			s.record("Executes of "+part.tasks+" tasks against the first release", describe(c), times[0]/times[1], "×",
				atLeast(part.least).when(c.Hot && c.Models >= million), versus(times[0], times[1]))
		}
		return nil
	})
}

// printing prints three fifths of the models, chosen by their folders, to the null device.
func (s *session) printing(ctx context.Context) error {
	sink, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer sink.Close()
	return s.againstRelease(ctx, process.FirstRelease, func(c generate.Collection, _ *index.Index, contenders [2]contender) error {
		var folders []string
		for model := 0; model < c.Models*3/5; model += 1000 {
			folders = append(folders, strconv.Quote(filepath.ToSlash(filepath.Dir(generate.Path(model)))))
		}
		for _, format := range []string{"csv", "jsonl", "arrow"} {
			times, err := byTurns(2*rounds+1, func(side int) (float64, error) {
				cmd := s.command(ctx, contenders[side], "query", "--format", format, "SELECT * FROM "+strings.Join(folders, ","))
				cmd.Stdout = sink
				_, seconds, err := process.Run(cmd)
				return seconds, err
			})
			if err != nil {
				return err
			}
			s.record("Printing three fifths as "+format+" against the first release", describe(c), times[0]/times[1], "×",
				atLeast(3).when(c.Hot && c.Models >= million), versus(times[0], times[1]))
		}
		return nil
	})
}
