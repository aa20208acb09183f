package bpmn_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

func read(doc *xmltree.Document) ([]reading.Model, error) { return bpmn.Read(doc, reading.Options{}) }

// collaboration has what a sketch cannot say: prefixes, pools, references to
// top-level elements, conditions as names, lists that disagree with the flows,
// a boundary event written inside its subprocess, and two planes.
const collaboration = `<m:definitions xmlns:m="http://www.omg.org/spec/BPMN/20100524/MODEL" xmlns:d="urn:di" xmlns:own="urn:own">
<m:error id="e1" errorCode="late"/><m:error id="e2" errorCode="late"/>
<m:errorEventDefinition id="raise" errorRef="own:e1"/>
<m:collaboration>
  <m:participant name="Warehouse" processRef="own:p1"/><m:participant name="Carrier" processRef="p2"/>
  <m:messageFlow sourceRef="own:notify" targetRef="p2"/>
</m:collaboration>
<m:process id="p1">
  <m:laneSet><m:lane id="lane"/></m:laneSet><m:dataObject id="data"/>
  <m:startEvent id="start"><m:outgoing>stale</m:outgoing></m:startEvent>
  <m:subProcess id="sub" name="Prepare">
    <m:exclusiveGateway id="xor"/><m:task id="pack" name="Pack"/>
    <m:endEvent id="fail"><m:eventDefinitionRef>own:raise</m:eventDefinitionRef></m:endEvent>
    <m:boundaryEvent id="late" name="Late" attachedToRef="own:sub"><m:errorEventDefinition errorRef="e2"/></m:boundaryEvent>
    <m:sequenceFlow id="inner" sourceRef="xor" targetRef="pack"/>
  </m:subProcess>
  <m:inclusiveGateway id="or"/><m:sendTask id="notify" name=" Notify "/><m:task id="insure" name="Insure"/>
  <m:sequenceFlow sourceRef="xor" targetRef="fail"/>
  <m:sequenceFlow id="first" sourceRef="start" targetRef="sub"/><m:sequenceFlow sourceRef="sub" targetRef="or"/>
  <m:sequenceFlow name="express" sourceRef="or" targetRef="notify"/><m:sequenceFlow name="fragile" sourceRef="or" targetRef="insure"/>
</m:process>
<m:process id="p2"><m:laneSet/></m:process>
<d:BPMNDiagram><d:BPMNPlane>
  <d:BPMNShape bpmnElement="own:sub"><d:Bounds x="100" y="20.5" width="90" height="79,5"/></d:BPMNShape>
  <d:BPMNEdge bpmnElement="first"><d:waypoint x="40" y="60"/><d:waypoint x="100" y="60"/></d:BPMNEdge>
</d:BPMNPlane></d:BPMNDiagram>
<d:BPMNDiagram><d:BPMNPlane>
  <d:BPMNShape bpmnElement="pack"><d:Bounds x="NaN" y="10" width="90" height="80"/></d:BPMNShape>
</d:BPMNPlane></d:BPMNDiagram>
</m:definitions>`

func TestCollaboration(t *testing.T) {
	m := ReadOne(t, read, []byte(collaboration))
	if m.ID != "p1" || m.Name != "Warehouse" {
		t.Errorf("the model is %q, named %q", m.ID, m.Name)
	}
	m.AssertSound(t, `always comes: task "Notify"`, Exclusive("Pack Late"))
	m.AssertSound(t, `is not executable: inclusive gateway (after "Prepare")`, Optional("Notify Insure"), Sequence("Prepare Pack Insure"))
}

func TestLayout(t *testing.T) {
	d := ReadOne(t, read, []byte(collaboration)).Net.Diagram
	want := map[string]nets.Node{
		"start": {ID: "start", Shape: nets.StartEvent, Line: 10},
		"sub":   {ID: "sub", Name: "Prepare", Shape: nets.Subprocess, At: nets.Point{X: 100, Y: 20.5}, Size: nets.Point{X: 90, Y: 79.5}, Line: 11},
		"pack":  {ID: "pack", Name: "Pack", Shape: nets.Activity, Parent: 2, At: nets.Point{Y: 10}, Size: nets.Point{X: 90, Y: 80}, Line: 12},
		"late":  {ID: "late", Name: "Late", Shape: nets.BoundaryEvent, Host: 2, Line: 14},
	}
	for _, n := range d.Nodes {
		got := nets.Node{ID: n.ID, Name: n.Name, Shape: n.Shape, Parent: n.Parent, Host: n.Host, At: n.At, Size: n.Size, Line: n.Line}
		if w, ok := want[n.ID]; ok && got != w {
			t.Errorf("got %+v, want %+v", got, w)
		}
		delete(want, n.ID)
	}
	if len(want) > 0 {
		t.Errorf("missing: %v", want)
	}
	if got, want := d.Edges[2], (nets.Edge{From: 1, To: 2, Route: []nets.Point{{X: 40, Y: 60}, {X: 100, Y: 60}}}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func edited(model string, oldNew ...string) []byte {
	return []byte(strings.NewReplacer(oldNew...).Replace(string(BPMN(model))))
}

func TestLinksByReferenceOrEventName(t *testing.T) {
	const model = "A Here:throw+link=1; There:catch+link=2 B Yonder:throw+link=3; Beyond:catch+link=4 C"
	for name, data := range map[string][]byte{
		"target and source": edited(model,
			`name="1"/>`, `><target>to</target></linkEventDefinition>`, `name="2"`, `id="to"`,
			`name="3"`, `id="from"`, `name="4"/>`, `><source>from</source></linkEventDefinition>`),
		"event names": edited(model, `name="There"`, `name="here"`, `name="Beyond"`, `name="Yonder"`),
	} {
		m := ReadOne(t, read, data)
		if m.Net == nil {
			t.Fatalf("%s: %s", name, m.Reason)
		}
		Assert(t, m.Net, nets.Analyze(t.Context(), m.Net, nets.Budget{}).Relations, Always("C"), Chain("A B C"))
	}
}

func TestNoteNamesEachElementOnce(t *testing.T) {
	m := readUnplayed(t, BPMN("A ?B ?C ?D ?E ?F; A ?F"))
	want := `conditions are not evaluated, so each may be true or false unless another rules that out: task "A", task "B", task "C" and 2 more`
	if m.Notes[0] != want {
		t.Errorf("got %q, want %q", m.Notes[0], want)
	}
}

func TestRefusals(t *testing.T) {
	manyConditions := "start A end"
	for i := range 11 {
		manyConditions += fmt.Sprint("; A ?end", i)
	}
	for _, c := range []struct {
		data    []byte
		verdict nets.Verdict
		reason  string
	}{
		{BPMN("A; H+handler{start1+timer; start2+message}; Late@H+timer"), nets.Unsupported, `"Late" on subprocess "H"`},
		{BPMN("start A B end+compensate; Undo@A+compensate B"), nets.Unsupported, `meets the normal flow: boundary event "Undo"`},
		{BPMN("start A+.completionQuantity=99999999999999999999 end"), nets.Unsupported, `a quantity above 100: task "A"`},
		{BPMN("start Talk:choreographyTask end"), nets.Unsupported, `choreographyTask "Talk" in the sequence flow`},
		{BPMN("start end; H+handler{A}"), nets.Unsupported, `event subprocess "H" without a start event`},
		{BPMN("start xor end; Late@xor+timer end"), nets.Unsupported, `"Late" on exclusive gateway xor`},
		{BPMN(manyConditions), nets.Unsupported, "more than 10 conditional flows"},
		{edited("A B", "process", "choreography"), nets.Unsupported, "choreography"},
		{BPMN("start S{A} end; A end"), nets.Unsound, `from task "A" to end event end crosses the border`},
		{BPMN("start end A"), nets.Unsound, "leaves an end event"},
		{BPMN("start A start"), nets.Unsound, "cannot have an incoming flow"},
		{BPMN("A B A"), nets.Unsound, "no start"},
		{BPMN("start S{A B A} end"), nets.Unsound, `no start: subprocess "S"`},
		{BPMN("start Away:throw+link=x; catch1+link=x; catch2+link=x"), nets.Unsound, `dangling link: event "Away"`},
		{edited("A B", `targetRef="B"`, `targetRef="gone"`), nets.Unsound, `the target "gone" of the flow out of task "A" (sequence flow flow1 on line 4)`},
		{edited("A; B", `id="B"`, `id="A"`), nets.Unreadable, `line 3: two nodes have the id "A"`},
	} {
		if m := readUnplayed(t, c.data); m.Net != nil || m.Verdict != c.verdict || !strings.Contains(m.Reason, c.reason) {
			t.Errorf("got %v: %s\nwant %v: %s", m.Verdict, m.Reason, c.verdict, c.reason)
		}
	}
}

func TestHugeNetIsRefused(t *testing.T) {
	var text strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&text, "or%d or%d; or%[1]d or%[2]d\n", i, i+1)
	}
	if m := readUnplayed(t, BPMN(text.String())); m.Verdict != nets.Undecided || !strings.Contains(m.Reason, "limit") {
		t.Errorf("got %v: %s", m.Verdict, m.Reason)
	}
}

func readUnplayed(t *testing.T, data []byte) reading.Model {
	t.Helper()
	doc, err := xmltree.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	models, err := read(doc)
	if err != nil || len(models) != 1 {
		t.Fatalf("got %d models: %v", len(models), err)
	}
	return models[0]
}

func TestRecognize(t *testing.T) {
	for text, want := range map[string]bool{
		collaboration:                                                         true,
		`<definitions><process/></definitions>`:                               true,
		`<x:definitions><x:process/></x:definitions>`:                         true,
		`<definitions xmlns="http://schemas.xmlsoap.org/wsdl/"/>`:             false,
		`<definitions xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/"/>`: false,
	} {
		doc, err := xmltree.Parse([]byte(text))
		if err != nil || bpmn.Recognize(doc.Root) != want {
			t.Errorf("%.60s: want %t (%v)", text, want, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(collaboration))
	f.Add([]byte(office))
	f.Add(arrow("", 103, 197, 40))
	for _, c := range constructs {
		f.Add(BPMN(c.model))
	}
	f.Fuzz(func(t *testing.T, data []byte) { Validate(t, read, data) })
}

// FuzzSketch changes the structure of diagrams, which changing XML seldom does.
func FuzzSketch(f *testing.F) {
	for _, c := range constructs {
		f.Add(c.model)
	}
	for _, c := range slices.Concat(joinedConstructs, engineConstructs) {
		f.Add(c.model)
	}
	joined := func(doc *xmltree.Document) ([]reading.Model, error) { return bpmn.Read(doc, endToEnd) }
	f.Fuzz(func(t *testing.T, text string) { Validate(t, joined, BPMN(text)) })
}
