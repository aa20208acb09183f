package bpmn_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

func TestConditionsAtOneSplit(t *testing.T) {
	for _, c := range []construct{
		{"opposites", "A [ok]B; A [!ok]C", []Fact{Exclusive("B C")}, "conditions are not evaluated"},
		{"one implies the other", "A or [n>1]B or2 end; or [n>2]C or2; or [n<1]D or2",
			[]Fact{Sequence("A B"), Sequence("A C B"), NoSequence("A C"), Exclusive("B D"), Exclusive("C D")}, ""},
		{"independent", "A [a]B; A [b]C", []Fact{Sequence("A B"), Sequence("A C"), Sequence("A B C")}, ""},
		{"beside an unconditional flow", "A [ok]B; A [!ok]C; A D", []Fact{Exclusive("B C"), Always("D"), NoSequence("A D")}, ""},
		{"a default flow stays possible", "A [ok]B; A [!ok]C; A !D", []Fact{Exclusive("B C D")}, ""},
		{"they need no join", "A [ok]B xor D; A [!ok]C xor", []Fact{Once("D")}, ""},
		{"a retry", "start Try [!again]Finish end; Try [again]Try", []Fact{Sequence("Try Try Finish"), Once("Finish")}, ""},
	} {
		t.Run(c.name, func(t *testing.T) { ReadOne(t, read, BPMN(c.model)).AssertSound(t, c.note, c.facts...) })
	}
}

func TestManyExclusiveConditionsNeedNoLimit(t *testing.T) {
	model := "A Always"
	for i := range 30 {
		model += fmt.Sprintf("; A [kind==%d]B%d", i, i)
	}
	assertUnplayed(t, model, reading.Options{}, Exclusive("B0 B7 B29"), Always("Always"))
}

// twice tests ok before and after some steps. Under stable data, Pay needs Approve unless those steps change ok.
func twice(between string) string {
	return "start xor1 [ok]Approve xor2 " + between + " xor3 [ok]Pay end; xor1 [!ok]xor2; xor3 [!ok]end"
}

var stable = reading.Options{StableData: true, EndToEnd: true}

func TestStableData(t *testing.T) {
	for _, c := range []construct{
		{"tested twice", twice("Log"), []Fact{Inseparable("Approve Pay")}, ""},
		{"written between", twice("Log+sets=ok"), []Fact{Sequence("Log Pay"), Sequence("Approve Log")}, ""},
		{"another variable written", twice("Log+sets=okay"), []Fact{Inseparable("Approve Pay")}, ""},
		{"written on one branch", twice("xor4 Log+sets=ok xor5") + "; xor4 xor5", []Fact{Sequence("Log Pay"), NoSequence("Pay")}, ""},
		{"a loop on another variable between", twice("Try xor4 [done]Log") + "; xor4 [!done]Try", []Fact{Inseparable("Approve Pay"), Repeats("Try")}, ""},
		{"a default flow", "xor1 [n>1]A xor2 xor3 [n<1]B; xor1 !xor2; xor3 !C", []Fact{Exclusive("A B"), Sequence("C")}, ""},
		{"a last flow without a condition", "xor1 [ok]A xor2 xor3 [ok]P; xor1 xor2; xor3 end", []Fact{Inseparable("A P")}, ""},
		{"an inclusive split", "or1 [a]A or2 xor [a]C; or1 [b]B or2; xor [!a]D", []Fact{Inseparable("A C"), Sequence("B D")}, ""},
		{"a loop around both", "start xor0 xor1 [ok]A xor2 xor3 [ok]P xor4 L xor5 end; xor1 [!ok]xor2; xor3 [!ok]xor4; xor5 xor0",
			[]Fact{Sequence("A P L L A P L"), NoSequence("A P L P L"), NoSequence("L A L")}, ""},
		{"a loop around the second", "start xor1 [ok]A xor2 xor3 [ok]P xor3; xor1 [!ok]xor2; xor3 [!ok]end",
			[]Fact{Sequence("A P P"), NoSequence("P"), NoSequence("A")}, ""},
		{"parallel branches agree and stay concurrent", "and [x]xor1 [ok]A; xor1 [!ok]B; and xor2 [ok]C; xor2 [!ok]D",
			[]Fact{Inseparable("A C"), Concurrent("A C"), Exclusive("A D")}, ""},
		{"a fork and a join on one variable", "start xor1 [big]and1 xor2 Ship xor3 [big]and2 end; xor1 [!big]xor2; and1 Audit and2; xor3 [!big]end",
			[]Fact{Optional("Audit"), Always("Ship")}, ""},
		{"into a call", "p:process{xor1 [ok]A xor2 call+.calledElement=q; xor1 [!ok]xor2}; q:process{xor3 [ok]P; xor3 [!ok]Q}", []Fact{Inseparable("A P")}, ""},
		{"written in a call", "p:process{" + twice("call+.calledElement=q") + "}; q:process{Log+sets=ok}", []Fact{Sequence("Log Pay")}, ""},
		{"each pool has its own", "p:process{xor1 [ok]A xor2 Send >Get; xor1 [!ok]xor2}; q:process{Get xor3 [ok]P; xor3 [!ok]Q}", []Fact{Sequence("Send Get P")}, ""},
		{"each round has its own", "S+sequential=2{" + twice("Log") + "}", []Fact{Sequence("S Approve Log Pay S Log"), NoSequence("S Log S Log Pay")}, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			ReadWith(t, bpmn.Read, BPMN(c.model), stable)[0].AssertSound(t, c.note, c.facts...)
		})
	}
}

// assertUnplayed is for models that the token game does not understand.
func assertUnplayed(t *testing.T, model string, options reading.Options, facts ...Fact) {
	t.Helper()
	assertOfFile(t, BPMN(model), options, facts...)
}

func assertOfFile(t *testing.T, file []byte, options reading.Options, facts ...Fact) {
	t.Helper()
	net := ReadWith(t, bpmn.Read, file, options)[0].Net
	analysis := nets.Analyze(t.Context(), net, nets.Budget{})
	if analysis.Verdict != nets.Sound {
		t.Fatalf("%v: %s", analysis.Verdict, analysis.Reason)
	}
	Assert(t, net, analysis.Relations, facts...)
}

func TestStableDataWithSeveralVariablesInACondition(t *testing.T) {
	assertUnplayed(t, "xor1 [a&&n>5]A xor2 xor3 [!a||n<3]B; xor1 !xor2; xor3 !C", stable, Exclusive("A B"), Sequence("A C"), Sequence("C"))
	assertUnplayed(t, "xor1 [a||b]A xor2 xor3 [!a]B xor4 [!b]C; xor1 !xor2; xor3 !end; xor4 !end", stable, Sequence("A B"), Sequence("B C"), NoSequence("A B C"), NoSequence("B"))
	assertUnplayed(t, strings.ReplaceAll(twice("Log"), "ok", "check()"), stable, Sequence("Log Pay"))
}

func TestGatewayMayWriteAfterItHasChosen(t *testing.T) {
	assertUnplayed(t, strings.Replace(twice("Log"), "xor1", "xor1+sets=ok", 1), stable, Sequence("Log Pay"))
}

func TestParallelInstancesHaveVariablesOfTheirOwn(t *testing.T) {
	assertUnplayed(t, "S+parallel=3{"+twice("Log")+"}", stable,
		Sequence("S S Approve Log Log Pay S Log"), Sequence("S Log S Log S Approve Log Pay"), NoSequence("S S Approve Log Log Pay Pay S Log"))
}

func TestWhatMayWriteAVariable(t *testing.T) {
	const ends = `</extensionElements>`
	for element, writes := range map[string]bool{
		`<serviceTask id="Log" name="Log" c:resultVariable="ok"/>`:                                                                                                true,
		`<serviceTask id="Log" name="Log" c:expression="${execution.setVariable('ok', 1)}"/>`:                                                                     true,
		`<task id="Log" name="Log"><extensionElements><c:inputOutput><c:outputParameter name="ok"/></c:inputOutput>` + ends + `</task>`:                           true,
		`<task id="Log" name="Log"><extensionElements><z:ioMapping><z:output source="=1" target="ok"/></z:ioMapping>` + ends + `</task>`:                          true,
		`<task id="Log" name="Log"><extensionElements><z:calledDecision resultVariable="ok"/>` + ends + `</task>`:                                                 true,
		`<userTask id="Log" name="Log"><extensionElements><c:formData><c:formField id="ok"/></c:formData>` + ends + `</userTask>`:                                 true,
		`<callActivity id="Log" name="Log"><extensionElements><c:out variables="all"/>` + ends + `</callActivity>`:                                                true,
		`<task id="Log" name="Log"><dataOutputAssociation><targetRef>ok</targetRef></dataOutputAssociation></task>`:                                               true,
		`<task id="Log" name="Log"><dataOutputAssociation><targetRef>v</targetRef></dataOutputAssociation></task><property id="v" name="ok"/>`:                    true,
		`<task id="Log" name="Log"><dataOutputAssociation><assignment><to>ok</to></assignment></dataOutputAssociation></task>`:                                    true,
		`<intermediateCatchEvent id="Log" name="Log"><conditionalEventDefinition><condition>ok</condition></conditionalEventDefinition></intermediateCatchEvent>`: true,
		`<task id="Log" name="Log"><ioSpecification><dataOutput name="ok"/></ioSpecification></task>`:                                                             true,
		`<callActivity id="Log" name="Log"><extensionElements><z:calledElement processId="q"/>` + ends + `</callActivity>`:                                        true,
		`<task id="Log" name="Log"><extensionElements><z:header key="resultExpression" value="={ok: body.ok}"/>` + ends + `</task>`:                               true,
		`<task id="Log" name="Log"><extensionElements><f:field name="responseVariableName" stringValue="ok"/>` + ends + `</task>`:                                 true,
		`<task id="Log" name="Log"><extensionElements><c:entry>${execution.setVariable("ok", 1)}</c:entry>` + ends + `</task>`:                                    true,
		`<task id="Log" name="Log"><extensionElements><f:field name="subject" stringValue="ok"/>` + ends + `</task>`:                                              false,
		`<task id="Log" name="Log"><extensionElements><f:formProperty id="ok" writable="false"/>` + ends + `</task>`:                                              false,
		`<task id="Log" name="Log"><extensionElements><z:ioMapping><z:input source="=ok" target="x"/></z:ioMapping>` + ends + `</task>`:                           false,
		`<callActivity id="Log" name="Log"><extensionElements><c:out source="ok" target="x"/>` + ends + `</callActivity>`:                                         false,
		`<serviceTask id="Log" name="Log" c:class="com.example.ok"/>`:                                                                                             false,
	} {
		file := strings.Replace(string(BPMN(twice("Log"))), `<task id="Log" name="Log" default="" attachedToRef=""></task>`, element, 1)
		fact := NoSequence("Log Pay")
		if writes {
			fact = Sequence("Log Pay")
		}
		t.Run(element, func(t *testing.T) { assertOfFile(t, []byte(file), stable, fact) })
	}
}

func TestContradictionInARun(t *testing.T) {
	for model, want := range map[string]string{
		twice("Log"):         `${!ok} at the split on line 3; ${ok} after "Log"`,
		twice("Log+sets=ok"): "",
		"xor1 [n>5]A xor2 Log xor3 [n>9]Pay; xor1 !xor2; xor3 !end": `the default flow at the split on line 2, and not ${n>5}; ${n>9} after "Log"`,
		"Log [!ok]xor [ok]Pay; xor [!ok]end; Log [ok]A":             `${!ok} at "Log", and not ${ok}; ${ok} after "Log"`,
		"start xor1 xor2 [!ok]Log xor1; xor2 [ok]Pay":               "",
	} {
		net := ReadOne(t, read, BPMN(model)).Net
		run, found, err := nets.NewExplorer(net, nets.Budget{}).Executes(t.Context(), []nets.Step{{Task: []string{"log"}}, {Task: []string{"pay"}}})
		if !found {
			t.Fatalf("%s: no run (%v)", model, err)
		}
		var got []string
		for _, decision := range net.Contradiction(run) {
			got = append(got, net.Describe(decision))
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s: got %q, want %s", model, got, want)
		}
	}
}
