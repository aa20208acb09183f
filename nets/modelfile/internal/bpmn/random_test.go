package bpmn_test

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/testdata/draws"
)

var diagrams = flag.Uint64("diagrams", draws.Count[uint64](400), "how many random diagrams of each kind to try")

func TestRandomDiagrams(t *testing.T) {
	for name, draw := range map[string]func(*rand.Rand) string{"processes": RandomProcess, "collaborations": RandomCollaboration, "data": RandomWithData} {
		t.Run(name, func(t *testing.T) {
			listed := map[nets.Verdict]uint64{}
			for seed := range *diagrams {
				text := draw(rand.New(rand.NewPCG(seed, 0)))
				options := reading.Options{EndToEnd: true, Completed: seed%3 == 0, StableData: name == "data" && seed%4 > 0}
				m := ReadWith(t, bpmn.Read, BPMN(text), options)[0]
				m.Budget.Memory = 1 << 20 // a model that needs more has too many states to list
				if o := m.Check(t, 200); o.Listed {
					listed[o.Verdict]++
				}
				if t.Failed() {
					t.Fatalf("seed %d, %+v: %s", seed, options, text)
				}
			}
			t.Log(listed)
			if min(listed[nets.Sound], listed[nets.Unsound]) < *diagrams/20 {
				t.Error("the models are too one-sided to test much")
			}
		})
	}
}

// A jumble tries the combinations that no modeller means, and that no other test thinks of.
func TestJumbles(t *testing.T) {
	for seed := range 4 * *diagrams {
		text := RandomJumble(rand.New(rand.NewPCG(seed, 0)))
		options := reading.Options{EndToEnd: true, Completed: seed%3 == 0}
		for _, m := range ReadWith(t, bpmn.Read, BPMN(text), options) {
			m.Budget.Memory = 1 << 19
			m.Check(t, 100)
		}
		if t.Failed() {
			t.Fatalf("seed %d: %s", seed, text)
		}
	}
}
