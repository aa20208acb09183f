package update

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"time"
	"unicode/utf8"

	"github.com/pqlc/pqlc/index/internal/glossary"
	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/nets"
)

// defaultWorkTime is about what [nets.DefaultWork] takes. It tells whether a timeout is a larger budget than that.
const defaultWorkTime = 30 * time.Second

// Options adjust how models are read, analysed and stored. The zero value is the defaults.
type Options struct {
	// Into is the folder of the index that the models go into. The default is the root.
	Into string
	// Silent, if set, hides each label of a model file in which it finds a match.
	Silent *regexp.Regexp
	// Prune removes the models whose files lay at or below the given paths and are gone.
	Prune bool
	// With switches reading options on, and Without off. The others stay as the index
	// remembers them. Changing one analyses all of its models again.
	With, Without Reading
	// Glossary, if set, becomes that of the index; a new, empty one leaves the index without any.
	// Otherwise a write that analyses models reads the file of the remembered glossary again.
	Glossary *glossary.Glossary
	// Shard, from 1 to Shards, takes only that share of the files. Merging the
	// indexes of all shards gives the index of all files. Zero for both takes all.
	Shard, Shards int

	// Jobs is the number of models that are analysed at once. The default is one for each processor.
	Jobs int
	// Timeout and Memory, in bytes, bound the analysis of each model. One that
	// exceeds them is undecided, and a later update with more of either tries it again.
	// Without a timeout the bound is [nets.DefaultWork], so that no verdict depends
	// on the machine's load. The default memory is [nets.DefaultMemory].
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
	if both := o.With & o.Without; both != 0 {
		return o, fmt.Errorf("%v cannot be both on and off", both)
	}
	if (o.Shard != 0 || o.Shards != 0) && (o.Shard < 1 || o.Shard > o.Shards) {
		return o, fmt.Errorf("there is no shard %d of %d; they count from 1", o.Shard, o.Shards)
	}
	if !utf8.ValidString(o.Into) {
		return o, fmt.Errorf("the location %q is not UTF-8", o.Into)
	}
	o.Into = store.CleanLocation(o.Into)
	o.Jobs = cmp.Or(o.Jobs, runtime.GOMAXPROCS(0))
	o.Memory = cmp.Or(o.Memory, nets.DefaultMemory)
	return o, nil
}

func (o *Options) budget() origin.Budget {
	return origin.Budget{Time: cmp.Or(o.Timeout, defaultWorkTime), Memory: o.Memory}
}

func (o *Options) tell(progress Progress) {
	if o.Progress != nil {
		o.Progress(progress)
	}
}
