package modelfile_test

import (
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
)

// simplify reads the first model of a file in less detail.
func simplify(t *testing.T, files folder, path string, keepsSignals bool, budget nets.Budget) (m modelfile.Model, found bool) {
	t.Helper()
	full := files.read(t, path, modelfile.Options{EndToEnd: true, StableData: true})[0]
	analyse := func(net *nets.Net) nets.Analysis { return nets.Analyze(t.Context(), net, budget) }
	whole := nets.Analysis{Verdict: full.Verdict}
	if full.Net != nil {
		whole = analyse(full.Net)
	}
	whole.Reason = "the reason"
	return full.Simplify(whole, keepsSignals, analyse)
}

func TestFallingBackGivesUpLittle(t *testing.T) {
	const (
		good      = "; good:process{G}"
		unbounded = "; bad:process{start1 L xor1 and1 L; and1 N end1; xor1 end2}"
		// With ok stable, one gateway or the other leads into a deadlock.
		stuck = "xor2 [ok]xor3 [ok]and2 xor5; xor3 [!ok]xor5; xor2 [!ok]xor4 [!ok]and2; xor4 [ok]xor5"
		twice = "xor6 [a]A xor7 xor8 [a]P; xor6 [!a]xor7; xor8 [!a]end8"
	)
	for name, c := range map[string]struct {
		model, note string
		facts       []Fact
	}{
		"an unbounded callee": {"p:process{Bad:call+.calledElement=bad call+.calledElement=good}" + good + unbounded, `stays one step, as the model cannot be queried with its process inlined: call activity "Bad"`,
			[]Fact{Labels("Bad G")}},
		"a callee that never completes, on one branch": {"p:process{xor Bad:call+.calledElement=bad; xor call+.calledElement=good}; bad:process{xor1 X and1; xor1 Y and1}" + good, `"Bad"`,
			[]Fact{Exclusive("Bad G")}},
		"a callee's callee": {"p:process{call1+.calledElement=q}; q:process{Q Bad:call+.calledElement=bad call2+.calledElement=good}" + good + unbounded, `"Bad"`,
			[]Fact{Labels("Q Bad G")}},
		"a callee that is refused": {"p:process{Bad:call+.calledElement=bad call+.calledElement=good}; bad:process{B+.startQuantity=999}" + good, `"Bad"`,
			[]Fact{Labels("Bad G")}},
		"a callee, and not the pools": {"p:process{A >B Bad:call+.calledElement=bad}; q:process{B}" + unbounded, `"Bad"`, []Fact{Chain("A B")}},
		"a callee, and not the instances or the data": {"p:process{S+parallel=2{X Y} Bad:call+.calledElement=bad " + twice + "}" + unbounded, `"Bad"`,
			[]Fact{Sequence("S S X X Y Y Bad"), Inseparable("A P")}},
		"one variable": {"p:process{" + stuck + "; xor5 " + twice + "}", "may change between its conditions, as the model cannot be queried if it is stable: ok",
			[]Fact{Inseparable("A P")}},
		"one signal": {"start and catch1+signal=x A throw1+signal=x throw2+signal=y; and catch2+signal=y B", "does not wait for the throw", []Fact{Chain("A B")}},
		"the count of a signal": {"start and xor1 A throw+signal=x xor2 xor1; xor2 end; and catch+signal=x B", "the two count as one",
			[]Fact{Sequence("A A B A"), NoSequence("B A")}},
	} {
		t.Run(name, func(t *testing.T) {
			m, found := simplify(t, folder{"/a.bpmn": sketched(c.model)}, "/a.bpmn", false, nets.Budget{})
			if notes := strings.Join(m.Notes, "\n"); !found || !strings.Contains(notes, c.note) || !strings.HasSuffix(notes, "the reason") {
				t.Fatalf("found: %t, with the notes %q", found, notes)
			}
			Assert(t, m.Net, nets.Analyze(t.Context(), m.Net, nets.Budget{}).Relations, c.facts...)
			if len(m.Net.Simplifications) == 0 {
				t.Error("the net has no record of it")
			}
		})
	}
}

func TestFallingBackDoesNotHideADefect(t *testing.T) {
	for model, keepsSignals := range map[string]bool{
		"p:process{call+.calledElement=q xor A and; xor B and}; q:process{C}":                      false,
		"p:process{catch1+signal=x throw1+signal=y}; q:process{A catch2+signal=y throw2+signal=x}": false,
		"p:process{call+.calledElement=q}; q:process{xor A; xor and; xor B and}":                   false,
		"start catch+signal=x throw+signal=x":                                                      true,
	} {
		if _, found := simplify(t, folder{"/a.bpmn": sketched(model)}, "/a.bpmn", keepsSignals, nets.Budget{}); found {
			t.Errorf("%s is read in less detail", model)
		}
	}
}

func TestFallingBackFromOverlapThatExhaustsTheBudget(t *testing.T) {
	files := folder{"/a.bpmn": sketched("start R+parallel=2{X Y} S+parallel=3{and A1 A2; and B1 B2; and C1 C2; and D1 D2} end; Late@S+timer end")}
	m, found := simplify(t, files, "/a.bpmn", false, nets.Budget{Memory: 1 << 20})
	if notes := strings.Join(m.Notes, "\n"); !found || !strings.Contains(notes, `if they overlap: subprocess "S"`+"\n") {
		t.Errorf("found: %t, with the notes %q", found, notes)
	}
}

func TestFallingBackAcrossFiles(t *testing.T) {
	files := folder{
		"/a.bpmn": sketched("p:process{Bad:call+.calledElement=bad call+.calledElement=good}; bad:process{B+.startQuantity=999}"),
		"/b.bpmn": sketched("good:process{G}"),
	}
	if needs := files.read(t, "/a.bpmn", modelfile.Options{EndToEnd: true})[0].Links.Needs; len(needs) == 0 {
		t.Error("the refused model does not wait for the other files")
	}
	m, _ := simplify(t, files, "/a.bpmn", false, nets.Budget{})
	assertFacts(t, m, Sequence("Bad G"))
}

func TestFallingBackFromALinkedChain(t *testing.T) {
	chain := func(id, text string) string {
		_, inside, _ := strings.Cut(strings.TrimSuffix(string(EPML(text)), "</epml>\n"), "\n")
		return `<epc epcId="` + id + `">` + inside
	}
	linked := strings.NewReplacer("<name>Bad</name>", `<name>Bad</name><toProcess linkToEpcId="2"/>`, "<name>Good</name>", `<name>Good</name><toProcess linkToEpcId="3"/>`)
	files := folder{"/a.epml": "<epml>" + linked.Replace(chain("1", "E1 Bad Good E2")) + chain("2", "E3 xor A and E4; xor B and") + chain("3", "E5 G") + "</epml>"}
	m, found := simplify(t, files, "/a.epml", false, nets.Budget{})
	if !found {
		t.Fatal("nothing helps")
	}
	assertFacts(t, m, Sequence("E1 Bad Good E5 G E2"))
	if calls := nodeNamed(t, m, "Bad").Work.Calls; len(calls) != 1 || calls[0] != "2" {
		t.Errorf("the function calls %v", calls)
	}
}
