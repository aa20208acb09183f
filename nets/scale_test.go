package nets

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/pqlc/pqlc/testdata/draws"
)

// A builder makes nets of any size. Place 0 starts them, and place 1 ends them.
type builder struct{ Net }

func newBuilder() *builder { return &builder{Net{Places: make([]Place, 2), Initial: arcsTo(0)}} }

func (b *builder) place() int32 {
	b.Places = append(b.Places, Place{})
	return int32(len(b.Places) - 1)
}

func (b *builder) add(label string, in, out []Arc) *Transition {
	b.Transitions = append(b.Transitions, Transition{Label: label, In: in, Out: out})
	return &b.Transitions[len(b.Transitions)-1]
}

func taskName(i int) string { return fmt.Sprintf("task %05d", i) }

// sequence adds tasks first to first+count-1 after a place, and returns the place after them.
func (b *builder) sequence(from int32, first, count int) int32 {
	for i := range count {
		to := b.place()
		b.add(taskName(first+i), arcsTo(from), arcsTo(to))
		from = to
	}
	return from
}

func chain(tasks int) *Net {
	b := newBuilder()
	b.add("", arcsTo(b.sequence(0, 0, tasks)), arcsTo(1))
	return &b.Net
}

func loop(tasks int) *Net {
	b := newBuilder()
	head := b.place()
	b.add("", arcsTo(0), arcsTo(head))
	tail := b.sequence(head, 0, tasks)
	b.add("", arcsTo(tail), arcsTo(head))
	b.add("", arcsTo(tail), arcsTo(1))
	return &b.Net
}

func branches(count, length int, inclusive bool) *Net {
	b := newBuilder()
	var heads, tails []int32
	for i := range count {
		heads = append(heads, b.place())
		tails = append(tails, b.sequence(heads[i], i*length, length))
	}
	b.add("", arcsTo(0), arcsTo(heads...)).AnyOut = inclusive
	if join := b.add("", arcsTo(tails...), arcsTo(1)); inclusive {
		join.Upstream = upstreamOf(&b.Net, len(b.Transitions)-1)
	}
	return &b.Net
}

// starts is an EPC whose start events meet at an OR-join.
func starts(count int) *Net {
	b := newBuilder()
	b.Notation, b.Initial = EPC, nil
	var tails []int32
	for i := range count {
		b.Starts = append(b.Starts, b.place())
		tails = append(tails, b.sequence(b.Starts[i], i, 1))
	}
	join := b.add("", arcsTo(tails...), arcsTo(1))
	join.Upstream = upstreamOf(&b.Net, count)
	return &b.Net
}

var families = []struct {
	name string
	size int
	net  func(size int) *Net
	// holds and fails are relations of the first task to the last.
	holds, fails Relation
}{
	{"chain", 2000, chain, AllCausalRun, NonCausalPair},
	{"loop", 200, loop, AllCausalRun, NoCausalRun},
	{"parallel", 200, func(size int) *Net { return branches(size, 1, false) }, Inseparable, CausalPair},
	{"long parallel", 200, func(size int) *Net { return branches(size, 5, false) }, AllConcurrentRun, CausalPair},
	{"inclusive", 200, func(size int) *Net { return branches(size, 1, true) }, ConcurrentPair, Requires},
	{"starts", 200, starts, ConcurrentPair, Requires},
}

func TestLargeNets(t *testing.T) {
	for _, f := range families {
		t.Run(f.name, func(t *testing.T) {
			n := f.net(max(draws.Count(f.size), 70)) // a row of facts still takes more than one word
			a := Analyze(t.Context(), n, Budget{})
			if searched := analyzeStateSpace(n, false, Budget{}); !reflect.DeepEqual(a, searched) {
				t.Errorf("the state space gives another analysis: %s", searched.Reason)
			}
			if a.Verdict != Sound {
				t.Fatalf("%v: %s", a.Verdict, a.Reason)
			}
			last := len(a.Relations.Labels) - 1
			x, y := []string{taskName(0)}, []string{taskName(last)}
			explorer := NewExplorer(n, Budget{})
			for relation, want := range map[Relation]bool{f.holds: true, f.fails: false} {
				decided, _, err := explorer.Decide(t.Context(), relation, x, y)
				if stored := a.Relations.Holds(relation, 0, last); stored != want || decided != want || err != nil {
					t.Errorf("%v is stored as %v and decided as %v (%v), want %v", relation, stored, decided, err, want)
				}
			}
			_, found, err := explorer.Executes(t.Context(), []Step{{Wildcard: true}, {Task: y}, {Task: x}, {Wildcard: true}})
			if want := f.name != "chain"; found != want || err != nil {
				t.Errorf("the last task just before the first: %v, %v; want %v", found, err, want)
			}
		})
	}
}

// BenchmarkGrowth analyses each family at half and at full size. The matrices
// alone make the second four times the first.
func BenchmarkGrowth(b *testing.B) {
	for _, f := range families {
		for _, size := range []int{f.size / 2, f.size} {
			b.Run(fmt.Sprint(f.name, "/", size), func(b *testing.B) {
				n := f.net(size)
				for b.Loop() {
					Analyze(b.Context(), n, Budget{})
				}
			})
		}
	}
}
