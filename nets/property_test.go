package nets

import (
	"context"
	"flag"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/testdata/draws"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the first seed of the random nets")
	seeds     = flag.Uint64("nets", draws.Count[uint64](1200), "how many random nets to compare with the definitions")
)

var smallBudget = Budget{Memory: 32 << 20}

// analyzeThoroughly takes the path that small nets do not need, and looks for no process tree.
func analyzeThoroughly(n *Net) Analysis { return analyzeStateSpace(n, true, smallBudget) }

// analyzeByTable also looks ahead as only a long search does.
func analyzeByTable(n *Net) Analysis {
	z := analyzer{ignoresTrees: true, isThorough: true, tabulates: true}
	z.prepare(n, smallBudget.meter(context.Background()))
	return z.analyze()
}

func analyzeStateSpace(n *Net, thoroughly bool, budget Budget) Analysis {
	z := analyzer{ignoresTrees: true, isThorough: thoroughly}
	z.prepare(n, budget.meter(context.Background()))
	return z.analyze()
}

// A trial compares all that the package says of one net with the definitions.
type trial struct {
	*testing.T
	seed  uint64
	net   *Net
	naive *naive
	// known are real processes: those that the naive search listed, and those that were shown and checked.
	known    []process
	explorer *Explorer
}

func (t *trial) failf(format string, args ...any) {
	t.Helper()
	t.Logf("seed %d\n%s", t.seed, describe(t.net))
	t.Fatalf(format, args...)
}

func TestRandomNetsAgreeWithTheDefinitions(test *testing.T) {
	defects, exhausted := map[Defect]int{}, 0
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		n := randomNet(seed)
		if seed%3 == 0 {
			assignRoles(n, seed)
		}
		t := &trial{T: test, seed: seed, net: n, naive: newNaive(n), explorer: NewExplorer(n, smallBudget)}
		if t.naive.overflowed {
			t.checkOverflow(Analyze(t.Context(), n, Budget{Memory: 1 << 20}))
			continue
		}
		quick, thorough, tabled := Analyze(t.Context(), n, smallBudget), analyzeThoroughly(n), analyzeByTable(n)
		if quick.Exhausted || thorough.Exhausted || tabled.Exhausted {
			exhausted++
			continue
		}
		checked := Check(t.Context(), n, smallBudget)
		if checked.Verdict == Unsound {
			checked.Relations = quick.Relations
		}
		if !reflect.DeepEqual(checked, quick) {
			t.failf("Check gives %+v, and Analyze %+v", checked, quick)
		}
		defects[quick.Defect]++
		t.checkVerdict(quick)
		t.checkVerdict(thorough)
		t.checkVerdict(tabled)
		if quick.Relations != nil {
			if seed%2 == 0 {
				_ = t.explorer.prepare(t.Context(), false) // a failure would show in the first question
				t.explorer.behaviour.BeThorough()
			}
			all := []*Relations{quick.Relations, thorough.Relations, tabled.Relations, analyzeStateSpace(n, false, smallBudget).Relations, analyzeFullGraph(n).Relations}
			t.checkQuestions(all...)
			t.checkOrder(all...)
		}
	}
	test.Logf("defects %v, exhausted %d", defects, exhausted)
	if len(defects) < 6 || uint64(exhausted) > *seeds/100 {
		test.Error("the random nets cover too little")
	}
}

// checkOverflow sees that a net whose tokens pile up is not taken for a bounded one.
func (t *trial) checkOverflow(a Analysis) {
	if a.Defect == Unbounded {
		t.checkWitness(a)
	}
	if a.Relations == nil || a.Verdict == Sound && len(t.net.Starts) > 0 {
		return
	}
	starts := append(subsets(t.net.Starts), nil)
	for _, start := range starts[:max(1, len(starts)-1)] {
		if s := newFullSpace(t.net, start, 40); slices.Max(slices.Concat(s.markings...)) > 40 {
			t.failf("tokens pile up, yet the net has relations: %s", a.Reason)
		}
	}
}

func (t *trial) checkVerdict(a Analysis) {
	if a.Verdict != Sound && a.Verdict != Unsound || (a.Verdict == Sound) != t.naive.sound || a.Reason == "" {
		t.failf("%v (%s), but by the definition sound is %v", a.Verdict, a.Reason, t.naive.sound)
	}
	if queryable := len(t.naive.counted) > 0; queryable != (a.Relations != nil) || a.Defect == Unbounded {
		t.failf("%s, but the net is bounded and queryable is %v", a.Reason, queryable)
	}
	t.checkWitness(a)
}

func (t *trial) checkWitness(a Analysis) {
	if a.Defect == NoDefect || a.Defect == DeadTask || a.Defect == Dangling {
		return
	}
	tokens, err := t.net.play(a.Witness)
	if err != nil {
		t.failf("%s: the witness %v does not replay: %v", a.Reason, a.Witness, err)
	}
	if a.Defect == Unbounded {
		if !endsInGrowingCycle(t.net, a.Witness) {
			t.failf("%s, but the end of the witness %v does not gain tokens", a.Reason, a.Witness)
		}
		return
	}
	s := t.naive.all[slices.IndexFunc(t.naive.all, func(s *fullSpace) bool { return slices.Equal(s.start, a.Witness.Start) })]
	at := s.index[markingKey(tokens)]
	if dead := len(s.steps[at]) == 0; s.completes[at] || dead == (a.Defect == Livelock) {
		t.failf("%s, but after the witness %v dead is %v and completes is %v", a.Reason, a.Witness, dead, s.completes[at])
	}
}

// endsInGrowingCycle reports whether some end of the run gains tokens ten times over.
func endsInGrowingCycle(n *Net, run Run) bool {
	total := func(tokens []int64) (sum int64) {
		for _, count := range tokens {
			sum += count
		}
		return sum
	}
	before, _ := n.play(run)
	for from := range run.Events {
		after, err := n.play(Run{run.Start, slices.Concat(run.Events, slices.Repeat(run.Events[from:], 10))})
		if err == nil && total(after) >= total(before)+10 {
			return true
		}
	}
	return false
}

// admit checks that a shown run is one of the net's, and adds it to the known processes.
func (t *trial) admit(run Run) process {
	t.Helper()
	complete, err := t.net.Replay(run)
	counts := slices.ContainsFunc(t.naive.counted, func(s *fullSpace) bool { return slices.Equal(s.start, run.Start) })
	if err != nil || !complete || !counts || !hasItsCauses(t.net, run) {
		t.failf("%v is not a run (complete %v, start counts %v, %v)", run, complete, counts, err)
	}
	p := newProcess(t.net, run)
	t.known = append(t.known, p)
	return p
}

func (t *trial) checkQuestions(all ...*Relations) {
	random := rand.New(rand.NewPCG(t.seed, 2))
	runs := t.naive.processes()
	for _, run := range runs {
		t.known = append(t.known, newProcess(t.net, run))
	}
	for x, first := range all[0].Labels {
		occurs, avoidable := t.checkTask([]string{first})
		for y, second := range all[0].Labels {
			want := t.checkPair([]string{first}, []string{second})
			for _, r := range all {
				for relation := range Relation(RelationCount) {
					if r.Holds(relation, x, y) != want[relation] {
						t.failf("the matrix denies that %v(%s, %s) is %v", relation, first, second, want[relation])
					}
				}
				if bitset.From(r.Occurs).Test(uint(x)) != occurs || bitset.From(r.Always).Test(uint(x)) == avoidable {
					t.failf("%s: occurs should be %v and avoidable %v", first, occurs, avoidable)
				}
			}
		}
	}
	for range 4 {
		t.checkTask(randomTask(random))
		t.checkPair(randomTask(random), randomTask(random))
	}
	t.checkPattern(nil)
	for range min(12, 4*len(runs)) {
		t.checkPattern(randomPattern(random, traceOf(t.net, runs[random.IntN(len(runs))])))
	}
}

func (t *trial) checkTask(task []string) (occurs, avoidable bool) {
	with, occurs, err := t.explorer.RunWith(t.Context(), task)
	if err != nil || occurs && !t.admit(with).has(task) {
		t.failf("RunWith(%v) = %v, %v", task, with, err)
	}
	without, avoidable, err := t.explorer.RunWithout(t.Context(), task)
	if err != nil || avoidable && t.admit(without).has(task) {
		t.failf("RunWithout(%v) = %v, %v", task, without, err)
	}
	for _, p := range t.known {
		if has := p.has(task); has && !occurs || !has && !avoidable {
			t.failf("%v: occurs %v and avoidable %v, yet there is the run %v", task, occurs, avoidable, p.labels)
		}
	}
	return occurs, avoidable
}

// checkPair needs no complete list of processes, which a net with a loop does
// not have: what the explorer affirms it must show, and what it denies no known process may show.
func (t *trial) checkPair(x, y []string) (answers [RelationCount]bool) {
	for relation := range Relation(RelationCount) {
		holds, shown, err := t.explorer.Decide(t.Context(), relation, x, y)
		if err != nil {
			t.failf("%v(%v, %v): %v", relation, x, y, err)
		}
		answers[relation] = holds
		var witnesses []process
		for _, run := range shown {
			witnesses = append(witnesses, t.admit(run))
		}
		if (len(shown) > 0 || holds && relation >= CausalPair) && relationsOver(witnesses, x, y)[relation] != holds {
			t.failf("%v does not show that %v(%v, %v) is %v", shown, relation, x, y, holds)
		}
	}
	if want := relationsOver(t.known, x, y); answers != want {
		t.failf("relations of %v and %v\n got %v\nwant %v", x, y, answers, want)
	}
	return answers
}

func (t *trial) checkPattern(pattern []Step) {
	run, found, err := t.explorer.Executes(t.Context(), pattern)
	if err != nil || found != t.naive.executes(pattern) {
		t.failf("Executes(%v) = %v, %v", pattern, found, err)
	}
	if found {
		t.admit(run)
		if !matches(traceOf(t.net, run), pattern) {
			t.failf("%v does not match %v", run, pattern)
		}
	}
}
