package nets

import (
	"errors"
	"fmt"
	"slices"
)

// A Run is a firing sequence, together with the causal order of its events.
type Run struct {
	// Start is the subset of [Net.Starts] that the run begins with.
	Start  []int32
	Events []Occurrence
}

// An Occurrence is one event of a run: one firing of a transition.
type Occurrence struct {
	Transition int32
	// Out lists the places that an OR-split chose.
	Out []int32
	// Causes lists, in rising order, the earlier events whose tokens this one took.
	Causes []int32
}

// Replay plays the run as a plain token game, and reports whether it ends in
// a final marking. It fails at the first event that cannot fire.
func (n *Net) Replay(run Run) (complete bool, err error) {
	if err := n.Validate(); err != nil {
		return false, err
	}
	tokens, err := n.play(run)
	return err == nil && n.isFinal(tokens), err
}

// play returns the number of tokens on each place after the run.
func (n *Net) play(run Run) ([]int64, error) {
	tokens := make([]int64, len(n.Places))
	for _, a := range n.initial() {
		tokens[a.Place] = int64(a.Weight)
	}
	if len(n.Starts) > 0 && len(run.Start) == 0 {
		return nil, errors.New("the run marks no start place")
	}
	for _, p := range run.Start {
		if !slices.Contains(n.Starts, p) || tokens[p] > 0 {
			return nil, fmt.Errorf("place %d is not a start place, or is named twice", p)
		}
		tokens[p] = 1
	}
	for i, event := range run.Events {
		if event.Transition < 0 || int(event.Transition) >= len(n.Transitions) {
			return nil, fmt.Errorf("event %d: there is no transition %d", i, event.Transition)
		}
		if err := n.Transitions[event.Transition].fire(tokens, event.Out); err != nil {
			return nil, fmt.Errorf("event %d: %s %w", i, n.transitionName(event.Transition), err)
		}
	}
	return tokens, nil
}

func (t *Transition) fire(tokens []int64, chosen []int32) error {
	if !t.enabled(tokens) {
		return errors.New("is not enabled")
	}
	for _, a := range t.In {
		tokens[a.Place] = max(0, tokens[a.Place]-int64(a.Weight)) // an OR-join has empty inputs
	}
	for _, p := range t.Resets {
		tokens[p] = 0
	}
	branches := 0
	for _, a := range t.Out {
		if t.AnyOut {
			if !slices.Contains(chosen, a.Place) {
				continue
			}
			branches++
		}
		tokens[a.Place] += int64(a.Weight)
	}
	if branches != len(chosen) || t.AnyOut && branches == 0 {
		return errors.New("has no such choice of outputs")
	}
	return nil
}

func (t *Transition) enabled(tokens []int64) bool {
	marked := func(p int32) bool { return tokens[p] > 0 }
	if slices.ContainsFunc(t.Inhibitors, marked) {
		return false
	}
	if len(t.Upstream) == 0 {
		return !slices.ContainsFunc(t.In, func(a Arc) bool { return tokens[a.Place] < int64(a.Weight) })
	}
	fed, excused := false, map[int32]bool{}
	for i, a := range t.In {
		if marked(a.Place) {
			fed = true
			for _, p := range t.Upstream[i] {
				excused[p] = true
			}
		}
	}
	awaited := func(p int32) bool { return marked(p) && !excused[p] }
	return fed && !slices.ContainsFunc(t.Upstream, func(upstream []int32) bool {
		return slices.ContainsFunc(upstream, awaited)
	})
}

func (n *Net) isFinal(tokens []int64) bool {
	if !n.declaresFinals() {
		for p, sink := range n.sinks() {
			if tokens[p] > 1 || tokens[p] == 1 && !sink {
				return false
			}
		}
		return true
	}
	marked := 0
	for _, count := range tokens {
		marked += int(min(count, 1))
	}
	return slices.ContainsFunc(n.Finals, func(final []Arc) bool {
		differs := func(a Arc) bool { return tokens[a.Place] != int64(a.Weight) }
		return marked > 0 && len(final) == marked && !slices.ContainsFunc(final, differs)
	})
}

// declaresFinals ignores final markings without tokens, which many tools write.
func (n *Net) declaresFinals() bool {
	return slices.ContainsFunc(n.Finals, func(final []Arc) bool { return len(final) > 0 })
}

// sinks reports for each place whether no transition has it as an input.
func (n *Net) sinks() []bool {
	sink := slices.Repeat([]bool{true}, len(n.Places))
	for i := range n.Transitions {
		for _, a := range n.Transitions[i].In {
			sink[a.Place] = false
		}
	}
	return sink
}

// initial returns the first marking. An unmarked net with one source place
// starts with one token there.
func (n *Net) initial() []Arc {
	if len(n.Initial) > 0 || len(n.Starts) > 0 {
		return n.Initial
	}
	fed := make([]bool, len(n.Places))
	for i := range n.Transitions {
		for _, a := range n.Transitions[i].Out {
			fed[a.Place] = true
		}
	}
	source := slices.Index(fed, false)
	if source < 0 || slices.Contains(fed[source+1:], false) {
		return nil
	}
	return []Arc{{int32(source), 1}}
}
