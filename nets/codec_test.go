package nets

import (
	"context"
	"flag"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

// firstParts uses each field that version 1 stores.
func firstParts() *Net {
	return &Net{
		Notation: EPC,
		Places:   []Place{{"at the start", 1}, {"", 2}, {"at the start", 0}, {"end", 0}},
		Transitions: []Transition{
			{Label: "Check order", Node: 1, In: arcsTo(0), Out: arcsTo(1, 2, 2), AnyOut: true},
			{Name: "OR connector", Node: 2, In: arcsTo(2, 1), Out: arcsTo(3), Upstream: [][]int32{{1, 0}, nil}, Inhibitors: []int32{3}, Resets: []int32{2}},
		},
		Starts: []int32{0},
		Finals: [][]Arc{nil, arcsTo(3)},
		Diagram: &Diagram{
			Nodes: []Node{{ID: "f1", Name: "Check order", Shape: Activity, At: Point{-40, 0.5}, Size: Point{1e30, 80}}, {ID: "c1", Shape: OrGateway, Parent: 1}},
			Edges: []Edge{{From: 1, To: 2, Route: []Point{{1, 2}, {3.25, 4}}}},
		},
	}
}

// secondParts uses each field that version 2 stores.
func secondParts() *Net {
	n := firstParts()
	n.Transitions[0].Line, n.Transitions[1].Line = 300, 7
	d, caption := n.Diagram, Box{Point{5, -6}, Point{70, 14.5}}
	task, connector := &d.Nodes[0], &d.Nodes[1]
	task.Type, task.Line, task.File, task.Interruptible = "function", 12, "/called.epml", true
	task.Work = &Work{Roles: []string{"Clerk", "Manager"}, Pool: "Seller", Reads: []string{"Order"}, Writes: []string{"Order", "Log"}}
	connector.Caption, connector.Markers, connector.Host = caption, TimerTrigger|Vertical, 1
	d.Edges[0].Kind, d.Edges[0].Name, d.Edges[0].Caption = DefaultFlow, "otherwise", caption
	d.Surroundings = []Node{{ID: "u1", Name: "Clerk", Shape: UnitShape, Parent: 1}}
	d.Links = []Edge{{From: -1, To: 1, Kind: DirectedAssociation}, {From: 2, Kind: MessageFlow, Route: []Point{{1, 2}, {3, 4}}}}
	return n
}

// everyPart uses each field of a net.
func everyPart() *Net {
	n := secondParts()
	n.Transitions[0].Routing = &Routing{Sets: []string{"amount"}, Branches: []Branch{{Edge: 0, Place: 2}}, Pool: 1, Instance: 2}
	n.Simplifications = []Simplification{
		{Kind: DoesNotWait, Note: "signals are left out", Remedy: "read it end to end", Node: 2, Others: []NodeID{1}},
		{Kind: HiddenSteps, Note: "a call is one step", Keys: []string{"process:billing"}},
	}
	n.Diagram.Edges[0].Condition = "${amount > 100}"
	n.Diagram.Nodes[1].ShadowedBy, n.Diagram.Nodes[1].Compensation = 1, 2
	w := n.Diagram.Nodes[0].Work
	w.Calls, w.Implementation = []string{"billing"}, []string{"com.example.Check", "order-form"}
	w.Throws, w.Catches = []Trigger{{SignalTrigger, "Go ahead"}}, []Trigger{{MessageTrigger, "Order"}, {ErrorTrigger, "Declined"}}
	return n
}

var writeFixture = flag.Bool("write-fixture", false, "write the fixture of the newest version, which must not be a released one")

func TestDecodeReadsEveryVersion(t *testing.T) {
	known := []string{"Check order"}
	if *writeFixture {
		if err := os.WriteFile(fmt.Sprintf("testdata/net-v%d.bin", codecVersion), everyPart().Encode(nil, known), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range map[string]*Net{"net-v1.bin": firstParts(), "net-v2.bin": secondParts(), "net-v3.bin": everyPart()} {
		data, err := os.ReadFile("testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		if n, err := Decode(data, known); err != nil || !reflect.DeepEqual(n, want) {
			t.Errorf("%s: Decode = %+v, %v", name, n, err)
		}
	}
}

func TestEncodeRoundTrips(t *testing.T) {
	for seed := range uint64(500) {
		n, known := everyPart(), alphabet[:seed%4]
		if seed > 0 {
			n = randomNet(seed)
		}
		back, err := Decode(n.Encode([]byte("before"), known)[len("before"):], known)
		if err != nil || describe(back) != describe(n) || !slices.Equal(back.Places, n.Places) || !reflect.DeepEqual(back.Diagram, n.Diagram) {
			t.Fatalf("seed %d: %v\n%s", seed, err, describe(n))
		}
	}
}

func TestPlainNetsAreSmall(t *testing.T) {
	n := chain(11)
	labels := Analyze(t.Context(), n, Budget{}).Relations.Spellings
	if size := len(n.Encode(nil, labels)); size > 70 {
		t.Errorf("a chain of 11 tasks takes %d bytes beside its labels", size)
	}
}

func TestDecodeRefusesDamage(t *testing.T) {
	data := everyPart().Encode(nil, nil)
	for size := range data {
		if _, err := Decode(data[:size], nil); err == nil {
			t.Errorf("the first %d bytes pass for a net", size)
		}
	}
	for want, damaged := range map[string][]byte{
		"bytes follow":         append(slices.Clone(data), 0),
		"has version 4":        append([]byte{4}, data[1:]...),
		"longer than the data": {1, 0, 0xff, 0xff, 0xff, 0x7f},
		"there is no place 5":  {1, 0, 0, 0, 5<<1 | 1},
	} {
		if _, err := Decode(damaged, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// FuzzDecode also analyses what it decodes, which reaches shapes that no reader makes.
func FuzzDecode(f *testing.F) {
	f.Add(everyPart().Encode(nil, nil))
	for seed := range uint64(20) {
		f.Add(randomNet(seed).Encode(nil, nil))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		n, err := Decode(data, alphabet[:len(data)%2])
		if err != nil {
			return
		}
		if again, err := Decode(n.Encode(nil, nil), nil); err != nil || describe(again) != describe(n) {
			t.Fatalf("the net does not survive a second encoding: %v", err)
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		budget := Budget{Memory: 1 << 18}
		a := Analyze(ctx, n, budget)
		if _, err := n.Replay(a.Witness); err != nil && len(a.Witness.Events) > 0 {
			t.Fatalf("%s: %v\n%s", a.Reason, err, describe(n))
		}
		run, found, err := NewExplorer(n, budget).Executes(ctx, []Step{{Wildcard: true}})
		if complete, _ := n.Replay(run); found && !complete || a.Relations != nil && err == nil && !found {
			t.Fatalf("%s: Executes(<*>) = %v, %v\n%s", a.Reason, run, found, describe(n))
		}
	})
}
