package runtime_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// unbounded can make any number of tokens, so it cannot be queried at all.
func unbounded(label string) *nets.Net {
	n := new(netMaker)
	start, loop, pile, end := n.place(), n.place(), n.place(), n.place()
	n.net.Initial = []nets.Arc{{Place: start, Weight: 1}}
	n.transition("", []int32{start}, []int32{loop})
	n.transition(label, []int32{loop}, []int32{loop, pile})
	n.transition("", []int32{loop, pile}, []int32{end})
	return &n.net
}

func audited(t testing.TB) *index.Index {
	return indexOf(t,
		index.Source{Path: "/a/prepaid", Net: choices("Pay,Ship")},
		index.Source{Path: "/a/skips", Net: choices("Pay,Ship", "Pack,Ship")},
		index.Source{Path: "/a/other", Net: choices("Hire")},
		index.Source{Path: "/a/draft", Net: choices("Draft,Ship")},
		index.Source{Path: "/a/dead", Net: withDeadLabel()},
		index.Source{Path: "/a/piles", Net: unbounded("Ship")},
		index.Source{Path: "/b/piles", Net: unbounded("Pay")},
		index.Source{Path: "/b/heaps", Net: unbounded("Hire")},
		index.Source{Path: "/c/ships", Net: choices("Ship")},
	)
}

const paidFirst = `RULE "paid first" FROM "/a" WHERE NOT CanOccur("Draft") REQUIRE Precedence("pay" | "wire", "ship") AND AtMost("ship", 1)`

func TestAuditGivesEachModelOneOutcome(t *testing.T) {
	ix := audited(t)
	outcomes := must(bind(t, ix, paidFirst, runtime.Options{Unsound: true}).Audit(t.Context()))
	answers := []*runtime.Answer{outcomes.Violated, outcomes.Satisfied, outcomes.NotApplicable, outcomes.Unchecked}
	for i, want := range [][]string{{"/a/skips"}, {"/a/dead", "/a/prepaid"}, {"/a/other"}, {"/a/piles"}} {
		if got := paths(answers[i]); !slices.Equal(got, want) || answers[i].Count() != len(want) {
			t.Errorf("outcome %d has %q, want %q", i, got, want)
		}
		for model := range ix.Models("/") {
			if answers[i].Contains(model) != slices.Contains(want, model.Path()) {
				t.Errorf("outcome %d is wrong about containing %s", i, model.Path())
			}
		}
	}
	if _, err := bind(t, ix, "SELECT * FROM *", runtime.Options{}).Audit(t.Context()); err == nil {
		t.Error("a SELECT was audited")
	}
}

func TestAnswerOfNearlyAllContainsNoModelThatIsLeftOut(t *testing.T) {
	ix := audited(t)
	answer := must(bind(t, ix, `SELECT * FROM * WHERE NOT CanOccur("Draft")`, runtime.Options{}).Run(t.Context()))
	for model := range ix.Models("/") {
		if answer.Contains(model) != slices.Contains(paths(answer), model.Path()) {
			t.Errorf("it is wrong about %s", model.Path())
		}
	}
}

func TestCounterexampleShowsOnlyWhatFails(t *testing.T) {
	ix := audited(t)
	model, _ := ix.Model("/a/skips")
	plan := must(runtime.Bind(compile(t, paidFirst, compiler.AllRules), ix, runtime.Options{}))
	net, claims, err := plan.Counterexample(t.Context(), model)
	if err != nil || len(claims) != 1 || len(claims[0].Runs) != 1 {
		t.Fatalf("got %+v, %v", claims, err)
	}
	run := claims[0].Runs[0]
	got := fmt.Sprint(claims[0].Tasks, run.Trace, net.Transitions[run.Run.Events[run.Culprit].Transition].Label, ": ", run.Remark)
	if want := `[{"pay" | "wire" [Pay] []} {"ship" [Ship] []}] [Pack Ship]Ship: "Ship" has no earlier "pay" | "wire"`; got != want {
		t.Errorf("got %s", got)
	}
}

func TestViolationsNameTheirFault(t *testing.T) {
	for _, c := range []struct {
		rule, trace, remark string
		culprit             int
	}{
		{`Response("a", "b")`, "a,b,a,c", `"a" has no later "b"`, 2},
		{`Succession("a", "b")`, "b,a,b", `"b" has no earlier "a"`, 0},
		{`AlternatePrecedence("a", "b")`, "a,b,c,b", `"b" comes twice with no "a" between`, 3},
		{`AlternateResponse("a", "b")`, "a,a,b", `"a" comes twice with no "b" between`, 0},
		{`ChainPrecedence("a", "b")`, "a,c,b", `"b" comes directly after "c", not "a"`, 2},
		{`ChainResponse("a", "b")`, "a,c,b", `"a" comes directly before "c", not "b"`, 0},
		{`NotSuccession("a", "b")`, "b,a,c,b", `"b" comes later than "a"`, 3},
		{`NotChainSuccession("a", "b")`, "a,c,b,a,b", `"b" comes directly after "a"`, 4},
		{`CoExistence("a", "b")`, "c,b", `"b" occurs without "a"`, 1},
		{`ExclusiveChoice("a", "b")`, "b,a", `both "a" and "b" occur`, 1},
		{`Choice("a", "b")`, "c", `neither "a" nor "b" occurs`, -1},
		{`Init("a")`, "c,a", `the run starts with "c"`, 0},
		{`End("a")`, "", `the run has no visible event`, -1},
		{`AtMost("a", 2)`, "a,a,b,a", `"a" occurs 3 times`, 3},
		{`Exactly("a", 2)`, "a", `"a" occurs once`, -1},
	} {
		ix := indexOf(t, index.Source{Path: "/m", Net: choices(c.trace)})
		explanation := must(runtime.Why(t.Context(), compile(t, "SELECT * FROM * WHERE "+c.rule, compiler.AllRules), ix, "/m", runtime.Options{}))
		claim := explanation.Conditions[len(explanation.Conditions)-1].Claims[0]
		if run := claim.Runs[0]; claim.Text != c.rule || run.Remark != c.remark || run.Culprit != c.culprit {
			t.Errorf("%s in %s: event %d, %s", claim.Text, c.trace, run.Culprit, run.Remark)
		}
	}
}

func TestLeftOutIsWithinFrom(t *testing.T) {
	ix := audited(t)
	for _, c := range []struct {
		from       string
		unsound    bool
		count      int
		withLabels []string
	}{
		{`*`, false, 4, []string{"/a/dead", "/b/piles"}},
		{`*`, true, 3, []string{"/b/piles"}},
		{`"/a"`, false, 2, []string{"/a/dead"}},
		{`"/c"`, false, 0, nil},
		{`"/c", *`, true, 3, []string{"/b/piles"}},
		{`"/b/heaps", "/b"`, false, 2, []string{"/b/piles"}},
		{`(SELECT * FROM "/b" WHERE TRUE)`, false, 2, []string{"/b/piles"}},
	} {
		plan := bind(t, ix, "SELECT * FROM "+c.from+` WHERE CanOccur("PAY")`, runtime.Options{Unsound: c.unsound})
		if got := paths(must(plan.LeftOutWithLabels(t.Context()))); plan.LeftOut() != c.count || !slices.Equal(got, c.withLabels) {
			t.Errorf("%+v: %d are left out, and %q have the label", c, plan.LeftOut(), got)
		}
	}
}
