package nets

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// crowdedNet sends the tokens of two tasks through one block, past inhibitors,
// resets and OR-joins. So it matters which token each event takes.
func crowdedNet(seed uint64) *Net {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 5)), labels: len(alphabet)}
	start, left, right, head, tail := g.place(), g.place(), g.place(), g.place(), g.place()
	g.net.Initial = arcsTo(start)
	g.transition(arcsTo(start), arcsTo(left, right))
	g.transition(arcsTo(left), arcsTo(head))
	g.transition(arcsTo(right), arcsTo(head))
	g.block(head, tail, 1+g.IntN(3))
	for range 2 {
		g.transition(arcsTo(tail), arcsTo(g.place()))
	}
	for _, t := range g.joins {
		g.makeOrJoin(t)
	}
	return withObservers(&g.net, seed)
}

func TestRandomCrowdedNetsAgreeWithTheDefinitions(test *testing.T) {
	checked := uint64(0)
	for seed := *firstSeed; seed < *firstSeed+*seeds/30; seed++ {
		n := crowdedNet(seed)
		t := &trial{T: test, seed: seed, net: n, naive: newNaive(n), explorer: NewExplorer(n, smallBudget)}
		if t.naive.overflowed {
			continue
		}
		a := analyzeByTable(n)
		if a.Exhausted {
			continue
		}
		t.checkVerdict(a)
		if a.Relations != nil {
			_ = t.explorer.prepare(t.Context(), false) // a failure would show in the first question
			t.explorer.behaviour.BeThorough()
			t.checkQuestions(a.Relations)
			t.checkOrder(a.Relations)
			checked++
		}
	}
	if checked < *seeds/60 {
		test.Errorf("only %d nets have relations", checked)
	}
}

// An outlook is what a reducer makes of one marking.
type outlook struct {
	mayFire, stubborn []int32
	hasStuckToken     bool
}

func outlookAt(b *statespace.Behaviour, tokens statespace.Marking) (o outlook) {
	r := &b.Reducer
	r.Load(tokens)
	r.LookAhead()
	for move := range int32(len(b.Net.Moves)) {
		if r.MayFire(move) {
			o.mayFire = append(o.mayFire, move)
		}
	}
	o.hasStuckToken, o.stubborn = r.HasStuckToken(), slices.Clone(r.Stubborn(nil))
	return o
}

func TestRandomLookAheadsByTableAgreeWithTheWalk(t *testing.T) {
	thorough := func(n *Net) *statespace.Behaviour {
		z := new(analyzer)
		z.prepare(n, Budget{}.meter(t.Context()))
		z.behaviour.Prepare(&z.source)
		z.behaviour.BeThorough()
		return &z.behaviour
	}
	// The last two have rows of several words.
	families := []func(uint64) *Net{
		randomNet, observingNet, crowdedNet, randomTreeNet,
		func(seed uint64) *Net { return withObservers(branches(70, 1, true), seed) },
		func(seed uint64) *Net { return withObservers(mutex(70), seed) },
	}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		family := seed % 4
		if seed%100 < 2 {
			family = 4 + seed%2
		}
		n, random := families[family](seed), rand.New(rand.NewPCG(seed, 6))
		walking, tabled := thorough(n), thorough(n)
		walking.Reducer.Roles = make([]statespace.Role, len(walking.Net.Moves)) // all are allowed, and the table is not used
		tabled.Reducer.Tabulate()
		tokens := walking.Net.Initial
		for range 4 * len(n.Transitions) {
			want, got := outlookAt(walking, tokens), outlookAt(tabled, tokens)
			if !slices.Equal(got.mayFire, want.mayFire) || !slices.Equal(got.stubborn, want.stubborn) || got.hasStuckToken != want.hasStuckToken {
				t.Fatalf("seed %d, at %v:\n got %+v\nwant %+v\n%s", seed, tokens, got, want, describe(n))
			}
			enabled := walking.Reducer.Enabled
			if len(enabled) == 0 {
				break
			}
			tokens = slices.Clone(walking.Reducer.Fire(enabled[random.IntN(len(enabled))]))
		}
	}
}
