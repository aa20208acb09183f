package bpmn_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
)

const office = `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" xmlns:c="urn:engine">
<resource id="auditor" name="Auditor"/><dataStore id="store" name="Ledger"/>
<collaboration><participant name="Shop" processRef="p"/><participant name="Bank" processRef="bank"/></collaboration>
<process id="p">
  <laneSet>
    <lane id="sales" name="Sales">
      <flowNodeRef>outer</flowNodeRef><flowNodeRef>inner</flowNodeRef><flowNodeRef>sub</flowNodeRef><flowNodeRef>assigned</flowNodeRef>
      <flowNodeRef>computed</flowNodeRef><flowNodeRef>help</flowNodeRef><flowNodeRef>transfer</flowNodeRef>
      <childLaneSet>
        <lane name=" Desk "><flowNodeRef>inner</flowNodeRef></lane><lane><flowNodeRef>unnamed</flowNodeRef></lane>
      </childLaneSet>
    </lane>
    <lane><flowNodeRef>pooled</flowNodeRef></lane>
  </laneSet>
  <task id="outer"/><task id="inner"/><task id="unnamed"/><task id="pooled"/><task id="drawn"/>
  <subProcess id="sub"><task id="content"/></subProcess><boundaryEvent id="late" attachedToRef="inner"/>
  <userTask id="assigned" c:assignee="kim" c:candidateGroups="legal, ${pick(a, b)},tax"/>
  <userTask id="computed" c:assignee="${boss}"/>
  <userTask id="zeebe"><extensionElements><c:assignmentDefinition assignee="=boss" candidateGroups="ops"/></extensionElements></userTask>
  <userTask id="owned">
    <potentialOwner name="Owner"><resourceRef>auditor</resourceRef></potentialOwner><performer name="Typist"/>
    <humanPerformer><resourceAssignmentExpression><formalExpression>user(lee), group(hr)</formalExpression></resourceAssignmentExpression></humanPerformer>
  </userTask>
  <callActivity id="help" calledElement="helper"/><callActivity id="transfer" calledElement="bank"/>
  <dataObject id="object" name="Order"/><dataObjectReference id="order" dataObjectRef="object"/>
  <dataObjectReference id="bill" name="Bill"/><dataStoreReference id="ledger" dataStoreRef="store"/>
  <serviceTask id="book">
    <property id="placeholder" name="target"/>
    <dataInputAssociation><sourceRef>order</sourceRef><targetRef>placeholder</targetRef></dataInputAssociation>
    <dataOutputAssociation><targetRef>ledger</targetRef></dataOutputAssociation>
  </serviceTask>
  <task id="old"/><association associationDirection="One" sourceRef="old" targetRef="bill"/>
  <association associationDirection="One" sourceRef="order" targetRef="old"/><association sourceRef="old" targetRef="ledger"/>
</process>
<process id="helper"><task id="helped"/></process>
<process id="bank"><task id="transferred"/></process>
<BPMNDiagram><BPMNPlane>
  <BPMNShape bpmnElement="sales"><Bounds x="0" y="0" width="500" height="200"/></BPMNShape>
  <BPMNShape bpmnElement="drawn"><Bounds x="50" y="50" width="100" height="80"/></BPMNShape>
</BPMNPlane></BPMNDiagram>
</definitions>`

func TestWork(t *testing.T) {
	want := map[string]string{
		"outer": "task [Sales] Shop [] []", "inner": "task [Desk] Shop [] []", "unnamed": "task [Sales] Shop [] []",
		"pooled": "task [Shop] Shop [] []", "drawn": "task [Sales] Shop [] []",
		"sub": "subProcess [Sales] Shop [] []", "content": "task [Sales] Shop [] []", "late": "boundaryEvent [Desk] Shop [] []",
		"assigned": "userTask [kim legal tax] Shop [] []", "computed": "userTask [Sales] Shop [] []", "zeebe": "userTask [ops] Shop [] []",
		"owned": "userTask [Auditor Typist hr lee] Shop [] []",
		"help":  "callActivity [Sales] Shop [] []", "helped": "task [Sales] Shop [] []",
		"transfer": "callActivity [Sales] Shop [] []", "transferred": "task [Sales] Bank [] []",
		"book": "serviceTask [Shop] Shop [Order] [Ledger]", "old": "task [Shop] Shop [Order] [Bill]",
	}
	models := ReadWith(t, bpmn.Read, []byte(office), endToEnd)
	nodes := models[0].Net.Diagram.Nodes
	for _, n := range nodes {
		w := cmp.Or(n.Work, &nets.Work{})
		if got := fmt.Sprint(n.Type, " ", w.Roles, " ", w.Pool, " ", w.Reads, " ", w.Writes); got != want[n.ID] {
			t.Errorf("%s: got %s, want %s", n.ID, got, want[n.ID])
		}
	}
	if len(nodes) != len(want) {
		t.Errorf("got %d nodes, want %d", len(nodes), len(want))
	}
	if alone := models[1].Net.Diagram.Nodes[0]; alone.Work != nil {
		t.Errorf("a task without a lane or a pool has %+v", *alone.Work)
	}
}

// arrow has a flow between A and B with loose ends at the given positions.
// A's box spans 0 to 100, B's 200 to 300, and C's lies just below B's.
func arrow(attributes string, fromX, toX, y int) []byte {
	return fmt.Appendf(nil, `<definitions><process id="p">
<task id="A" name="A"/><task id="B" name="B"/><task id="C" name="C"/>
<sequenceFlow id="f" %s/></process>
<BPMNDiagram><BPMNPlane>
  <BPMNShape bpmnElement="A"><Bounds x="0" y="0" width="100" height="80"/></BPMNShape>
  <BPMNShape bpmnElement="B"><Bounds x="200" y="0" width="100" height="80"/></BPMNShape>
  <BPMNShape bpmnElement="C"><Bounds x="200" y="85" width="100" height="80"/></BPMNShape>
  <BPMNEdge bpmnElement="f"><waypoint x="%d" y="%[4]d"/><waypoint x="%[3]d" y="%[4]d"/></BPMNEdge>
</BPMNPlane></BPMNDiagram></definitions>`, attributes, fromX, toX, y)
}

func TestLooseEndsAreDocked(t *testing.T) {
	for name, data := range map[string][]byte{
		"target":          arrow(`sourceRef="A"`, 100, 190, 40),
		"source":          arrow(`targetRef="B"`, 110, 200, 40),
		"inside the node": arrow(`sourceRef="A" targetRef="deleted"`, 100, 250, 40),
		"both":            arrow(``, 103, 197, 40),
	} {
		t.Run(name, func(t *testing.T) {
			ReadOne(t, read, data).AssertSound(t, "is docked", Chain("A B"), Concurrent("B C"))
		})
	}
}

func TestFlowThatCannotBeDockedNamesItsOtherEnd(t *testing.T) {
	for _, c := range []struct {
		data   []byte
		reason string
	}{
		{arrow(`sourceRef="A"`, 100, 189, 40), `the flow out of task "A" (sequence flow f on line 3) has no target`},
		{arrow(`sourceRef="A"`, 100, 198, 82), `the flow out of task "A"`}, // near two nodes
		{arrow(`targetRef="B"`, 150, 200, 40), `the flow into task "B" (sequence flow f on line 3) has no source`},
		{arrow(``, 150, 200, 40), `the flow into task "B"`},
	} {
		if m := readUnplayed(t, c.data); m.Verdict != nets.Unsound || !strings.Contains(m.Reason, c.reason) {
			t.Errorf("got %v: %s\nwant %s", m.Verdict, m.Reason, c.reason)
		}
	}
}

func TestLooseMessageFlowIsDocked(t *testing.T) {
	data := strings.NewReplacer(`<task id="B"`, `</process><process id="q"><task id="B"`,
		`<sequenceFlow id="f" /></process>`, `</process><collaboration><messageFlow id="f" sourceRef="A"/></collaboration>`,
	).Replace(string(arrow(``, 100, 195, 40)))
	m := ReadWith(t, bpmn.Read, []byte(data), endToEnd)[0]
	Assert(t, m.Net, nets.Analyze(t.Context(), m.Net, nets.Budget{}).Relations, Chain("A B"))
}
