package bpmn_test

import (
	"fmt"
	"testing"
)

func TestReferences(t *testing.T) {
	const declarations = `<message id="m" name="Order"/><signal id="s" name="Go"/><error id="e" errorCode="E1"/><escalation id="x" name="Late"/>
		<interface id="i" name="Scorer" implementationRef="org.example.Scorer"><operation id="op"/></interface>`
	extended := func(element, extension string) string {
		return fmt.Sprintf(`<%s id="n"><extensionElements>%s</extensionElements></%[1]s>`, element, extension)
	}
	// Each has the calls, the throws, the catches and the implementations.
	for element, want := range map[string]string{
		`<callActivity id="n" calledElement="billing"/>`:                                                                                     "[billing] [] [] []",
		extended("callActivity", `<zeebe:calledElement processId="billing"/>`):                                                               "[billing] [] [] []",
		`<businessRuleTask id="n" camunda:decisionRef="risk"/>`:                                                                              "[risk] [] [] []",
		`<businessRuleTask id="n" drools:ruleFlowGroup="risk"/>`:                                                                             "[risk] [] [] []",
		extended("businessRuleTask", `<zeebe:calledDecision decisionId="risk"/>`):                                                            "[risk] [] [] []",
		`<sendTask id="n" messageRef="m" camunda:type="external" camunda:topic="mail"/>`:                                                     "[] [{1 Order}] [] [mail]",
		`<receiveTask id="n" messageRef="m"/>`:                                                                                               "[] [] [{1 Order}] []",
		`<startEvent id="n" flowable:formKey="f"><signalEventDefinition signalRef="s"/></startEvent>`:                                        "[] [] [{4 Go}] [f]",
		`<endEvent id="n"><errorEventDefinition errorRef="e"/></endEvent>`:                                                                   "[] [{16 E1}] [] []",
		`<endEvent id="n"><escalationEventDefinition escalationRef="x"/></endEvent>`:                                                         "[] [{32 Late}] [] []",
		`<endEvent id="n"><messageEventDefinition camunda:class="a.B"/></endEvent>`:                                                          "[] [] [] [a.B]",
		`<serviceTask id="n" activiti:delegateExpression="${scorer}"/>`:                                                                      "[] [] [] [${scorer}]",
		`<serviceTask id="n" flowable:type="mail"/>`:                                                                                         "[] [] [] [mail]",
		`<serviceTask id="n" operationRef="op"/>`:                                                                                            "[] [] [] [org.example.Scorer]",
		`<task id="n" drools:taskName="Rest"/>`:                                                                                              "[] [] [] [Rest]",
		extended("serviceTask", `<zeebe:taskDefinition type="score"/>`):                                                                      "[] [] [] [score]",
		extended("userTask", `<zeebe:formDefinition formId="f"/><camunda:taskListener class="a.B"/>`):                                        "[] [] [] [a.B f]",
		extended("serviceTask", `<flowable:field name="decisionTableReferenceKey"><flowable:string>risk</flowable:string></flowable:field>`): "[risk] [] [] []",
	} {
		m := readUnplayed(t, []byte(`<definitions>`+declarations+`<process id="p">`+element+`</process></definitions>`))
		if m.Net == nil || m.Net.Diagram.Nodes[0].Work == nil {
			t.Errorf("%s refers to nothing: %s", element, m.Reason)
			continue
		}
		if w := m.Net.Diagram.Nodes[0].Work; fmt.Sprint(w.Calls, w.Throws, w.Catches, w.Implementation) != want {
			t.Errorf("%s: got %v, want %s", element, w, want)
		}
	}
}
