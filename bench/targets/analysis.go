package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/pqlc/pqlc/bench/internal/process"
	"github.com/pqlc/pqlc/bench/internal/timing"
)

// fewFiles is the size below which each file of a folder is timed by itself.
const fewFiles = 10

// foundUnsound is the exit status of a check that found a model that is not sound.
const foundUnsound = 1

// analysis weighs indexing hard models against an XML pass over the paper's nets.
func (s *session) analysis(ctx context.Context) error {
	for _, dir := range s.Models {
		entries, err := os.ReadDir(dir)
		if err != nil {
			return err
		}
		paths := []string{dir}
		if len(entries) < fewFiles {
			paths = paths[:0]
			for _, entry := range entries {
				paths = append(paths, filepath.Join(dir, entry.Name()))
			}
		}
		for _, path := range paths {
			if err := s.analyse(ctx, path); err != nil {
				return err
			}
		}
	}
	return nil
}

// againstPass returns the time of an XML pass over the paper's nets, and that of some work, taken by turns.
func (s *session) againstPass(ctx context.Context, work func() (float64, error)) (pass, seconds float64, err error) {
	yardstick, _, err := s.synthetic(ctx)
	if err != nil {
		return 0, 0, err
	}
	times, err := byTurns(rounds, func(side int) (float64, error) {
		if side == 0 {
			return process.XMLPass(yardstick)
		}
		return work()
	})
	if err != nil {
		return 0, 0, err
	}
	return times[0], times[1], nil
}

func (s *session) analyse(ctx context.Context, path string) error {
	binary, err := s.pqlc(ctx)
	if err != nil {
		return err
	}
	dir := filepath.Join(s.scratch, "analysis")
	pass, seconds, err := s.againstPass(ctx, func() (float64, error) { return s.indexAnew(ctx, binary, path, dir) })
	if err != nil {
		return err
	}
	var counts []string
	for _, flags := range [][]string{nil, {"--unsound"}} {
		count, _, err := process.Run(binary.Command(ctx, 0, append([]string{"query", "-i", dir, "--format", "count", "SELECT * FROM *"}, flags...)...))
		if err != nil {
			return err
		}
		counts = append(counts, strings.TrimSpace(count))
	}
	s.record("pqlc index against an XML pass over the paper's nets", filepath.Base(path), seconds/pass, "×", atMost(5),
		versus(seconds, pass)+"; "+counts[0]+" sound, "+counts[1]+" can be queried")
	return nil
}

// check weighs pqlc check of each folder against an XML pass. It has a target only for
// the IBM libraries, where a few unsound nets are easy to judge but hard to relate.
func (s *session) check(ctx context.Context) error {
	for _, dir := range s.Models {
		binary, err := s.pqlc(ctx)
		if err != nil {
			return err
		}
		pass, seconds, err := s.againstPass(ctx, func() (float64, error) {
			cmd, start := binary.Command(ctx, s.Threads, "check", dir), time.Now()
			if _, _, err := process.Run(cmd); err != nil && cmd.ProcessState.ExitCode() != foundUnsound {
				return 0, err
			}
			return time.Since(start).Seconds(), nil
		})
		if err != nil {
			return err
		}
		name := filepath.Base(dir)
		s.record("pqlc check against an XML pass over the paper's nets", name, seconds/pass, "×", atMost(4).when(name == "ibm"), versus(seconds, pass))
	}
	return nil
}

func (s *session) indexAnew(ctx context.Context, binary process.Binary, models, dir string) (seconds float64, err error) {
	if err := os.RemoveAll(dir); err != nil {
		return 0, err
	}
	_, seconds, err = process.Run(binary.Command(ctx, s.Threads, "index", models, "-i", dir))
	return seconds, err
}

// byTurns times two things in alternation, so that a drift of the machine touches both, and returns their medians.
func byTurns(rounds int, time func(side int) (float64, error)) (medians [2]float64, err error) {
	var samples [2][]float64
	for range rounds {
		for side := range samples {
			seconds, err := time(side)
			if err != nil {
				return medians, err
			}
			samples[side] = append(samples[side], seconds)
		}
	}
	return [2]float64{timing.Quantile(samples[0], 0.5), timing.Quantile(samples[1], 0.5)}, nil
}
