package flowtest

import (
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
)

// A Fact is a statement about the behaviour of a model. Its constructors take
// labels separated by spaces, with an underscore for a space inside one.
type Fact struct {
	text  string
	holds func(b behaviour) bool
}

type behaviour struct {
	t         testing.TB
	net       *nets.Net
	relations *nets.Relations
}

// Assert reports each fact that does not hold.
func Assert(t testing.TB, net *nets.Net, relations *nets.Relations, facts ...Fact) {
	t.Helper()
	for _, fact := range facts {
		if !fact.holds(behaviour{t, net, relations}) {
			t.Errorf("not so: %s", fact.text)
		}
	}
}

func split(labels string) []string {
	list := strings.Fields(nets.Normalize(labels))
	for i, label := range list {
		list[i] = strings.ReplaceAll(label, "_", " ")
	}
	return list
}

func (b behaviour) index(label string) int {
	i := slices.Index(b.relations.Labels, label)
	if i < 0 {
		b.t.Fatalf("the model has no label %q", label)
	}
	return i
}

func (b behaviour) has(set []uint64, x int) bool { return set[x/64]>>(x%64)&1 != 0 }

func ofEach(what, labels string, holds func(b behaviour, x int) bool) Fact {
	return Fact{what + " " + labels, func(b behaviour) bool {
		return !slices.ContainsFunc(split(labels), func(label string) bool { return !holds(b, b.index(label)) })
	}}
}

// ofPairs says that a relation holds, and others do not, from each label to each later one.
func ofPairs(what, labels string, holds nets.Relation, fails ...nets.Relation) Fact {
	return Fact{what + " " + labels, func(b behaviour) bool {
		list := split(labels)
		for i, x := range list {
			for _, y := range list[i+1:] {
				between := func(r nets.Relation) bool { return b.relations.Holds(r, b.index(x), b.index(y)) }
				if !between(holds) || slices.ContainsFunc(fails, between) {
					return false
				}
			}
		}
		return true
	}}
}

// Labels says that the model has these labels and no others.
func Labels(labels string) Fact {
	return Fact{"the labels are " + labels, func(b behaviour) bool {
		return slices.Equal(b.relations.Labels, slices.Sorted(slices.Values(split(labels))))
	}}
}

// Always says that each label is in every run.
func Always(labels string) Fact {
	return ofEach("always", labels, func(b behaviour, x int) bool { return b.has(b.relations.Always, x) })
}

// Optional says that each label is in some runs and not in others.
func Optional(labels string) Fact {
	return ofEach("optional", labels, func(b behaviour, x int) bool {
		return b.has(b.relations.Occurs, x) && !b.has(b.relations.Always, x)
	})
}

// Once says that each label occurs, and never twice in a run.
func Once(labels string) Fact {
	return ofEach("once", labels, func(b behaviour, x int) bool {
		return b.has(b.relations.Occurs, x) && !b.relations.Holds(nets.NonCausalPair, x, x)
	})
}

// Twice says that each label can occur twice in a run.
func Twice(labels string) Fact {
	return ofEach("twice", labels, func(b behaviour, x int) bool { return b.relations.Holds(nets.NonCausalPair, x, x) })
}

// Repeats says that each label can cause itself.
func Repeats(labels string) Fact {
	return ofEach("repeats", labels, func(b behaviour, x int) bool { return b.relations.Holds(nets.CausalPair, x, x) })
}

// Chain says that the labels can occur together in pairs, and the earlier then always causes the later.
func Chain(labels string) Fact { return ofPairs("chain", labels, nets.CausalPair, nets.NonCausalPair) }

// Concurrent says that the labels can occur together in pairs, and are then always concurrent.
func Concurrent(labels string) Fact {
	return ofPairs("concurrent", labels, nets.ConcurrentPair, nets.NonConcurrentPair)
}

// Exclusive says that each label occurs, and no two in one run.
func Exclusive(labels string) Fact { return ofPairs("exclusive", labels, nets.Exclusive) }

// Inseparable says that the labels occur, and a run has all of them or none.
func Inseparable(labels string) Fact { return ofPairs("inseparable", labels, nets.Inseparable) }

// Sequence says that a run can show exactly these labels, in this order.
func Sequence(labels string) Fact {
	return Fact{"sequence " + labels, func(b behaviour) bool { return b.executes(labels) }}
}

// NoSequence says that no run can.
func NoSequence(labels string) Fact {
	return Fact{"no sequence " + labels, func(b behaviour) bool { return !b.executes(labels) }}
}

func (b behaviour) executes(labels string) bool {
	var pattern []nets.Step
	for _, label := range split(labels) {
		b.index(label)
		pattern = append(pattern, nets.Step{Task: []string{label}})
	}
	_, found, err := nets.NewExplorer(b.net, nets.Budget{}).Executes(b.t.Context(), pattern)
	if err != nil {
		b.t.Fatal(err)
	}
	return found
}
