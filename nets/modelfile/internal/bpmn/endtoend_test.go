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
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

var endToEnd = reading.Options{EndToEnd: true}

// In each file, the first model is sound end to end.
var joinedConstructs = []construct{
	{"request and reply", "p:process{start1 Ask >Hear Wait Use end1}; q:process{Hear:start Work Tell >Wait end2}",
		[]Fact{Always("Work Use"), Chain("Ask Hear Work Tell Wait Use")}, "begins an instance"},
	{"messages are asynchronous", "p:process{start1 Send >Get A end1}; q:process{start2 B Get end2}",
		[]Fact{Concurrent("Send B"), Concurrent("A Get"), Chain("Send Get")}, ""},
	{"messages are unordered", "p:process{start1 A >X B >Y end1}; q:process{start2 Y X end2}", []Fact{Chain("A B Y X")}, ""},
	{"one message from any flow", "p:process{start1 xor A >Get end1; xor B >Get end1}; q:process{start2 Get end2}",
		[]Fact{Always("Get"), Chain("A Get"), Chain("B Get")}, ""},
	{"tasks that both send and receive", "p:process{start1 A >B C end1}; q:process{start2 B >A D end2}",
		[]Fact{Concurrent("A B"), Chain("A D"), Chain("B C")}, ""},
	{"subprocess that asks for what it awaits", "p:process{start1 S{Wait} >Hear end1}; q:process{Hear:start >Wait end2}", []Fact{Chain("S Hear Wait")}, ""},
	{"subprocess that only receives", "p:process{start1 A >S end1}; q:process{start2 S{B} end2}", []Fact{Chain("A S B")}, ""},
	{"subprocess that only sends", "p:process{start1 S{A} >B end1}; q:process{start2 B end2}", []Fact{Chain("A B")}, ""},
	{"event-based gateway follows the message",
		"p:process{start1 xor A >Yes end1; xor B >No end1}; q:process{start2 race Yes:catch end2; race No:catch end2}",
		[]Fact{Inseparable("A Yes"), Inseparable("B No")}, ""},
	{"message that comes too late", "p:process{start1 A >Yes end1}; q:process{start2 race Yes:catch end2; race Late:catch+timer end2}",
		[]Fact{Always("A"), Exclusive("Yes Late")}, ""},
	{"wait with a deadline", "p:process{start1 xor A >Wait end1; xor end1}; q:process{start2 Wait B end2; Late@Wait+timer end2}",
		[]Fact{Always("Wait"), Chain("A B"), NoSequence("Wait B")}, ""},
	{"pool that need not start", "p:process{start1 xor A >Hear end1; xor end1}; q:process{Hear:start B end2}", []Fact{Optional("B"), Inseparable("A B")}, ""},
	{"pool that begins with a wait", "p:process{start1 xor A >Hear end1; xor end1}; q:process{Hear B}", []Fact{Inseparable("A B")}, ""},
	{"pool that starts twice", "p:process{start1 xor1 A >Hear Wait xor2 end1; xor2 xor1}; q:process{Hear:start C >Wait end2}",
		[]Fact{Sequence("A Hear C Wait A Hear C Wait")}, ""},
	{"pool without content", "p:process{start1 A >bank Paid >B end1}; q:process{start2 B end2}; bank:process >Paid", []Fact{Chain("A Paid B")}, "always sends"},
	{"message that interrupts", "p:process{start1 xor A >Off end1; xor end1}; q:process{start2 S{B; C} D end2; Off@S+message E end3}",
		[]Fact{Chain("A Off E"), Exclusive("D E"), NoSequence("S Off E")}, ""},
	{"message to an event subprocess", "p:process{start1 A >Ask B >Ask end1}; q:process{start2 C end2; h+handler{Ask:start+message+quiet D}}",
		[]Fact{Sequence("A B Ask D Ask D C"), NoSequence("A Ask D Ask D B C")}, ""},
	{"reminder to a pool that receives it in a loop",
		"p:process{start1 Wait end1; late@Wait+cycle+quiet Remind >Read end2}; q:process{start2 race Read:catch race; race catch+timer Pay >Wait end3}",
		[]Fact{Sequence("Wait Remind Read Remind Read Pay"), Sequence("Wait Remind Remind Remind Pay"), NoSequence("Wait Remind Read Read Pay")}, "count as one"},
	{"reminder in a loop, to a pool that receives one",
		"p:process{start1 xor1 A xor2 end1; xor2 xor1; late@A+timer+quiet Remind:end >Read}; q:process{start2 race Read:catch; race catch+timer}",
		[]Fact{Sequence("A Remind A Remind A Remind Read")}, "count as one"},
	{"reminder beside another message to the same node",
		"p:process{start1 Bill >Read A end1; h+handler{start3+cycle+quiet Remind >Read}}; q:process{start2 Read race Read; race catch+timer}",
		[]Fact{Sequence("Bill Remind A Read Read"), NoSequence("Bill A Read Read")}, "count as one"},
	{"reminder that starts a pool", "p:process{start A end1; late@A+cycle+quiet Remind >Hear end2}; q:process{Hear:start B end3}",
		[]Fact{Sequence("A Remind Hear Remind B Hear B"), NoSequence("A Remind Remind Hear B")}, "have been received"},
	{"reminder of two messages",
		"p:process{start1 A end1; late@A+cycle+quiet Remind >X Charge >Y end2}; q:process{start2 race X:catch Y race; race catch+timer}",
		[]Fact{Sequence("A Remind Charge X Y Remind X Charge Y")}, "have been received"},
	{"answers to messages are all kept",
		"p:process{start1 A >Ask B >Ask Get race catch+timer C >Wait end1; race Get}; q:process{start2 Wait; h+handler{Ask:start+message+quiet Tell >Get}}",
		[]Fact{Sequence("A B Ask Tell Ask Tell Get Get C Wait")}, ""},
	{"terminate end stops only its pool", "p:process{start1 and A end1+terminate >B; and C end2}; q:process{start2 B end3}", []Fact{Always("B"), Optional("C")}, ""},

	{"call", "p:process{start A Bill:call+.calledElement=q D end}; q:process{start1 B C end1}", []Fact{Chain("A Bill B C D"), Always("C")}, ""},
	{"two calls of one process", "p:process{and call1+.calledElement=q A; and call2+.calledElement=q C}; q:process{B}",
		[]Fact{Sequence("B A B C"), NoSequence("B A C B")}, ""},
	{"calls within calls", "p:process{call1+.calledElement=q C}; q:process{call2+.calledElement=r B}; r:process{A}", []Fact{Chain("A B C")}, ""},
	{"recursive call", "p:process{A call1+.calledElement=q}; q:process{B Again:call+.calledElement=p}", []Fact{Chain("A B Again"), Once("A")}, "recursive"},
	{"call of nothing", "p:process{A B:call+.calledElement=gone}", []Fact{Chain("A B")}, "does not name exactly one"},
	{"error out of a call", "p:process{start Pay:call+.calledElement=q A end1; x@Pay+error=a B end2}; q:process{C xor No:end+error=a; xor end3}",
		[]Fact{Inseparable("No B"), Exclusive("No A"), Always("C")}, ""},
	{"terminate end in a call", "p:process{call+.calledElement=q A}; q:process{xor Stop:end+terminate; xor Quit:end+all}",
		[]Fact{Inseparable("Stop A"), Exclusive("Quit A")}, ""},
}

func TestEndToEnd(t *testing.T) {
	for _, c := range joinedConstructs {
		t.Run(c.name, func(t *testing.T) {
			ReadWith(t, bpmn.Read, BPMN(c.model), endToEnd)[0].AssertSound(t, c.note, c.facts...)
		})
	}
}

func TestDefectsBetweenPools(t *testing.T) {
	for model, want := range map[string]nets.Defect{
		"p:process{start1 Get Pay >Paid end1}; q:process{start2 Paid Ship >Get end2}":          nets.Deadlock,
		"p:process{start1 xor1 A >X; xor1 B >Y}; q:process{start2 xor2 X:catch; xor2 Y:catch}": nets.Deadlock,
		"p:process{start1 xor1 A >Get xor2 end1; xor2 xor1}; q:process{start2 Get end2}":       nets.Unbounded,
		"p:process{start1 Wait A >X}; q:process{start2 race X:catch; race Late:catch B >Wait}": nets.DeadTask,
	} {
		models := ReadWith(t, bpmn.Read, BPMN(model), endToEnd)
		if len(models) != 1 || len(models[0].Apart) != 2 {
			t.Fatalf("%s: got %d models", model, len(models))
		}
		if o := models[0].Check(t, 500); o.Defect != want {
			t.Errorf("%s: got %v: %s; want %v", model, o.Verdict, o.Reason, want)
		}
		for _, pool := range models[0].Apart {
			if a := nets.Analyze(t.Context(), pool.Net, nets.Budget{}); a.Verdict != nets.Sound {
				t.Errorf("%s: alone, %s has %s", model, pool.ID, a.Reason)
			}
		}
	}
}

func TestOnlyUndrawnPoolsAreSaidToBe(t *testing.T) {
	joined := ReadWith(t, bpmn.Read, BPMN("p:process{A >B}; q:process{B >bank}; bank:process"), endToEnd)[0]
	const undrawn = "a pool whose content is not drawn, or not named by the message flow, always sends and always listens: "
	const leftOut = "message flows are left out, so an awaited message always comes: "
	for _, c := range []struct {
		model reading.Model
		want  []string
	}{
		{joined.Model, []string{undrawn + `task "B"`}},
		{joined.Apart[0], []string{leftOut + `task "A"`}},
		{joined.Apart[1], []string{leftOut + `task "B"`, undrawn + `task "B"`}},
	} {
		got := slices.DeleteFunc(c.model.Notes, func(note string) bool { return !strings.Contains(note, "message flow") })
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got the notes %q, want %q", c.model.ID, got, c.want)
		}
	}
}

func TestOnlyConnectedPoolsAreJoined(t *testing.T) {
	data := BPMN("p:process{A >C >bank}; q:process{B}; r:process{C >D}; s:process{D}; t:process{call+.calledElement=q}; bank:process >B")
	describe := func(options reading.Options) (ids, joinable []string) {
		for _, m := range ReadWith(t, bpmn.Read, data, options) {
			ids = append(ids, m.ID)
			if m.Joinable {
				joinable = append(joinable, m.ID)
			}
		}
		return ids, joinable
	}
	if ids, joinable := describe(endToEnd); !slices.Equal(ids, []string{"p+r+s", "q", "t"}) || joinable != nil {
		t.Errorf("end to end, the models are %q, and %q would be joined", ids, joinable)
	}
	if ids, joinable := describe(reading.Options{}); len(ids) != 5 || !slices.Equal(joinable, []string{"p", "r", "s", "t"}) {
		t.Errorf("the models are %q, and %q would be joined", ids, joinable)
	}
}

func TestRefusedCalleeIsNamed(t *testing.T) {
	m := ReadWith(t, bpmn.Read, BPMN("p:process{A Vote:call+.calledElement=q}; q:process{B g:choreographyTask}"), endToEnd)[0]
	if m.Verdict != nets.Unsupported || !strings.Contains(m.Reason, `choreographyTask g in the sequence flow, in what call activity "Vote" calls`) {
		t.Errorf("got %v: %s", m.Verdict, m.Reason)
	}
	if !slices.Equal(m.Labels, []string{"A", "Vote"}) {
		t.Errorf("the labels are %q", m.Labels)
	}
}

func TestCallsThatDoubleAtEachLevelAreBounded(t *testing.T) {
	var text strings.Builder
	for i := range 12 {
		fmt.Fprintf(&text, "p%d:process{a%[1]d:call+.calledElement=p%d b%[1]d:call+.calledElement=p%[2]d}\n", i, i+1)
	}
	doc, err := xmltree.Parse(BPMN(text.String()))
	if err != nil {
		t.Fatal(err)
	}
	models, _ := bpmn.Read(doc, endToEnd)
	if m := models[0]; m.Verdict != nets.Undecided || !strings.Contains(m.Reason, "limit") {
		t.Errorf("got %v: %s", m.Verdict, m.Reason)
	}
}

func TestCompleted(t *testing.T) {
	for _, c := range []construct{
		{"interrupted task", "start A B end; Late@A+timer C end", []Fact{Exclusive("A Late"), Inseparable("A B")}, ""},
		{"reminder", "start A end; Late@A+timer+quiet end", []Fact{Sequence("Late A"), NoSequence("A Late")}, ""},
		{"subprocess", "start S{A; B} C end", []Fact{Chain("A S C"), Chain("B S")}, ""},
		{"loop", "start S+loop{A} B end; Late@S+timer end", []Fact{Sequence("A S A S B"), Sequence("A S A Late"), NoSequence("A B")}, ""},
		{"task that fails", "start A B end; h+handler{Failed:start+error}", []Fact{Sequence("Failed"), Sequence("A Failed"), Exclusive("B Failed")}, ""},
		{"subprocess that never completes", "start S{A end1+error}; x@S+error B end2", []Fact{Sequence("A B")}, ""},
		{"wait for a message", "p:process{start1 A >Wait}; q:process{start2 Wait; Late@Wait+timer}", []Fact{Chain("A Wait"), Exclusive("Wait Late")}, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := ReadWith(t, bpmn.Read, BPMN(c.model), reading.Options{EndToEnd: true, Completed: true})[0]
			m.AssertSound(t, c.note, c.facts...)
			if slices.ContainsFunc(m.Net.Diagram.Nodes, func(n nets.Node) bool { return n.Interruptible }) {
				t.Error("a label that marks a completion is said to be interruptible")
			}
		})
	}
}

func TestInterruptible(t *testing.T) {
	for model, want := range map[string]string{
		"start A B end; late@A+timer end; ask@B+timer+quiet end":                                "A",
		"start A S{B T{C}} D end; late@S+timer end":                                             "S B T C",
		"start S{A T{B xor end1+error; xor end2} C} end; x@S+error D end":                       "S T",
		"start A Wait:catch B end; H+handler{start1+error C}":                                   "A B",
		"start and S{A} end1; and B end2+terminate":                                             "S",
		"start S{A} B end+terminate; a@B+compensate ~U+undo; H+handler{go:start+timer+quiet C}": "",
	} {
		var got []string
		for _, n := range ReadOne(t, read, BPMN(model)).Net.Diagram.Nodes {
			if n.Interruptible {
				got = append(got, n.Name)
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, want %q", model, got, want)
		}
	}
}
