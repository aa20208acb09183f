package audit

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
)

// doubtOf returns the outcome of a requirement in the one model of a process, followed by its doubts of the kind simplified.
func doubtOf(t *testing.T, process string, reading index.Reading, requirement string) (outcome Outcome, doubts string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "m.bpmn")
	if err := os.WriteFile(path, []byte("<definitions>"+process+"</definitions>"), 0o600); err != nil {
		t.Fatal(err)
	}
	ix, _, err := index.Load(t.Context(), []string{path}, index.Options{With: reading})
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()
	model, _ := ix.Model("/m.bpmn")
	finding := run(t, ix, `RULE "r" FROM * REQUIRE `+requirement, Options{}).Results[0].Finding(model)
	for _, doubt := range finding.Doubts {
		if doubt.Kind == SimplifiedDoubt {
			doubts += doubt.Message
		}
	}
	return finding.Outcome, doubts
}

func TestDoubtsOfStuckRunsAndRoles(t *testing.T) {
	const (
		payAgain = `<task id="Pay2" name="Pay"/>`
		lane     = `<laneSet><lane id="l" name="Clerk"><flowNodeRef>Approve</flowNodeRef></lane><lane id="k" name="Cashier"><flowNodeRef>Pay</flowNodeRef></lane></laneSet>`
	)
	deadlock := process("m", "Start x1 Approve Pay Close; x1 Pay2 x2 U p Stop; x2 V p", payAgain)
	endless := process("m", "Start x1 Approve Pay Close; x1 x2 Pay2 Wait x2", payAgain)
	closesForEver := process("m", "Start x1 Pay Close; x1 Pay2 x2 Close2 x2", payAgain, `<task id="Close2" name="Close"/>`)
	wide := "Start x1 Approve Pay; x1 p1; p2 Stop; x1 p2"
	for _, letter := range "BCDEFGHIJKLMNO" {
		wide += "; p1 " + string(letter) + " p2"
	}
	for _, c := range []struct{ process, requirement, want string }{
		{deadlock, `Precedence("Approve", "Pay")`, `never completes breaks the rule: "Start" → "Pay". To`},
		{deadlock, `Response("Pay", "Close")`, "never completes breaks"},
		{deadlock, `NOT CanOccur("U")`, "never completes breaks"},
		{deadlock, `Precedence("Pay", "U")`, `"U" occurs in none of them`},
		{deadlock, `Precedence("U", "Other")`, ""},
		{deadlock, `Precedence("Start", "Pay")`, ""},
		{deadlock, `Response("Approve", "Pay")`, ""},
		{deadlock, `AtMost("Pay", 1)`, ""},
		{deadlock, `AlwaysOccurs("Close")`, ""},
		{deadlock, `Precedence("Other", "Another")`, ""},
		{endless, `Precedence("Approve", "Pay")`, "never completes breaks"},
		{endless, `Response("Pay", "Close")`, "never completes breaks"},
		{endless, `AtMost("Pay", 2)`, `"Pay" → "Wait" → "Pay" → "Wait" → "Pay". To`},
		{closesForEver, `Response("Pay", "Close")`, ""},
		{process("m", wide), `Precedence("Approve", "Pay")`, "too many to search"},
		{process("m", "Approve Pay"), `NOT SameRole("Approve", "Pay")`, `no role to "Approve" or "Pay"`},
		{process("m", "Approve Pay Ship", lane), `NOT SameRole("Approve", "Ship")`, `no role to "Ship",`},
		{process("m", "Approve Pay Ship", lane), `NOT SameRole("Approve", "Pay")`, ""},
		{process("m", "Start x Approve; x Pay"), `NOT SameRole("Approve", "Pay")`, ""},
		{process("m", "Approve Ship"), `NOT SameRole("Approve", "Pay")`, ""},
	} {
		outcome, doubts := doubtOf(t, c.process, 0, c.requirement)
		if outcome > NotApplicable || !strings.Contains(doubts, c.want) || (doubts == "") != (c.want == "") {
			t.Errorf("%s is %v with the doubts %q; want it to pass, with %q\n%s", c.requirement, outcome, doubts, c.want, c.process)
		}
	}
}

func TestInterruptionsAreDoubtedWhereCompletedChangesTheOutcome(t *testing.T) {
	boundary := func(host, trigger string) string {
		return `<boundaryEvent id="b" attachedToRef="` + host + `"><` + trigger + `EventDefinition/></boundaryEvent>`
	}
	const inner = `<subProcess id="Sub" name="Sub"><startEvent id="s"/><task id="Approve" name="Approve"/><endEvent id="e"/>
		<sequenceFlow sourceRef="s" targetRef="Approve"/><sequenceFlow sourceRef="Approve" targetRef="e"/></subProcess>`
	for name, model := range map[string]string{
		"an error that pays":       process("m", "Start Approve x Pay; b x", boundary("Approve", "error")),
		"a timer that pays":        process("m", "Start Approve Close; b Pay", boundary("Approve", "timer")),
		"a timer that gives up":    process("m", "Start Approve Pay; b Close", boundary("Approve", "timer")),
		"an error in a subprocess": process("m", "Start Sub Close; b Pay", inner, boundary("Sub", "error")),
	} {
		changes := 0
		for _, requirement := range []string{
			`Precedence("Approve", "Pay")`, `Response("Approve", "Pay")`, `Precedence("Start", "Approve")`,
			`AlwaysOccurs("Approve")`, `NOT CanCooccur("Approve", "Pay")`, `AtMost("Approve", 1)`,
		} {
			outcome, doubts := doubtOf(t, model, 0, requirement)
			settled, left := doubtOf(t, model, index.Completed, requirement)
			if strings.Contains(doubts, "--completed") != (outcome != settled) || strings.Contains(left, "--completed") {
				t.Errorf("%s: %s is %v with the doubts %q, and with --completed %v with %q", name, requirement, outcome, doubts, settled, left)
			}
			if outcome != settled {
				changes++
			}
		}
		if changes == 0 {
			t.Errorf("%s: --completed changes no outcome", name)
		}
	}
}
