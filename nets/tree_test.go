package nets

import (
	"context"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// A treeGrower draws nets of process trees, with the gadgets of mining tools.
type treeGrower struct {
	*builder
	*rand.Rand
	labels int
}

func randomTreeNet(seed uint64) *Net {
	g := treeGrower{builder: newBuilder(), Rand: rand.New(rand.NewPCG(seed, 5))}
	g.labels = []int{3, 8, 1000}[g.IntN(3)]
	g.block(0, 1, 1+g.IntN(8))
	if g.IntN(2) == 0 {
		g.Finals = [][]Arc{arcsTo(1)}
	}
	g.Shuffle(len(g.Transitions), reflect.Swapper(g.Transitions))
	return &g.Net
}

func (g *treeGrower) step(in, out []Arc) *Transition {
	if g.IntN(3) == 0 {
		return g.add("", in, out)
	}
	return g.add(taskName(g.IntN(g.labels)), in, out)
}

func (g *treeGrower) block(from, to int32, size int) {
	if size <= 1 {
		g.step(arcsTo(from), arcsTo(to))
		return
	}
	left := 1 + g.IntN(size-1)
	sizes := []int{left, size - left, 1}[:2+g.IntN(2)]
	switch kind := g.IntN(8); kind {
	case 0, 1:
		middle := g.place()
		g.block(from, middle, left)
		g.block(middle, to, size-left)
	case 2:
		g.block(from, to, left)
		g.block(from, to, size-left)
	case 3:
		head, tail := g.place(), g.place()
		g.step(arcsTo(from), arcsTo(head))
		g.block(head, tail, left)
		g.block(tail, head, size-left)
		g.step(arcsTo([]int32{head, tail}[g.IntN(2)]), arcsTo(to))
	case 4, 5:
		g.branches(from, to, sizes, kind == 5)
	case 6:
		g.interleaved(from, to, sizes)
	case 7:
		g.inclusiveGadget(from, to, sizes)
	}
}

func (g *treeGrower) branches(from, to int32, sizes []int, inclusive bool) {
	var heads, tails []int32
	var upstream [][]int32
	for _, size := range sizes {
		tail, head := g.place(), g.place()
		g.block(head, tail, size)
		var inside []int32
		for p := head; int(p) < len(g.Places); p++ {
			inside = append(inside, p)
		}
		heads, tails, upstream = append(heads, head), append(tails, tail), append(upstream, append(inside, from))
	}
	g.step(arcsTo(from), arcsTo(heads...)).AnyOut = inclusive
	if join := g.step(arcsTo(tails...), arcsTo(to)); inclusive {
		join.Upstream = upstream
	}
}

func (g *treeGrower) interleaved(from, to int32, sizes []int) {
	hub := g.place()
	heads, tails := []int32{hub}, []int32{hub}
	for _, size := range sizes {
		head, entry, exit, tail := g.place(), g.place(), g.place(), g.place()
		g.add("", arcsTo(head, hub), arcsTo(entry))
		g.block(entry, exit, size)
		g.add("", arcsTo(exit), arcsTo(tail, hub))
		heads, tails = append(heads, head), append(tails, tail)
	}
	g.step(arcsTo(from), arcsTo(heads...))
	g.step(arcsTo(tails...), arcsTo(to))
}

func (g *treeGrower) inclusiveGadget(from, to int32, sizes []int) {
	hub, begun := g.place(), g.place()
	heads, tails := []int32{hub}, []int32{begun}
	for _, size := range sizes {
		head, entry, tail := g.place(), g.place(), g.place()
		g.add("", arcsTo(head, hub), arcsTo(entry, begun))
		g.add("", arcsTo(head, begun), arcsTo(entry, begun))
		g.add("", arcsTo(head, begun), arcsTo(tail, begun))
		g.block(entry, tail, size)
		heads, tails = append(heads, head), append(tails, tail)
	}
	g.step(arcsTo(from), arcsTo(heads...))
	g.step(arcsTo(tails...), arcsTo(to))
}

// spoil makes a near miss of a tree's net, which may or may not still have one.
func spoil(n *Net, seed uint64) {
	random := rand.New(rand.NewPCG(seed, 6))
	t, p := &n.Transitions[random.IntN(len(n.Transitions))], random.Int32N(int32(len(n.Places)))
	has := func(arcs []Arc) bool { return slices.ContainsFunc(arcs, func(a Arc) bool { return a.Place == p }) }
	switch kind := random.IntN(8); {
	case kind == 0:
		t.Label = "extra"
	case kind == 1:
		n.Transitions = append(n.Transitions, Transition{Label: "extra", In: arcsTo(p), Out: arcsTo(p)})
	case kind == 2:
		t.AnyOut = !t.AnyOut
	case kind == 3:
		n.Places = append(n.Places, Place{})
		t.Out[0].Place = []int32{t.Out[0].Place, int32(len(n.Places) - 1)}[random.IntN(2)]
	case kind == 4 && !has(t.In):
		t.In[random.IntN(len(t.In))].Place = p
	case kind == 5 && !has(t.Out):
		t.Out[random.IntN(len(t.Out))].Place = p
	default:
		for i := range n.Transitions {
			if lists := n.Transitions[i].Upstream; lists != nil {
				list := &lists[random.IntN(len(lists))]
				(*list)[random.IntN(len(*list))] = p
			}
		}
	}
}

func hasTree(n *Net) bool {
	var z analyzer
	z.prepare(n, Budget{}.meter(context.Background()))
	_, found := z.recognizer.Recognize(&z.source, &z.behaviour.Meter)
	return found
}

// The state space is checked against the definitions by the other random tests.
func TestRandomTreesAgreeWithTheirStateSpace(t *testing.T) {
	nearMisses := 0
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		n := randomTreeNet(seed)
		labels := map[string]int{}
		for _, transition := range n.Transitions {
			labels[transition.Label]++
		}
		delete(labels, "")
		if seed%2 == 1 {
			spoil(n, seed)
		} else if !hasTree(n) && !slices.ContainsFunc(slices.Collect(maps.Values(labels)), func(uses int) bool { return uses > 1 }) {
			t.Fatalf("seed %d has no tree\n%s", seed, describe(n))
		}
		if seed%3 == 0 {
			assignRoles(n, seed)
		}
		if !hasTree(n) {
			nearMisses++
			continue
		}
		if got, want := Analyze(t.Context(), n, smallBudget), analyzeThoroughly(n); !want.Exhausted && !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d\n%s got %s %+v\nwant %s %+v", seed, describe(n), got.Reason, got.Relations, want.Reason, want.Relations)
		}
	}
	if uint64(nearMisses) < *seeds/10 || uint64(nearMisses) > *seeds/2 {
		t.Errorf("%d nets have no tree", nearMisses)
	}
}

func TestFixedTurnsChangeNoAnswer(t *testing.T) {
	restricted := 0
	for seed := *firstSeed; seed < *firstSeed+*seeds/4; seed++ {
		n, random := randomTreeNet(seed), rand.New(rand.NewPCG(seed, 7))
		labels := Analyze(t.Context(), n, smallBudget).Relations.Labels
		task := func() (task []string) {
			for range min(len(labels), 1+random.IntN(2)) {
				task = append(task, labels[random.IntN(len(labels))])
			}
			return task
		}
		x, y := task(), task()
		focused := n.withFixedTurns(slices.Concat(x, y), Budget{}.meter(t.Context()))
		if focused == nil {
			continue
		}
		restricted++
		whole, part := NewExplorer(n, smallBudget), NewExplorer(focused, smallBudget)
		for relation := range Relation(RelationCount) {
			want, _, wholeErr := whole.Decide(t.Context(), relation, x, y)
			got, shown, partErr := part.Decide(t.Context(), relation, x, y)
			if got != want || wholeErr != nil || partErr != nil {
				t.Fatalf("seed %d: %v(%v, %v) is %v, want %v (%v, %v)", seed, relation, x, y, got, want, partErr, wholeErr)
			}
			for _, run := range shown {
				if complete, err := n.Replay(run); !complete || err != nil || !hasItsCauses(n, run) {
					t.Fatalf("seed %d: %v is not a run: %v", seed, run, err)
				}
			}
		}
	}
	if uint64(restricted) < *seeds/40 {
		t.Errorf("only %d nets were restricted", restricted)
	}
}

func TestWideGadgetsCanBeExplored(t *testing.T) {
	for name, concurrent := range map[string]bool{"interleaved": false, "inclusive": true} {
		g := treeGrower{builder: newBuilder(), Rand: rand.New(rand.NewPCG(1, 1)), labels: 90_000}
		if sizes := slices.Repeat([]int{1}, 40); concurrent {
			g.inclusiveGadget(0, 1, sizes)
		} else {
			g.interleaved(0, 1, sizes)
		}
		tasks := slices.DeleteFunc(slices.Clone(g.Transitions), func(t Transition) bool { return t.Label == "" || len(t.In) > 1 || len(t.Out) > 1 })
		x, y := []string{tasks[0].Label, tasks[9].Label}, []string{tasks[4].Label}
		holds, _, err := NewExplorer(&g.Net, smallBudget).focusedOn(t.Context(), x, y).Decide(t.Context(), ConcurrentPair, x, y)
		if holds != concurrent || err != nil {
			t.Errorf("%s: a concurrent pair is %v, %v", name, holds, err)
		}
	}
}

func TestLargeTreesAreRecognised(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*seeds/8; seed++ {
		g := treeGrower{builder: newBuilder(), Rand: rand.New(rand.NewPCG(seed, 8)), labels: 1 << 30}
		g.block(0, 1, 60)
		g.Shuffle(len(g.Transitions), reflect.Swapper(g.Transitions))
		if !hasTree(&g.Net) {
			t.Fatalf("seed %d has no tree\n%s", seed, describe(&g.Net))
		}
	}
}

// Nesting the branches two by two would lack the order that has both a before both b.
func TestInterleavedBranchesMayShareALabel(t *testing.T) {
	n := parse(": i > m p q r s; a: p m > t m; b: q m > u m; a: r m > v m; b: s m > w m; : m t u v w > o")
	if r := Analyze(t.Context(), n, Budget{}).Relations; !r.Holds(AllCausalRun, 0, 1) || !r.Holds(AllCausalRun, 1, 0) {
		t.Error("no run has all events of one label before all of the other")
	}
}

// The join does not wait for a token on q, so it can fire twice.
func TestAnOrJoinOfTwoSplitsClosesNoBlock(t *testing.T) {
	for _, order := range []string{"p r s", "r s p", "s r p", "p s r"} {
		n := parse("a: i > p q; b: q > r s; c: " + order + " > o")
		n.Transitions[0].AnyOut, n.Transitions[1].AnyOut, n.Transitions[2].Upstream = true, true, make([][]int32, 3)
		if a := Analyze(t.Context(), n, Budget{}); a.Defect != LeftOver {
			t.Errorf("%s: %s", order, a.Reason)
		}
	}
}
