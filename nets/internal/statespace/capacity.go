package statespace

import "slices"

// This file bounds how many tokens can pass a place in a run that completes. A
// sink takes one token, and every token of a place must lead to one of the sinks
// or joins behind it, so their capacities add up to a bound. Working upstream
// from the ends, it visits each arc once.

// maxOutlets is the most outlets that are worth adding up.
const maxOutlets = 64

// The outlets of a place are places of which each of its tokens must lead to
// one: sinks, which take one token, and inputs of joins.
type outlets struct {
	places []int32
	// capacity is how many tokens they pass in all, or maxTokens for any number.
	capacity int32
}

// boundCapacities sets for each place how many tokens can pass it in a run that
// completes. That ends the search early where tokens that should have been
// joined crowd into one branch. It needs the ranks.
func (s *structure) boundCapacities() {
	n := s.net
	if len(n.finals) > 0 {
		return
	}
	downstreamFirst := make([]int32, len(s.rank))
	for node, rank := range s.rank {
		downstreamFirst[rank-1] = int32(node)
	}
	all := slices.Repeat([]outlets{{capacity: maxTokens}}, len(n.places))
	for _, node := range downstreamFirst {
		if int(node) < len(n.places) {
			all[node] = s.placeOutlets(node, all)
			n.places[node].capacity = min(n.places[node].capacity, all[node].capacity)
		}
	}
}

func (s *structure) placeOutlets(at int32, all []outlets) outlets {
	p, boundless := &s.net.places[at], outlets{capacity: maxTokens}
	if p.isReset {
		return boundless
	}
	if len(p.takers) == 0 {
		return outlets{[]int32{at}, 1}
	}
	var sum outlets
	joined := int32(0)
	for _, t := range p.takers {
		m := &s.net.Moves[t.move]
		next := narrowest(m.Out, all)
		switch {
		case t.weight > 1 || next.capacity == maxTokens:
			return boundless
		case len(m.In) > 1:
			joined = min(joined+next.capacity, maxTokens)
			continue
		}
		for _, q := range next.places {
			if !slices.Contains(sum.places, q) {
				sum = outlets{append(sum.places, q), sum.capacity + all[q].capacity}
			}
		}
		if len(sum.places) > maxOutlets || sum.capacity+joined >= maxTokens {
			return boundless
		}
	}
	if joined > 0 { // tokens that pass different inputs of a join come out as one
		return outlets{[]int32{at}, min(sum.capacity+joined, maxTokens)}
	}
	return sum
}

func narrowest(arcs []Arc, all []outlets) outlets {
	least := outlets{capacity: maxTokens}
	for _, a := range arcs {
		if all[a.Place].capacity < least.capacity {
			least = all[a.Place]
		}
	}
	return least
}
