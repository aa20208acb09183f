package bpmn_test

import (
	"path"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
)

// checkCollection holds every verdict against the token game.
func checkCollection(t *testing.T, folder string) map[string][]Outcome {
	outcomes := map[string][]Outcome{}
	for name, data := range Collection(t, folder, ".bpmn") {
		t.Run(name, func(t *testing.T) {
			for _, m := range Read(t, bpmn.Read, data) {
				o := m.Check(t, 1000)
				if len(o.Witness.Events) > 0 && !o.Replayed {
					t.Errorf("the witness was not replayed: %s", o.Reason)
				}
				outcomes[name] = append(outcomes[name], o)
			}
		})
	}
	return outcomes
}

func TestInterchangeSuite(t *testing.T) {
	// The files of the A series that are unsound, by what is wrong in them.
	const endTwice = `2 tokens at end event "End Event`
	differs := map[string]string{
		"Modelio 3.5/A.2.0-export.bpmn":                         endTwice,        // parallel gateways for the exclusive ones
		"iGrafx FlowCharter 2013 15.1.1.1580/A.4.0-export.bpmn": `task "Task 1"`, // no flow leads to it
	}
	processes, decided := 0, 0
	for name, outcomes := range checkCollection(t, "bpmn/miwg") {
		var faults string
		for _, o := range outcomes {
			if processes++; o.Verdict == nets.Sound || o.Verdict == nets.Unsound {
				decided++
			}
			if o.Verdict != nets.Sound {
				faults += o.Reason
			}
		}
		want := differs[name]
		// In A.3.0, the path from the non-interrupting event and the normal
		// path meet in one end event. Two vendors make the event interrupt.
		if strings.Contains(name, "/A.3.0") && !strings.HasPrefix(name, "Bonita") && !strings.HasPrefix(name, "Modelio") {
			want = endTwice
		}
		if strings.Contains(name, "/A.") && (!strings.Contains(faults, want) || want == "" && faults != "") {
			t.Errorf("%s: got the faults %q, want %q", name, faults, want)
		}
	}
	if decided*10 < processes*9 {
		t.Errorf("only %d of %d processes are decided", decided, processes)
	}
}

func TestVerdictsInFileNames(t *testing.T) {
	want := map[string]nets.Defect{
		"no-dead-activities": nets.NoDefect, "dead-activities": nets.Dangling,
		"proper-completion-1": nets.NoDefect, "proper-completion-2": nets.NoDefect,
		"no-proper-completion-1": nets.LeftOver, "no-proper-completion-2": nets.LeftOver, "no-proper-completion-3-unsafe": nets.LeftOver,
		"no-option-to-complete-1": nets.Deadlock,
		"no-option-to-complete-2": nets.Dangling, // the join waits for a task that nothing leads to
		"unsafe":                  nets.LeftOver,
		"p6_stuck":                nets.Deadlock,
		"livelock":                nets.Unbounded, // its endless loop forks
		"p10x01":                  nets.NoDefect, "p15x01": nets.NoDefect, "p17x01": nets.NoDefect,
	}
	for name, outcomes := range checkCollection(t, "bpmn/analyzer") {
		name = strings.TrimSuffix(path.Base(name), ".bpmn")
		if defect, ok := want[name]; ok {
			if o := outcomes[0]; o.Defect != defect || (o.Verdict == nets.Sound) != (defect == nets.NoDefect) {
				t.Errorf("%s: got %v (%s), want the defect %v", name, o.Verdict, o.Reason, defect)
			}
			delete(want, name)
		}
	}
	if len(want) > 0 {
		t.Errorf("not found: %v", want)
	}
}

func TestSoundCollections(t *testing.T) {
	for _, folder := range []string{"miwg-basic", "matching"} {
		for name, outcomes := range checkCollection(t, folder) {
			for _, o := range outcomes {
				if o.Verdict != nets.Sound {
					t.Errorf("%s: %v: %s", name, o.Verdict, o.Reason)
				}
			}
		}
	}
}
