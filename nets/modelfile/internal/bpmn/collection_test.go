package bpmn_test

import (
	"path"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// checkCollection holds every verdict against the token game.
func checkCollection(t *testing.T, folder string, options reading.Options) map[string][]Outcome {
	outcomes := map[string][]Outcome{}
	for name, data := range Collection(t, folder, ".bpmn") {
		t.Run(name, func(t *testing.T) {
			for _, m := range ReadWith(t, bpmn.Read, data, options) {
				o := m.Check(t, 1000)
				if len(o.Witness.Events) > 0 && !o.Replayed {
					t.Errorf("the witness was not replayed: %s", o.Reason)
				}
				if o.Verdict == nets.Undecided {
					t.Errorf("undecided: %s", o.Reason)
				}
				outcomes[name] = append(outcomes[name], o)
			}
		})
	}
	return outcomes
}

func TestInterchangeSuite(t *testing.T) {
	// The one file of the A series that is unsound has no flow to this task.
	differs := map[string]string{"iGrafx FlowCharter 2013 15.1.1.1580/A.4.0-export.bpmn": `task "Task 1"`}
	for name, outcomes := range checkCollection(t, "bpmn/miwg", reading.Options{}) {
		var faults string
		for _, o := range outcomes {
			if o.Verdict != nets.Sound && o.Verdict != nets.Unsound {
				t.Errorf("%s: %v: %s", name, o.Verdict, o.Reason)
			}
			if o.Verdict != nets.Sound {
				faults += o.Reason
			}
		}
		if want := differs[name]; strings.Contains(name, "/A.") && (!strings.Contains(faults, want) || want == "" && faults != "") {
			t.Errorf("%s: got the faults %q, want %q", name, faults, want)
		}
	}
}

func TestHandDrawnDiagrams(t *testing.T) {
	models, queryable := 0, 0
	for _, outcomes := range checkCollection(t, "bpmn/hand-drawn", reading.Options{}) {
		for _, o := range outcomes {
			models++
			if o.Relations != nil {
				queryable++
			}
		}
	}
	if queryable*100 < models*96 {
		t.Errorf("only %d of %d models can be queried", queryable, models)
	}
}

func TestCollectionsEndToEnd(t *testing.T) {
	checkCollection(t, "bpmn", reading.Options{EndToEnd: true})
	checkCollection(t, "bpmn/miwg", reading.Options{EndToEnd: true, Completed: true})
}

func TestVerdictsInFileNames(t *testing.T) {
	want := map[string]nets.Defect{
		"no-dead-activities": nets.NoDefect, "dead-activities": nets.Dangling,
		"proper-completion-1": nets.NoDefect, "proper-completion-2": nets.NoDefect,
		"no-proper-completion-1": nets.NoDefect, "no-proper-completion-2": nets.NoDefect, // two flows into one end are legal
		"no-proper-completion-3-unsafe": nets.LeftOver,
		"no-option-to-complete-1":       nets.Deadlock,
		"no-option-to-complete-2":       nets.Dangling, // the join waits for a task that nothing leads to
		"unsafe":                        nets.LeftOver,
		"p6_stuck":                      nets.Deadlock,
		"livelock":                      nets.Unbounded, // its endless loop forks
		"p10x01":                        nets.NoDefect, "p15x01": nets.NoDefect, "p17x01": nets.NoDefect,
	}
	for name, outcomes := range checkCollection(t, "bpmn/analyzer", reading.Options{}) {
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
		for name, outcomes := range checkCollection(t, folder, reading.Options{}) {
			for _, o := range outcomes {
				if o.Verdict != nets.Sound {
					t.Errorf("%s: %v: %s", name, o.Verdict, o.Reason)
				}
			}
		}
	}
}
