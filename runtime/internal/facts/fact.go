package facts

import (
	"slices"

	"github.com/pqlc/pqlc/index"
)

// A Fact is something that can hold of one or two tasks in a model. It is false
// unless its tasks occur. Package nets defines each.
type Fact uint8

// The facts.
const (
	Occurs Fact = iota
	Always
	Together
	Requires
	Exclusive
	Inseparable
	CausalPair
	ConcurrentPair
	NonCausalPair
	NonConcurrentPair
	AllCausalRun
	AllConcurrentRun
	NoCausalRun
	NoConcurrentRun
)

// names are those of the index's columns.
var names = [...]string{
	Occurs: "occurs", Always: "always",
	Together: "together", Requires: "requires", Exclusive: "exclusive", Inseparable: "inseparable",
	CausalPair: "causal_pair", ConcurrentPair: "concurrent_pair", NonCausalPair: "non_causal_pair", NonConcurrentPair: "non_concurrent_pair",
	AllCausalRun: "all_causal_run", AllConcurrentRun: "all_concurrent_run", NoCausalRun: "no_causal_run", NoConcurrentRun: "no_concurrent_run",
}

var columns = func() (columns [len(names)]index.Fact) {
	for fact, name := range names {
		var ok bool
		if columns[fact], ok = index.LookupFact(name); !ok {
			panic("runtime: the index stores no fact " + name)
		}
	}
	return columns
}()

// Named returns the fact with a column name. It serves the table of
// predicates, so an unknown name is a fault of pqlc and not of a query.
func Named(name string) Fact {
	fact := slices.Index(names[:], name)
	if fact < 0 {
		panic("runtime: there is no fact " + name)
	}
	return Fact(fact)
}

func (f Fact) String() string { return names[f] }

// Column returns the column of an index that has the fact for single labels.
func (f Fact) Column() index.Fact { return columns[f] }

// Unary reports whether the fact is about one task.
func (f Fact) Unary() bool { return f <= Always }

// Symmetric reports whether the order of the fact's two tasks does not matter.
func (f Fact) Symmetric() bool { return f.Column().Symmetric() }
