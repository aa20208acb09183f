package bpmn_test

import (
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

func TestErrorsGoByCodeThenNameThenToAny(t *testing.T) {
	const model = "start S{xor Bad:end+error=thrown; xor T end1} end2; a@S+error=first A; b@S+error=second B; c@S+error=third C"
	for want, declarations := range map[string]string{
		"A": `<error id="thrown" errorCode="1" name="Late"/><error id="first" errorCode="1"/><error id="second" name="Late"/><error id="third"/>`,
		"B": `<error id="thrown" errorCode="1" name="Late"/><error id="first" name="Other"/><error id="second" name="late"/><error id="third"/>`,
		"C": `<error id="thrown" errorCode="1" name="Late"/><error id="first" errorCode="2"/><error id="second" name="Other"/><error id="third"/>`,
	} {
		data := edited(model, "<process", declarations+"<process")
		t.Run(want, func(t *testing.T) { ReadOne(t, read, data).AssertSound(t, "", Inseparable("Bad "+want)) })
	}
}

func TestErrorsGoByTheNamesOfTheirEvents(t *testing.T) {
	data := edited("S{xor A X:end+error; xor B Y:end+error} ; Y2@S+error D; X2@S+error C", `name="X2"`, `name="x"`, `name="Y2"`, `name="Y"`)
	ReadOne(t, read, data).AssertSound(t, "by name", Inseparable("A C"), Inseparable("B D"))
}

// Each edit says in an engine's own way that A may not run.
func TestEnginesSkip(t *testing.T) {
	const marker = `<multiInstanceLoopCharacteristics isSequential="false"></multiInstanceLoopCharacteristics>`
	for name, text := range map[string]string{
		"Camunda 7 and Flowable": `<multiInstanceLoopCharacteristics xmlns:e="urn:e" e:collection="items"/>`,
		"Camunda 8": `<multiInstanceLoopCharacteristics><extensionElements>
			<e:loopCharacteristics xmlns:e="urn:e" inputCollection="=items"/></extensionElements></multiInstanceLoopCharacteristics>`,
	} {
		m := readUnplayed(t, edited("A+parallel B", marker, text))
		t.Run(name, func(t *testing.T) {
			Assert(t, m.Net, nets.Analyze(t.Context(), m.Net, nets.Budget{}).Relations, Optional("A"))
		})
	}
}

func TestWaysToNameACallee(t *testing.T) {
	const model = "p:process{Billing:call+.calledElement=target C}; q:process{B}"
	for name, c := range map[string]struct {
		edits    []string
		followed bool
	}{
		"a qualified ID":   {[]string{`"target"`, `"own:q"`}, true},
		"a name":           {[]string{`id="q" name=""`, `id="q" name="Target"`}, true},
		"its own name":     {[]string{`"target"`, `""`, `id="q" name=""`, `id="q" name="billing"`}, true},
		"Camunda 8":        {[]string{`"target">`, `""><extensionElements><calledElement processId="q"/></extensionElements>`}, true},
		"an expression":    {[]string{`"target"`, `"${q}"`, `id="q" name=""`, `id="q" name="Billing"`}, false},
		"another ID":       {[]string{`id="q" name=""`, `id="q" name="Billing"`}, false},
		"a name, twice":    {[]string{`id="q" name=""`, `id="q" name="target"`, `id="p" name=""`, `id="p" name="target"`}, false},
		"an empty process": {[]string{`<collaboration>`, `<process id="target"/><collaboration>`}, false},
	} {
		doc, err := xmltree.Parse(edited(model, c.edits...))
		if err != nil {
			t.Fatal(err)
		}
		models, _ := bpmn.Read(doc, endToEnd)
		if followed := len(models[0].Net.Diagram.Nodes) == 3; followed != c.followed {
			t.Errorf("%s: followed is %t", name, followed)
		}
	}
}

func TestDefinitionInsideAnotherEvent(t *testing.T) {
	data := edited("S{xor A end1+error; xor end2} B; x@S+timer C",
		`<errorEventDefinition errorRef=""/>`, `<errorEventDefinition id="d"/>`, `<timerEventDefinition timerRef=""/>`, `<eventDefinitionRef>d</eventDefinitionRef>`)
	ReadOne(t, read, data).AssertSound(t, "", Inseparable("A C"))
}
