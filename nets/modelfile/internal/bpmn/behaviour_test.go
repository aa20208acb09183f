package bpmn_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
)

// A construct is a sound model, with the facts that BPMN 2.0 implies for it and a part of a note.
type construct struct {
	name, model string
	facts       []Fact
	note        string
}

var constructs = []construct{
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
	{"inclusive gateway without conditions", "start or1 A or2 end; or1 B or2", []Fact{Optional("A B"), Concurrent("A B")}, "takes any"},
	{"the same in an executable process", "p:process+.isExecutable=true{start or A and end; or B and}", []Fact{Always("A B")}, "takes all"},
	{"inclusive gateway with a default beside a plain flow", "start or1 A or2 end; or1 ?B or2; or1 !C or2",
		[]Fact{Optional("A"), Concurrent("A B"), Exclusive("A C"), Exclusive("B C")}, "beside a default"},
	{"inclusive join waits for a token that may yet leave", "start and A or C end1; and xor B or; xor D end2",
		[]Fact{Chain("B C"), Once("C"), Concurrent("C D")}, ""},
	{"inclusive join in a loop", "start xor1 or1 ?A or2 C xor2 end; or1 ?B or2; xor2 xor1", []Fact{Repeats("C"), Always("C")}, ""},
	{"inclusive join does not wait for a token that can reach a marked flow",
		"start and A or C end+terminate; and xor B or; xor A", []Fact{Sequence("A C")}, ""},
	{"gateway that joins and splits", "start and1 A and2 C end1; and1 B and2 D end2", []Fact{Chain("A D"), Chain("B C"), Concurrent("C D")}, ""},

	{"implicit split", "start A B end1; A C end2", []Fact{Always("B C"), Concurrent("B C")}, ""},
	{"implicit join", "start xor A C end; xor B C", []Fact{Exclusive("A B"), Once("C")}, ""},
	{"conditional and default flows", "start A ?B end1; A ?C end2; A !D end3", []Fact{Concurrent("B C"), Exclusive("B D"), Optional("B C D")}, ""},
	{"default beside plain flows", "start A B end1; A C end2; A !D end3", []Fact{Exclusive("B D"), Exclusive("C D"), Sequence("A B C")}, "beside a default"},
	{"only conditional flows", "start A ?B end1; A ?C end2", []Fact{Sequence("A B"), Sequence("A C B"), NoSequence("A")}, ""},
	{"two flows between the same nodes", "start and1 and2 A end; and1 and2", []Fact{Once("A")}, ""},
	{"several starts", "A:start C end; B:start C", []Fact{Exclusive("A B"), Always("C")}, ""},
	{"receive task that instantiates", "A:start C end; B:receiveTask+.instantiate=true C", []Fact{Exclusive("A B")}, ""},
	{"no start or end event", "A C; B", []Fact{Always("A B C"), Concurrent("A B")}, "without an outgoing flow"},
	{"link events", "A throw1+link=x; catch1+link=y C; catch2+link=x B throw2+link=y", []Fact{Chain("A B C"), Once("B C")}, ""},
	{"link that nothing catches", "start and A Away:throw+link=x; and B Away", []Fact{Always("A B Away")}, "is an end"},
	{"process that begins with a link", "Here:catch+link=x A", []Fact{Chain("Here A")}, ""},
	{"link from another diagram", "start A C end; Here:catch+link=x B C", []Fact{Exclusive("A B"), Chain("Here B C"), Always("C")}, "one of the starts"},
	{"link to another diagram and back", "start A throw+link=x; catch+link=y B end", []Fact{Exclusive("A B")}, "one of the starts"},
	{"inclusive join behind a link", "start and A or C end; and B throw+link=x; catch+link=x or", []Fact{Chain("B C"), Once("C")}, ""},
	{"terminate end", "start and A Stop:end+terminate; and B C end", []Fact{Always("A Stop"), Optional("B C"), NoSequence("A Stop B C")}, ""},
	{"terminate end clears a stuck token", "start and1 A end1+terminate; and1 xor B and2 end2; xor C end3; and1 and2", []Fact{Optional("B C")}, ""},
	{"terminate end of the whole process", "start and S{T{xor Stop:end+all; xor end1}} A end2; and B end3",
		[]Fact{Exclusive("Stop A"), Optional("B")}, ""},

	{"two paths into one end", "start and A Done:end; and B Done", []Fact{Always("A B"), Concurrent("A B"), Sequence("A Done B Done")}, ""},
	{"two paths into one end of a subprocess", "start S+loop{and A Done:end; and B Done} C end", []Fact{Always("C"), Chain("A C"), Chain("B C"), Chain("Done C")}, ""},
	{"reminder into the same end", "start A Done:end; ask@A+timer+quiet B Done", []Fact{Optional("B"), Sequence("A Done B Done")}, ""},
	{"reminder along the same flow into an end", "start A xor C Done:end; ask@A+timer+quiet B xor", []Fact{Sequence("A B C C Done Done")}, "at most once"},
	{"reminder in a loop", "start xor1 A xor2 end1; xor2 C xor1; Late@A+timer+quiet B end2",
		[]Fact{Sequence("A Late B C A Late B"), NoSequence("A Late B Late B")}, "at most once"},
	{"reminder in a loop in a subprocess", "start S{start1 xor1 A xor2 end1; xor2 xor1; Late@A+cycle+quiet B end2} C end",
		[]Fact{Chain("B C"), Sequence("S A Late B Late B C"), NoSequence("S A Late Late B B C")}, "one after the other"},
	{"reminder without a flow", "start A end; Late@A+cycle+quiet", []Fact{Sequence("A Late Late")}, ""},
	{"reminder that forks", "start A end; Late@A+signal+quiet and B end; and C end", []Fact{Sequence("A Late B C Late C B")}, ""},
	{"reminder on a subprocess that has ended", "start S{and A X:end; and B Y:end} end; Late@S+timer+quiet end2",
		[]Fact{Sequence("S A X B Late Y"), NoSequence("S A X B Y Late")}, ""},
	{"escalation in a loop", "start S{xor1 A throw+escalation xor2 end1; xor2 xor1; start1 xor1} end; up@S+escalation+quiet B end2",
		[]Fact{Sequence("S A B A B"), Sequence("S A A A B B B"), Always("B")}, "thrown again waits"},
	{"escalations wait for their handler, and the throws go on", "start S{throw1+escalation A throw2+escalation B throw3+escalation} C end1; up@S+escalation+quiet D E end2",
		[]Fact{Sequence("S A B C D E D E D E"), NoSequence("S A B C D D E E D E")}, "one after the other"},
	{"the same with an event subprocess", "start throw1+escalation A throw2+escalation B end1; h+handler{Up:start+escalation+quiet C end2}",
		[]Fact{Sequence("A B Up C Up C"), Sequence("Up C A Up C B"), NoSequence("Up C Up A C B")}, "one after the other"},
	{"escalation from a call beside a drawn one", "start S{Pay:call throw+escalation A} B end1; up@S+escalation+quiet C end2",
		[]Fact{Sequence("S Pay A B C C"), Sequence("S Pay A B C")}, ""},
	{"signals hold up no thrower", "start S{throw1+signal A throw2+signal} B end1; up@S+signal+quiet C end2",
		[]Fact{Sequence("S A B C"), Sequence("S A C B C"), Concurrent("B C")}, "one after the other"},

	{"interrupting boundary event", "start A B end1; Late@A+timer C end2", []Fact{Always("A"), Exclusive("B C"), Chain("A Late C")}, ""},
	{"non-interrupting boundary event", "start A B end1; Ask@A+message+quiet C end2",
		[]Fact{Always("B"), Optional("Ask"), Concurrent("B C"), Chain("A Ask"), Sequence("A Ask B C"), NoSequence("A B Ask C"), Sequence("A Ask C Ask C B")}, "one after the other"},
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
	{"error without a code passes a catcher with one", "start S{A xor Bad:end+error; xor end1} end2; x@S+error=a B end3; y@S+error C end4",
		[]Fact{Exclusive("Bad B"), Inseparable("Bad C")}, "is not drawn"},
	{"a code fits better than none", "start S{xor Bad:end+error=a; xor Worse:end+error=b; xor end1} end2; y@S+error C end4; x@S+error=a B end3",
		[]Fact{Inseparable("Bad B"), Inseparable("Worse C")}, ""},
	{"an inner scope comes before a better fit", "start S{T{xor Bad:end+error=a; xor end1} Wait:call; y@T+error C} end2; x@S+error=a B end3",
		[]Fact{Inseparable("Bad C")}, ""},
	{"several errors on one catcher", "start S{xor A end1+error=a; xor B end2+error=b; xor C} end3; x@S+error=a+error=b D end4",
		[]Fact{Chain("A D"), Chain("B D"), Exclusive("C D")}, ""},
	{"error that is not drawn", "start A B Done:end; h+handler{start1+error C end1}",
		[]Fact{Always("A"), Sequence("A C"), Sequence("A B C"), Exclusive("Done C")}, "is not drawn"},
	{"error that is not drawn comes from no event", "start S{Wait:catch A Then:catch} end1; x@S+error B end2",
		[]Fact{Always("A"), Exclusive("Then B")}, ""},
	{"error from a call beside a drawn one", "start S{xor end1+error=a; xor A Pay:call B C} end2; x@S+error=a D end3",
		[]Fact{Sequence("S A Pay D"), Exclusive("B D")}, ""},
	{"inner catcher shadows an outer one", "start S{A B end1; in@B+error=a C end2} end3; out@S+error=a D end4",
		[]Fact{Sequence("S A D"), NoSequence("S A B D"), Sequence("S A B C D")}, ""},
	{"escalation that is not drawn", "start S{Wait:catch A} end1; up@S+escalation+quiet B end2", []Fact{Chain("A B"), Optional("B"), Once("B")}, ""},
	{"error on a task", "start A B end1; failed@A+error C end2", []Fact{Exclusive("B C"), Chain("A C")}, ""},
	{"escalation", "start S{A throw+escalation B} C end1; up@S+escalation+quiet D end2", []Fact{Always("C D"), Chain("A D"), Concurrent("B D")}, ""},
	{"cancelled transaction", "start S:transaction{xor A end1+cancel; xor end2} B end3; off@S+cancel C end4", []Fact{Exclusive("A B"), Chain("A C")}, ""},
	{"interrupting event subprocess", "start A B Done:end; h+handler{Abort:start+message C end1}",
		[]Fact{Exclusive("Done C"), Chain("A Abort C"), Once("C")}, ""},
	{"non-interrupting event subprocess", "start S{Go:start A end1; h+handler{Ask:start+message+quiet B end2}} C end3",
		[]Fact{Always("A"), Optional("B"), Concurrent("A B"), Chain("Go B C"), Sequence("S Go Ask B Ask B A C")}, "one after the other"},
	{"event subprocess without content", "start A Done:end; H+handler{}",
		[]Fact{Always("A Done"), Optional("H"), Once("H"), Concurrent("A H"), NoSequence("A Done H")}, "taken not to interrupt"},
	{"the same in a subprocess", "start S{start1 A; H+handler{}} B end", []Fact{Always("A B"), Optional("H"), Chain("S H B")}, ""},
	{"event subprocess after the end", "start A Done:end; H+handler{Late:start+timer+quiet B end1}",
		[]Fact{Sequence("A H Late Done B"), NoSequence("A Done H Late B"), NoSequence("A H Done Late B"), Concurrent("Late Done")}, "at most once"},
	{"event subprocess between two ends", "start and X:end; and Y:end; h+handler{Late:start+timer+quiet end}",
		[]Fact{Sequence("X Late Y"), NoSequence("X Y Late"), Concurrent("X Y Late")}, ""},
	{"event subprocesses do not keep each other open", "start Done:end; h1+handler{X:start+timer+quiet A}; h2+handler{Y:start+timer+quiet B}",
		[]Fact{Sequence("X Y Done A B"), NoSequence("X Done Y A B")}, ""},
	{"event subprocess keeps its subprocess running", "start S{start1 Done:end; h+handler{X:start+timer+quiet A}} end; Late@S+timer+quiet end2",
		[]Fact{Sequence("S X Done Late A"), NoSequence("S Done Late")}, ""},
	{"boundary event on an event subprocess", "start A end; h+handler{start1+error B end1}; b@h+error C end2",
		[]Fact{Chain("A B C"), Once("B"), Optional("C")}, ""},
	{"error event subprocess", "start S{xor A end1+error; xor end2; h+handler{start1+error B end3}} C end4", []Fact{Always("C"), Chain("A B C")}, ""},

	{"loop", "start A+loop B end", []Fact{Always("A"), Repeats("A"), Chain("A B")}, "any number of times"},
	{"loop that tests first", "start A+while B end", []Fact{Optional("A"), Repeats("A"), Sequence("B")}, ""},
	{"looping subprocess", "start S+loop{A; B} C end", []Fact{Sequence("S A B S B A C"), NoSequence("S A S B A B C")}, ""},
	{"sequential instances", "start A+sequential end", []Fact{Always("A"), Repeats("A")}, "any number of times"},
	{"skip expression", "start A+.skipExpression=small B end", []Fact{Optional("A"), Always("B")}, "skip expression"},
	{"start quantity", "start and A C+.startQuantity=2 end; and B C", []Fact{Once("C"), Chain("A C"), Chain("B C")}, ""},
	{"start quantity from one node", "start and C+.startQuantity=2 end; and C", []Fact{Once("C")}, ""},
	{"completion quantity", "start A+.completionQuantity=3 B C+.startQuantity=3 end", []Fact{Sequence("A B B B C"), Once("C")}, ""},
	{"quantities that cannot be met", "start A+.startQuantity=2+.completionQuantity=2 B end", []Fact{Once("A B")}, "quantities are ignored"},

	{"ad-hoc subprocess", "start S:adhoc{A; B} C end",
		[]Fact{Sequence("S C"), Sequence("S B A A B C"), Concurrent("A B"), Chain("A C"), Repeats("A")}, "in any order"},
	{"ad-hoc subprocess with a flow", "start S:adhoc{A B; C} end",
		[]Fact{Sequence("S A"), Sequence("S A A C B B"), NoSequence("S B"), NoSequence("S B A")}, ""},
	{"sequential ad-hoc subprocess", "start S:adhoc+.ordering=Sequential{T{A B}; C} end", []Fact{Sequence("S C T A B C"), NoSequence("S T A C B")}, ""},
	{"interrupted ad-hoc subprocess", "start S:adhoc{A; B} end1; late@S+timer C end2", []Fact{Chain("A C"), Sequence("S B A C")}, ""},

	{"compensation", "start A xor1 B xor2 Undo:throw+compensate C end; xor1 xor2; a@A+compensate ~UA+undo; b@B+compensate ~UB+undo",
		[]Fact{Always("UA"), Inseparable("B UB"), Chain("A Undo UA C"), Chain("B UB C"), Concurrent("UA UB")}, "side by side"},
	{"compensation of one activity", "start A B throw+compensate=B xor end; xor end2+compensate; a@A+compensate ~UA+undo; b@B+compensate ~UB+undo",
		[]Fact{Always("UB"), Once("UB"), Optional("UA"), Chain("UB UA")}, ""},
	{"compensation spares an interrupted task", "start A end1+compensate; Late@A+timer end2+compensate; a@A+compensate ~UA+undo",
		[]Fact{Exclusive("Late UA")}, ""},
	{"compensation reaches into a subprocess", "start S{A; a@A+compensate ~U+undo{X; Y}} throw+compensate B end", []Fact{Chain("A U X B"), Always("Y")}, ""},
	{"compensation reaches into an interrupted subprocess", "start S{A B; a@A+compensate ~U+undo} end1; Late@S+timer end2+compensate",
		[]Fact{Sequence("S Late"), Sequence("S A Late U"), NoSequence("S A Late")}, ""},
	{"compensation by an event subprocess", "start S{A; a@A+compensate ~UA+undo; h+handler{start1+compensate B throw1+compensate C}} end+compensate",
		[]Fact{Always("UA"), Chain("A B UA C")}, ""},
	{"compensation after an error", "start A B end; a@A+compensate ~UA+undo; h+handler{Failed:start+error end1+compensate}",
		[]Fact{Sequence("A Failed"), Sequence("A B Failed UA"), NoSequence("A B Failed")}, ""},
	{"cancellation compensates", "start S:transaction{A xor end1+cancel; xor end2; a@A+compensate ~UA+undo} end3; Off@S+cancel end4",
		[]Fact{Inseparable("UA Off"), Chain("A UA Off")}, ""},
	{"compensation spares what completes after it", "start and1 A and2 end; and1 Undo:throw+compensate B and2; a@A+compensate ~U+undo",
		[]Fact{Sequence("A Undo U B"), Sequence("Undo A B"), NoSequence("Undo A U B")}, ""},
	{"the first of two compensations runs the handler", "start A and X:throw+compensate B end1; and Y:throw+compensate C end2; a@A+compensate ~U+undo",
		[]Fact{Once("U"), Sequence("A X Y C U B"), NoSequence("A X Y B U C")}, ""},
	{"a new round does not hide what was to be compensated",
		"start and S+loop{A; a@A+compensate ~U+undo} end1; and Undo:end+compensate", []Fact{Sequence("S A Undo S A U"), NoSequence("S A Undo S A")}, ""},
	{"compensation that does not wait", "start A Undo:throw+nowait B end; a@A+compensate ~U+undo",
		[]Fact{Always("U"), Chain("A Undo U"), Concurrent("U B"), Sequence("A Undo B U")}, "does not wait"},
	{"a subprocess waits for such a compensation", "start S{A throw+nowait B; a@A+compensate ~U+undo} C end", []Fact{Concurrent("U B"), Chain("U C")}, ""},
	{"an inclusive join does not", "start A or1 ?throw+nowait or2 C end; or1 ?B or2; a@A+compensate ~U+undo", []Fact{Concurrent("U C"), Sequence("A C U")}, ""},
	{"such a compensation spares what follows it", "start xor1 Undo:throw+nowait A xor2 end; xor2 xor1; a@A+compensate ~U+undo",
		[]Fact{Sequence("Undo A Undo A U"), NoSequence("Undo A U")}, "thrown again only"},
	{"such a compensation in an ad-hoc subprocess", "start S:adhoc{A throw+nowait B; a@A+compensate ~U+undo} C end", []Fact{Sequence("S A B U C"), Chain("U C")}, ""},
	{"compensation without a handler", "start A Undo:throw+compensate end", []Fact{Chain("A Undo")}, "does nothing"},
}

func TestConstructs(t *testing.T) {
	for _, c := range constructs {
		t.Run(c.name, func(t *testing.T) { ReadOne(t, read, BPMN(c.model)).AssertSound(t, c.note, c.facts...) })
	}
}

func TestNotesAreGivenOnlyWhereTheyApply(t *testing.T) {
	const handler = "; h+handler{start1+escalation+quiet B}"
	for _, c := range []struct {
		model, note string
		want        bool
	}{
		{"start xor1 A xor2 end; xor2 xor1; late@A+timer+quiet B", "one after the other", true},
		{"start xor1 C xor2 A end; xor2 xor1; late@A+timer+quiet B", "one after the other", false},
		{"start throw1+escalation A throw2+escalation end" + handler, "thrown again", false},
		{"start xor1 A xor2 throw+escalation end; xor2 xor1" + handler, "thrown again", false},
		{"start S+loop{throw+escalation} end" + handler, "thrown again", true},
		{"start S:adhoc{A throw+escalation} end" + handler, "thrown again", true},
		{"start A end; late@A+cycle+quiet throw+escalation" + handler, "thrown again", true},
		{"start A end; late@A+timer+quiet throw+escalation" + handler, "thrown again", false},
		{"start S+loop{throw+escalation" + handler + "} end", "thrown again", false},
		{"start A throw+nowait end; a@A+compensate ~U+undo", "thrown again", false},
		{"start A throw+nowait end; a@A+compensate ~U+undo", "quantities", false},
		{"start A end+compensate; a@A+compensate ~U+undo", "as soon as it has started", false},
		{"start and A end1; and end2+compensate; a@A+compensate ~U+undo", "as soon as it has started", true},
		{"start S{A; a@A+compensate ~U+undo} end1; late@S+timer end2+compensate", "as soon as it has started", true},
	} {
		if m := ReadOne(t, read, BPMN(c.model)); m.Noted(c.note) != c.want {
			t.Errorf("%s: the notes are %q; want %q among them: %t", c.model, m.Notes, c.note, c.want)
		}
	}
}

func TestDefects(t *testing.T) {
	for _, c := range []struct{ name, model, names string }{
		{"choice into a parallel join", "start xor A Join:and end; xor B Join", "Join"},
		{"dead task in a handler that runs", "start A end+compensate; a@A+compensate ~U+undo{start1 B; Lost B}", "Lost"},
		{"dead task beside a handler that does not", "start A end; Lost B end; a@A+compensate B", "Lost"},
		{"instance that deadlocks", "start S+parallel=2{xor A Join:and; xor B Join} end", "Join"},
		{"catcher that an inner one shadows", "start S{A; in@A+error end1} end2; Outer@S+error=a end3", `"Outer" is shadowed by boundary event in,`},
		{"the same for a drawn throw", "start S{start1 end1+error=a; H+handler{start2+error=a}} end2; Outer@S+error=a end3", `shadowed by subprocess "H"`},
		{"shadowed start beside another", "start A end; in@A+error end2; h+handler{Outer:start+error; start2+timer}", `"Outer" is shadowed`},
		{"catcher without any thrower", "start S{Wait:catch} end1; Outer@S+error end2", "dangling"},
		{"loop without a way out", "start xor end; xor A B A", "A"},
		{"loop that forks", "start xor1 A xor2 end1; xor2 and xor1; and B end2", "unbounded"},
		{"task that nothing leads to", "start A end; Lost end", "Lost"},
		{"boundary event on nothing", "start A end; Lost@missing+timer A", "Lost"},
		{"link that nothing throws in a subprocess", "start S{start1 A; Lost:catch+link=x A} end", "Lost"},
		{"link out of a subprocess", "start S{throw+link=x} end; Lost:catch+link=x A", "Lost"},
		{"deadlock in a subprocess", "start S{xor A Join:and; xor B Join} end", "Join"},
		{"inclusive split into a parallel join", "start or ?A Join:and end; or ?B Join", "Join"},
	} {
		t.Run(c.name, func(t *testing.T) {
			analysis := ReadOne(t, read, BPMN(c.model)).Check(t, 2000)
			if analysis.Verdict != nets.Unsound || !strings.Contains(analysis.Reason, c.names) {
				t.Errorf("got %v: %s; want unsound, naming %q", analysis.Verdict, analysis.Reason, c.names)
			}
		})
	}
}

func TestMissingJoinIsUnsoundAndItsRunsCount(t *testing.T) {
	for name, model := range map[string]string{
		"before an end event":       "start and A C Done:end; and B C",
		"before an implicit end":    "start and A Done; and B Done",
		"in a subprocess":           "start S{and A C Done:end; and B C} end",
		"beside a reminder":         "start and A C Done:end; and B C; ask@A+timer+quiet C",
		"beside a terminate end":    "start and A C Done:end; and B C; and end+terminate",
		"in a loop":                 "start xor1 A xor2 end; xor2 xor1; A Done:end",
		"in a loop in a subprocess": "start S{start1 xor1 A xor2 end1; xor2 xor1; A Done:end} end",
		"by a completion quantity":  "start A+.completionQuantity=2 Done:end",
	} {
		t.Run(name, func(t *testing.T) {
			m := ReadOne(t, read, BPMN(model))
			o := m.Check(t, 2000)
			if o.Defect != nets.LeftOver || !strings.Contains(o.Reason, "2 tokens at") || o.Relations == nil || !o.Listed {
				t.Fatalf("got %v: %s (can be queried: %t)", o.Verdict, o.Reason, o.Relations != nil)
			}
			Assert(t, m.Net, o.Relations, Twice("Done"))
		})
	}
}

// Inhibitors, resets and OR-joins weaken the reduction of the state space.
func TestSequentialSubprocessesArePlainNets(t *testing.T) {
	m := ReadOne(t, read, BPMN("start and S+loop{xor A end1+terminate; xor T{B} end2+error} end3; and C end4; x@S+error end5; y@S+timer end6"))
	for _, transition := range m.Net.Transitions {
		if len(transition.Inhibitors)+len(transition.Resets)+len(transition.Upstream) > 0 {
			t.Errorf("%s is not a plain transition", transition.Name)
		}
	}
}

func TestManyRemindersThatComeOnce(t *testing.T) {
	for name, reminder := range map[string]string{
		"boundary events":    "; b%d@A+timer+quiet R%[1]d",
		"event subprocesses": "; h%d+handler{start%[1]d+timer+quiet R%[1]d}",
	} {
		text := "start A Done:end"
		for i := range 20 {
			text += fmt.Sprintf(reminder, i)
			if i == 4 && !ReadOne(t, read, BPMN(text)).Check(t, 20000).Listed {
				t.Errorf("%s: the token game did not bear out the verdict on five", name)
			}
		}
		net := ReadOne(t, read, BPMN(text)).Net
		if a := nets.Analyze(t.Context(), net, nets.Budget{Memory: 8 << 20}); a.Verdict != nets.Sound {
			t.Errorf("%s: %v: %s", name, a.Verdict, a.Reason)
		}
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
			net := ReadOne(b, read, BPMN(fmt.Sprintf(shape.around, text))).Net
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
