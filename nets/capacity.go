package nets

import "slices"

// maxOutlets is the most outlets that are worth adding up.
const maxOutlets = 64

// The outlets of a place are places of which each of its tokens must lead to
// one: sinks, which take one token, and inputs of joins.
type outlets struct {
	places []int32
	// capacity is how many tokens they pass in all, or maxTokens for any number.
	capacity int32
}

// measure sets for each place how many tokens can pass it in a run that
// completes. That ends the search early where tokens that should have been
// joined crowd into one branch. It needs the ranks.
func (s *shape) measure() {
	k := s.k
	if len(k.finals) > 0 {
		return
	}
	downstreamFirst := make([]int32, len(s.rank))
	for node, rank := range s.rank {
		downstreamFirst[rank-1] = int32(node)
	}
	all := slices.Repeat([]outlets{{capacity: maxTokens}}, len(k.places))
	for _, node := range downstreamFirst {
		if int(node) < len(k.places) {
			all[node] = s.placeOutlets(node, all)
			k.places[node].capacity = min(k.places[node].capacity, all[node].capacity)
		}
	}
}

func (s *shape) placeOutlets(at int32, all []outlets) outlets {
	p, boundless := &s.k.places[at], outlets{capacity: maxTokens}
	if p.reset {
		return boundless
	}
	if len(p.takers) == 0 {
		return outlets{[]int32{at}, 1}
	}
	var sum outlets
	joined := int32(0)
	for _, t := range p.takers {
		m := &s.k.moves[t.move]
		next := narrowest(m.out, all)
		switch {
		case t.weight > 1 || next.capacity == maxTokens:
			return boundless
		case len(m.in) > 1:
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
