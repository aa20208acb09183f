package main

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/index"
)

type silentFlag struct {
	Silent *regexp.Regexp `placeholder:"REGEXP" help:"Hide the labels in which this finds a match, such as '^tau'."`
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
