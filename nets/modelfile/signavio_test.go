package modelfile_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
)

type jsonObject = map[string]any

// stencil returns a shape. A detail is a property as "name=value", or ">id" for an outgoing one.
func stencil(id, kind string, details ...string) jsonObject {
	properties, outgoing := jsonObject{}, []jsonObject{}
	for _, detail := range details {
		if next, ok := strings.CutPrefix(detail, ">"); ok {
			outgoing = append(outgoing, jsonObject{"resourceId": next})
		} else {
			name, value, _ := strings.Cut(detail, "=")
			properties[name] = value
		}
	}
	return jsonObject{"resourceId": id, "stencil": jsonObject{"id": kind}, "properties": properties, "outgoing": outgoing, "childShapes": []jsonObject{}}
}

func holding(parent jsonObject, children ...jsonObject) jsonObject {
	parent["childShapes"] = children
	return parent
}

func placedAt(shape jsonObject, x, y int) jsonObject {
	shape["bounds"] = jsonObject{"upperLeft": jsonObject{"x": x, "y": y}, "lowerRight": jsonObject{"x": x + 100, "y": y + 80}}
	return shape
}

// canvas returns a diagram. Each path, such as "a>b>c", adds edges of the stencil
// named before it, with ids such as "a>b". A shape of that id gives the edge's properties.
func canvas(notation, paths string, shapes ...jsonObject) string {
	byID := map[string]jsonObject{}
	var collect func([]jsonObject)
	collect = func(list []jsonObject) {
		for _, s := range list {
			byID[s["resourceId"].(string)] = s
			collect(s["childShapes"].([]jsonObject))
		}
	}
	collect(shapes)
	var kind string
	for path := range strings.FieldsSeq(paths) {
		ids := strings.Split(path, ">")
		if len(ids) == 1 {
			kind = path
		}
		for i, to := range ids[1:] {
			id, from := ids[i]+">"+to, byID[ids[i]]
			if byID[id] == nil {
				byID[id] = stencil(id, kind)
				shapes = append(shapes, byID[id])
			}
			byID[id]["target"], byID[id]["outgoing"] = jsonObject{"resourceId": to}, []jsonObject{{"resourceId": to}}
			from["outgoing"] = append(from["outgoing"].([]jsonObject), jsonObject{"resourceId": id})
		}
	}
	root := holding(stencil("canvas", "Diagram"), shapes...)
	root["stencilset"] = jsonObject{"namespace": "http://b3mn.org/stencilset/" + notation + "#"}
	text, _ := json.MarshalIndent(root, "", " ")
	return string(text)
}

func taskStencil(id string, details ...string) jsonObject {
	return stencil(id, "Task", append(details, "name="+id)...)
}

func processJSON(paths string, shapes ...jsonObject) string {
	return canvas("bpmn2.0", "SequenceFlow "+paths, append(shapes, stencil("s", "StartNoneEvent"), stencil("e", "EndNoneEvent"))...)
}

var (
	smallDiagram = processJSON("s>prüfen>e", taskStencil("prüfen"))
	chainDiagram = canvas("epc", "ControlFlow in>f>x>p x>q Relation clerk>f form>f>bill file>f",
		stencil("in", "Event", "title=in"), stencil("f", "Function", "title=f"), stencil("x", "XorConnector"),
		stencil("p", "Event", "title=p"), stencil("q", "ProcessInterface", "title=q"), stencil("clerk", "Position", "title=Clerk"),
		stencil("form", "Data", "title=Form"), stencil("bill", "Data", "title=Bill"), stencil("file", "Data", "title=File"),
		stencil("file>f", "Relation", "informationflow=False"))
)

var diagrams = []construct{
	{name: "default flow", want: "a? b?", text: processJSON("s>g>a>e g>b>e", stencil("g", "InclusiveGateway"), taskStencil("a"), taskStencil("b"),
		stencil("g>a", "SequenceFlow", "conditiontype=Expression"), stencil("g>b", "SequenceFlow", "conditiontype=default"))},
	{name: "interrupting boundary event", want: "a b? c? a<b a<c", text: processJSON("s>a>b>e t>c>e",
		taskStencil("a", ">t"), taskStencil("b"), taskStencil("c"), stencil("t", "IntermediateTimerEvent"))},
	{name: "other boundary event", want: "a b c? a<b a<c b|c", text: processJSON("s>a>b>e t>c", taskStencil("a", ">t"), taskStencil("b"), taskStencil("c"),
		stencil("t", "IntermediateTimerEvent", "boundarycancelactivity2=False"))},
	{name: "error", want: "a b? c? sub a<b a<c sub<a sub<b sub<c", text: processJSON("s>sub>b>e a>g>ok g>fail catch>c>e", taskStencil("b"), taskStencil("c"),
		holding(stencil("sub", "Subprocess", "name=sub", ">catch"), taskStencil("a"), stencil("g", "Exclusive_Databased_Gateway"),
			stencil("ok", "EndNoneEvent"), stencil("fail", "EndErrorEvent", "errorcode=7")),
		stencil("catch", "IntermediateErrorEvent", "errorcode=7", "errorname=Late"))},
	{name: "links", want: "a l l<a l<l", text: processJSON("s>out in>a>e", taskStencil("a"),
		stencil("out", "IntermediateLinkEventThrowing", "name=l"), stencil("in", "IntermediateLinkEventCatching", "name=l"))},
	{name: "loop", want: "a? a<a", text: processJSON("s>a>e", taskStencil("a", "looptype=Standard", "testbefore=TRUE"))},
	{name: "loop maximum", want: "a", text: processJSON("s>a>e", taskStencil("a", "looptype=Standard", "loopmaximum=1"))},
	{name: "parallel instances", want: "a a|a", text: processJSON("s>a>e", taskStencil("a", "looptype=Parallel", "loopcardinality=3"))},
	{name: "sequential instances", want: "a a<a", text: processJSON("s>a>e", taskStencil("a", "looptype=Sequential", "loopcardinality=2"))},
	{name: "complex gateway", want: "a b c a<c a|b a|c b<c b|c", text: processJSON("s>f>a>g>c>e f>b>g", taskStencil("a"), taskStencil("b"), taskStencil("c"),
		stencil("f", "ParallelGateway"), stencil("g", "ComplexGateway"))},
	{name: "ad-hoc pool", want: "a? a<a", text: canvas("bpmn2.0", "", holding(stencil("p", "Pool", "adhoc=true"), taskStencil("a")))},
	{name: "translated name", want: "zahlen", text: processJSON("s>a>e", stencil("a", "Task", "name_de_de=zahlen"))},
	{name: "chain", want: "f in p? q? f<p f<q in<f in<p in<q", text: chainDiagram},
	{name: "Petri net", want: "a b a<b b|b", text: canvas("petrinet", "Arc i>a>p>b>q>t>o", stencil("i", "Place", "numberoftokens=1"),
		stencil("p", "Place"), stencil("q", "Place"), stencil("o", "Place"), stencil("a", "Transition", "title=a"), stencil("b", "Transition", "title=b"),
		stencil("t", "VerticalEmptyTransition", "title=t"), stencil("a>p", "Arc", "label=2"), stencil("q>t", "Arc", "label=2"))},

	{name: "another editor's stencil", want: `unsupported: line 4: the shape "a" has the unknown stencil "UserTask"; export`, text: processJSON("s>a>e", stencil("a", "UserTask"))},
	{name: "an unknown edge", want: `unsupported: line 26: the shape "s>e" has the unknown stencil "Flow"`, text: processJSON("Flow s>e")},
	{name: "another notation", want: `unsupported: a Signavio diagram of the kind "organigram"`, text: canvas("organigram", "")},
	{name: "one id twice", want: `unreadable: line 15: two shapes have the id "a"`, text: processJSON("", taskStencil("a"), taskStencil("a"))},
	{name: "loose arc", want: "unsound: dangling arc", text: canvas("petrinet", "Arc i>gone", stencil("i", "Place"))},
}

func TestSignavioConstructs(t *testing.T) {
	for _, c := range diagrams {
		m := read(t, c.text)[0]
		got := m.Verdict.String() + ": " + m.Reason
		if m.Net != nil {
			got = behaviour(t, m.Net)
		}
		if got != c.want && !(m.Net == nil && strings.HasPrefix(got, c.want)) || m.Format != "signavio" {
			t.Errorf("%s as %s:\ngot  %s\nwant %s", c.name, m.Format, got, c.want)
		}
	}
}

func TestSignavioCompletionCondition(t *testing.T) {
	for condition, fact := range map[string]flowtest.Fact{"enough": flowtest.Sequence("a"), "": flowtest.NoSequence("a")} {
		task := taskStencil("a", "looptype=Parallel", "loopcardinality=2", "completioncondition="+condition)
		assertFacts(t, read(t, processJSON("s>a>e", task))[0], fact, flowtest.Sequence("a a"))
	}
}

func nodeNamed(t *testing.T, m modelfile.Model, name string) nets.Node {
	t.Helper()
	if m.Net == nil {
		t.Fatal(m.Reason)
	}
	i := slices.IndexFunc(m.Net.Diagram.Nodes, func(n nets.Node) bool { return n.Name == name })
	if i < 0 {
		t.Fatalf("no node is named %q", name)
	}
	return m.Net.Diagram.Nodes[i]
}

func TestSignavioWork(t *testing.T) {
	pool := holding(placedAt(stencil("p", "Pool", "name=Shop"), 10, 10), holding(placedAt(stencil("l", "Lane", "name=Desk"), 30, 0),
		placedAt(taskStencil("a", "tasktype=Business Rule"), 5, 7), stencil("d", "DataObject", "name=Order"), stencil("db", "DataStore", "name=Stock"),
		taskStencil("b", `resources={"items":[{"resource_type":"humanperformer","resourceassignmentexpr":"Ann"}]}`)))
	m := read(t, canvas("bpmn2.0", "SequenceFlow a>b Association_Unidirectional a>d>b Association_Bidirectional db>b", pool))[0]
	a, b := nodeNamed(t, m, "a"), nodeNamed(t, m, "b")
	if got, want := fmt.Sprint(a.Type, a.At, a.Work, b.Work), "businessRuleTask{45 17} &{[Desk] Shop [] [Order] [] [] [] []} &{[Ann] Shop [Order Stock] [Stock] [] [] [] []}"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	f := nodeNamed(t, read(t, chainDiagram)[0], "f")
	if got, want := fmt.Sprint(f.Work, f.Line), "&{[Clerk]  [Form] [Bill] [] [] [] []} 19"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestSignavioDocksALooseArc(t *testing.T) {
	for gap, want := range map[int]string{8: "docked", 12: `dangling arc: the target "" of arc loose`} {
		loose := stencil("loose", "ControlFlow")
		loose["dockers"] = []jsonObject{{"x": 50, "y": 40}, {"x": 50, "y": 200 - gap}}
		m := read(t, canvas("epc", "", loose, placedAt(stencil("a", "Event", "title=a", ">loose"), 0, 0), placedAt(stencil("b", "Function", "title=b"), 0, 200)))[0]
		if !strings.Contains(m.Reason+strings.Join(m.Notes, ""), want) || m.Net == nil && (!strings.Contains(m.Reason, `event "a"`) || len(m.Labels) != 2) {
			t.Errorf("with a gap of %d: %+v", gap, m)
		}
	}
}

func TestSignavioAsWindowsSavesIt(t *testing.T) {
	for _, text := range []string{
		"\uFEFF" + smallDiagram, string(utf16(smallDiagram)), strings.ReplaceAll(smallDiagram, "\n", "\r\n") + "\r\n",
		strings.ReplaceAll(smallDiagram, "ü", "\xfc"), strings.ReplaceAll(smallDiagram, "ü", `\u00fc`),
	} {
		if got := behaviour(t, read(t, text)[0].Net); got != "prüfen" || !modelfile.Sniff("a", []byte(text)) {
			t.Errorf("got %q from %.40q", got, text)
		}
	}
}

func TestSignavioWithLongDocumentationBeforeItsShapes(t *testing.T) {
	start := `{"properties": {"documentation": "` + strings.Repeat("word ", 10_000) + `"}`
	text := start + "," + strings.TrimPrefix(strings.TrimSpace(smallDiagram), "{")
	if got := behaviour(t, read(t, text)[0].Net); got != "prüfen" || !modelfile.Sniff("a.json", []byte(text[:32<<10])) {
		t.Errorf("got %q, or the file was passed over", got)
	}
	if _, err := modelfile.Read("schema.json", []byte(start+"}"), modelfile.Options{}); err != modelfile.ErrNotModel {
		t.Errorf("other JSON gives %v", err)
	}
}

func TestBrokenAndForeignJSON(t *testing.T) {
	for text, want := range map[string]string{
		`{"name": "a package"}`:                         "not a process model",
		`{"editorJson": ` + smallDiagram + `}`:          "not a process model",
		"{\n" + `"childShapes": [{"resourceId": "a"`:    "line 2, column 35: the JSON ends before",
		`{"childShapes": [,]}`:                          "line 1, column 18: invalid character ','",
		`{"childShapes": {}}`:                           `"childShapes" is not a list`,
		smallDiagram + smallDiagram:                     "text follows the diagram",
		strings.Repeat(`{"childShapes":[`, 200):         "deeper than the limit of 100",
		`{"childShapes":[` + strings.Repeat(`{},`, 1e5): "limit of 100000 shapes",
	} {
		if _, err := modelfile.Read("a.json", []byte(text), modelfile.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: %v, want %q", text, err, want)
		}
	}
}

// Fuzzing bytes seldom gives well-formed JSON, so this joins and nests shapes at random.
func TestAnyShapesAreReadOrRefused(t *testing.T) {
	stencils := map[string]string{
		"bpmn2.0": `Task Task Task SequenceFlow SequenceFlow SequenceFlow Subprocess CollapsedSubprocess EventSubprocess Pool CollapsedPool Lane
			StartNoneEvent EndErrorEvent IntermediateErrorEvent IntermediateCompensationEventCatching InclusiveGateway
			DataObject MessageFlow Association_Unidirectional Association_Bidirectional Group Odd`,
		"epc":      "Event Function OrConnector ControlFlow ControlFlow Relation Data Position Odd",
		"petrinet": "Place Transition VerticalEmptyTransition Arc Odd",
	}
	details := []string{"name=a", "title=b", "entry=/model/a", "conditiontype=Default", "isadhoc=true", "looptype=Parallel", "activityref=a"}
	for notation, list := range stencils {
		kinds := strings.Fields(list)
		for seed := range uint64(1000) {
			r := rand.New(rand.NewPCG(seed, 0))
			count := 1 + r.IntN(6)
			var top, all []jsonObject
			for id := range count {
				s := stencil(fmt.Sprint(id), kinds[r.IntN(len(kinds))], details[r.IntN(len(details))])
				for range r.IntN(3) {
					s["outgoing"] = append(s["outgoing"].([]jsonObject), jsonObject{"resourceId": fmt.Sprint(r.IntN(count + 1))})
				}
				s["dockers"] = []jsonObject{{"x": 1, "y": 1}, {"x": r.IntN(200), "y": 1}}
				placedAt(s, r.IntN(200), 0)
				if id > 0 && r.IntN(3) == 0 {
					parent := all[r.IntN(id)]
					holding(parent, append(parent["childShapes"].([]jsonObject), s)...)
				} else {
					top = append(top, s)
				}
				all = append(all, s)
			}
			checkAnyFile(t, "a.json", []byte(canvas(notation, "", top...)))
		}
	}
}

func TestSignavioEqualsItsBPMNExport(t *testing.T) {
	files, compared := collection(t, "signavio"), 0
	for path, data := range files {
		export, ok := files[strings.TrimSuffix(path, ".json")+".xml"]
		if !ok {
			continue
		}
		got, want := read(t, string(data)), read(t, string(export))
		if len(got) != len(want) {
			t.Fatalf("%s: %d models, want %d", path, len(got), len(want))
		}
		for i, m := range got {
			if m.Net == nil || want[i].Net == nil {
				t.Fatalf("%s: %q and %q", path, m.Reason, want[i].Reason)
			}
			a, b := nets.Analyze(t.Context(), m.Net, nets.Budget{}), nets.Analyze(t.Context(), want[i].Net, nets.Budget{})
			if a.Verdict != b.Verdict || !reflect.DeepEqual(a.Relations, b.Relations) {
				t.Errorf("%s: %v with %+v, want %v with %+v", path, a.Verdict, a.Relations, b.Verdict, b.Relations)
			}
			compareDiagrams(t, path, m.Net.Diagram, want[i].Net.Diagram)
			compared++
		}
	}
	if compared < 30 {
		t.Errorf("only %d models were compared", compared)
	}
}

// compareDiagrams wants the same nodes, doing the same work, and the same picture within a few pixels.
func compareDiagrams(t *testing.T, path string, got, want *nets.Diagram) {
	near := func(a, b nets.Point) bool { return math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)) < 8 }
	for _, n := range want.Nodes {
		if !slices.ContainsFunc(got.Nodes, func(m nets.Node) bool {
			return m.ID == n.ID && m.Type == n.Type && m.Markers == n.Markers && near(m.At, n.At) && reflect.DeepEqual(m.Work, n.Work)
		}) {
			t.Errorf("%s lacks %+v, with %+v", path, n, n.Work)
		}
	}
	for _, e := range want.Edges {
		if !slices.ContainsFunc(got.Edges, func(f nets.Edge) bool { return slices.EqualFunc(e.Route, f.Route, near) }) {
			t.Errorf("%s lacks the route %v", path, e.Route)
		}
	}
	if len(got.Surroundings) != len(want.Surroundings) || len(got.Links) != len(want.Links) {
		t.Errorf("%s has %d surroundings and %d links, want %d and %d", path, len(got.Surroundings), len(got.Links), len(want.Surroundings), len(want.Links))
	}
}
