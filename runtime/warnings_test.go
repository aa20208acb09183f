package runtime_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/modelfile"
	"github.com/pqlc/pqlc/runtime"
)

const approval = `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"><process id="p">
<laneSet><lane id="l" name="Clerk"><flowNodeRef>check</flowNodeRef><flowNodeRef>pay</flowNodeRef></lane></laneSet>
<startEvent id="start"/><task id="check" name="Check"/><task id="pay" name="Pay"/><endEvent id="end"/><endEvent id="late"/>
<boundaryEvent id="timer" attachedToRef="check"><timerEventDefinition/></boundaryEvent>
<sequenceFlow id="f1" sourceRef="start" targetRef="check"/><sequenceFlow id="f2" sourceRef="check" targetRef="pay"/>
<sequenceFlow id="f3" sourceRef="pay" targetRef="end"/><sequenceFlow id="f4" sourceRef="timer" targetRef="late"/>
</process></definitions>`

func approvals(t testing.TB, options modelfile.Options) *index.Index {
	return indexOf(t, index.Source{Path: "/approval", Net: must(modelfile.Read("a.bpmn", []byte(approval), options))[0].Net})
}

func TestWarningsAboutTasks(t *testing.T) {
	ix := approvals(t, modelfile.Options{})
	for condition, want := range map[string]string{
		`CanOccur("pay")`: ``,
		`CanOccur("pay" | "Pai") OR CanOccur("PAI")`:  `no model has the label "Pai"; nearest: "Pay"`,
		`CanOccur(LIKE "zz%")`:                        `no model has a label like "zz%"`,
		`"pay" IN GetTasksWith("Role", "clerk")`:      ``,
		`"pay" IN GetTasksWith("Role", "pay")`:        `no model has the Role "pay"`,
		`"pay" IN GetTasksWith("Role", "Clerc"[0.9])`: `no model has the Role "Clerc" or one that is similar enough; nearest: "Clerk"`,
		`Precedence(LIKE "ch%", "pay")`: `"Check" can be interrupted, and a task counts as occurring once it starts; ` +
			`read the models with --completed to count it only when it completes`,
	} {
		if got := must(bind(t, ix, "SELECT * FROM * WHERE "+condition, runtime.Options{}).Warnings()); strings.Join(got, "\n") != want {
			t.Errorf("%s: %q", condition, got)
		}
	}
	completed := approvals(t, modelfile.Options{Completed: true})
	if got := must(bind(t, completed, `SELECT * FROM * WHERE CanOccur("check")`, runtime.Options{}).Warnings()); got != nil {
		t.Errorf("with completed tasks: %q", got)
	}
}

func TestWhyShowsRoles(t *testing.T) {
	query := compile(t, `SELECT * FROM * WHERE SameRole("check", "pay")`, compiler.AllRules)
	conditions := must(runtime.Why(t.Context(), query, approvals(t, modelfile.Options{}), "/approval", runtime.Options{})).Conditions
	claim := conditions[len(conditions)-1].Claims[0]
	if got := fmt.Sprint(claim.Tasks, claim.Runs[0].Remark); got != `[{"check" [Check] [Clerk]} {"pay" [Pay] [Clerk]}]"Clerk" does both "Check" and "Pay"` {
		t.Errorf("got %s", got)
	}
}

func TestParameterWithoutAValueIsRefused(t *testing.T) {
	if _, err := runtime.Bind(compile(t, `SELECT * FROM * WHERE CanOccur($task)`, 0), shop(t), runtime.Options{}); err == nil || !strings.Contains(err.Error(), "$task") {
		t.Errorf("got %v", err)
	}
}

// An index of the first format answers each question about order as one made of the same nets now does.
func TestFirstFormat(t *testing.T) {
	old := must(index.Open("../index/testdata/v1"))
	defer old.Close()
	var sources []index.Source
	for model := range old.Models("/") {
		if model.Queryable() {
			sources = append(sources, index.Source{Path: model.Path(), Net: must(model.Net())})
		}
	}
	fresh, labels := indexOf(t, sources...), slices.Sorted(old.Labels())
	check := func(format string, slow bool) {
		t.Helper()
		sizes := map[int]bool{}
		for i, x := range labels {
			text := "SELECT * FROM * WHERE " + fmt.Sprintf(format, x, labels[(i+1)%len(labels)], labels[(i*7+2)%len(labels)])
			plan := bind(t, old, text, runtime.Options{})
			got, want := paths(must(plan.Run(t.Context()))), paths(must(bind(t, fresh, text, runtime.Options{}).Run(t.Context())))
			if caveats := must(plan.Caveats(t.Context())); !slices.Equal(got, want) || (len(caveats) > 0) != slow {
				t.Fatalf("%s: got %q and %q, want %q", text, got, caveats, want)
			}
			sizes[len(got)] = true
		}
		if len(sizes) < 2 {
			t.Errorf("%s has one size of answer", format)
		}
	}
	check(`Executes(<*, %q, *, %q | %q, *>)`, false)
	check(`AlwaysOccurs(%q | %q | %q)`, false)
	check(`Precedence(%q | %q, %q)`, true)
	check(`ChainResponse(%q, GetTasks(), ANY) AND AtMost(%q | %q, 2)`, true)

	for _, condition := range []string{`SameRole("a", "b")`, `"a" IN GetTasksWith("Role", "b")`} {
		if _, err := runtime.Bind(compile(t, "SELECT * FROM * WHERE "+condition, 0), old, runtime.Options{}); err == nil || !strings.Contains(err.Error(), "index the files again") {
			t.Errorf("%s: got %v", condition, err)
		}
	}
}
