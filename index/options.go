package index

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"time"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/nets"
)

const defaultTimeout = 30 * time.Second

// Options adjust how models are read, analysed and stored. The zero value is the defaults.
type Options struct {
	// Into is the folder of the index that the models go into. The default is the root.
	Into string
	// Silent, if set, hides each label of a model file in which it finds a match.
	Silent *regexp.Regexp
	// Prune removes the models whose files lay at or below the given paths and are gone.
	Prune bool

	// Jobs is the number of models that are analysed at once. The default is one for each processor.
	Jobs int
	// Timeout and Memory, in bytes, bound the analysis of each model. One that
	// exceeds them is undecided, and a later update with more of either tries it again.
	// The defaults are 30 seconds and [nets.DefaultMemory].
	Timeout time.Duration
	Memory  int64

	// Progress, if set, is called as the work advances, by one goroutine at a time. It must be quick.
	Progress func(Progress)
}

// Progress says how far a write or a check has come.
type Progress struct {
	Stage Stage
	// Done and Total count files, or the sources of [Add], whose Total is zero.
	Done, Total int
}

// A Stage is a part of the work.
type Stage uint8

// The stages, in their order.
const (
	// Waiting means that another writer has the index.
	Waiting Stage = iota
	Analysing
	Storing
)

func (o Options) withDefaults() (Options, error) {
	if o.Jobs < 0 || o.Timeout < 0 || o.Memory < 0 {
		return o, errors.New("the jobs, the timeout and the memory budget cannot be negative")
	}
	if !utf8.ValidString(o.Into) {
		return o, fmt.Errorf("the location %q is not UTF-8", o.Into)
	}
	o.Into = cleanLocation(o.Into)
	o.Jobs = cmp.Or(o.Jobs, runtime.GOMAXPROCS(0))
	o.Timeout, o.Memory = cmp.Or(o.Timeout, defaultTimeout), cmp.Or(o.Memory, nets.DefaultMemory)
	return o, nil
}

func (o *Options) budget() origin.Budget { return origin.Budget{Time: o.Timeout, Memory: o.Memory} }

func (o *Options) tell(progress Progress) {
	if o.Progress != nil {
		o.Progress(progress)
	}
}

// analysisRevision goes up whenever reading or analysing a file can give
// another result than before, so that the next update does every file again.
const analysisRevision = 2

// settings hashes all that decides what is stored for a file, but for its content and the budget.
func (o *Options) settings() uint64 {
	settings := fmt.Sprint(analysisRevision)
	if o.Silent != nil {
		settings += " silent " + o.Silent.String()
	}
	return xxhash.Sum64String(settings)
}
