package epml_test

import (
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/epc"
	"github.com/pqlc/pqlc/nets/modelfile/internal/epml"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
	"github.com/pqlc/pqlc/testdata/draws"
)

func read(doc *xmltree.Document) ([]reading.Model, error) {
	return epc.Format(epml.Chains).Read(doc, reading.Options{})
}

// Each model is sound, with the facts that its construct implies.
var constructs = []struct {
	name, model string
	facts       []Fact
	note        string
}{
	{"sequence", "E1 A E2 function E3", []Fact{Labels("E1 A E2 E3"), Always("E1 A E2 E3"), Chain("E1 A E2 E3")}, ""},
	{"AND", "E1 and1 A and2 E2; and1 B and2", []Fact{Always("A B"), Concurrent("A B"), Chain("B E2")}, ""},
	{"XOR", "E1 xor1 A xor2 E2; xor1 B xor2", []Fact{Exclusive("A B"), Always("E2")}, ""},
	{"OR", "E1 or1 A or2 E2; or1 B or2", []Fact{Optional("A B"), Concurrent("A B"), Chain("A E2"), Once("E2")}, ""},
	{"OR with an empty branch", "E1 or1 A or2 E2; or1 or2", []Fact{Optional("A"), Once("E2")}, ""},
	{"OR-join waits for a decision", "E1 and A or E2; and xor B or; xor E3", []Fact{Chain("B E2"), Once("E2")}, ""},
	{"connector that joins and splits", "E1 or1 A or2 E2; or1 B or2 E3", []Fact{Optional("E2 E3"), Once("E2 E3"), Chain("A E3")}, ""},
	{"loop", "E1 xor1 A xor2 E2; xor2 B xor1", []Fact{Repeats("A B"), Optional("B")}, ""},
	{"starts that go together", "E1 and A E3; E2 and", []Fact{Always("E1 E2"), Concurrent("E1 E2")}, ""},
	{"starts that exclude each other", "E1 xor A E3; E2 xor", []Fact{Exclusive("E1 E2"), Once("A")}, ""},
	{"any set of starts", "E1 or A E3; E2 or", []Fact{Optional("E1 E2"), Concurrent("E1 E2"), Once("A")}, ""},
	{"several ends", "E1 A and E2; and E3", []Fact{Always("E2 E3")}, ""},
	{"disconnected parts", "E1 A E2; E3 B E4; E5", []Fact{Optional("A B E5"), Concurrent("A B E5")}, ""},
	{"process interface", "P:processInterface E1 A E2 Q:processInterface", []Fact{Chain("P A Q")}, ""},
	{"function at the start", "A B", []Fact{Chain("A B")}, `is a start: function "A"`},
	{"arcs that merge without a connector", "E1 xor A E2; xor B E2", []Fact{Once("E2")}, `are alternatives: event "E2"`},
	{"arcs that fork without a connector", "E1 A E2; A E3", []Fact{Always("E2 E3")}, `are all taken: function "A"`},
	{"connector at the end", "E1 A xor", []Fact{Always("A")}, `is an end: XOR connector (after "A")`},
	{"connector without arcs", "E1 A E2; and", []Fact{Always("A")}, "is left out: AND connector and"},
	{"resources", "E1 A E2; Clerk:role A Form:dataField", []Fact{Labels("E1 A E2"), Always("A")}, ""},
}

func TestConstructs(t *testing.T) {
	for _, c := range constructs {
		t.Run(c.name, func(t *testing.T) { ReadOne(t, read, EPML(c.model)).AssertSound(t, c.note, c.facts...) })
	}
}

func TestFaults(t *testing.T) {
	edited := func(model, old, replacement string) []byte {
		return []byte(strings.Replace(string(EPML(model)), old, replacement, 1))
	}
	for _, c := range []struct {
		data    []byte
		verdict nets.Verdict
		reason  string
	}{
		{EPML("E1 xor A and E2; xor B and"), nets.Unsound, "deadlock"},
		{EPML("E1 and A xor E2; and B xor"), nets.Unsound, `2 tokens at event "E2"`},
		{EPML("E1 xor and E2; xor E3; E4 and; E5 E6"), nets.Unsound, "deadlock"},
		{EPML("E1 A E2; and B E3"), nets.Unsound, "dangling node"},
		{EPML("E1 A E1"), nets.Unsound, "no start"},
		{edited("E1 A", `target="A"`, `target="gone"`), nets.Unsound, `dangling arc: the target "gone" of arc E1 on line 4`},
		{EPML("E1 Two:range A"), nets.Unsupported, `range connector "Two"`},
		{EPML("E1 Odd:gadget A"), nets.Unsupported, `gadget "Odd" in the control flow`},
		{edited("E1; A", `id="A"`, `id="E1"`), nets.Unreadable, `line 3: two nodes have the id "E1"`},
	} {
		if got := ReadOne(t, read, c.data).Check(t, 2000); got.Verdict != c.verdict || !strings.Contains(got.Reason, c.reason) {
			t.Errorf("got %v: %s\nwant %v: %s", got.Verdict, got.Reason, c.verdict, c.reason)
		}
	}
}

const library = `<e:epml xmlns:e="http://www.epml.de">
<coordinates xOrigin="leftToRight" yOrigin="bottomToTop"/>
<definitions><definition defId="7"><name>Order received</name></definition></definitions>
<directory><directory>
  <epc epcId="1" name="Sales">
    <arc id="1"><flow source="1" target="2"/><graphics><position x="5" y="100"/><position x="5" y="40"/></graphics></arc>
    <event id="1" defRef="7"><graphics><position x="0" y="100" width="80" height="40"/></graphics></event>
    <function id="2"><name>Check order</name><toProcess linkToEpcId="3"/><configurableFunction/></function>
    <participant id="3"><name>Sales team</name></participant><relation id="4" from="3" to="2"/>
  </epc>
</directory></directory>
<epc epcId="2" name="Empty"/>
<epc EpcId="3" Name="Checking"><event id="1"/></epc>
</e:epml>`

func TestLibrary(t *testing.T) {
	models := Read(t, read, []byte(library))
	if len(models) != 2 || models[0].Name != "Sales" || models[1].ID != "3" || models[1].Name != "Checking" {
		t.Fatalf("got %+v", models)
	}
	want := &nets.Diagram{
		Nodes: []nets.Node{
			{ID: "1", Name: "Order received", Shape: nets.Event, Type: "event", Line: 7, At: nets.Point{Y: -140}, Size: nets.Point{X: 80, Y: 40}},
			{ID: "2", Name: "Check order", Shape: nets.Activity, Type: "function", Line: 8, Work: &nets.Work{Roles: []string{"Sales team"}, Calls: []string{"3"}}},
		},
		Surroundings: []nets.Node{{ID: "3", Name: "Sales team", Shape: nets.UnitShape, Type: "participant", Line: 9}},
		Links:        []nets.Edge{{From: -1, To: 2, Kind: nets.Association}},
		Edges:        []nets.Edge{{From: 1, To: 2, Route: []nets.Point{{X: 5, Y: -100}, {X: 5, Y: -40}}}},
	}
	if sales := models[0]; !reflect.DeepEqual(sales.Net.Diagram, want) || !sales.Noted("not followed") || !sales.Noted("configurable") {
		t.Errorf("got %+v with the notes %q", sales.Net.Diagram, sales.Notes)
	}
}

func TestRandomChains(t *testing.T) {
	listed := map[nets.Verdict]int{}
	for seed := range draws.Count[uint64](300) {
		text := RandomChain(rand.New(rand.NewPCG(seed, 0)))
		if o := ReadOne(t, read, EPML(text)).Check(t, 500); o.Listed {
			listed[o.Verdict]++
		}
		if t.Failed() {
			t.Fatalf("seed %d: %s", seed, text)
		}
	}
	if listed[nets.Sound] < draws.Count(100) || listed[nets.Unsound] < draws.Count(10) {
		t.Errorf("the models are too one-sided to test much: %v", listed)
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(library))
	for _, c := range constructs {
		f.Add(EPML(c.model))
	}
	f.Fuzz(func(t *testing.T, data []byte) { Validate(t, read, data) })
}
