package nets

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// storeNumbered encodes a net as an index does, and numbers its labels in their order.
func storeNumbered(n *Net) (encoded []byte, labels []uint32, number func(string) (uint32, bool)) {
	var l lowering
	l.lower(n)
	for i := range l.labels {
		labels = append(labels, uint32(i))
	}
	return n.Encode(nil, l.spellings), labels, func(label string) (uint32, bool) {
		at, found := slices.BinarySearch(l.labels, label)
		return uint32(at), found
	}
}

func inOrder(tasks ...int) []Step {
	pattern := []Step{{Wildcard: true}}
	for _, task := range tasks {
		pattern = append(pattern, Step{Task: numbered(task, task+1)}, Step{Wildcard: true})
	}
	return pattern
}

func TestSmallStoredNetsAreSearchedWithoutAllocating(t *testing.T) {
	// The places fill both words of a marking.
	encoded, labels, number := storeNumbered(branches(10, 11, false))
	for want, pattern := range map[bool][]Step{true: inOrder(100, 3, 109, 4), false: inOrder(3, 109, 100)} {
		search := NewPatternSearch(pattern, number, Budget{})
		allocations := testing.AllocsPerRun(2, func() {
			if found, err := search.Finds(t.Context(), encoded, labels); found != want || err != nil {
				t.Errorf("%v gives %v, %v", pattern, found, err)
			}
		})
		if allocations > 0 {
			t.Errorf("%v takes %v allocations", pattern, allocations)
		}
	}
}

func TestStoredSearchKnowsASecondSpelling(t *testing.T) {
	n := chain(3)
	n.Transitions[2].Label = "TASK  00000"
	encoded, labels, number := storeNumbered(n)
	if found, err := NewPatternSearch(inOrder(1, 0), number, Budget{}).Finds(t.Context(), encoded, labels); !found || err != nil {
		t.Errorf("got %v, %v", found, err)
	}
}

// Whatever the bytes, a stored search must not panic, and must agree with the decoded net if there is one.
func FuzzStoredSearch(f *testing.F) {
	for seed := range uint64(20) {
		f.Add(randomNet(seed).Encode(nil, alphabet), seed)
	}
	budget, labels := Budget{Memory: 1 << 20}, []uint32{0, 1, 2, 3, 4, 5}
	f.Fuzz(func(t *testing.T, encoded []byte, seed uint64) {
		pattern := randomGaps(rand.New(rand.NewPCG(seed, 0)))
		found, errStored := NewPatternSearch(pattern, numberInAlphabet, budget).Finds(t.Context(), encoded, labels)
		if n, err := Decode(encoded, alphabet); err == nil && errStored == nil {
			if _, want, err := NewExplorer(n, budget).Executes(t.Context(), pattern); err == nil && found != want {
				t.Errorf("%v: the stored net gives %v\n%s", pattern, found, describe(n))
			}
		}
	})
}

// A countdown is a context that is cancelled after so many looks at it.
type countdown struct {
	context.Context
	looks int
}

func (c *countdown) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

// hardQuestions each take exponential time and memory, or make a huge automaton.
func hardQuestions() map[string]func(context.Context, Budget) error {
	const width = 40
	// A pattern that counts events tells all the orders of the branches apart. No trace has an odd one out.
	wide := branches(width, 2, false)
	var pattern []Step
	for i := range 2*width - 1 {
		pattern = append(pattern, Step{Any: true, Except: numbered(i, i+1)})
	}
	// In a loop, what a trace has left out of one round is never plainly over.
	looped := framed(branches(width, 1, true))
	looped.Transitions = append(looped.Transitions, Transition{In: arcsTo(1), Out: arcsTo(0)})
	reordered := *looped
	reordered.Transitions = slices.Clone(looped.Transitions)
	slices.Reverse(reordered.Transitions)
	encoded, labels, number := storeNumbered(wide)
	failure := func(_ Run, _ bool, err error) error { return err }
	return map[string]func(context.Context, Budget) error{
		"pattern": func(ctx context.Context, b Budget) error { return failure(NewExplorer(wide, b).Executes(ctx, pattern)) },
		"long pattern": func(ctx context.Context, b Budget) error {
			long := make([]Step, 30_000)
			for i := range long {
				long[i].Task = []string{fmt.Sprint(i)}
			}
			return failure(NewExplorer(wide, b).Executes(ctx, long))
		},
		"count": func(ctx context.Context, b Budget) error {
			return failure(NewExplorer(loop(1), b).Violation(ctx, Rule{Template: AtMost, X: numbered(0, 1), Count: 1 << 30}))
		},
		"stored": func(ctx context.Context, b Budget) error {
			_, err := NewPatternSearch(pattern, number, b).Finds(ctx, encoded, labels)
			return err
		},
		"difference": func(ctx context.Context, b Budget) error {
			return failure(NewExplorer(looped, b).TraceNotIn(ctx, NewExplorer(&reordered, b)))
		},
		"repair": func(ctx context.Context, b Budget) error {
			_, err := NewExplorer(wide, b).Repair(ctx, pattern, nil)
			return err
		},
	}
}

func TestHardSearchesStopWhenToldTo(t *testing.T) {
	for name, ask := range hardQuestions() {
		t.Run(name, func(t *testing.T) {
			ctx := &countdown{t.Context(), 100}
			if err := ask(ctx, Budget{}); !errors.Is(err, context.Canceled) || ctx.looks < -2 {
				t.Errorf("cancelling gives %v, after %d more looks at the context", err, -ctx.looks)
			}
			for _, budget := range []Budget{{Memory: 1 << 20}, {Work: 1 << 22}} {
				if err := ask(t.Context(), budget); !errors.Is(err, ErrBudget) {
					t.Errorf("%+v gives %v", budget, err)
				}
			}
		})
	}
}

// BenchmarkStoredSearch sets the search of a stored net beside decoding and exploring it.
func BenchmarkStoredSearch(b *testing.B) {
	n := framed(branches(3, 5, false))
	encoded, labels, number := storeNumbered(n)
	pattern := inOrder(7, 2, 12, 3)
	b.Run("stored", func(b *testing.B) {
		search := NewPatternSearch(pattern, number, Budget{})
		for b.Loop() {
			if found, err := search.Finds(b.Context(), encoded, labels); !found {
				b.Fatal(err)
			}
		}
	})
	b.Run("explored", func(b *testing.B) {
		search := NewPatternSearch(pattern, number, Budget{})
		err := search.compile(b.Context())
		for found := true; b.Loop(); found, err = search.explore(b.Context(), encoded, labels) {
			if !found || err != nil {
				b.Fatal(err)
			}
		}
	})
}
