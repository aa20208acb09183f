package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

// indexFlag names the index folder.
type indexFlag struct {
	Index folder `short:"i" placeholder:"DIR" help:"The index folder (default $$PQLC_INDEX, or else .pqlc)."`
}

func (f *indexFlag) dir() string { return cmp.Or(string(f.Index), os.Getenv("PQLC_INDEX"), ".pqlc") }

// A folder cannot be given as empty, so that an unset shell variable does not reset the default index.
type folder string

func (f *folder) UnmarshalText(text []byte) error {
	if *f = folder(text); len(text) == 0 {
		return errors.New("the folder's name is empty")
	}
	return nil
}

// sourceFlags say where the models of a reading command come from.
type sourceFlags struct {
	indexFlag
	Models []string `placeholder:"PATH" sep:"none" help:"Analyse this file or folder in memory instead of using an index."`
	silentFlag
}

// open returns the index, which the caller must close.
func (f *sourceFlags) open(ctx context.Context, c *console.Console) (*index.Index, error) {
	if len(f.Models) == 0 {
		if f.Silent != nil {
			return nil, errors.New(`--silent applies when models are read: give it with --models, or to "pqlc index"`)
		}
		ix, err := index.Open(f.dir())
		if errors.Is(err, index.ErrNoIndex) {
			err = fmt.Errorf(`%w; make one with "pqlc index PATH", or give --models PATH`, err)
		}
		return ix, err
	}
	bar := c.NewBar()
	ix, report, err := index.Load(ctx, f.Models, index.Options{Silent: f.Silent, Progress: bar.Update})
	bar.Clear()
	if err != nil {
		return nil, err
	}
	summary{console: c}.loaded(&report)
	return ix, nil
}

// read lends the index to use, and turns damage that it runs into into an error.
func (f *sourceFlags) read(c *console.Console, use func(*index.Index) error) (err error) {
	ix, err := f.open(context.Background(), c)
	if err != nil {
		return err
	}
	defer ix.Close()
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	return use(ix)
}

type silentFlag struct {
	Silent *regexp.Regexp `placeholder:"REGEXP" help:"Hide the labels in which this finds a match, such as '^tau'."`
}

// similarityFlags say which labels a similar task takes in.
type similarityFlags struct {
	Similarity string  `enum:"words,tfidf,levenshtein" default:"words" placeholder:"ENGINE" help:"How to score similar labels: words (default), tfidf or levenshtein."`
	Threshold  float64 `default:"0.75" help:"The least score of a similar label."`
}

func (f *similarityFlags) engine() (index.Similarity, error) {
	if !(0 <= f.Threshold && f.Threshold <= 1) {
		return nil, fmt.Errorf("--threshold is %v, but must be from 0 to 1", f.Threshold)
	}
	return index.SimilarityNamed(f.Similarity)
}

// engineFlags say how a query meets the models.
type engineFlags struct {
	similarityFlags
	Threads int  `placeholder:"N" help:"The most threads to use (default one for each processor)."`
	Unsound bool `help:"Also query the unsound models that are bounded and have a run."`
}

// maxThreads is beyond any machine, and keeps a slip from exhausting memory.
const maxThreads = 4096

func (f *engineFlags) options() (runtime.Options, error) {
	if f.Threads < 0 || f.Threads > maxThreads {
		return runtime.Options{}, fmt.Errorf("--threads is %d, but must be from 1 to %d", f.Threads, maxThreads)
	}
	engine, err := f.engine()
	return runtime.Options{Similarity: engine, Threshold: &f.Threshold, Threads: f.Threads, Unsound: f.Unsound}, err
}

// askFlags are those of every command that puts queries to models.
type askFlags struct {
	sourceFlags
	engineFlags
}

// ask lends a printer over the models to use.
func (f *askFlags) ask(c *console.Console, format output.Format, use func(*answer.Printer) error) error {
	options, err := f.options()
	if err != nil {
		return err
	}
	if err := format.Check(c); err != nil {
		return err
	}
	return f.read(c, func(ix *index.Index) error {
		return use(&answer.Printer{Console: c, Index: ix, Options: options, Format: format})
	})
}

type formatFlag struct {
	Format *output.Format `enum:"${formats}" placeholder:"F" help:"The output format: table (default), csv, json, jsonl, paths, count or arrow."`
}

func (f *formatFlag) format() output.Format {
	if f.Format == nil {
		return output.Table
	}
	return *f.Format
}

type rulesFlag struct {
	Without ruleSet `placeholder:"RULES" help:"Switch off rules of the optimiser: all, or any of ${rules}, with commas between them."`
}

type ruleSet struct{ compiler.RuleSet }

func (s *ruleSet) UnmarshalText(text []byte) (err error) {
	s.RuleSet, err = compiler.ParseRules(string(text))
	return err
}

// analysisFlags say how model files are read and analysed.
type analysisFlags struct {
	Jobs    int           `short:"j" placeholder:"N" help:"The number of models to analyse at once (default one for each processor)."`
	Timeout time.Duration `placeholder:"TIME" help:"The time for each model, such as 2m (default 30s)."`
	Memory  byteSize      `placeholder:"SIZE" help:"The memory for each model, such as 1GiB (default 256MiB)."`
	silentFlag
	Verbose bool `short:"v" help:"List every left-out model, warning and passed-over file."`
}

func (f *analysisFlags) options(bar *console.Bar) (index.Options, error) {
	options := index.Options{Jobs: f.Jobs, Timeout: f.Timeout, Memory: int64(f.Memory), Silent: f.Silent, Progress: bar.Update}
	switch {
	case f.Jobs < 0 || f.Jobs > maxThreads:
		return options, fmt.Errorf("--jobs is %d, but must be from 1 to %d", f.Jobs, maxThreads)
	case f.Timeout < 0:
		return options, fmt.Errorf("--timeout is %v, but must be positive", f.Timeout)
	}
	return options, nil
}

// A byteSize is written as a number and a unit. K, M, G and T count in 1,024s, however they are spelled.
type byteSize int64

func (s *byteSize) UnmarshalText(text []byte) error {
	number := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(string(text)), "B"), "I")
	unit := 1.0
	for i, prefix := range []string{"K", "M", "G", "T"} {
		if before, ok := strings.CutSuffix(number, prefix); ok {
			number, unit = before, float64(int64(1)<<(10*(i+1)))
			break
		}
	}
	size, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if size *= unit; err != nil || !(1 <= size && size < 1<<62) {
		return fmt.Errorf("%q is not a size such as 512MiB or 2GiB", text)
	}
	*s = byteSize(size)
	return nil
}
