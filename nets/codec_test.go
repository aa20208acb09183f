package nets

import (
	"context"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

// everyPart uses each field of a net. Its first encoding is kept in testdata.
func everyPart() *Net {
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

func TestDecodeReadsVersionOne(t *testing.T) {
	data, err := os.ReadFile("testdata/net-v1.bin")
	if err != nil {
		t.Fatal(err)
	}
	n, err := Decode(data, []string{"Check order"})
	if err != nil || !reflect.DeepEqual(n, everyPart()) {
		t.Errorf("Decode = %+v, %v", n, err)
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
		"has version 2":        append([]byte{2}, data[1:]...),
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
