package stabledata

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/internal/condition"
)

// guard replaces each transition of a split by one for each state of the flags in which it can fire.
// The first takes the place of the old one, so that all other transitions keep their numbers.
func (s *stabiliser) guard(at *split) error {
	if len(at.tests) == 0 {
		return nil
	}
	for _, i := range at.transitions {
		if t := &s.net.Transitions[i]; t.AnyOut && len(t.Out) > maxBranches {
			return errTooLarge
		}
		var guarded []nets.Transition
		for _, choice := range choices(s.net.Transitions[i]) {
			s.net.Transitions[i] = choice
			for _, way := range s.waysToFire(i, at) {
				variants := []nets.Transition{choice}
				for _, t := range at.tests {
					variants = t.guard(variants, way[t.position])
					if len(s.net.Transitions)+len(guarded)+len(variants) > nets.MaxNodes {
						return errTooLarge
					}
				}
				guarded = append(guarded, variants...)
			}
		}
		s.net.Transitions[i] = guarded[0]
		s.net.Transitions = append(s.net.Transitions, guarded[1:]...)
	}
	if len(s.net.Places)+len(s.net.Transitions) > nets.MaxNodes {
		return errTooLarge
	}
	return nil
}

// maxBranches bounds the flows of an OR-split that tests a stable variable. Each set of them becomes a transition.
const maxBranches = 10

// choices returns a transition for each set of branches that an OR-split can take. Any other transition has made its choice.
func choices(t nets.Transition) []nets.Transition {
	if !t.AnyOut {
		return []nets.Transition{t}
	}
	var all []nets.Transition
	for members := 1; members < 1<<len(t.Out); members++ {
		choice, routing := t, *t.Routing
		choice.AnyOut, choice.Out, choice.Routing, routing.Branches = false, nil, &routing, nil
		for i, out := range t.Out {
			if members>>i&1 == 0 {
				continue
			}
			choice.Out = append(choice.Out, out)
			if at := slices.IndexFunc(t.Routing.Branches, func(b nets.Branch) bool { return b.Place == out.Place }); at >= 0 {
				routing.Branches = append(routing.Branches, t.Routing.Branches[at])
			}
		}
		all = append(all, choice)
	}
	return all
}

// waysToFire returns the values of a split's stable variables with which a transition takes its branches.
func (s *stabiliser) waysToFire(transition int, at *split) []condition.Way {
	var parts []*condition.Condition
	for _, d := range s.net.Decisions(nets.Run{Events: []nets.Occurrence{{Transition: int32(transition)}}}) {
		for _, e := range d.Taken {
			parts = append(parts, s.parsed[e.Condition])
		}
		for _, e := range d.Refused {
			parts = append(parts, condition.Not(s.parsed[e.Condition]))
		}
	}
	needed := condition.All(parts...)
	ways := s.space.WaysOfTaken(needed)
	for _, name := range condition.Variables(needed) {
		if !slices.ContainsFunc(at.tests, func(t *test) bool { return t.name == name }) {
			ways = s.space.Forget(ways, name)
		}
	}
	return ways
}

// guard returns the variants of transitions that pass the test with one of the given values.
func (t *test) guard(transitions []nets.Transition, values condition.Values) (variants []nets.Transition) {
	var allowed, others []int32
	for bit, flag := range t.ruledOut {
		if values>>bit&1 != 0 {
			allowed = append(allowed, flag)
		} else {
			others = append(others, flag)
		}
	}
	for _, old := range transitions {
		learning := marking(old, others...)

		first := inhibited(marking(clearing(learning, t.notPassed), t.passed), t.passed)
		if len(others) == 0 || t.isSetBy(&old) {
			variants = append(variants, first)
		} else {
			for _, flag := range allowed {
				variants = append(variants, inhibited(first, flag))
			}
		}

		again := inhibited(clearing(learning, allowed...), t.notPassed)
		for _, later := range t.behind {
			again = marking(clearing(again, later.passed), later.notPassed)
		}
		variants = append(variants, again)
	}
	return variants
}

func inhibited(t nets.Transition, flag int32) nets.Transition {
	t.Inhibitors = append(slices.Clip(t.Inhibitors), flag)
	return t
}

func clearing(t nets.Transition, flags ...int32) nets.Transition {
	for _, flag := range flags {
		if !slices.Contains(t.Resets, flag) {
			t.Resets = append(slices.Clip(t.Resets), flag)
		}
	}
	return t
}

// marking clears the flags first, so that none ever holds two tokens.
func marking(t nets.Transition, flags ...int32) nets.Transition {
	t = clearing(t, flags...)
	for _, flag := range flags {
		t.Out = append(slices.Clip(t.Out), nets.Arc{Place: flag, Weight: 1})
	}
	return t
}
