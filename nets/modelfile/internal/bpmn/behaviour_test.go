package bpmn_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
)

// Each model is sound, with the facts that BPMN 2.0 implies for its construct.
var constructs = []struct {
	name, model string
	facts       []Fact
	note        string
}{
	{"task kinds", "start A:userTask B:manualTask C:serviceTask D:scriptTask E:businessRuleTask F:sendTask G:receiveTask H end",
		[]Fact{Labels("A B C D E F G H"), Always("A B C D E F G H"), Chain("A B C D E F G H")}, ""},
	{"call activity", "start A B:callActivity C end", []Fact{Chain("A B C")}, "called process"},
	{"named and unnamed nodes", "Begin:start task Gate:xor Wait:catch+message throw Done:end",
		[]Fact{Labels("Begin Wait Done"), Chain("Begin Wait Done")}, ""},

	{"exclusive gateway", "start xor1 ?A xor2 D end; xor1 B xor2; xor1 !C xor2",
		[]Fact{Exclusive("A B C"), Always("D"), Chain("A D")}, "conditions are not evaluated"},
	{"parallel gateway", "start and1 A and2 C end; and1 ?B and2", []Fact{Always("A B"), Concurrent("A B"), Chain("B C")}, ""},
	{"event-based gateway", "start race A:catch+message xor end; race B:catch+timer xor", []Fact{Exclusive("A B")}, "time, signals"},
	{"parallel event-based gateway", "race+.instantiate=true+.eventGatewayType=Parallel A:catch and end; race B:catch and",
		[]Fact{Always("A B"), Concurrent("A B")}, ""},
	{"inclusive gateway", "start or1 ?A or2 C end; or1 ?B or2",
		[]Fact{Optional("A B"), Concurrent("A B"), Chain("A C"), Chain("B C"), Once("C")}, ""},
	{"inclusive gateway with a default", "start or1 ?A or2 end; or1 ?B or2; or1 !C or2",
		[]Fact{Concurrent("A B"), Exclusive("A C"), Exclusive("B C")}, ""},
	{"inclusive gateway with a plain flow", "start or1 A or2 end; or1 ?B or2; or1 ?C or2",
		[]Fact{Always("A"), Optional("B C"), Concurrent("A B C"), Sequence("A")}, ""},
	{"inclusive gateway without conditions", "start or1 A and end; or1 B and", []Fact{Always("A B")}, "takes all"},
	{"inclusive join waits for a token that may yet leave", "start and A or C end1; and xor B or; xor D end2",
		[]Fact{Chain("B C"), Once("C"), Concurrent("C D")}, ""},
	{"inclusive join in a loop", "start xor1 or1 ?A or2 C xor2 end; or1 ?B or2; xor2 xor1", []Fact{Repeats("C"), Always("C")}, ""},
	{"inclusive join does not wait for a token that can reach a marked flow",
		"start and A or C end+terminate; and xor B or; xor A", []Fact{Sequence("A C")}, ""},
	{"gateway that joins and splits", "start and1 A and2 C end1; and1 B and2 D end2", []Fact{Chain("A D"), Chain("B C"), Concurrent("C D")}, ""},

	{"implicit split", "start A B end1; A C end2", []Fact{Always("B C"), Concurrent("B C")}, ""},
	{"implicit join", "start xor A C end; xor B C", []Fact{Exclusive("A B"), Once("C")}, ""},
	{"conditional and default flows", "start A ?B end1; A ?C end2; A !D end3", []Fact{Concurrent("B C"), Exclusive("B D"), Optional("B C D")}, ""},
	{"only conditional flows", "start A ?B end1; A ?C end2", []Fact{Sequence("A B"), Sequence("A C B"), NoSequence("A")}, ""},
	{"two flows between the same nodes", "start and1 and2 A end; and1 and2", []Fact{Once("A")}, ""},
	{"several starts", "A:start C end; B:start C", []Fact{Exclusive("A B"), Always("C")}, ""},
	{"receive task that instantiates", "A:start C end; B:receiveTask+.instantiate=true C", []Fact{Exclusive("A B")}, ""},
	{"no start or end event", "A C; B", []Fact{Always("A B C"), Concurrent("A B")}, "without an outgoing flow"},
	{"link events", "A throw1+link=x; catch1+link=y C; catch2+link=x B throw2+link=y", []Fact{Chain("A B C"), Once("B C")}, ""},
	{"inclusive join behind a link", "start and A or C end; and B throw+link=x; catch+link=x or", []Fact{Chain("B C"), Once("C")}, ""},
	{"terminate end", "start and A Stop:end+terminate; and B C end", []Fact{Always("A Stop"), Optional("B C"), NoSequence("A Stop B C")}, ""},
	{"terminate end clears a stuck token", "start and1 A end1+terminate; and1 xor B and2 end2; xor C end3; and1 and2", []Fact{Optional("B C")}, ""},

	{"interrupting boundary event", "start A B end1; Late@A+timer C end2", []Fact{Always("A"), Exclusive("B C"), Chain("A Late C")}, ""},
	{"non-interrupting boundary event", "start A B end1; Ask@A+message+quiet C end2",
		[]Fact{Always("B"), Optional("Ask"), Concurrent("B C"), Chain("A Ask"), Sequence("A Ask B C"), NoSequence("A B Ask C")}, "at most once"},
	{"inclusive join after a boundary event", "start A or C end; ask@A+message+quiet B or", []Fact{Chain("B C"), Once("C")}, ""},

	{"subprocess", "start A S{start1 B end1} C end", []Fact{Labels("A S B C"), Chain("A S B C"), Once("S")}, ""},
	{"empty subprocess", "start S:subProcess A end", []Fact{Chain("S A")}, ""},
	{"subprocess waits for all of its ends", "start S{start1 or ?A end1; or ?B end2} C end",
		[]Fact{Chain("A C"), Chain("B C"), Concurrent("A B"), Once("C")}, ""},
	{"subprocess without events", "start S{A; B} C end", []Fact{Always("A B"), Concurrent("A B"), Chain("A C"), Chain("B C")}, ""},
	{"nested subprocesses", "start S{T{A; B} C; D} E end", []Fact{Chain("S T A C E"), Concurrent("C D"), Chain("D E")}, ""},
	{"terminate end in a subprocess", "start and S{start1 and1 A end1+terminate; and1 B end2} C end3; and D end4",
		[]Fact{Always("C D"), Optional("B"), Chain("B C")}, ""},
	{"interrupted subprocess", "start S{A B} C end1; Late@S+timer D end2",
		[]Fact{Optional("A B"), Chain("A Late"), Exclusive("C D"), Exclusive("B D"), Sequence("S Late D")}, ""},
	{"interrupted concurrent subprocess", "start S{A; B C} D end1; Late@S+timer E end2",
		[]Fact{Chain("A E"), Chain("C E"), Exclusive("D E"), NoSequence("S A B C Late E")}, ""},
	{"two instances of a subprocess", "start and xor S{A; B} C end+terminate; and xor", []Fact{Sequence("S A B S B A C")}, "one after the other"},

	{"error end", "start S{start1 xor A end1; xor B end2+error} C end3; Failed@S+error D end4",
		[]Fact{Exclusive("A D"), Exclusive("B C"), Chain("B Failed D"), NoSequence("S Failed D")}, ""},
	{"error end beside other work", "start S{and xor A end1+error; xor end2; and B end3} D end4; failed@S+error C end5",
		[]Fact{Optional("B"), Chain("B C"), Exclusive("C D")}, ""},
	{"errors go by their code", "start S{xor A end1+error=a; xor B end2+error=b; xor end3} end4; x@S+error=b D end5; y@S+error=a C end6",
		[]Fact{Chain("A C"), Chain("B D"), Exclusive("A D")}, ""},
	{"error passes outwards", "start S{T{xor A end1+error; xor end2} B} end3; failed@S+error C end4", []Fact{Exclusive("A B"), Chain("A C")}, ""},
	{"error that nothing catches", "start S{xor A end1+error; xor end2} B end3", []Fact{Exclusive("A B")}, "nothing catches"},
	{"error on a task", "start A B end1; failed@A+error C end2", []Fact{Exclusive("B C"), Chain("A C")}, ""},
	{"escalation", "start S{A throw+escalation B} C end1; up@S+escalation+quiet D end2", []Fact{Always("C D"), Chain("A D"), Concurrent("B D")}, ""},
	{"cancelled transaction", "start S:transaction{xor A end1+cancel; xor end2} B end3; off@S+cancel C end4", []Fact{Exclusive("A B"), Chain("A C")}, ""},
	{"interrupting event subprocess", "start A B Done:end; h+handler{Abort:start+message C end1}",
		[]Fact{Exclusive("Done C"), Chain("A Abort C"), Once("C")}, ""},
	{"non-interrupting event subprocess", "start S{Go:start A end1; h+handler{Ask:start+message+quiet B end2}} C end3",
		[]Fact{Always("A"), Optional("B"), Concurrent("A B"), Chain("Go B C")}, "at most once"},
	{"error event subprocess", "start S{xor A end1+error; xor end2; h+handler{start1+error B end3}} C end4", []Fact{Always("C"), Chain("A B C")}, ""},

	{"loop", "start A+loop B end", []Fact{Always("A"), Repeats("A"), Chain("A B")}, "any number of times"},
	{"loop that tests first", "start A+while B end", []Fact{Optional("A"), Repeats("A"), Sequence("B")}, ""},
	{"looping subprocess", "start S+loop{A; B} C end", []Fact{Sequence("S A B S B A C"), NoSequence("S A S B A B C")}, ""},
	{"sequential instances", "start A+sequential end", []Fact{Always("A"), Repeats("A")}, "any number of times"},
	{"parallel instances", "start A+parallel end", []Fact{Once("A")}, "one occurrence"},
	{"compensation without a handler", "start A Undo:throw+compensate end", []Fact{Chain("A Undo")}, "does nothing"},
}

func TestConstructs(t *testing.T) {
	for _, c := range constructs {
		t.Run(c.name, func(t *testing.T) { ReadOne(t, bpmn.Read, BPMN(c.model)).AssertSound(t, c.note, c.facts...) })
	}
}

func TestDefects(t *testing.T) {
	for _, c := range []struct{ name, model, names string }{
		{"choice into a parallel join", "start xor A Join:and end; xor B Join", "Join"},
		{"end reached twice", "start and A Done:end; and B Done", "Done"},
		{"end reached twice in a subprocess", "start S{and A Done:end; and B Done} end", "Done"},
		{"boundary event leads to the same end", "start A Done:end; ask@A+message+quiet Done", "Done"},
		{"loop without a way out", "start xor end; xor A B A", "A"},
		{"loop that forks", "start xor1 A xor2 end1; xor2 and xor1; and B end2", ""},
		{"task that nothing leads to", "start A end; Lost end", "Lost"},
		{"boundary event on nothing", "start A end; Lost@missing+timer A", "Lost"},
		{"link that nothing throws", "start A end; Lost:catch+link=x A", "Lost"},
		{"deadlock in a subprocess", "start S{xor A Join:and; xor B Join} end", "Join"},
		{"inclusive split into a parallel join", "start or ?A Join:and end; or ?B Join", "Join"},
	} {
		t.Run(c.name, func(t *testing.T) {
			analysis := ReadOne(t, bpmn.Read, BPMN(c.model)).Check(t, 2000)
			if analysis.Verdict != nets.Unsound || !strings.Contains(analysis.Reason, c.names) {
				t.Errorf("got %v: %s; want unsound, naming %q", analysis.Verdict, analysis.Reason, c.names)
			}
		})
	}
}

// Inhibitors, resets and OR-joins weaken the reduction of the state space.
func TestSequentialSubprocessesArePlainNets(t *testing.T) {
	m := ReadOne(t, bpmn.Read, BPMN("start and S+loop{xor A end1+terminate; xor T{B} end2+error} end3; and C end4; x@S+error end5; y@S+timer end6"))
	for _, transition := range m.Net.Transitions {
		if len(transition.Inhibitors)+len(transition.Resets)+len(transition.Upstream) > 0 {
			t.Errorf("%s is not a plain transition", transition.Name)
		}
	}
}

func TestRandomProcesses(t *testing.T) {
	verdicts := map[nets.Verdict]int{}
	for seed := range uint64(500) {
		text := RandomProcess(rand.New(rand.NewPCG(seed, 0)))
		m := ReadOne(t, bpmn.Read, BPMN(text))
		if m.Net == nil {
			continue
		}
		verdicts[m.Check(t, 300).Verdict]++
		if t.Failed() {
			t.Fatalf("seed %d: %s", seed, text)
		}
	}
	if verdicts[nets.Sound] < 100 || verdicts[nets.Unsound] < 50 {
		t.Errorf("the models are too one-sided to test much: %v", verdicts)
	}
}

// The time should grow with the number of branches, and not with their 2ⁿ states.
func BenchmarkParallelBranches(b *testing.B) {
	for _, shape := range []struct{ name, around string }{{"flat", "%s"}, {"subprocess", "start0 S{%s} end0"}} {
		for _, branches := range []int{8, 17, 64} {
			text := "start and1; and2 end"
			for i := range branches {
				text += fmt.Sprintf("; and1 T%d and2", i)
			}
			net := ReadOne(b, bpmn.Read, BPMN(fmt.Sprintf(shape.around, text))).Net
			b.Run(fmt.Sprint(shape.name, "/", branches), func(b *testing.B) {
				for b.Loop() {
					if a := nets.Analyze(b.Context(), net, nets.Budget{}); a.Verdict != nets.Sound {
						b.Fatal(a.Reason)
					}
				}
			})
		}
	}
}
