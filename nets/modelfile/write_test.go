package modelfile_test

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
	"github.com/pqlc/pqlc/testdata/draws"
)

// structure prints all that a net's behaviour and soundness depend on.
func structure(net *nets.Net) string {
	var b strings.Builder
	marking := func(arcs []nets.Arc) map[int32]int32 {
		tokens := map[int32]int32{}
		for _, a := range arcs {
			tokens[a.Place] = a.Weight
		}
		return tokens
	}
	set := func(places []int32) map[int32]bool {
		members := map[int32]bool{}
		for _, place := range places {
			members[place] = true
		}
		return members
	}
	origin := func(id nets.NodeID) string {
		if node := net.Diagram.Node(id); node != nil && net.Notation != nets.PetriNet {
			return fmt.Sprint(id, node.Shape, node.Parent)
		}
		return ""
	}
	fmt.Fprintln(&b, net.Notation, marking(net.Initial), set(net.Starts))
	for _, final := range net.Finals {
		fmt.Fprintln(&b, marking(final))
	}
	for _, p := range net.Places {
		fmt.Fprintln(&b, origin(p.Node))
	}
	for _, t := range net.Transitions {
		if n := net.Diagram.Node(t.Node); n != nil && n.Work != nil && t.Label != "" {
			fmt.Fprintln(&b, len(n.Work.Roles), len(n.Work.Reads), len(n.Work.Writes), n.Work.Pool != "")
		}
		fmt.Fprintln(&b, nets.Normalize(t.Label), origin(t.Node), t.In, t.Out, t.Upstream, t.AnyOut, set(t.Inhibitors), set(t.Resets))
	}
	if net.Notation != nets.PetriNet && net.Diagram != nil {
		for _, e := range net.Diagram.Edges {
			fmt.Fprintln(&b, e.From, e.To)
		}
	}
	return b.String()
}

// checkExport returns the error of a refused export, and fails on a wrong one.
func checkExport(t *testing.T, name string, net *nets.Net) error {
	t.Helper()
	var out bytes.Buffer
	if err := modelfile.WritePNML(&out, net, name); err != nil {
		if out.Len() > 0 {
			t.Errorf("%s: refused, but partly written", name)
		}
		return err
	}
	if err := xml.Unmarshal(out.Bytes(), new(struct{})); err != nil {
		t.Fatalf("%s: the export is not well-formed: %v", name, err)
	}
	back := read(t, out.String())[0]
	if back.Net == nil {
		t.Fatalf("%s: the export is refused: %s", name, back.Reason)
	}
	if got, want := structure(back.Net), structure(net); got != want {
		t.Fatalf("%s reads back as\n%s\nwant\n%s", name, got, want)
	}
	return nil
}

func specialNet() *nets.Net {
	arc := func(place, weight int32) []nets.Arc { return []nets.Arc{{Place: place, Weight: weight}} }
	return &nets.Net{
		Places: []nets.Place{{Name: `in "\`}, {}, {Name: "out"}},
		Transitions: []nets.Transition{
			{Label: "a <&amp;> \"b\" \\N\n]]>", In: arc(0, 2), Out: arc(1, 3), Inhibitors: []int32{2}},
			{Name: "skip\x1b[2J", In: arc(1, 1), Out: arc(2, 1), Resets: []int32{1}, AnyOut: true, Upstream: [][]int32{{0}}},
		},
		Initial: arc(0, 2),
		Finals:  [][]nets.Arc{arc(2, 1), arc(1, 3)},
	}
}

func TestExportReadsBack(t *testing.T) {
	unmarked := specialNet()
	unmarked.Initial = nil
	for name, net := range map[string]*nets.Net{
		"special": specialNet(), "unmarked": unmarked, "bpmn": read(t, smallBPMN)[0].Net, "epc": read(t, smallEPML)[0].Net,
	} {
		if err := checkExport(t, name, net); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestExportWithALayout(t *testing.T) {
	net := specialNet()
	centres := []nets.Point{{X: 20, Y: 20}, {X: 220, Y: 20}, {X: 420, Y: 20}, {X: 120, Y: 20}, {X: 320, Y: 20}}
	var out strings.Builder
	if err := modelfile.WritePNMLAt(&out, net, "a", centres); err != nil {
		t.Fatal(err)
	}
	back := read(t, out.String())[0].Net
	if at := back.Diagram.Node(back.Transitions[1].Node).At; at != (nets.Point{X: 300}) || structure(back) != structure(net) {
		t.Errorf("the second transition is at %v in\n%s", at, &out)
	}
	if modelfile.WritePNMLAt(io.Discard, net, "a", centres[1:]) == nil {
		t.Error("a layout that lacks a position is accepted")
	}
}

func TestExportOfVersion1StaysReadable(t *testing.T) {
	data, err := os.ReadFile("testdata/export-v1.pnml")
	if err != nil {
		t.Fatal(err)
	}
	got, want := behaviour(t, read(t, string(data))[0].Net), behaviour(t, read(t, smallEPML)[0].Net)
	if got != want || !strings.Contains(got, "x|y") {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestExportRefuses(t *testing.T) {
	for want, spoil := range map[string]func(*nets.Net){
		"XML cannot hold":   func(n *nets.Net) { n.Transitions[0].Label = "bell\a" },
		"without tokens":    func(n *nets.Net) { n.Finals = [][]nets.Arc{nil} },
		"there is no place": func(n *nets.Net) { n.Initial[0].Place = 9 },
	} {
		net := specialNet()
		spoil(net)
		if err := checkExport(t, want, net); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestWriteDOT(t *testing.T) {
	var out strings.Builder
	if err := modelfile.WriteDOT(&out, specialNet(), `"} x`); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`digraph "\"} x" {`, `label="2", tooltip="in \"\\"`, `p2 [shape=doublecircle`,
		`label="a <&amp;amp;> \"b\" \\N\n]]>"`, `tooltip="skip [2J", xlabel="OR-join, OR-split"`,
		`t0 -> p1 [label=3]`, `p2 -> t0 [arrowhead=odot]`, `p1 -> t1 [arrowhead=normalnormal`,
	} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s is not in\n%s", want, &out)
		}
	}
}

// collection returns the files of a public collection by path.
func collection(t testing.TB, folder string) map[string][]byte {
	root := filepath.Join("..", "..", "..", "shared", "models", folder)
	if _, err := os.Stat(root); err != nil {
		t.Skipf("the model collections are not at %s", root)
	}
	files := map[string][]byte{}
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[path], err = os.ReadFile(path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestCollectionsReadBack(t *testing.T) {
	read := 0
	for _, folder := range []string{"pnml", "bpmn", "epc", "sap", "tricky"} {
		for path, data := range collection(t, folder) {
			models, _ := modelfile.Read(path, data, modelfile.Options{})
			for _, m := range models {
				if m.Net == nil {
					continue
				}
				read++
				if !draws.Includes(len(m.Net.Places)) { // the files come in no fixed order
					continue
				}
				if err := checkExport(t, path+"#"+m.Part, m.Net); err != nil {
					t.Errorf("%s#%s: %v", path, m.Part, err)
				}
			}
		}
	}
	if read < 1000 {
		t.Errorf("only %d models were read", read)
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range []string{smallPNML, smallBPMN, smallEPML} {
		f.Add([]byte(text))
	}
	for _, c := range constructs {
		f.Add([]byte(c.document()))
	}
	var exported bytes.Buffer
	models, err := modelfile.Read("a", []byte(smallEPML), modelfile.Options{})
	if err != nil || modelfile.WritePNML(&exported, models[0].Net, "a") != nil {
		f.Fatal("the seed does not export")
	}
	f.Add(exported.Bytes())
	f.Add(linkedChains(1, "E1 Sub2 E2", "E3 or Sub1; E4 or E5"))
	f.Fuzz(func(t *testing.T, data []byte) { checkAnyFile(t, "a", data) })
}

// checkAnyFile checks that whatever is read is a valid net, which exports exactly.
func checkAnyFile(t *testing.T, name string, data []byte) {
	models, _ := modelfile.Read(name, data, modelfile.Options{EndToEnd: len(data)%2 == 0})
	parts := map[string]bool{}
	for _, m := range models {
		if parts[m.Part] || m.Net == nil && (m.Reason == "" || m.Verdict == nets.Sound) {
			t.Fatalf("a repeated part or an unexplained refusal: %+v", m)
		}
		parts[m.Part] = true
		if m.Net == nil {
			continue
		}
		if err := modelfile.WriteDOT(io.Discard, m.Net, m.Name); err != nil {
			t.Fatalf("the net is not valid: %v", err)
		}
		if len(m.Net.Places)+len(m.Net.Transitions) > 0 {
			_ = checkExport(t, m.Name, m.Net) // a refusal by name is allowed
		}
	}
}
