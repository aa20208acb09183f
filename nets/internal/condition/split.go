package condition

import "slices"

// Together returns the sets of a split's conditions that can hold while the others do not,
// each as a list of positions. The empty set is among them if all can fail at once.
//
// The result is nil if any set can: where no variable links two of the conditions. If there
// are more sets than the limit, it is nil too, and isExact is false.
func Together(conditions []*Condition, limit int) (sets [][]int, isExact bool) {
	space, mentions := NewSpace(conditions...), 0
	for _, c := range conditions {
		mentions += len(Variables(c))
	}
	if mentions == len(space.Variables) {
		return nil, true
	}
	if len(conditions) > maxConditions || len(space.Variables) > maxConditions {
		return nil, false
	}
	// A partial set has decided the conditions so far, and knows the ways in which they can be so.
	type partial struct {
		holding []int
		ways    []Way
	}
	partials := []partial{{ways: []Way{space.Any()}}}
	for i, c := range conditions {
		holds, fails := space.ways(c, true), space.ways(c, false)
		var next []partial
		for _, p := range partials {
			if ways := Both(p.ways, fails); len(ways) > 0 {
				next = append(next, partial{p.holding, ways})
			}
			if ways := Both(p.ways, holds); len(ways) > 0 {
				next = append(next, partial{append(slices.Clip(p.holding), i), ways})
			}
		}
		if partials = next; len(partials) > limit {
			return nil, false
		}
	}
	if len(partials) == 1<<min(len(conditions), 30) {
		return nil, true
	}
	for _, p := range partials {
		sets = append(sets, p.holding)
	}
	return sets, true
}

// maxConditions bounds the flows, and the variables, of one split. The widest real ones have a few dozen.
const maxConditions = 100
