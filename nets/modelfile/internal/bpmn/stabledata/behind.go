package stabledata

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// findTestsBehind finds, for each test, the others of its variable that no token gets to without its split.
func (s *stabiliser) findTestsBehind() {
	takers := make([][]int, len(s.net.Places))
	for i := range s.net.Transitions {
		for _, in := range s.net.Transitions[i].In {
			takers[in.Place] = append(takers[in.Place], i)
		}
	}
	for _, at := range s.splits {
		if len(at.tests) == 0 {
			continue
		}
		fires := mayFire(s.net, takers, at.transitions)
		for _, t := range at.tests {
			for _, other := range t.tests {
				if other != t && !slices.ContainsFunc(other.split.transitions, func(i int) bool { return fires[i] }) {
					t.behind = append(t.behind, other)
				}
			}
		}
	}
}

// mayFire reports for each transition whether tokens can get to its inputs while the blocked ones do not fire.
// It goes by the arcs alone, so it errs towards yes.
func mayFire(net *nets.Net, takers [][]int, blocked []int) []bool {
	fires, marked := make([]bool, len(net.Transitions)), make([]bool, len(net.Places))
	filled := make([]int, len(net.Transitions))
	for pending := slices.Clone(net.Initial); len(pending) > 0; pending = pending[1:] {
		place := pending[0].Place
		if marked[place] {
			continue
		}
		marked[place] = true
		for _, i := range takers[place] {
			t := &net.Transitions[i]
			filled[i]++
			if !fires[i] && (filled[i] == len(t.In) || t.Upstream != nil) && !slices.Contains(blocked, i) {
				fires[i], pending = true, append(pending, t.Out...)
			}
		}
	}
	return fires
}
