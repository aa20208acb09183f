package runtime

import (
	"cmp"
	"math/bits"
	"strings"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/bind"
	"github.com/pqlc/pqlc/runtime/internal/budget"
	"github.com/pqlc/pqlc/runtime/internal/check"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// DefaultThreshold is the least score of the labels that ~"a" takes in.
const DefaultThreshold = 0.75

// DefaultMemory is room for several hundred thousand operations, or for tasks of
// three million labels in all, which is the largest known collection's vocabulary.
const DefaultMemory = 256 << 20

// ErrLimit is wrapped by each error that refuses a query for needing more than [Options.Memory].
var ErrLimit = budget.ErrLimit

// Options say how a program meets an index. The zero value gives the defaults.
type Options struct {
	// Similarity scores labels for similar tasks. Nil means [index.Words].
	Similarity index.Similarity
	// Threshold replaces [DefaultThreshold] unless it is nil.
	Threshold *float64
	// Threads is the most goroutines that one run uses. Zero means one for each processor.
	Threads int
	// Unsound adds the unsound models that are bounded and have a run.
	Unsound bool
	// Without switches off some of the binder's rewrites, in order to weigh or test them.
	Without Rewrites
	// Memory is the most bytes that binding, one run and one explanation may
	// each hold. Zero means [DefaultMemory]. A search of a net has its own
	// limit, [nets.DefaultMemory].
	Memory int64
}

func (o *Options) complete() error {
	if o.Similarity == nil {
		o.Similarity = index.Words
	}
	o.Memory = cmp.Or(o.Memory, DefaultMemory)
	return check.Options(o.Threshold, o.Threads, o.Memory)
}

func (o *Options) forTasks() task.Options {
	if o.Threshold == nil {
		return task.Options{Similarity: o.Similarity, Threshold: DefaultThreshold}
	}
	return task.Options{Similarity: o.Similarity, Threshold: *o.Threshold}
}

// Rewrites is a set of the binder's rewrites: the ways in which it uses what an
// index knows to do less work. None changes an answer.
type Rewrites uint32

// AllRewrites returns each rewrite as a set of one.
func AllRewrites() []Rewrites {
	all := make([]Rewrites, len(bind.Table))
	for i := range all {
		all[i] = 1 << i
	}
	return all
}

// LookupRewrite finds a rewrite by its name, in any letter case.
func LookupRewrite(name string) (Rewrites, bool) {
	for i, row := range bind.Table {
		if strings.EqualFold(row.Name, name) {
			return 1 << i, true
		}
	}
	return 0, false
}

// String returns the names of the rewrites with commas between them.
func (r Rewrites) String() string {
	var names []string
	for i, row := range bind.Table {
		if r>>i&1 != 0 {
			names = append(names, row.Name)
		}
	}
	return strings.Join(names, ",")
}

// Purpose says what the first rewrite of the set does.
func (r Rewrites) Purpose() string {
	if i := bits.TrailingZeros32(uint32(r)); i < len(bind.Table) {
		return bind.Table[i].Purpose
	}
	return ""
}
