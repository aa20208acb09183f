package modelfile_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
)

// linkedChains writes chains, with ids from the first on, in which a node whose name ends in Sub3 links to chain 3.
func linkedChains(first int, sketches ...string) []byte {
	var chains strings.Builder
	for i, sketch := range sketches {
		chain := strings.NewReplacer("<epml>", "", "</epml>", "", `epcId="1"`, fmt.Sprintf(`epcId="%d"`, first+i)).Replace(string(flowtest.EPML(sketch)))
		for id := range 30 {
			name := fmt.Sprintf("Sub%d</name>", id)
			chain = strings.ReplaceAll(chain, name, fmt.Sprintf(`%s<toProcess linkToEpcId="%d"/>`, name, id))
		}
		chains.WriteString(chain)
	}
	return []byte("<epml>" + chains.String() + "</epml>")
}

func firstChain(t *testing.T, data []byte, options modelfile.Options) modelfile.Model {
	t.Helper()
	models, err := modelfile.Read("a.epml", data, options)
	if err != nil {
		t.Fatal(err)
	}
	return models[0]
}

func TestHierarchyLinks(t *testing.T) {
	type facts = []flowtest.Fact
	chain, only, once := flowtest.Chain, flowtest.Labels, flowtest.Once
	for _, c := range []struct {
		name   string
		chains []string
		facts  facts
		note   string
	}{
		{"two levels", []string{"E1 Sub2 E2", "E3 Sub3 E4", "E5 A"}, facts{chain("E1 Sub2 E3 Sub3 A E4 E2")}, ""},
		{"one chain twice", []string{"E1 and ASub2; and BSub2", "E2 C"}, facts{flowtest.Sequence("E1 ASub2 BSub2 E2 E2 C C")}, ""},
		{"starts that exclude each other", []string{"E1 Sub2 E2", "E3 xor A; E4 xor"}, facts{flowtest.Exclusive("E3 E4"), once("E2")}, ""},
		{"starts that go together", []string{"E1 Sub2 E2", "E3 and A; E4 and"}, facts{flowtest.Always("E3 E4")}, ""},
		{"all ends are awaited", []string{"E1 Sub2 E2", "E3 or A; or B E4"}, facts{chain("A E2"), chain("E4 E2"), flowtest.Optional("A B"), once("E2")}, ""},
		{"in a loop", []string{"E1 xor1 Sub2 xor2 E2; xor2 xor1", "E3 and A; and B"}, facts{flowtest.Repeats("A"), chain("B E2")}, ""},
		{"before an OR-join", []string{"E1 or1 Sub2 or2 E2; or1 B or2", "E3 and A; and C"}, facts{chain("A E2"), once("E2")}, ""},
		{"recursive", []string{"E1 Sub2", "E2 Sub1"}, facts{only("E1 Sub2 E2 Sub1")}, `not followed, and the node is one step: function "Sub1"`},
		{"unresolved", []string{"E1 Sub9"}, facts{only("E1 Sub9")}, "not followed"},
		{"process interface", []string{"E1 Sub2:processInterface", "E2 A"}, facts{only("E1 Sub2")}, "not followed"},
		{"too many starts", []string{"E1 Sub2", "E1; E2; E3; E4; E5; E6; E7; E8; E9"}, facts{only("E1 Sub2")}, "more than 8 starts"},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := firstChain(t, linkedChains(1, c.chains...), modelfile.Options{EndToEnd: true})
			analysis := nets.Analyze(t.Context(), m.Net, nets.Budget{})
			if notes := strings.Join(m.Notes, "\n"); analysis.Verdict != nets.Sound || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
				t.Fatalf("%v: %s, with the notes %q", analysis.Verdict, analysis.Reason, notes)
			}
			flowtest.Assert(t, m.Net, analysis.Relations, c.facts...)
		})
	}
}

func TestHierarchyOptions(t *testing.T) {
	data := linkedChains(1, "E1 Sub2", "E2 A")
	if m := firstChain(t, data, modelfile.Options{}); !m.Links.Joinable || len(labels(m.Net)) != 2 {
		t.Errorf("without the option: %+v", m)
	}
	m := firstChain(t, data, modelfile.Options{EndToEnd: true, Completed: true, ActivitiesOnly: true})
	if got := behaviour(t, m.Net); got != "a sub2 a<sub2" || m.Links.Joinable {
		t.Errorf("got %s", got)
	}
	m = firstChain(t, linkedChains(1, "E1 Sub2 E2", "E3 and A xor E4; and B xor"), modelfile.Options{EndToEnd: true})
	if got := behaviour(t, m.Net); !strings.HasPrefix(got, "unsound") {
		t.Errorf("with an unsound chain inside: %s", got)
	}
	symbol := strings.Replace(string(data), "<toProcess", `<attribute typeRef="ST" value="ST_PRCS_IF"/><toProcess`, 1)
	if n := nodeNamed(t, firstChain(t, []byte(symbol), modelfile.Options{EndToEnd: true}), "Sub2"); n.Type != "processInterface" || n.Markers != 0 {
		t.Errorf("a function with the symbol of an interface: %+v", n)
	}
	var doubling []string
	for id := 2; id < 25; id++ {
		doubling = append(doubling, fmt.Sprintf("E1 ASub%d BSub%[1]d", id))
	}
	if m = firstChain(t, linkedChains(1, doubling...), modelfile.Options{EndToEnd: true}); !strings.Contains(m.Reason, "limit of 20000") {
		t.Errorf("a model that doubles with each level: %q", m.Reason)
	}
}

// everyFile is a library that has all of its files for any key.
type everyFile []modelfile.File

func (files everyFile) Find(string) []modelfile.File { return files }

func TestHierarchyLinksBetweenFiles(t *testing.T) {
	outer, inner := linkedChains(1, "E1 Sub2"), modelfile.File{Path: "/b.epml", Data: linkedChains(2, "E2 A")}
	m := firstChain(t, outer, modelfile.Options{EndToEnd: true, Library: everyFile{inner}})
	defines := firstChain(t, inner.Data, modelfile.Options{}).Links.Defines
	if n := nodeNamed(t, m, "A"); n.File != "/b.epml" || n.Line != 3 || !slices.Equal(m.Links.Needs, defines) {
		t.Errorf("got %+v, which needs %q", n, m.Links.Needs)
	}
	if calls := firstChain(t, outer, modelfile.Options{}).Links.Calls; !slices.Equal(calls, defines) {
		t.Errorf("calls %q, want %q", calls, defines)
	}
	ambiguous := everyFile{inner, {Path: "/c.epml", Data: inner.Data}}
	if got := labels(firstChain(t, outer, modelfile.Options{EndToEnd: true, Library: ambiguous}).Net); len(got) != 2 {
		t.Errorf("a link to two models gives %q", got)
	}
}
