package direct_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
	"github.com/pqlc/pqlc/runtime/direct"
)

// sequence returns a net that does one task for each letter, in their order.
func sequence(letters string) *nets.Net {
	n := &nets.Net{Places: make([]nets.Place, len(letters)+1), Initial: []nets.Arc{{Weight: 1}}}
	for i, letter := range letters {
		in, out := []nets.Arc{{Place: int32(i), Weight: 1}}, []nets.Arc{{Place: int32(i + 1), Weight: 1}}
		n.Transitions = append(n.Transitions, nets.Transition{Label: string(letter), In: in, Out: out})
	}
	return n
}

// A count takes shortcuts that depend on which atoms are negated, and on which of their sets is the smallest.
func TestCountsOfEveryConjunctionOfThreeAtoms(t *testing.T) {
	copies := map[string]int{"ab": 20, "abc": 3, "ba": 40, "ac": 70, "bc": 110, "ca": 30, "d": 2500}
	ix, _, err := index.FromNets(t.Context(), func(yield func(index.Source) bool) {
		for letters, count := range copies {
			for i := range count {
				yield(index.Source{Path: fmt.Sprint("/", letters, i), Net: sequence(letters)})
			}
		}
	}, index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()

	// An atom is one letter that occurs, or two of which the first causes the second. A "!" negates it.
	atoms := strings.Fields("a b c ab ba ac !a !b !c !ab !ba !ac")
	holds := func(atom, letters string) bool {
		tasks, negated := strings.CutPrefix(atom, "!")
		first, second := strings.IndexByte(letters, tasks[0]), strings.IndexByte(letters, tasks[len(tasks)-1])
		return (0 <= first && first <= second) != negated
	}
	check := func(conjunction ...string) {
		q, want := direct.New(t.Context(), ix, runtime.Options{}), 0
		var kept []direct.Atom
		for _, text := range conjunction {
			tasks, negated := strings.CutPrefix(text, "!")
			x := q.Task(direct.Label(tasks[:1]))
			atom := direct.Flag(direct.Occurs, x)
			if len(tasks) == 2 {
				atom = direct.Cell(direct.CausalPair, x, q.Task(direct.Label(tasks[1:])))
			}
			if negated {
				atom = atom.Not()
			}
			kept = append(kept, atom)
		}
		for letters, count := range copies {
			for _, atom := range conjunction {
				if !holds(atom, letters) {
					count = 0
				}
			}
			want += count
		}
		q.Where(func(m *direct.Models) { m.Keep(kept...) })
		if got := must(q.Count()); got != want {
			t.Fatalf("%v holds in %d models, want %d", conjunction, got, want)
		}
	}
	for _, x := range atoms {
		check(x)
		for _, y := range atoms {
			check(x, y)
			for _, z := range atoms {
				check(x, y, z)
			}
		}
	}
}
