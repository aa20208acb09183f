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
	for _, c := range s.collections(s.largest()) {
		tenth := c
		tenth.Models /= 10
		small, err := s.build(ctx, tenth)
		if err != nil {
			return err
		}
		large, err := s.build(ctx, c)
		if err != nil {
			return err
		}
		applies, models := c.Models >= million, float64(c.Models)
		growth := (large.seconds / models) / (small.seconds / float64(tenth.Models))
		s.record("Indexing time a model against a tenth of the models", describe(c), growth, "×", atMost(linear).when(applies),
			timing.Duration(large.seconds)+" and "+timing.Duration(small.seconds)+" in all")
		s.record("Indexing memory", describe(c), megabytes(large.peak), " MB", atMost(2000).when(c.Models == million && !c.Academic), "peak resident, mapped files included")
		s.record("Disk a model", describe(c), float64(large.disk)/models, " B", atMost(2300).when(applies && !c.Academic), timing.Number(float64(large.disk)/1e6)+" MB in all")
	}
	return nil
}

// build indexes a collection anew, and keeps the index unless the work folder has one.
func (s *session) build(ctx context.Context, c generate.Collection) (b build, err error) {
	binary, err := s.pqlc(ctx)
	if err != nil {
		return b, err
	}
	dir := filepath.Join(s.scratch, c.Name())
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
	if _, err := os.Stat(filepath.Join(s.Work, c.Name())); err == nil {
		return b, nil
	}
	return b, os.Rename(dir, filepath.Join(s.Work, c.Name()))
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
