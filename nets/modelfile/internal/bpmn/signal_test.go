package bpmn_test

import (
	"testing"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
)

func TestSignals(t *testing.T) {
	for _, c := range []construct{
		{"between branches", "start and A throw+signal=go; and catch+signal=go B", []Fact{Chain("A B"), Always("B")}, ""},
		{"not lost", "start A throw+signal=go B catch+signal=go C", []Fact{Sequence("A B C")}, ""},
		{"to every catcher", "start and A throw+signal=go; and catch1+signal=go B; and catch2+signal=go C", []Fact{Chain("A B"), Chain("A C"), Always("B C")}, ""},
		{"from any throw", "start and xor A throw1+signal=go; xor B throw2+signal=go; and catch+signal=go C", []Fact{Sequence("A C"), Sequence("B C"), NoSequence("C A")}, ""},
		{"that nothing throws", "start and A throw+signal=go; and catch+signal=other B", []Fact{Concurrent("A B")}, "may come at any moment"},
		{"beside a timer", "start and A throw+signal=go; and catch+signal=go+timer B", []Fact{Sequence("B A")}, ""},
		{"in a race", "start and xor A throw+signal=go; xor B; and race catch1+signal=go C; race catch2+timer D", []Fact{Exclusive("B C"), Sequence("A D")}, ""},
		{"at a boundary", "start and xor A throw+signal=go; xor B; and C; Stop@C+signal=go", []Fact{Chain("A Stop"), Exclusive("B Stop")}, ""},
		{"to an event subprocess", "start A throw+signal=go B end; h+handler{start2+signal=go+quiet C}", []Fact{Chain("A C"), Once("C")}, ""},
		{"out of a call", "p:process{and call+.calledElement=q; and catch+signal=go B}; q:process{A throw+signal=go}", []Fact{Chain("A B"), Once("A")}, ""},
		{"starts a pool", "p:process{xor A end+signal=go; xor B}; q:process{start+signal=go C}", []Fact{Chain("A C"), Exclusive("B C")}, ""},
		{"starts a pool from a call", "p:process{A call+.calledElement=r}; q:process{start+signal=go C}; r:process{B end+signal=go}", []Fact{Chain("A B C"), Once("B C")}, ""},
		{"starts a pool each time", "p:process{S+sequential=2{throw+signal=go}}; q:process{start+signal=go C}", []Fact{Sequence("S S C C"), NoSequence("S S C")}, ""},
		{"does not start its own process", "start+signal=go A end+signal=go", []Fact{Sequence("A")}, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			ReadWith(t, bpmn.Read, BPMN(c.model), endToEnd)[0].AssertSound(t, c.note, c.facts...)
		})
	}
}

func TestSignalReachesEachParallelInstance(t *testing.T) {
	assertUnplayed(t, "start and A throw+signal=go; and S+parallel=3{catch+signal=go B}", endToEnd, Sequence("S S A B B S B"), Chain("A B"))
}

func TestSignalAlongAMessageFlowComesOnce(t *testing.T) {
	assertUnplayed(t, "p:process{A end+signal=go >start}; q:process{start+signal=go B}", endToEnd, Sequence("A B"), Once("B"))
}

func TestSignalsAreLeftOutUnlessEndToEnd(t *testing.T) {
	m := ReadOne(t, read, BPMN("start and A throw+signal=go; and catch+signal=go B"))
	m.AssertSound(t, "signals are left out", Concurrent("A B"))
	if !m.Joinable {
		t.Error("nothing says that --end-to-end would change the model")
	}
}
