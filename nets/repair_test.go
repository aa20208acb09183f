package nets

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// addedEvent is the cost of one, where a skipped event costs 1.
const addedEvent = 1 << 16

// editCost tries every way to make the trace match by adding and skipping events.
func editCost(trace []string, pattern []Step) int {
	// costs[j] is that of the rest of the trace against pattern[j:].
	var costs []int
	for i := len(trace); i >= 0; i-- {
		row := make([]int, len(pattern)+1)
		row[len(pattern)] = len(trace) - i
		for j, step := range slices.Backward(pattern) {
			row[j] = row[j+1] + bitIf(!step.Wildcard, addedEvent)
			if i == len(trace) {
				continue
			}
			row[j] = min(row[j], costs[j]+1)
			if step.fits(trace[i]) {
				row[j] = min(row[j], costs[j+bitIf(!step.Wildcard, 1)])
			}
		}
		costs = row
	}
	return costs[0]
}

func TestRandomRepairsAreRightAndCheapest(test *testing.T) {
	added, skipped := 0, 0
	forRandomNets(test, 3, func(t *trial, language *naiveLanguage, random *rand.Rand) {
		if !t.naive.sound {
			if _, err := t.explorer.Repair(t.Context(), nil, nil); err == nil {
				t.failf("an unsound net is repaired")
			}
			return
		}
		listed, before := language.list(), describe(t.net)
		for range 3 {
			pattern := randomGaps(random)
			repair, err := t.explorer.Repair(t.Context(), pattern, nil)
			if err != nil || describe(t.net) != before {
				t.failf("Repair(%v): %v, or the net has changed", pattern, err)
			}
			cost := 0
			for _, edit := range repair.Edits {
				cost += bitIf(edit.Skip, 1) + bitIf(!edit.Skip, addedEvent)
			}
			added, skipped = added+cost/addedEvent, skipped+cost%addedEvent
			for _, trace := range listed {
				if editCost(trace, pattern) < cost {
					t.failf("Repair(%v) = %v, but %v is closer", pattern, repair.Edits, trace)
				}
			}
			t.checkRepaired(language, repair.Net, pattern)
		}
	})
	if min(added, skipped) == 0 {
		test.Errorf("the repairs add %d events and skip %d, which covers too little", added, skipped)
	}
}

func (t *trial) checkRepaired(language *naiveLanguage, repaired *Net, pattern []Step) {
	run, found, err := NewExplorer(repaired, smallBudget).Executes(t.Context(), pattern)
	trace := repaired.Trace(run)
	for i := range trace {
		trace[i] = Normalize(trace[i])
	}
	if complete, _ := repaired.Replay(run); !found || err != nil || !complete || !matchesWithGaps(trace, pattern) {
		t.failf("%v is not executed (%v) by\n%s", pattern, err, describe(repaired))
	}
	if len(language.final) > 100 {
		return
	}
	if v := newNaive(repaired); !v.overflowed && (!v.sound || language.shortestNotIn(newNaiveLanguage(v)) >= 0) {
		t.failf("the repair for %v is unsound (%v), or has lost a trace:\n%s", pattern, !v.sound, describe(repaired))
	}
}

func TestARepairDoesNotPileUpTokensThatWereDropped(t *testing.T) {
	b := newBuilder()
	b.Notation = BPMN
	waiting, due := b.place(), b.place()
	b.add("", arcsTo(0), arcsTo(waiting))
	b.add("", arcsTo(waiting), arcsTo(waiting, due)).Inhibitors = []int32{due}
	b.add("remind", arcsTo(due), nil)
	b.add("", arcsTo(waiting), arcsTo(1))
	repair, err := NewExplorer(&b.Net, Budget{}).Repair(t.Context(), []Step{{Task: []string{"remind"}}, {Task: []string{"log"}}}, nil)
	if want := []Edit{{Label: "log", After: "remind"}}; err != nil || !slices.Equal(repair.Edits, want) {
		t.Errorf("got %v, %v", repair.Edits, err)
	}
}

func TestRepairsSpeakInTheModelsWords(t *testing.T) {
	b := newBuilder()
	middle := b.place()
	b.add("Check stock", arcsTo(0), arcsTo(middle))
	b.add("Pay order", arcsTo(middle), arcsTo(1))
	explorer := NewExplorer(&b.Net, Budget{})
	pay, audit := Step{Task: []string{"pay order"}}, Step{Task: []string{"audit", "review"}}
	for _, c := range []struct {
		pattern   []Step
		spellings []string
		want      []Edit
	}{
		{[]Step{{Wildcard: true}, pay}, nil, nil},
		{[]Step{pay, audit}, []string{"", "Review"}, []Edit{{Skip: true, Label: "Check stock"}, {Label: "Review", After: "Pay order"}}},
		{[]Step{audit, audit, {Any: true}, pay}, []string{"no such"}, []Edit{{Label: "audit"}, {Label: "audit", After: "audit"}}},
		{[]Step{{Wildcard: true}, pay, pay}, []string{"", "PAY ORDER", "PAY ORDER"}, []Edit{{Label: "Pay order", After: "Pay order"}}},
		{[]Step{{Wildcard: true}, pay, {Any: true, Except: []string{"new task"}}}, nil, []Edit{{Label: "New task 2", After: "Pay order"}}},
	} {
		if repair, err := explorer.Repair(t.Context(), c.pattern, c.spellings); err != nil || !reflect.DeepEqual(repair.Edits, c.want) {
			t.Errorf("Repair(%v) = %v, %v; want %v", c.pattern, repair.Edits, err, c.want)
		}
	}
	if _, err := explorer.Repair(t.Context(), []Step{pay, {}}, nil); err == nil || !strings.Contains(err.Error(), "step 2") {
		t.Errorf("an empty task gives %v", err)
	}
}

func TestAResetAlsoClearsATokenOnADetour(t *testing.T) {
	b := newBuilder()
	waiting, open := b.place(), b.place()
	b.add("order", arcsTo(0), arcsTo(waiting, open))
	b.add("ship", arcsTo(waiting, open), arcsTo(1))
	b.add("cancel", arcsTo(open), arcsTo(1)).Resets = []int32{waiting}
	pattern := []Step{{Task: []string{"order"}}, {Task: []string{"log"}}, {Task: []string{"ship"}}}
	repair, err := NewExplorer(&b.Net, Budget{}).Repair(t.Context(), pattern, nil)
	if want := []Edit{{Label: "log", After: "order"}}; err != nil || !slices.Equal(repair.Edits, want) {
		t.Fatalf("got %v, %v", repair.Edits, err)
	}
	if a := Analyze(t.Context(), repair.Net, Budget{}); a.Verdict != Sound {
		t.Errorf("the repaired net is %v: %s", a.Verdict, a.Reason)
	}
}
