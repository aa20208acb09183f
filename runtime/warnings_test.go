package runtime_test

import (
	"fmt"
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
