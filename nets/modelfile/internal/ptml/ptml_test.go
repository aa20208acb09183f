package ptml_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
	"github.com/pqlc/pqlc/nets/modelfile/internal/ptml"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// write turns a term such as "sequence( a xor( b tau ) )" into PTML, a node to a line.
func write(term string) []byte {
	var nodes, edges strings.Builder
	var open []int
	for id, word := range strings.Fields(term) {
		if word == ")" {
			open = open[:len(open)-1]
			continue
		}
		if len(open) > 0 {
			fmt.Fprintf(&edges, `<parentsNode sourceId="%d" targetId="%d"/>`, open[len(open)-1], id)
		}
		element, name := "manualTask", word
		if operator, ok := strings.CutSuffix(word, "("); ok {
			element, name, open = operator, "", append(open, id)
		} else if word == "tau" {
			element = "automaticTask"
		}
		fmt.Fprintf(&nodes, "<%s id=\"%d\" name=%q/>\n", element, id, name)
	}
	return fmt.Appendf(nil, "<ptml><processTree root=\"0\">\n%s%s</processTree></ptml>", &nodes, &edges)
}

func read(t *testing.T, data []byte) reading.Model {
	t.Helper()
	doc, err := xmltree.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	models, err := ptml.Read(doc)
	if err != nil || len(models) != 1 {
		t.Fatalf("%d models, %v", len(models), err)
	}
	return models[0]
}

func sound(t *testing.T, m reading.Model) *nets.Relations {
	t.Helper()
	if m.Net == nil {
		t.Fatalf("%v: %s", m.Verdict, m.Reason)
	}
	analysis := nets.Analyze(t.Context(), m.Net, nets.Budget{})
	if analysis.Verdict != nets.Sound {
		t.Fatalf("%v: %s", analysis.Verdict, analysis.Reason)
	}
	return analysis.Relations
}

func compareWithTree(t *testing.T, data []byte) {
	t.Helper()
	got, root, labels := sound(t, read(t, data)), decodeTree(t, data), map[string]bool{}
	root.addLabels(labels)
	if len(labels) != len(got.Labels) {
		t.Fatalf("labels %q, want %v", got.Labels, labels)
	}
	for x, a := range got.Labels {
		for y, b := range got.Labels {
			runs := root.runs(a, b)
			if always := !runs.some(func(r run) bool { return r&hasX == 0 }); always != (got.Always[x/64]>>(x%64)&1 == 1) {
				t.Fatalf("%q is in every run: want %t", a, always)
			}
			for relation, want := range runs.relations() {
				if got.Holds(nets.Relation(relation), x, y) != want {
					t.Fatalf("%v(%q, %q): want %t in\n%s", nets.Relation(relation), a, b, want, data)
				}
			}
		}
	}
}

func TestDiscoveredTrees(t *testing.T) {
	for name, data := range Collection(t, "trees", ".ptml") {
		t.Run(name, func(t *testing.T) { compareWithTree(t, data) })
	}
}

func randomTerm(r *rand.Rand, depth int) string {
	if depth == 0 || r.IntN(4) == 0 {
		return []string{"a", "b", "c", "d", "e", "f", "tau"}[r.IntN(7)]
	}
	term := []string{"sequence(", "xor(", "and(", "or(", "xorLoop("}[r.IntN(5)]
	for range 2 + r.IntN(2) {
		term += " " + randomTerm(r, depth-1)
	}
	return term + " )"
}

func TestRandomTrees(t *testing.T) {
	for seed := range uint64(200) {
		compareWithTree(t, write(randomTerm(rand.New(rand.NewPCG(seed, 0)), 2+int(seed%4/3))))
	}
}

func TestDialects(t *testing.T) {
	// One subtree, listed twice under one id, as older versions of pm4py write it.
	const repeated = `<ptml><processTree root="r"><sequence id="r"/><and id="s"/><and id="s"/><manualTask id="a" name="a"/><manualTask id="a" name="a"/>
		<parentsNode sourceId="r" targetId="s"/><parentsNode sourceId="r" targetId="s"/>
		<parentsNode sourceId="s" targetId="a"/><parentsNode sourceId="s" targetId="a"/><manualTask id="z" name="z"/></processTree></ptml>`
	for _, c := range []struct {
		data  []byte
		note  string
		facts []Fact
	}{
		{write("xorLoop( a b c )"), "", []Fact{Sequence("a b a c"), NoSequence("a c a"), NoSequence("a")}},
		{write("defLoop( a )"), "", []Fact{Sequence("a a a")}},
		{write("xorLoop( a b c d )"), "as in pm4py", []Fact{Sequence("a d a c a"), NoSequence("a d")}},
		{write("def( xorLoop( a tau ) b )"), "", []Fact{Exclusive("a b")}},
		{write("sequence( a xor( ) b )"), "without children", []Fact{Sequence("a b")}},
		{[]byte(repeated), `left out: manualTask "z"`, []Fact{Labels("a"), Sequence("a a")}},
	} {
		m := read(t, c.data)
		Assert(t, m.Net, sound(t, m), c.facts...)
		if notes := strings.Join(m.Notes, "\n"); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("notes %q, want %q", notes, c.note)
		}
	}
}

func TestRefusals(t *testing.T) {
	edited := func(old, replacement string) []byte {
		return []byte(strings.Replace(string(write("and( a b )")), old, replacement, 1))
	}
	doubling := `<ptml><processTree root="0"><manualTask id="40" name="a"/>`
	for i := range 40 {
		edge := fmt.Sprintf(`<parentsNode sourceId="%d" targetId="%d"/>`, i, i+1)
		doubling += fmt.Sprintf(`<sequence id="%d"/>`, i) + edge + edge
	}
	for want, data := range map[string][]byte{
		"unsupported: line 4: interleaved 2 has no translation": write("sequence( a interleaved( b c ) )"),
		"deeper than the limit of 512":                          write(strings.Repeat("xor( ", 600) + "a"),
		"undecided: the net is larger than the limit":           []byte(doubling + "</processTree></ptml>"),
		"unreadable: line 2: and 0 is below itself":             edited(`targetId="1"`, `targetId="0"`),
		`manualTask "a" has children`:                           edited(`sourceId="0" targetId="2"`, `sourceId="1" targetId="2"`),
		"line 5: <parentsNode> does not join":                   edited(`targetId="1"`, `targetId="9"`),
		`the root "9" is not a node`:                            edited(`root="0"`, `root="9"`),
		`manualTask "b" has the id of another node`:             edited(`id="2"`, `id="1"`),
	} {
		if m := read(t, data); m.Net != nil || !strings.Contains(m.Verdict.String()+": "+m.Reason, want) || m.Labels[0] != "a" {
			t.Errorf("got %v: %s with %q, want %s", m.Verdict, m.Reason, m.Labels, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(write("sequence( a xorLoop( or( b c ) tau d ) and( e xor( f tau ) ) )"))
	f.Fuzz(func(t *testing.T, data []byte) { Validate(t, ptml.Read, data) })
}
