package nets

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets/facts"
)

// These tests compare the stored facts about traces with automata that run
// beside every marking of the net.

// someTrace reports whether an automaton over small states, which starts in
// state 0, accepts the visible events of some complete firing sequence.
func (v *naive) someTrace(step func(state int, t *Transition) int, accepts func(state int) bool) bool {
	for _, s := range v.counted {
		seen := make([]uint64, len(s.markings))
		var visit func(at, state int) bool
		visit = func(at, state int) bool {
			if seen[at]>>state&1 != 0 || !s.completes[at] {
				return false
			}
			seen[at] |= 1 << state
			return accepts(state) && v.net.isFinal(s.markings[at]) || slices.ContainsFunc(s.steps[at], func(next fullStep) bool {
				if t := &v.net.Transitions[next.event.Transition]; t.Label != "" {
					return visit(next.to, step(state, t))
				}
				return visit(next.to, state)
			})
		}
		if visit(0, 0) {
			return true
		}
	}
	return false
}

// An automaton has a row for each state, with the next state on a label that is
// neither x nor y, only x, only y, and both. It accepts in the states listed.
type automaton struct {
	next      [][4]int
	accepting []int
}

var (
	hasX          = automaton{[][4]int{{0, 1, 0, 1}, {1, 1, 1, 1}}, []int{1}}
	hasNeither    = automaton{[][4]int{{0, 1, 1, 1}, {1, 1, 1, 1}}, []int{0}}
	startsWithX   = automaton{[][4]int{{2, 1, 2, 1}, {1, 1, 1, 1}, {2, 2, 2, 2}}, []int{1}}
	endsWithX     = automaton{[][4]int{{0, 1, 0, 1}, {0, 1, 0, 1}}, []int{1}}
	yLaterThanX   = automaton{[][4]int{{0, 1, 0, 1}, {1, 1, 2, 2}, {2, 2, 2, 2}}, []int{2}}
	yRightAfterX  = automaton{[][4]int{{0, 1, 0, 1}, {0, 1, 2, 2}, {2, 2, 2, 2}}, []int{2}}
	yBeforeAnyX   = automaton{[][4]int{{0, 2, 1, 1}, {1, 1, 1, 1}, {2, 2, 2, 2}}, []int{1}}
	xAfterEveryY  = automaton{[][4]int{{0, 1, 0, 1}, {1, 1, 0, 1}}, []int{1}}
	twoXWithoutY  = automaton{[][4]int{{0, 1, 0, 1}, {1, 2, 0, 2}, {2, 2, 2, 2}}, []int{2}}
	threeX        = automaton{[][4]int{{0, 1, 0, 1}, {1, 2, 1, 2}, {2, 3, 2, 3}, {3, 3, 3, 3}}, []int{3}}
	startsWithout = automaton{startsWithX.next, []int{0, 2}}
	endsWithout   = automaton{endsWithX.next, []int{0}}
)

func (v *naive) accepts(a automaton, x, y string) bool {
	return v.someTrace(func(state int, t *Transition) int {
		column := 0
		if t.Label == x {
			column |= 1
		}
		if t.Label == y {
			column |= 2
		}
		return a.next[state][column]
	}, func(state int) bool { return slices.Contains(a.accepting, state) })
}

// hasCycleWith reports whether a step with the label leads to a marking that can complete, and can come back.
func (v *naive) hasCycleWith(label string) bool {
	for _, s := range v.counted {
		for from := range s.markings {
			seen := make([]bool, len(s.markings))
			var comesBack func(step fullStep) bool
			comesBack = func(step fullStep) bool {
				isNew := !seen[step.to]
				seen[step.to] = true
				return step.to == from || isNew && slices.ContainsFunc(s.steps[step.to], comesBack)
			}
			for _, step := range s.steps[from] {
				if s.completes[from] && v.net.Transitions[step.event.Transition].Label == label && comesBack(step) {
					return true
				}
			}
		}
	}
	return false
}

var roleNames = []string{"Clerk", "Buyer", "Judge"}

// assignRoles gives most visible transitions a node with up to three roles, in either case.
func assignRoles(n *Net, seed uint64) {
	random := rand.New(rand.NewPCG(seed, 3))
	n.Diagram = new(Diagram)
	for i := range n.Transitions {
		if t := &n.Transitions[i]; t.Label != "" && random.IntN(6) > 0 {
			work := new(Work)
			for range random.IntN(3) {
				role := roleNames[random.IntN(len(roleNames))]
				work.Roles = append(work.Roles, []string{role, strings.ToUpper(role)}[random.IntN(2)])
			}
			n.Diagram.Nodes = append(n.Diagram.Nodes, Node{Shape: Activity, Work: work})
			t.Node = NodeID(len(n.Diagram.Nodes))
		}
	}
}

func (n *Net) performs(t *Transition, label, role string) bool {
	node := n.Diagram.Node(t.Node)
	return t.Label == label && node != nil && slices.ContainsFunc(node.Work.Roles, func(r string) bool { return strings.EqualFold(r, role) })
}

// pairStep is an automaton that reaches state 3 on an x and a different y with the role.
func (n *Net) pairStep(x, y, role string) func(int, *Transition) int {
	return func(state int, t *Transition) int {
		isX, isY := n.performs(t, x, role), n.performs(t, y, role)
		switch {
		case state == 3 || state == 1 && isY || state == 2 && isX:
			return 3
		case isX:
			return 1
		case isY:
			return 2
		}
		return state
	}
}

func (v *naive) sharesRole(x, y string) bool {
	return v.net.Diagram != nil && slices.ContainsFunc(roleNames, func(role string) bool {
		return v.someTrace(v.net.pairStep(x, y, role), func(state int) bool { return state == 3 })
	})
}

// pairFacts defines each fact about the traces or the roles of two labels that occur.
var pairFacts = map[facts.Fact]func(v *naive, x, y string) bool{
	facts.Follows:         func(v *naive, x, y string) bool { return v.accepts(yLaterThanX, x, y) },
	facts.DirectlyFollows: func(v *naive, x, y string) bool { return v.accepts(yRightAfterX, x, y) },
	facts.Precedes:        func(v *naive, x, y string) bool { return !v.accepts(yBeforeAnyX, x, y) },
	facts.Responds:        func(v *naive, x, y string) bool { return !v.accepts(xAfterEveryY, x, y) },
	facts.RepeatsWithout:  func(v *naive, x, y string) bool { return v.accepts(twoXWithoutY, x, y) },
	facts.SharesRole:      (*naive).sharesRole,
	facts.Complementary: func(v *naive, x, y string) bool {
		return v.accepts(hasNeither, x, x) && v.accepts(hasNeither, y, y) && !v.accepts(hasNeither, x, y)
	},
}

// checkOrder compares the facts that came after index format 1. It fails for a fact that has no definition here.
func (t *trial) checkOrder(all ...*Relations) {
	labels, v := all[0].Labels, t.naive
	check := func(x, y int, unary bool, want map[facts.Fact]bool) {
		for fact := range facts.Fact(facts.Count) {
			if fact.Unary() != unary || fact <= facts.Always { // those are compared with the listed processes
				continue
			}
			holds, isDefined := want[fact]
			if !isDefined {
				t.Fatalf("the fact %v has no naive definition", fact)
			}
			for i, r := range all {
				if r.Has(fact, x, y) != holds {
					t.failf("analysis %d denies that %v(%s, %s) is %v", i, fact, labels[x], labels[y], holds)
				}
			}
		}
	}
	isExtended := func(t Transition) bool { return len(t.Inhibitors) > 0 || len(t.Resets) > 0 || len(t.Upstream) > 0 }
	before, after := make([]int, len(labels)), make([]int, len(labels))
	for x, first := range labels {
		for y, second := range labels {
			want, bothOccur := map[facts.Fact]bool{}, v.accepts(hasX, first, first) && v.accepts(hasX, second, second)
			for fact, holds := range pairFacts {
				want[fact] = bothOccur && holds(v, first, second)
			}
			if want[facts.DirectlyFollows] {
				after[x], before[y] = after[x]+1, before[y]+1
			}
			check(x, y, false, want)
			t.checkSharedRole(first, second, want[facts.SharesRole])
		}
	}
	for x, label := range labels {
		starts, ends := v.accepts(startsWithX, label, label), v.accepts(endsWithX, label, label)
		check(x, x, true, map[facts.Fact]bool{
			facts.CanStart: starts, facts.AlwaysStarts: !v.accepts(startsWithout, label, label), facts.OnePredecessor: !starts && before[x] == 1,
			facts.CanEnd: ends, facts.AlwaysEnds: !v.accepts(endsWithout, label, label), facts.OneSuccessor: !ends && after[x] == 1,
			facts.OccursThrice: v.accepts(threeX, label, label), facts.OccursEndlessly: v.hasCycleWith(label),
			facts.InExtendedNet: v.accepts(hasX, label, label) && slices.ContainsFunc(t.net.Transitions, isExtended),
		})
	}
}

func (t *trial) checkSharedRole(x, y string, want bool) {
	run, found, err := t.explorer.RunWithSharedRole(t.Context(), []string{x}, []string{y})
	if err != nil || found != want {
		t.failf("RunWithSharedRole(%s, %s) = %v, %v", x, y, found, err)
	}
	if !found {
		return
	}
	t.admit(run)
	if !slices.ContainsFunc(roleNames, func(role string) bool {
		state, step := 0, t.net.pairStep(x, y, role)
		for _, event := range run.Events {
			state = step(state, &t.net.Transitions[event.Transition])
		}
		return state == 3
	}) {
		t.failf("in %v, %s and %s share no role", run, x, y)
	}
}

// observingNet is a random net with few repeated labels and more inhibitors,
// resets and OR-joins, so that an order which only they force shows in the facts.
func observingNet(seed uint64) *Net { return withObservers(randomNet(seed), seed) }

func withObservers(n *Net, seed uint64) *Net {
	random := rand.New(rand.NewPCG(seed, 4))
	anyPlace := func() int32 { return random.Int32N(int32(len(n.Places))) }
	for range 1 + random.IntN(3) {
		switch t := &n.Transitions[random.IntN(len(n.Transitions))]; random.IntN(3) {
		case 0:
			t.Inhibitors = append(t.Inhibitors, anyPlace())
		case 1:
			t.Resets = append(t.Resets, anyPlace())
		case 2: // a way out of a branch, which an OR-join must wait for
			n.Places = append(n.Places, Place{})
			out := arcsTo(int32(len(n.Places) - 1))[:random.IntN(2)]
			n.Transitions = append(n.Transitions, Transition{Label: "out", In: arcsTo(anyPlace()), Out: out})
		}
	}
	for i := range n.Transitions {
		t := &n.Transitions[i]
		if t.Label != "" && random.IntN(4) > 0 {
			t.Label = taskName(i)
		}
		if len(t.In) > 1 && random.IntN(2) == 0 && !slices.ContainsFunc(t.In, func(a Arc) bool { return a.Weight > 1 }) {
			t.Upstream = upstreamOf(n, i)
		}
	}
	return n
}

func analyzeFullGraph(n *Net) Analysis {
	z := analyzer{ignoresTrees: true}
	z.calculator.PrefersFullGraph = true
	z.prepare(n, smallBudget.meter(context.Background()))
	return z.analyze()
}

func TestRandomForcedOrdersAgreeWithTheTraces(test *testing.T) {
	forced := 0
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		n := observingNet(seed)
		t := &trial{T: test, seed: seed, net: n, naive: newNaive(n), explorer: NewExplorer(n, smallBudget)}
		if t.naive.overflowed {
			continue
		}
		quick, thorough := Analyze(t.Context(), n, smallBudget), analyzeThoroughly(n)
		if quick.Relations != nil && thorough.Relations != nil {
			t.checkOrder(quick.Relations, thorough.Relations, analyzeFullGraph(n).Relations)
			forced += len(quick.Notes)
		}
	}
	if uint64(forced) < *seeds/100 {
		test.Errorf("only %d nets have an order that no token carries", forced)
	}
}

func TestAnOrderThatOnlyAnInhibitorImposesGetsANote(t *testing.T) {
	n := parse(": i > p q; Pay: p > r; Ship: q > s; : r s > o")
	if notes := Analyze(t.Context(), n, Budget{}).Notes; notes != nil {
		t.Errorf("without the arc: %q", notes)
	}
	n.Transitions[2].Inhibitors = []int32{1}
	if notes := Analyze(t.Context(), n, Budget{}).Notes; len(notes) != 1 || !strings.HasSuffix(notes[0], `: "Pay" before "Ship"`) {
		t.Errorf("with the arc: %q", notes)
	}
}

// Relation, PairFact and LabelFact are released, and must keep their numbers and their meanings.
func TestTheThreeKindsOfFactNameRowsOfTheTable(t *testing.T) {
	got := fmt.Sprintf("%[1]d %[1]v, %[2]d %[2]v, %[3]d %[3]v", NoConcurrentRun, SharesRole, OneSuccessor)
	if want := "11 no_concurrent_run, 6 shares_role, 5 one_successor"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	r := Analyze(t.Context(), chain(2), Budget{}).Relations
	if !r.HoldsPair(Precedes, 0, 1) || r.HoldsPair(Precedes, 1, 0) || !r.HoldsLabel(CanEnd, 1) || r.HoldsLabel(CanEnd, 0) {
		t.Errorf("two tasks in sequence have %v and %v", r.PairFacts, r.LabelFacts)
	}
}
