package main

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/index"
)

// readingFlags say how model files are read. An option that is not given stays as the index remembers it.
type readingFlags struct {
	Silent         *regexp.Regexp `placeholder:"REGEXP" help:"Hide the labels in which this finds a match, such as '^tau'."`
	EndToEnd       *bool          `negatable:"" help:"Follow calls to other models, and join the pools that exchange messages or signals."`
	Completed      *bool          `negatable:"" help:"Let a label mark its activity's completion, so that an interrupted task has not occurred."`
	ActivitiesOnly *bool          `negatable:"" help:"Hide the labels of events."`
	StableData     *bool          `negatable:"" help:"Let a variable keep its value from one condition to the next, unless a node writes it."`
	glossaryFlags
}

// readingOptions returns the options that read models as the flags say.
func (f *readingFlags) readingOptions(c *console.Console, bar *console.Bar) (index.Options, error) {
	with, without := f.switched()
	glossary, err := f.glossary(c)
	return index.Options{Silent: f.Silent, With: with, Without: without, Glossary: glossary, Progress: bar.Update}, err
}

func (f *readingFlags) switched() (with, without index.Reading) {
	flags := map[index.Reading]*bool{
		index.EndToEnd: f.EndToEnd, index.Completed: f.Completed, index.ActivitiesOnly: f.ActivitiesOnly, index.StableData: f.StableData,
	}
	for option, flag := range flags {
		if flag != nil && *flag {
			with |= option
		} else if flag != nil {
			without |= option
		}
	}
	return with, without
}

// openIndex opens a stored index under the glossary that the flags ask for. It refuses the
// other reading flags unless the index was made with them, since its files are not read again.
func (f *readingFlags) openIndex(ctx context.Context, c *console.Console, dir string) (*index.Index, error) {
	ix, err := index.Open(dir)
	if err != nil {
		return nil, err
	}
	with, without := f.switched()
	if ix.Reading()&^without|with != ix.Reading() {
		defer ix.Close()
		return nil, fmt.Errorf(`the index was made with %v; to read the models in another way, give the option to "pqlc index", or use it with --models PATH`, ix.Reading())
	}
	glossary, err := f.glossary(c)
	switch {
	case err != nil:
		ix.Close()
		return nil, err
	case glossary != nil:
		return underGlossary(ctx, c, ix, glossary)
	case !f.writesReport && ix.Glossary().Changed():
		c.Warnf("%s", changedGlossaryWarning(ix.Glossary().File()))
	}
	return ix, nil
}

// analysisFlags say how model files are read and analysed.
type analysisFlags struct {
	Jobs    int           `short:"j" placeholder:"N" help:"The number of models to analyse at once (default one for each processor)."`
	Timeout time.Duration `placeholder:"TIME" help:"${timeout=The time for each model, such as 2m (default a fixed amount of work, about 30s).}"`
	Memory  byteSize      `placeholder:"SIZE" help:"The memory for each model, such as 1GiB (default 256MiB)."`
	readingFlags
	Verbose bool `short:"v" help:"List every left-out model, warning and skipped file."`
}

func (f *analysisFlags) options(c *console.Console, bar *console.Bar) (index.Options, error) {
	options, err := f.readingOptions(c, bar)
	options.Jobs, options.Timeout, options.Memory = f.Jobs, f.Timeout, int64(f.Memory)
	switch {
	case f.Jobs < 0 || f.Jobs > maxThreads:
		return options, fmt.Errorf("--jobs is %d, but must be from 1 to %d", f.Jobs, maxThreads)
	case f.Timeout < 0:
		return options, fmt.Errorf("--timeout is %v, but must be positive", f.Timeout)
	}
	return options, err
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
