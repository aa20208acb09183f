package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/process"
	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/index"
)

// linear is how much longer a model may take in a collection ten times the size.
const linear = 1.25

// A build is one process that generated and indexed a collection.
type build struct {
	seconds    float64
	peak, disk int64
}

func (s *session) indexing(ctx context.Context) error {
	binary, err := s.pqlc(ctx)
	if err != nil {
		return err
	}
	for _, c := range s.collections(s.largest()) {
		tenth := c
		tenth.Models /= 10
		small, err := s.build(ctx, binary, tenth, tenth.Name())
		if err != nil {
			return err
		}
		large, err := s.build(ctx, binary, c, c.Name())
		if err != nil {
			return err
		}
		applies, models := c.Models >= million, float64(c.Models)
		growth := (large.seconds / models) / (small.seconds / float64(tenth.Models))
		s.record("Indexing time a model against a tenth of the models", describe(c), growth, "×", atMost(linear).when(applies),
			timing.Duration(large.seconds)+" and "+timing.Duration(small.seconds)+" in all")
		s.record("Indexing memory", describe(c), megabytes(large.peak), " MB", atMost(2000).when(c.Models == million && !c.Academic), "peak resident, mapped files included")
		s.record("Disk a model", describe(c), float64(large.disk)/models, " B", target{}, timing.Number(float64(large.disk)/1e6)+" MB in all")
	}
	return nil
}

// growth weighs the disk and the time that an index takes against the second release's.
func (s *session) growth(ctx context.Context) error {
	earlier, err := process.SecondRelease.Build(ctx, s.Work)
	if err != nil {
		return err
	}
	binary, err := s.pqlc(ctx)
	if err != nil {
		return err
	}
	for _, c := range s.collections(s.largest()) {
		then, err := s.build(ctx, earlier, c, c.Name()+"-"+string(process.SecondRelease))
		if err != nil {
			return err
		}
		now, err := s.build(ctx, binary, c, c.Name())
		if err != nil {
			return err
		}
		most := atMost(1.25).when(c.Hot && c.Models >= million)
		s.record("Time to index against the second release", describe(c), now.seconds/then.seconds, "×", most, versus(now.seconds, then.seconds))
		s.record("Disk against the second release", describe(c), float64(now.disk)/float64(then.disk), "×", most,
			fmt.Sprintf("%d B / %d B a model; peak memory %.0f MB / %.0f MB", now.disk/int64(c.Models), then.disk/int64(c.Models), megabytes(now.peak), megabytes(then.peak)))
	}
	return nil
}

// build indexes a collection anew, and keeps the index unless the work folder has one of that name.
func (s *session) build(ctx context.Context, binary process.Binary, c generate.Collection, name string) (b build, err error) {
	dir := filepath.Join(s.scratch, name)
	defer os.RemoveAll(dir)
	b.seconds, b.peak, err = process.Watch(binary.Command(ctx, s.Threads,
		"bench", "generate", strconv.Itoa(c.Models), "--vocabulary", c.Vocabulary(), "-i", dir))
	if err != nil {
		return b, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return b, err
	}
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil {
			return b, err
		}
		b.disk += info.Size()
	}
	if _, err := os.Stat(filepath.Join(s.Work, name)); err == nil {
		return b, nil
	}
	return b, os.Rename(dir, filepath.Join(s.Work, name))
}

const (
	// threadFiles is enough files that starting the process and committing do not count.
	threadFiles = 50_000
	rounds      = 5
)

func (s *session) threads(ctx context.Context) error {
	err := s.eachIndex(ctx, []int{s.largest()}, func(c generate.Collection, ix *index.Index) error { return s.wideOnTwoThreads(ctx, c, ix) })
	if err != nil {
		return err
	}
	for _, c := range s.collections(min(s.largest(), threadFiles)) {
		if err := s.indexOnTwoThreads(ctx, c); err != nil {
			return err
		}
	}
	return nil
}

// indexOnTwoThreads limits the whole process, so that one thread also means one for the garbage collector.
func (s *session) indexOnTwoThreads(ctx context.Context, c generate.Collection) error {
	binary, err := s.pqlc(ctx)
	if err != nil {
		return err
	}
	files, err := c.KeptFiles(ctx, s.Work)
	if err != nil {
		return err
	}
	dir := filepath.Join(s.scratch, "threads")
	times, err := byTurns(rounds, func(side int) (float64, error) {
		_, seconds, err := process.Run(binary.Command(ctx, side+1, "index", files, "-i", dir))
		return seconds, errors.Join(err, os.RemoveAll(dir))
	})
	if err != nil {
		return err
	}
	one, two := times[0], times[1]
	s.record("Indexing files on two threads against one", describe(c), one/two, "×", atLeast(1.7).when(c.Models == threadFiles), versus(one, two))
	return nil
}

// synthetic returns the folder of the paper's nets, or of generated ones in their place.
func (s *session) synthetic(ctx context.Context) (dir, subject string, err error) {
	if s.Synthetic != "" {
		return s.Synthetic, filepath.Base(s.Synthetic), nil
	}
	c := generate.Collection{Models: 1000}
	dir, err = c.KeptFiles(ctx, s.Work)
	return dir, describe(c), err
}

func (s *session) passes(ctx context.Context) error {
	binary, err := s.pqlc(ctx)
	if err != nil {
		return err
	}
	models, subject, err := s.synthetic(ctx)
	if err != nil {
		return err
	}
	p, err := binary.MeasurePasses(ctx, models, s.scratch, 2*rounds+1)
	if err != nil {
		return err
	}
	batch := fmt.Sprintf("%s queries by --batch against an XML pass", timing.Number(process.BatchSize))
	s.record("pqlc index against an XML pass", subject, p.Index/p.XML, "×", atMost(1), versus(p.Index, p.XML))
	s.record("Memory of pqlc index", subject, megabytes(p.IndexPeak), " MB", atMost(150), "peak resident")
	s.record(batch, subject, p.Batch/p.XML, "×", atMost(1), versus(p.Batch, p.XML))
	return nil
}
