package nets

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// parse reads transitions such as "a: i > p q", separated by semicolons. The
// first place has the token.
func parse(text string) *Net {
	n := &Net{Initial: arcsTo(0)}
	arcs := func(names string) (arcs []Arc) {
		for name := range strings.FieldsSeq(names) {
			if !slices.Contains(n.Places, Place{Name: name}) {
				n.Places = append(n.Places, Place{Name: name})
			}
			arcs = withArc(arcs, int32(slices.Index(n.Places, Place{Name: name})))
		}
		return arcs
	}
	for transition := range strings.SplitSeq(text, ";") {
		label, flow, _ := strings.Cut(transition, ":")
		in, out, _ := strings.Cut(flow, ">")
		n.Transitions = append(n.Transitions, Transition{Label: strings.TrimSpace(label), In: arcs(in), Out: arcs(out)})
	}
	return n
}

func TestDiagnoses(t *testing.T) {
	for _, test := range []struct {
		net, reason string
		queryable   bool
	}{
		{"a: i > o", "it can always complete, and every transition occurs in a run", true},
		{"a: i > p; b: i > q; c: p q > o", `deadlock: after "b", nothing can happen, with a token on place "q"`, false},
		{"a: i > p q; b: p > o; c: q > o; d: i > o", `tokens left over: after "a", "b", "c", it ends with 2 tokens on place "o"`, true},
		{"a: i > p; b: p > p; c: i > q; d: q > o; e: p q > o", `livelock: after "a", it cannot complete, and "b" can repeat for ever`, true},
		{"a: i > p; b: p > p q; c: p > o; d: q o > o2", `unbounded: after "a", "b", "b" can repeat for ever, and tokens pile up on place "q"`, false},
		{"a: i > p; b: p > o; c: i p > o", `dead task: no run has "c"`, true},
		{"a: i > o; c: q > o; b: p > q", `dangling node: no path leads from the start to "b"`, true},
		{"a: i > o; b: i > p; c: p > p", `dangling node: no path leads from "b" to an end`, true},
		{"a\x1b[2J: i > p p; b: p > o", `tokens left over: after "a\x1b[2J", "b", "b", it ends with 2 tokens on place "o"`, false},
	} {
		a := Analyze(t.Context(), parse(test.net), Budget{})
		if a.Reason != test.reason || (a.Relations != nil) != test.queryable {
			t.Errorf("%q\n got %s (queryable %v)\nwant %s", test.net, a.Reason, a.Relations != nil, test.reason)
		}
	}
}

func TestADefectHasASite(t *testing.T) {
	for text, want := range map[string]Site{
		"a: i > o":                                           {},
		"a: i > p; b: i > q; c: p q > o":                     {Tokens: []Arc{{2, 1}}, Transitions: []int32{2}},
		"a: i > p q; b: p > o; c: q > o":                     {Tokens: []Arc{{3, 2}}},
		"a: i > p; b: p > p; c: i > q; d: q > o; e: p q > o": {Tokens: []Arc{{1, 1}}, Transitions: []int32{1}},
		"a: i > p; b: p > p q; c: p > o; d: q o > o2":        {Tokens: []Arc{{2, 2}}, Transitions: []int32{1}},
		"a: i > p; b: p > o; c: i p > o":                     {Transitions: []int32{2}},
		"a: i > o; b: i > p; c: p > p":                       {Transitions: []int32{1}},
	} {
		if a := Analyze(t.Context(), parse(text), Budget{}); fmt.Sprint(a.Site) != fmt.Sprint(want) {
			t.Errorf("%q: %s: the site is %v, want %v", text, a.Reason, a.Site, want)
		}
	}
}

// A search that goes depth first would send the tokens round and round.
func TestAWitnessIsShort(t *testing.T) {
	for _, tokens := range []int{6, 120} {
		half := strings.Repeat("q r ", tokens/2)
		n := parse("s: i > m " + strings.Repeat("p ", tokens) + "; stop: m " + half + "> z z; a: p m > q m; b: q m > r m; c: r m > p m")
		a := Analyze(t.Context(), n, Budget{})
		if shortest := 2 + 3*tokens/2; a.Defect != LeftOver || len(a.Witness.Events) > shortest+shortest/2 {
			t.Errorf("%d tokens: %v after %d events, where %d would do", tokens, a.Defect, len(a.Witness.Events), shortest)
		}
	}
}

func TestAnUnmarkedNetStartsOnItsOneSource(t *testing.T) {
	for text, want := range map[string]Verdict{"a: i > o": Sound, "a: i j > o": Unsound} {
		n := parse(text)
		n.Initial = nil
		if Analyze(t.Context(), n, Budget{}).Verdict != want {
			t.Errorf("%q should be %v", text, want)
		}
	}
}

// The reduced graph would circle through x for ever, and never fire the cycle that gains tokens.
func TestAnIgnoredGrowingCycleIsFound(t *testing.T) {
	n := parse("done: i > o; a: i > p q; x: p > p; b: q > r; c: r > q s; d: q > o")
	if a := Analyze(t.Context(), n, Budget{}); a.Defect != Unbounded || a.Relations != nil {
		t.Errorf("got %s", a.Reason)
	}
}

func TestLabelsAreNormalisedAndKeepTheirFirstSpelling(t *testing.T) {
	r := Analyze(t.Context(), parse("Pay  Bill: i > p; Ask: p > q; pay bill: q > o"), Budget{}).Relations
	if !slices.Equal(r.Labels, []string{"ask", "pay bill"}) || !slices.Equal(r.Spellings, []string{"Ask", "Pay  Bill"}) {
		t.Errorf("labels %q, spellings %q", r.Labels, r.Spellings)
	}
}

// Relations must not depend on which word of a row a label falls in.
func TestRelationsAcrossWords(t *testing.T) {
	for seed := range uint64(150) {
		n := randomNet(seed)
		want := Analyze(t.Context(), n, smallBudget)
		if want.Relations == nil || len(n.Starts) > 0 {
			continue
		}
		// Labels that come first in every run push the others apart.
		b := &builder{*n}
		first := b.place()
		last := b.sequence(first, 0, 50*len(alphabet))
		for i := range 50 * len(alphabet) {
			b.Transitions[len(n.Transitions)+i].Label = alphabet[i/50] + taskName(i)
		}
		b.add("", arcsTo(last), b.Initial)
		b.Initial = arcsTo(first)
		if slices.ContainsFunc(n.Transitions, func(t Transition) bool { return len(t.In) == 0 }) {
			continue
		}
		got := Analyze(t.Context(), &b.Net, Budget{}).Relations
		for x, xLabel := range want.Relations.Labels {
			for y, yLabel := range want.Relations.Labels {
				for relation := range Relation(RelationCount) {
					if got.Holds(relation, slices.Index(got.Labels, xLabel), slices.Index(got.Labels, yLabel)) != want.Relations.Holds(relation, x, y) {
						t.Fatalf("seed %d: %v(%s, %s) changes", seed, relation, xLabel, yLabel)
					}
				}
			}
		}
	}
}

func TestMalformedNetsAreRefused(t *testing.T) {
	for want, damage := range map[string]func(*Net){
		"there is no place 9":         func(n *Net) { n.Transitions[0].Resets = []int32{9} },
		"has weight 0":                func(n *Net) { n.Transitions[0].Out[0].Weight = 0 },
		"named twice":                 func(n *Net) { n.Starts = []int32{0, 0} },
		"2 inputs has 1 upstream":     func(n *Net) { n.Transitions[1].Upstream = [][]int32{nil} },
		"both an initial marking":     func(n *Net) { n.Initial = arcsTo(0) },
		"has no node 7":               func(n *Net) { n.Places[0].Node = 7 },
		"lies inside itself":          func(n *Net) { n.Diagram.Nodes[0].Parent = 2 },
		"limit is 100000 nodes":       func(n *Net) { n.Places = make([]Place, MaxNodes) },
		"an OR-split needs an":        func(n *Net) { n.Transitions[0].Out = nil },
		"a transition needs an input": func(n *Net) { n.Transitions[0].In = nil },
	} {
		n := everyPart()
		damage(n)
		a := Analyze(t.Context(), n, Budget{})
		_, _, err := NewExplorer(n, Budget{}).RunWithout(t.Context(), nil)
		if a.Verdict != Unreadable && a.Verdict != Unsupported || !strings.Contains(a.Reason, want) || err == nil {
			t.Errorf("%v: %s (explorer: %v); want %q", a.Verdict, a.Reason, err, want)
		}
	}
}

func TestReplayRefusesWhatCannotFire(t *testing.T) {
	n := branches(2, 1, true) // tasks 0 and 1, on places 2 and 4; then the split and the join
	split := func(out ...int32) Occurrence { return Occurrence{Transition: 2, Out: out} }
	for want, events := range map[string][]Occurrence{
		"event 0: there is no transition 4":        {{Transition: 4}},
		"event 0: transition 2 has no such choice": {split()},
		`event 1: "task 00001" is not enabled`:     {split(2), {Transition: 1}},
		"event 2: transition 3 is not enabled":     {split(2, 4), {Transition: 0}, {Transition: 3}},
	} {
		if _, err := n.Replay(Run{Events: events}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if complete, err := n.Replay(Run{Events: []Occurrence{split(2), {Transition: 0}, {Transition: 3}}}); !complete || err != nil {
		t.Errorf("one branch alone: %v, %v", complete, err)
	}
}
