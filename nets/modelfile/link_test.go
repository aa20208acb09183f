package modelfile_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
)

// A folder is a library that finds files as an index does: by what their models define.
type folder map[string]string

func (f folder) Find(key string) []modelfile.File {
	var found []modelfile.File
	for path, text := range f {
		models, _ := modelfile.Read(path, []byte(text), modelfile.Options{})
		if slices.ContainsFunc(models, func(m modelfile.Model) bool { return slices.Contains(m.Links.Defines, key) }) {
			found = append(found, modelfile.File{Path: path, Data: []byte(text)})
		}
	}
	return found
}

func (f folder) read(t *testing.T, path string, options modelfile.Options) []modelfile.Model {
	t.Helper()
	options.Library = f
	models, err := modelfile.Read(path, []byte(f[path]), options)
	if err != nil {
		t.Fatal(err)
	}
	return models
}

func sketched(text string) string { return string(flowtest.BPMN(text)) }

func assertFacts(t *testing.T, m modelfile.Model, facts ...flowtest.Fact) {
	t.Helper()
	if m.Net == nil {
		t.Fatalf("%v: %s", m.Verdict, m.Reason)
	}
	analysis := nets.Analyze(t.Context(), m.Net, nets.Budget{})
	if analysis.Verdict != nets.Sound {
		t.Fatalf("%v: %s", analysis.Verdict, analysis.Reason)
	}
	flowtest.Assert(t, m.Net, analysis.Relations, facts...)
}

func TestCallsAcrossFiles(t *testing.T) {
	files := folder{
		"/order.bpmn":   sketched("order:process{A call+.calledElement=billing D}"),
		"/billing.bpmn": sketched("billing:process{B call+.calledElement=dunning}"),
		"/dunning.bpmn": sketched("dunning:process{C Again:call+.calledElement=order}"),
	}
	joined := modelfile.Options{EndToEnd: true}
	order := files.read(t, "/order.bpmn", joined)[0]
	assertFacts(t, order, flowtest.Chain("A B C Again D"), flowtest.Once("A"))
	if i := slices.IndexFunc(order.Net.Diagram.Nodes, func(n nets.Node) bool { return n.Name == "C" }); order.Net.Diagram.Nodes[i].File != "/dunning.bpmn" {
		t.Errorf("the callee's node is %+v", order.Net.Diagram.Nodes[i])
	}
	for _, path := range [...]string{"/billing.bpmn", "/dunning.bpmn"} {
		if key := files.read(t, path, joined)[0].Links.Defines[0]; !slices.Contains(order.Links.Needs, key) {
			t.Errorf("the caller needs %q, and not %q", order.Links.Needs, key)
		}
	}

	alone := files.read(t, "/order.bpmn", modelfile.Options{})[0]
	assertFacts(t, alone, flowtest.Labels("A D"))
	if len(alone.Links.Needs) > 0 || len(files.Find(alone.Links.Calls[0]))+len(files.Find(alone.Links.Calls[1])) != 1 {
		t.Errorf("without the option, the links are %+v", alone.Links)
	}

	files["/copy/billing.bpmn"] = files["/billing.bpmn"]
	assertFacts(t, files.read(t, "/order.bpmn", joined)[0], flowtest.Labels("A D"))
}

func TestImportedDefinitions(t *testing.T) {
	library := func(namespace, code string) string {
		return `<definitions xmlns="urn:bpmn" targetNamespace="` + namespace + `"><error id="E" errorCode="` + code + `"/>
			<errorEventDefinition id="D" errorRef="E"/></definitions>`
	}
	model := strings.NewReplacer(
		"<process", `<import namespace="urn:lib" location="../lib.bpmn"/><process`,
		`<timerEventDefinition timerRef=""/>`, `<eventDefinitionRef>lib:D</eventDefinitionRef>`,
	).Replace(sketched("S{xor Bad:end+timer; xor A}; x@S+error=lib:E B"))
	for name, c := range map[string]struct {
		files    folder
		resolved bool
	}{
		"by location":       {folder{"/lib.bpmn": library("urn:x", "1"), "/other.bpmn": library("urn:lib", "2")}, true},
		"by namespace":      {folder{"/renamed.bpmn": library("urn:lib", "1")}, true},
		"copies that agree": {folder{"/a/lib.bpmn": library("urn:lib", "1"), "/b/lib.bpmn": library("urn:lib", "1")}, true},
		"copies that don't": {folder{"/a/lib.bpmn": library("urn:lib", "1"), "/b/lib.bpmn": library("urn:lib", "2")}, false},
		"not imported":      {folder{"/other.bpmn": library("urn:x", "1")}, false},
	} {
		t.Run(name, func(t *testing.T) {
			c.files["/main.bpmn"] = model
			m := c.files.read(t, "/main.bpmn", modelfile.Options{})[0]
			if len(m.Links.Needs) == 0 {
				t.Error("the model needs no other file")
			}
			if c.resolved {
				assertFacts(t, m, flowtest.Inseparable("Bad B"), flowtest.Exclusive("A B"))
			} else if m.Verdict != nets.Unsupported || !strings.Contains(m.Reason, `"lib:D"`) {
				t.Errorf("got %v: %s", m.Verdict, m.Reason)
			}
		})
	}
}

func TestPartsOfJoinedPools(t *testing.T) {
	const pools = "Buyer:process{A >B}; Seller:process{B}"
	for text, want := range map[string][]string{
		pools:                       {"", "Buyer", "Seller"},
		pools + "; Bank:process{C}": {"Buyer + Seller", "Buyer", "Seller", "Bank"},
	} {
		var got []string
		for _, m := range (folder{"/a.bpmn": sketched(text)}).read(t, "/a.bpmn", modelfile.Options{EndToEnd: true}) {
			got = append(got, m.Part)
			for _, pool := range m.Links.Apart {
				got = append(got, pool.Part)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("got the parts %q, want %q", got, want)
		}
	}
}

func TestUnreceived(t *testing.T) {
	for text, want := range map[string][]string{
		"p:process{A >X}; q:process{X}":                                                              nil,
		"p:process{A >X B >Y}; q:process{X race Y:catch; race Late:catch}":                           {`a message can be left unreceived: on its way to event "Y"`},
		"p:process{A; late@A+cycle+quiet B >X}; q:process{start race X:catch race; race Late:catch}": {`a message can be left unreceived: on its way to event "X"`},
	} {
		m := (folder{"/a.bpmn": sketched(text)}).read(t, "/a.bpmn", modelfile.Options{EndToEnd: true})[0]
		if got := m.Unreceived(t.Context(), nets.Budget{}); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestActivitiesOnlyReachesIntoCallsAndCompensations(t *testing.T) {
	text := "p:process{Go:start Pay:call+.calledElement=q Paid:end}; q:process{A Undo:end+compensate; Back@A+compensate ~U+undo}"
	m := (folder{"/a.bpmn": sketched(text)}).read(t, "/a.bpmn", modelfile.Options{EndToEnd: true, ActivitiesOnly: true})[0]
	assertFacts(t, m, flowtest.Labels("Pay A U"), flowtest.Sequence("Pay A U"))
}

// The customer onboarding of the interchange suite calls a process with three
// repeating event subprocesses, one of which calls a process with a reminder.
func TestOnboardingIsDecidedEndToEnd(t *testing.T) {
	files := folder{}
	for name, data := range flowtest.Collection(t, "bpmn/miwg/Reference", ".bpmn") {
		if strings.HasPrefix(name, "C.9.") {
			files[name] = string(data)
		}
	}
	m := files.read(t, "C.9.0.bpmn", modelfile.Options{EndToEnd: true})[0]
	assertFacts(t, m, flowtest.Twice("Request_document"), flowtest.Optional("Report_fraud"))
}
