package drawing

import (
	"encoding/xml"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/svg"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

const collaboration = `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" xmlns:color="urn:taken" xmlns:bioc="http://bpmn.io/schema/bpmn/biocolor/1.0">
<collaboration><participant id="shop" name="Shop" processRef="p"/><participant id="buyer" name="Buyer" processRef="q"/>
  <messageFlow id="m" name="parcel" sourceRef="ship" targetRef="take"/></collaboration>
<process id="p"><laneSet><lane id="lane" name="Store"><flowNodeRef>ship</flowNodeRef></lane></laneSet>
  <sendTask id="ship" name="Ship &lt;b&gt;"><standardLoopCharacteristics/><dataOutputAssociation id="writes"><targetRef>note</targetRef></dataOutputAssociation></sendTask>
  <subProcess id="sub" name="Bill"><task id="inner" name="Print"/></subProcess><sequenceFlow id="f" name="then" sourceRef="ship" targetRef="sub"/>
  <dataObjectReference id="note" name="Note"/><textAnnotation id="remark"><text>Fragile</text></textAnnotation></process>
<process id="q"><task id="take" name="Take"/></process>
<BPMNDiagram><BPMNPlane>
  <BPMNShape bpmnElement="shop"><Bounds x="0" y="0" width="600" height="200"/></BPMNShape>
  <BPMNShape bpmnElement="lane"><Bounds x="30" y="0" width="570" height="200"/></BPMNShape>
  <BPMNShape bpmnElement="buyer"><Bounds x="0" y="250" width="600" height="120"/></BPMNShape>
  <BPMNShape bpmnElement="ship" bioc:fill="#ff8000"><Bounds x="100" y="100" width="100" height="80"/></BPMNShape>
  <BPMNShape bpmnElement="sub" isExpanded="false"><Bounds x="300" y="100" width="100" height="80"/></BPMNShape>
  <BPMNShape bpmnElement="note"><Bounds x="130" y="10" width="36" height="50"/></BPMNShape>
  <BPMNShape bpmnElement="remark"><Bounds x="400" y="10" width="90" height="30"/></BPMNShape>
  <BPMNShape bpmnElement="take"><Bounds x="100" y="270" width="100" height="80"/></BPMNShape>
  <BPMNEdge bpmnElement="f"/>
  <BPMNEdge bpmnElement="m"><waypoint x="150" y="180"/><waypoint x="150" y="270"/></BPMNEdge>
  <BPMNEdge bpmnElement="writes"><waypoint x="148" y="100"/><waypoint x="148" y="60"/></BPMNEdge>
</BPMNPlane></BPMNDiagram></definitions>`

func readWithRun(t *testing.T, options modelfile.Options) (*nets.Net, Marks) {
	t.Helper()
	models, err := modelfile.Read("m.bpmn", []byte(collaboration), options)
	if err != nil {
		t.Fatal(err)
	}
	run, found, err := nets.NewExplorer(models[0].Net, nets.Budget{}).RunWith(t.Context(), []string{"print"})
	if !found {
		t.Fatalf("there is no run: %v", err)
	}
	return models[0].Net, Marks{Run: run, Labels: []string{"SHIP <b>"}}
}

// groups returns the classes and the visible text of each node and edge.
func groups(e *svg.Element) (all []string) {
	var words func(*svg.Element) string
	words = func(e *svg.Element) (text string) {
		for _, child := range e.Children {
			text += words(child)
			if child.Tag == "tspan" {
				text += " " + child.Text
			}
		}
		return text
	}
	if class := e.Attributes["class"]; strings.HasPrefix(class, "node") || strings.HasPrefix(class, "edge") {
		return []string{class + ":" + words(e)}
	}
	for _, child := range e.Children {
		all = append(all, groups(child)...)
	}
	return all
}

func TestSceneHasAllThatTheFileDraws(t *testing.T) {
	common := []string{
		"node pool beside: Shop", "node pool beside: Buyer", "node lane beside: Store", "node data beside: Note", "node annotation beside: Fragile",
		"edge association beside:", "edge passed: then", "node activity passed task: Ship <b>", "node subprocess collapsed passed: Bill", "node activity passed: Print",
	}
	for endToEnd, rest := range map[bool][]string{
		false: {"edge message beside: parcel", "node activity beside: Take"},
		true:  {"edge message beside passed: parcel", "node activity passed: Take"},
	} {
		net, marks := readWithRun(t, modelfile.Options{EndToEnd: endToEnd})
		picture, err := Picture(t.Context(), net, marks)
		if err != nil {
			t.Fatal(err)
		}
		got, want := slices.Sorted(slices.Values(groups(picture))), slices.Sorted(slices.Values(slices.Concat(common, rest)))
		if !slices.Equal(got, want) {
			t.Errorf("end to end %t: the scene has\n%s\nwant\n%s", endToEnd, strings.Join(got, "\n"), strings.Join(want, "\n"))
		}
		if err := xml.Unmarshal([]byte(Document(picture)), new(struct{})); err != nil {
			t.Error(err)
		}
	}
}

func TestOwnColoursGiveWayToMarks(t *testing.T) {
	net, run := readWithRun(t, modelfile.Options{})
	stored, err := nets.Decode(net.Encode(nil, nil), nil)
	if err != nil {
		t.Fatal(err)
	}
	for want, marks := range map[bool]Marks{true: {}, false: run} {
		if picture, err := Picture(t.Context(), stored, marks); err != nil || strings.Contains(picture.XML(), `fill="#ff8000"`) != want {
			t.Errorf("the colour should show: %t; %v", want, err)
		}
	}
}

func TestColourBPMN(t *testing.T) {
	net, marks := readWithRun(t, modelfile.Options{})
	coloured, err := ColourBPMN([]byte(collaboration), net, marks)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`xmlns:color2="http://www.omg.org/spec/BPMN/non-normative/color/1.0"`,
		`<BPMNShape bpmnElement="ship" color2:border-color="#b86a00" color2:background-color="#ffe9b3" bioc:stroke="#b86a00" bioc:fill="#ffe9b3"><Bounds`,
		`<BPMNEdge bpmnElement="f" color2:border-color="#2458d3" bioc:stroke="#2458d3"/>`,
		`<BPMNShape bpmnElement="take"><Bounds`,
	} {
		if !strings.Contains(string(coloured), want) {
			t.Errorf("no %s in\n%s", want, coloured)
		}
	}
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	wide, _ := utf16.NewEncoder().Bytes([]byte(collaboration))
	want, _ := utf16.NewEncoder().Bytes(coloured)
	if got, err := ColourBPMN(wide, net, marks); !slices.Equal(got, want) {
		t.Errorf("the copy in UTF-16 differs: %v", err)
	}
	if _, err := ColourBPMN([]byte(withSubprocess), net, marks); err == nil {
		t.Error("a file without a layout was coloured")
	}
}

func TestDefectShowsItsTokensAndItsNode(t *testing.T) {
	models, err := modelfile.Read("m.bpmn", []byte(`<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"><process id="p">
<exclusiveGateway id="x"/><task id="a" name="a"/><task id="b" name="b"/><parallelGateway id="join45"/>
<sequenceFlow sourceRef="x" targetRef="a"/><sequenceFlow sourceRef="x" targetRef="b"/>
<sequenceFlow sourceRef="a" targetRef="join45"/><sequenceFlow sourceRef="b" targetRef="join45"/></process></definitions>`), modelfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	net := models[0].Net
	marks := MarksOfDefect(nets.Analyze(t.Context(), net, nets.Budget{}))
	picture, err := Picture(t.Context(), net, marks)
	if err != nil || !slices.Contains(groups(picture), "node and blamed:") {
		t.Errorf("the scene has %q: %v", groups(picture), err)
	}
	g := NewGraph(net)
	if h := g.Highlight(marks); len(h.Stuck) != 1 || g.edges[h.Stuck[0].Edge].From != h.Steps[0] {
		t.Errorf("the highlight is %+v", h)
	}
}
