package nets

import (
	"fmt"
	"testing"
)

// numbered returns the tasks from one number up to another.
func numbered(from, to int) (task []string) {
	for i := from; i < to; i++ {
		task = append(task, taskName(i))
	}
	return task
}

// framed puts "open" before a net, and "check" and "close" after it.
func framed(n *Net) *Net {
	b := &builder{*n}
	start, middle := b.place(), b.place()
	b.Initial = arcsTo(start)
	b.add("open", arcsTo(start), arcsTo(0))
	b.add("check", arcsTo(1), arcsTo(middle))
	b.add("close", arcsTo(middle), arcsTo(b.place()))
	for i := range b.Transitions {
		if t := &b.Transitions[i]; t.Upstream != nil {
			t.Upstream = upstreamOf(&b.Net, i)
		}
	}
	return &b.Net
}

// A rule that holds makes the search go through all that the reduction leaves.
func TestRulesScaleToVeryConcurrentNets(t *testing.T) {
	const width = 40
	open, check, shut, all, half := []string{"open"}, []string{"check"}, []string{"close"}, numbered(0, 2*width), numbered(0, width)
	first, second := numbered(0, 1), numbered(1, 2)
	for _, inclusive := range []bool{false, true} {
		explorer := NewExplorer(framed(branches(width, 2, inclusive)), smallBudget)
		for i, c := range []struct {
			Rule
			holds bool
		}{
			{Rule{Precedence, open, all, 0}, true},
			{Rule{Precedence, all, shut, 0}, true},
			{Rule{Response, all, shut, 0}, true},
			{Rule{Response, half, check, 0}, true},
			{Rule{AlternateSuccession, first, second, 0}, true},
			{Rule{ChainSuccession, check, shut, 0}, true},
			{Rule{ChainSuccession, first, second, 0}, false},
			{Rule{ChainPrecedence, all, check, 0}, true},
			{Rule{ChainResponse, open, all, 0}, true},
			{Rule{NotSuccession, second, first, 0}, true},
			{Rule{NotChainSuccession, first, check, 0}, true},
			{Rule{CoExistence, first, second, 0}, true},
			{Rule{ExclusiveChoice, all, []string{"absent"}, 0}, true},
			{Rule{Init, open, nil, 0}, true},
			{Rule{End, shut, nil, 0}, true},
			{Rule{AtMost, half, nil, width}, true},
			{Rule{AtMost, half, nil, width - 1}, false},
			{Rule{AtLeast, half, nil, width}, !inclusive},
			{Rule{AtLeast, all, nil, 1 << 40}, false},
		} {
			t.Run(fmt.Sprint(inclusive, "/", i, "/", c.Template), func(t *testing.T) {
				if _, violated, err := explorer.Violation(t.Context(), c.Rule); violated == c.holds || err != nil {
					t.Errorf("violated is %v, %v", violated, err)
				}
			})
		}
	}
}

func TestFixedTurnsKeepEveryTrace(test *testing.T) {
	compared := 0
	for seed := *firstSeed; seed < *firstSeed+*seeds/8; seed++ {
		t := &trial{T: test, seed: seed, net: randomTreeNet(seed)}
		for i := range t.net.Transitions {
			if label := &t.net.Transitions[i].Label; *label != "" {
				*label = taskName(i) // no other task can then stand in for it
			}
		}
		budget := Budget{Work: 1 << 22}
		focused := t.net.withFixedTurns(numbered(0, len(t.net.Transitions)), budget.meter(t.Context()))
		if focused == nil {
			continue
		}
		run, found, err := NewExplorer(t.net, budget).TraceNotIn(t.Context(), NewExplorer(focused, budget))
		compared += bitIf(err == nil, 1)
		if found {
			t.failf("the trace %v is lost", t.net.Trace(run))
		}
	}
	if compared == 0 {
		test.Error("no net with turns to fix was compared")
	}
}
