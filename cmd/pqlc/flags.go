package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/catalog"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

const defaultIndex = ".pqlc"

// indexFlag names the index folder.
type indexFlag struct {
	Index folder `short:"i" placeholder:"DIR" help:"The index folder (default $$PQLC_INDEX, or else .pqlc)."`
}

func (f *indexFlag) dir() string {
	return cmp.Or(string(f.Index), os.Getenv("PQLC_INDEX"), defaultIndex)
}

// nearest is like [indexFlag.dir], for a command that only reads. Without a flag or a variable it
// also looks in the folders above. A command that writes must not, or it could empty
// an index that the user has forgotten.
func (f *indexFlag) nearest() string {
	if f.Index != "" || os.Getenv("PQLC_INDEX") != "" {
		return f.dir()
	}
	for dir := "."; ; dir = filepath.Join(dir, "..") {
		candidate := filepath.Join(dir, defaultIndex)
		if _, err := os.Stat(candidate); err == nil {
			return candidate
		}
		here, err := os.Stat(dir)
		above, errAbove := os.Stat(filepath.Join(dir, ".."))
		if err != nil || errAbove != nil || os.SameFile(here, above) {
			return defaultIndex
		}
	}
}

// A folder cannot be given as empty, so that an unset shell variable does not reset the default index.
type folder string

func (f *folder) UnmarshalText(text []byte) error {
	*f = folder(text)
	if len(text) == 0 {
		return errors.New("the folder's name is empty")
	}
	return nil
}

// sourceFlags say where the models of a reading command come from.
type sourceFlags struct {
	indexFlag
	Models []string `placeholder:"PATH" sep:"none" help:"Analyse this file or folder in memory instead of using an index."`
	readingFlags
}

func (f *sourceFlags) dir() string { return f.nearest() }

// open returns the index, which the caller must close.
func (f *sourceFlags) open(ctx context.Context, c *console.Console) (*index.Index, error) {
	if len(f.Models) == 0 {
		if f.Silent != nil {
			return nil, errors.New(`--silent applies when models are read: give it with --models, or to "pqlc index"`)
		}
		ix, err := f.openIndex(ctx, c, f.dir())
		if errors.Is(err, index.ErrNoIndex) {
			err = fmt.Errorf(`%w; make one with "pqlc index PATH", or give --models PATH`, err)
		}
		return ix, err
	}
	bar := c.NewBar()
	options, err := f.readingOptions(c, bar)
	if err != nil {
		return nil, err
	}
	ix, report, err := index.Load(ctx, f.Models, options)
	bar.Clear()
	if err != nil {
		return nil, err
	}
	if f.writesReport {
		report.Noted = nil // A report has the notes, and says which of them matter.
	}
	summary{console: c}.loaded(&report)
	return ix, nil
}

// warnIfStale tells a person at a terminal of files that have changed since they were indexed.
func (f *sourceFlags) warnIfStale(c *console.Console) {
	if len(f.Models) == 0 && c.IsWatched() {
		c.Out.Flush() // the answer need not wait
		warnIfStaleQuickly(c, f.dir())
	}
}

// read opens the index, calls use and closes it. Damage that use meets becomes an error.
func (f *sourceFlags) read(c *console.Console, use func(*index.Index) error) error {
	return f.readContext(context.Background(), c, use)
}

func (f *sourceFlags) readContext(ctx context.Context, c *console.Console, use func(*index.Index) error) (err error) {
	ix, err := f.open(ctx, c)
	if err != nil {
		return err
	}
	defer ix.Close()
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	return use(ix)
}

// readAt is [sourceFlags.read] for a command whose argument is a location in the index,
// which people often take for a file or folder on disk.
func (f *sourceFlags) readAt(c *console.Console, argument string, use func(ix *index.Index, location string) error) error {
	err := f.read(c, func(ix *index.Index) error {
		location, err := catalog.Locate(ix, argument)
		if err != nil {
			return err
		}
		return use(ix, location)
	})
	onDisk := argument != "/" && (isFolder(argument) || isFile(argument))
	if onDisk && (errors.Is(err, catalog.ErrNothingAt) || errors.Is(err, index.ErrNoIndex)) {
		return fmt.Errorf("%s is on disk, but this argument is a path in the index; to read the models on disk, give --models %[1]s", argument)
	}
	return err
}

// similarityFlags say which labels a similar task takes in.
type similarityFlags struct {
	Similarity string  `enum:"words,tfidf,levenshtein,spelling" default:"words" placeholder:"ENGINE" help:"How to score similar labels: words (default), tfidf, levenshtein or spelling."`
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
	Unsound bool `help:"${unsound=Also query the unsound models that are bounded and have a run.}"`

	// without is set by a command that also has a [rulesFlag].
	without runtime.Rewrites
}

// maxThreads is beyond any machine, and keeps a slip from exhausting memory.
const maxThreads = 4096

func (f *engineFlags) options() (runtime.Options, error) {
	if f.Threads < 0 || f.Threads > maxThreads {
		return runtime.Options{}, fmt.Errorf("--threads is %d, but must be from 1 to %d", f.Threads, maxThreads)
	}
	engine, err := f.engine()
	return runtime.Options{Similarity: engine, Threshold: &f.Threshold, Threads: f.Threads, Unsound: f.Unsound, Without: f.without}, err
}

// askFlags are those of every command that puts queries to models.
type askFlags struct {
	sourceFlags
	engineFlags
}

// ask is [sourceFlags.read] for a command that prints answers.
func (f *askFlags) ask(ctx context.Context, c *console.Console, format output.Format, use func(*answer.Printer) error) error {
	options, err := f.options()
	if err != nil {
		return err
	}
	if err := format.Check(c); err != nil {
		return err
	}
	return f.readContext(ctx, c, func(ix *index.Index) error {
		err := use(&answer.Printer{Console: c, Index: ix, Options: options, Format: format})
		if err == nil {
			f.warnIfStale(c)
		}
		return err
	})
}
