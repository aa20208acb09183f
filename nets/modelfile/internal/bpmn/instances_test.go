package bpmn_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// Each is the first model of its file, read end to end.
var engineConstructs = []construct{
	{"loop maximum", "start A+loop=3 B end", []Fact{Sequence("A B"), Sequence("A A A B"), NoSequence("A A A A B"), NoSequence("B")}, ""},
	{"loop maximum with a test before", "start A+while=2 B end", []Fact{Sequence("B"), Sequence("A A B"), NoSequence("A A A B")}, ""},
	{"loop maximum of one", "start A+loop=1 end", []Fact{Always("A"), Once("A")}, ""},
	{"loop maximum of zero says nothing", "start A+loop=0 end", []Fact{Always("A"), Sequence("A A A")}, "any number of times"},
	{"a count starts afresh", "start xor1 A+sequential=2 B xor2 end; xor2 xor1", []Fact{Sequence("A A B A A B"), NoSequence("A A B A B")}, ""},
	{"a count starts afresh after an interruption", "start xor A+sequential=3 B end; Late@A+timer xor",
		[]Fact{Sequence("A Late A A A B"), NoSequence("A Late A A B"), NoSequence("A Late A A A A B")}, ""},
	{"a count goes with its subprocess", "start S{A+sequential=3} end1; Late@S+timer end2", []Fact{Sequence("S A Late"), NoSequence("S A A")}, ""},
	{"sequential cardinality", "start S+sequential=2{xor A; xor B} end", []Fact{Sequence("S A S B"), NoSequence("S A"), NoSequence("S A S A S A"), Repeats("S")}, ""},
	{"sequential completion condition", "start A+sequential=3? end", []Fact{Sequence("A"), Sequence("A A A"), NoSequence("A A A A")}, "cut off"},
	{"cardinality of ten", "start A+parallel=10 end", []Fact{Sequence(strings.Repeat("A ", 10)), NoSequence(strings.Repeat("A ", 9)), NoSequence(strings.Repeat("A ", 11))}, ""},
	{"cardinality of eleven", "start A+parallel=11 end", []Fact{Always("A"), Sequence(strings.Repeat("A ", 12))}, "any number of times"},
	{"cardinality as an expression", "start A+parallel==2 end", []Fact{Sequence("A A"), NoSequence("A"), NoSequence("A A A")}, ""},
	{"computed cardinality", "start A+parallel=n B end", []Fact{Sequence("B"), Sequence("A A A B")}, "may not run"},
	{"cardinality of zero", "start S+parallel=0{A} B end; Late@S+timer C end", []Fact{Labels("B"), Always("B")}, "does not run"},
	{"parallel instances of a task", "start X A+parallel=3 B end",
		[]Fact{Sequence("X A A A B"), NoSequence("X A A B"), Concurrent("A A"), Chain("X A B")}, ""},
	{"any number of them", "start A+parallel B end", []Fact{Always("A"), Sequence("A A A A B"), Concurrent("A A"), Chain("A B")}, "any number of times"},
	{"instances over a collection", "start A+each B end", []Fact{Optional("A"), Concurrent("A A")}, "may be empty"},
	{"instances choose independently", "start S+parallel=2{xor A; xor B} C end",
		[]Fact{Sequence("S S A B C"), Sequence("S B S B C"), Concurrent("A B"), Chain("A C")}, ""},
	{"instances overlap two at a time", "start s+parallel=3{A B} end",
		[]Fact{Sequence("A A B A B B"), NoSequence("A A A B B B"), NoSequence("A B B A A B")}, "two at a time"},
	{"instances within instances", "start s+parallel=2{A+parallel=2 B} end", []Fact{Sequence("A A A A B B"), NoSequence("A B A A A B")}, ""},
	{"instances of a call", "p:process{call+parallel=2+.calledElement=q C}; q:process{A B}", []Fact{Sequence("A A B B C"), NoSequence("A B C")}, ""},
	{"completion condition", "start s+parallel=3?{A B} C end", []Fact{Sequence("A A B C"), Sequence("A B C"), NoSequence("A A C"), Always("B")}, "cut off"},
	{"a boundary event stops all instances", "start A+parallel=2 B end1; Late@A+timer end2",
		[]Fact{Always("A"), Sequence("A A Late"), Sequence("A Late"), NoSequence("A Late A"), Exclusive("B Late")}, ""},
	{"a reminder on instances", "start A+parallel=2 B end1; Ask@A+timer+quiet end2",
		[]Fact{Sequence("A A Ask B"), NoSequence("Ask A A B"), NoSequence("A Ask A Ask B"), NoSequence("A A B Ask")}, ""},
	{"an error in one instance stops all", "start s+parallel=2{A xor end1+error; xor B} end2; Failed@s+error end3",
		[]Fact{Sequence("A A Failed"), Sequence("A B A Failed"), NoSequence("A Failed A B")}, ""},
	{"a terminate end stops only its instance", "start s+parallel=2{A end1+terminate} end2", []Fact{Sequence("A A"), NoSequence("A")}, ""},
	{"an inclusive join waits for all instances", "start or1 ?A+parallel=2 or2 C end; or1 ?B or2", []Fact{Chain("A C"), Once("C")}, ""},
	{"each instance sends", "p:process{s+parallel=2{Ask >Hear}}; q:process{Hear:start B}", []Fact{Sequence("Ask Ask Hear B Hear B"), NoSequence("Ask Ask Hear B")}, ""},

	{"a call begins at the plain start", "p:process{call+.calledElement=q}; q:process{start1 A C; M:start+message B C}",
		[]Fact{Labels("A C"), Chain("A C"), Always("A")}, ""},
	{"or at any, if none is plain", "p:process{call+.calledElement=q}; q:process{start1+timer A; start2+message B}", []Fact{Exclusive("A B")}, ""},
	{"plain starts are alternatives", "p:process{call+.calledElement=q}; q:process{start1 A; start2 B; start3+timer call2+.calledElement=r}; r:process{C}",
		[]Fact{Labels("A B"), Exclusive("A B")}, ""},

	{"compensation after several completions", "start xor1 A xor2 throw+compensate end; xor2 xor1; a@A+compensate ~U+undo",
		[]Fact{Sequence("A U"), NoSequence("A U U"), NoSequence("A A U"), Sequence("A A U U"), Sequence("A A A U U U"), Chain("A U")}, "twice or more"},
	{"each round of a loop is a completion", "start A+loop end+compensate; a@A+compensate ~U+undo", []Fact{Sequence("A U"), NoSequence("A A U")}, ""},
	{"so is each instance", "start A+parallel=2 end+compensate; a@A+compensate ~U+undo", []Fact{Sequence("A A U U"), NoSequence("A A U"), Concurrent("A A")}, ""},
	{"completions in the rounds of a subprocess", "start s+loop{A; a@A+compensate ~U+undo} end+compensate", []Fact{Sequence("A U"), NoSequence("A A U")}, ""},
	{"completions in its instances", "start s+parallel=2{A; a@A+compensate ~U+undo} end+compensate", []Fact{Sequence("A A U U"), NoSequence("A A U")}, ""},
	{"each round compensates its own", "start s+loop{A xor end1+compensate; xor end2; a@A+compensate ~U+undo} end",
		[]Fact{Sequence("A A U"), NoSequence("A A U U")}, ""},
	{"a compensation takes the completions with it", "start xor1 A throw+compensate xor2 end; xor2 xor1; a@A+compensate ~U+undo",
		[]Fact{Sequence("A U A U"), NoSequence("A U A U U")}, ""},
	{"compensation does not reach into a call", "p:process{call+.calledElement=q end+compensate}; q:process{A; a@A+compensate ~U+undo}",
		[]Fact{Always("A"), NoSequence("A U")}, ""},
	{"a call has a handler of its own", "p:process{call+.calledElement=q end+compensate; c@call+compensate ~V+undo}; q:process{A; a@A+compensate ~U+undo}",
		[]Fact{Sequence("A V"), NoSequence("A U V")}, ""},

	{"complex join", "start and A complex D end; and B complex; and C complex",
		[]Fact{Always("A B C D"), Once("D"), Sequence("A D B C"), Sequence("C B A D"), NoSequence("D A B C")}, "activation condition"},
	{"complex split", "start complex1 ?A or C end; complex1 ?B or", []Fact{Optional("A B"), Concurrent("A B"), Once("C")}, ""},
	{"complex join waits only for what can come", "start or ?A complex C end; or ?B complex", []Fact{Sequence("A C"), Sequence("A C B"), Once("C")}, ""},
	{"a subprocess waits for the latecomers", "start S{and A complex C; and B complex} D end", []Fact{Chain("B D"), NoSequence("S A C D B")}, ""},
	{"complex join in a loop", "start xor1 or ?A complex C xor2 D end; or ?B complex; xor2 xor1",
		[]Fact{Always("D"), Sequence("A C B B C D"), NoSequence("A C B B D")}, "next round"},

	{"event subprocess with two starts", "start A end; h+handler{X:start+message B; Y:start+timer B}", []Fact{Exclusive("X Y"), Once("B")}, ""},
	{"each start has its own trigger", "start xor Bad:end+error=a; xor Worse:end+error=b; h+handler{start1+error=a A; start2+error=b B}",
		[]Fact{Inseparable("Bad A"), Inseparable("Worse B")}, ""},
	{"one start interrupts and the other does not", "start A Done:end; h+handler{X:start+timer+quiet B; Y:start+timer B}",
		[]Fact{Sequence("A X B Done"), NoSequence("A Y B Done"), Sequence("A X B Y B")}, ""},
	{"each start has its own message", "p:process{xor Ask >X; xor Stop >Y}; q:process{A; h+handler{X:start+message B; Y:start+message C}}",
		[]Fact{Exclusive("Ask C"), Exclusive("Stop B")}, ""},

	{"ad-hoc process", "p:process+.adHoc=true{start A end; B}", []Fact{Sequence("B B A"), Optional("A B")}, "in any order"},
	{"call of an ad-hoc process", "p:process{call+.calledElement=q C}; q:process+.adHoc=true{A; B}", []Fact{Sequence("C"), Sequence("B A B C"), Chain("A C")}, ""},
}

func TestEngineConstructs(t *testing.T) {
	for _, c := range engineConstructs {
		t.Run(c.name, func(t *testing.T) {
			ReadWith(t, bpmn.Read, BPMN(c.model), endToEnd)[0].AssertSound(t, c.note, c.facts...)
		})
	}
}

func TestLoopMaximumAsAnElement(t *testing.T) {
	file := edited("A+loop B", `loopMaximum=""/>`, `><loopMaximum>2</loopMaximum></standardLoopCharacteristics>`)
	assertOfFile(t, file, reading.Options{}, Sequence("A A B"), NoSequence("A A A B"))
}

func TestInstancesThatHaveCompleted(t *testing.T) {
	m := ReadWith(t, bpmn.Read, BPMN("start A+parallel=2 B end1; Late@A+timer end2"), reading.Options{Completed: true})[0]
	m.AssertSound(t, "", Sequence("Late"), Sequence("A Late"), NoSequence("A A Late"), Sequence("A A B"))
}

func TestNotesSpeakOnlyOfWhatTakesPart(t *testing.T) {
	for model, want := range map[string]bool{
		"p:process{call+.calledElement=q}; q:process{start1 A; start2+message B+loop}": false,
		"A; h+handler{start1+timer; start2+message B+loop}":                            true,
	} {
		m := ReadWith(t, bpmn.Read, BPMN(model), endToEnd)[0]
		isRecorded := slices.ContainsFunc(m.Net.Simplifications, func(s nets.Simplification) bool { return s.Kind == nets.MayRepeat })
		if m.Noted(`task "B"`) != want || isRecorded != want {
			t.Errorf("%s: the notes are %q, and the records %v", model, m.Notes, m.Net.Simplifications)
		}
	}
}

func TestCopiesPastTheLimitAreRefused(t *testing.T) {
	instances, starts := "A", "A"
	for i := range 17 {
		instances = fmt.Sprintf("s%d+parallel{%s}", i, instances)
		starts = fmt.Sprintf("B%d; h%[1]d+handler{x%[1]d:start+timer; y%[1]d:start+signal; %s}", i, starts)
	}
	for _, model := range []string{instances, starts} {
		if m := readUnplayed(t, BPMN(model)); m.Verdict != nets.Undecided || !strings.Contains(m.Reason, "limit") {
			t.Errorf("%.30s: got %v: %s", model, m.Verdict, m.Reason)
		}
	}
}

func TestOverlapThatWouldExhaustTheAnalysis(t *testing.T) {
	model := "start S+each{A B C D E F G H I J} end"
	for _, id := range []string{"1", "2", "3", "4"} {
		model += "; h" + id + "+handler{start" + id + "+message+quiet K" + id + " end" + id + "}"
	}
	for text, want := range map[string]bool{model: false, model + "; S end5+terminate": true} {
		if m := ReadOne(t, read, BPMN(text)); m.Noted("too many states") != want || m.Noted("two at a time") == want {
			t.Errorf("%s: the notes are %q", text, m.Notes)
		}
	}
	// An error in one instance would stop another halfway, which no run of the net shows.
	for text, want := range map[string]bool{model + "; S end5+terminate": false, strings.Replace(model, "J}", "J end6+error}", 1) + "; b@S+error end7": true} {
		isGuessed := func(s nets.Simplification) bool { return s.Kind == nets.Guessed }
		if m := ReadOne(t, read, BPMN(text)); !m.Noted("too many states") || slices.ContainsFunc(m.Net.Simplifications, isGuessed) != want {
			t.Errorf("%s: the records are %v", text, m.Net.Simplifications)
		}
	}
}

func TestShadowedEventSubprocessWithoutContent(t *testing.T) {
	m := ReadOne(t, read, BPMN("start A end; b@A+error end; h+handler+error{}"))
	if o := m.Check(t, 100); o.Verdict != nets.Unsound || !strings.Contains(o.Reason, "shadowed") {
		t.Errorf("%v: %s", o.Verdict, o.Reason)
	}
}

func TestLoopThatOnlyADroppedBoundaryEventLeadsTo(t *testing.T) {
	if m := readUnplayed(t, BPMN("S+parallel=2{A+parallel=0 A; b@A A}")); m.Verdict != nets.Unsound || !strings.Contains(m.Reason, "no start") {
		t.Errorf("%v: %s", m.Verdict, m.Reason)
	}
}

func TestHandlerThatNeverRunsIsANote(t *testing.T) {
	for name, model := range map[string]string{
		"without a throw":         "start A end; a@A+compensate ~Undo+undo",
		"without an association":  "start A end; Undo+undo",
		"an event subprocess":     "start S{A; h+handler{start1+compensate Undo}} end",
		"the last step of a saga": "start A B end; a@A+compensate ~UA+undo; b@B+compensate ~Undo+undo{X}; h+handler{start1+error end1+compensate}",
	} {
		o := ReadOne(t, read, BPMN(model)).Check(t, 2000)
		if o.Verdict != nets.Sound || !o.Listed || len(o.Notes) != 1 || !strings.Contains(o.Notes[0], `"Undo"`) || strings.Contains(o.Notes[0], "UA") {
			t.Errorf("%s: %v: %s, with the notes %q", name, o.Verdict, o.Reason, o.Notes)
		}
	}
}

func TestCalledProcessHasTheLaneOfItsCall(t *testing.T) {
	const model = "p:process{call+.calledElement=q}; q:process{A}"
	lane := func(name, node string) string {
		return `<laneSet><lane name="` + name + `"><flowNodeRef>` + node + `</flowNodeRef></lane></laneSet>`
	}
	for calleeLanes, want := range map[string]string{"": "Clerk", lane("", "A"): "Clerk", lane("Judge", "A"): "Judge", lane("Judge", "other"): "Court"} {
		data := edited(model, "<callActivity", lane("Clerk", "call")+"<callActivity", "<task", calleeLanes+"<task",
			"<collaboration>", `<collaboration><participant name="Court" processRef="q"/>`)
		if work := ReadWith(t, bpmn.Read, data, endToEnd)[0].Net.Diagram.Nodes[1].Work; !slices.Equal(work.Roles, []string{want}) || work.Pool != "Court" {
			t.Errorf("with %q: got %+v, want the role %s", calleeLanes, work, want)
		}
	}
}
