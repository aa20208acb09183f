package drawing

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
	"github.com/pqlc/pqlc/testdata/draws"
)

func draw(t *testing.T, net *nets.Net, origin Origin) *Drawing {
	t.Helper()
	d, err := NewGraph(net).Draw(t.Context(), origin)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// links returns "from>to" for each edge, with its kind or weight.
func links(d *Drawing, edges []Edge) string {
	var all []string
	for _, e := range edges {
		link := d.Nodes[e.From].Name + ">" + d.Nodes[e.To].Name
		if e.Kind != Flow || e.Weight > 0 {
			link += fmt.Sprint(":", e.Kind, e.Weight)
		}
		all = append(all, link)
	}
	slices.Sort(all)
	return strings.Join(all, " ")
}

func TestPlainNet(t *testing.T) {
	d := draw(t, &nets.Net{
		Places:      []nets.Place{{Name: "in"}, {Name: "out"}, {Name: "p3"}},
		Initial:     []nets.Arc{{Place: 0, Weight: 2}},
		Transitions: []nets.Transition{{Label: "Pay", In: []nets.Arc{{Place: 0, Weight: 2}}, Out: []nets.Arc{{Place: 1, Weight: 1}}, Inhibitors: []int32{2}}},
	}, File)
	if got, want := links(d, d.Edges), "Pay>out in>Pay:2 p3>Pay:inhibitor0"; got != want {
		t.Errorf("the edges are %s, want %s", got, want)
	}
	if d.Layout != Layered || d.HasFileLayout || d.Nodes[0].Label != "pay" || d.Nodes[1].Tokens != 2 || d.Nodes[1].Anonymous || !d.Nodes[3].Anonymous {
		t.Errorf("the drawing is %+v", d)
	}
}

func TestFileLayoutIsKept(t *testing.T) {
	d := draw(t, &nets.Net{Notation: nets.BPMN, Diagram: &nets.Diagram{
		Nodes: []nets.Node{
			{Shape: nets.StartEvent, At: nets.Point{X: 0, Y: 0}, Size: nets.Point{X: 40, Y: 40}},
			{Shape: nets.Activity, At: nets.Point{X: 100, Y: -20}, Size: nets.Point{X: 100, Y: 80}},
			{Shape: nets.XorGateway, At: nets.Point{X: 300, Y: 100}, Size: nets.Point{X: 40, Y: 40}},
		},
		Edges: []nets.Edge{{From: 1, To: 2}, {From: 2, To: 3, Route: []nets.Point{{X: 150, Y: 20}, {X: 310, Y: 20}, {X: 310, Y: 100}}}},
	}}, File)
	got := fmt.Sprint(d.Layout, d.Nodes[2].At, d.Edges[0].Route, d.Edges[1].Route)
	if want := "file[300 100] [[40 20] [100 20]] [[200 20] [310 20] [310 110]]"; got != want {
		t.Errorf("the drawing is %s, want %s", got, want)
	}
}

const withSubprocess = `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"><process id="p">
<startEvent id="s" name="s"/><task id="a" name="a"/><endEvent id="e" name="e"/><endEvent id="f" name="f"/><endEvent id="g" name="g"/>
<subProcess id="sub" name="sub"><task id="x" name="x"/><task id="y" name="y"/><sequenceFlow id="1" sourceRef="x" targetRef="y"/></subProcess>
<boundaryEvent id="stop" name="stop" attachedToRef="sub"><timerEventDefinition/></boundaryEvent>
<boundaryEvent id="also" name="also" attachedToRef="a" cancelActivity="false"><timerEventDefinition/></boundaryEvent>
<sequenceFlow id="2" sourceRef="s" targetRef="sub"/><sequenceFlow id="3" sourceRef="sub" targetRef="a"/>
<sequenceFlow id="4" sourceRef="a" targetRef="e"/><sequenceFlow id="5" sourceRef="stop" targetRef="f"/>
<sequenceFlow id="6" sourceRef="also" targetRef="g"/></process></definitions>`

func TestSubprocessAndBoundaryEvents(t *testing.T) {
	models, err := modelfile.Read("m.bpmn", []byte(withSubprocess), modelfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	net := models[0].Net
	d := draw(t, net, File)
	checkDrawing(t, "the model", d, net.Notation)
	if got, want := links(d, d.Edges), "a>also:attachment0 a>e also>g s>sub stop>f sub>a sub>stop:attachment0 x>y"; got != want {
		t.Errorf("the edges are %s, want %s", got, want)
	}
	for trace, want := range map[string]string{"s sub x y a e": "a>e s>sub sub>a x>y", "s sub x stop f": "s>sub stop>f"} {
		var pattern []nets.Step
		for label := range strings.FieldsSeq(trace) {
			pattern = append(pattern, nets.Step{Task: []string{label}})
		}
		run, found, err := nets.NewExplorer(net, nets.Budget{}).Executes(t.Context(), pattern)
		if !found {
			t.Fatalf("there is no run %q: %v", trace, err)
		}
		var passed []Edge
		for _, edge := range NewGraph(net).Trail(run).Edges {
			passed = append(passed, d.Edges[edge])
		}
		if got := links(d, passed); got != want {
			t.Errorf("the run %q passes %s, want %s", trace, got, want)
		}
	}
}

// checkDrawing checks what the page relies on, and that a layered layout is tidy.
func checkDrawing(t *testing.T, name string, d *Drawing, notation nets.Notation) {
	t.Helper()
	if _, err := json.Marshal(d); err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	if scene, err := d.Scene(t.Context(), Highlight{}); err != nil || len(groups(scene)) < len(d.Nodes)+len(d.Edges) {
		t.Fatalf("%s: the scene lacks a node or an edge: %v", name, err)
	}
	for _, e := range d.Edges {
		if len(e.Route) < 2 {
			t.Fatalf("%s: the edge %+v has no line", name, e)
		}
		to, end := d.Nodes[e.To], e.Route[len(e.Route)-1]
		to.At, to.Size = Point{to.At[0] - 1, to.At[1] - 1}, Point{to.Size[0] + 2, to.Size[1] + 2}
		if d.Layout == Layered && !to.covers(end, notation) {
			t.Fatalf("%s: the edge %+v ends off %+v", name, e, to)
		}
	}
	if d.Layout != Layered {
		return
	}
	// apart is the space between two boxes along an axis.
	apart := func(a, b Node, axis int) float64 {
		return math.Abs(a.centre()[axis]-b.centre()[axis]) - (a.Size[axis]+b.Size[axis])/2
	}
	for i, a := range d.Nodes {
		if a.Parent != nil && max(apart(a, d.Nodes[*a.Parent], 0)+a.Size[0], apart(a, d.Nodes[*a.Parent], 1)+a.Size[1]) > 0 {
			t.Fatalf("%s: %+v is outside its subprocess", name, a)
		}
		for _, b := range d.Nodes[:i] {
			if parentOf(a) == parentOf(b) && apart(a, b, 0) < 0 && apart(a, b, 1) < 0 {
				t.Fatalf("%s: %+v overlaps %+v", name, a, b)
			}
		}
	}
}

func TestCollections(t *testing.T) {
	for _, dir := range []string{"testdata/orders", "../shared/models/sap", "../shared/models/bpmn", "../shared/models/epc", "../shared/models/pnml"} {
		t.Run(filepath.Base(dir), func(t *testing.T) {
			root := os.DirFS(filepath.Join("../../../..", dir))
			if _, err := fs.Stat(root, "."); err != nil {
				t.Skipf("%s is absent", dir)
			}
			read, drawn := 0, 0
			fs.WalkDir(root, ".", func(name string, _ fs.DirEntry, _ error) error {
				data, _ := fs.ReadFile(root, name)
				models, _ := modelfile.Read(name, data, modelfile.Options{}) // not every file is a model
				for _, m := range models {
					read++
					if m.Net != nil && (drawn < 10 || draws.Includes(read)) {
						checkDrawing(t, name+"#"+m.Part, draw(t, m.Net, File), m.Net.Notation)
						checkDrawing(t, name+"#"+m.Part, draw(t, m.Net, Layered), m.Net.Notation)
						drawn++
					}
				}
				return nil
			})
			if drawn < 10 {
				t.Errorf("only %d models were drawn", drawn)
			}
		})
	}
}
