package statespace

import (
	"slices"

	"github.com/bits-and-blooms/bitset"
	"github.com/pqlc/pqlc/nets/internal/scratch"
)

// A simulator holds one marking, finds the moves that it enables, and fires them.
// It looks only at the takers of marked places, so a step costs time in the
// number of tokens and not in the size of the net.
type simulator struct {
	net   *Net
	meter *Meter

	Marking Marking
	count   []int32 // tokens on each place
	// Enabled lists the moves that can fire, and blocked those that have
	// their inputs but wait for an inhibitor or the rule of an OR-join.
	Enabled, blocked []int32

	status []moveStatus
	visit  uint64 // numbers the calls of Load
	lost   []int32
	next   Marking
	inputs bitset.BitSet // scratch: some inputs of an OR-join
}

type moveStatus struct {
	visit   uint64
	enabled bool
}

func (s *simulator) reset(n *Net, m *Meter) {
	s.net, s.meter, s.Marking = n, m, s.Marking[:0]
	s.count, s.lost = scratch.Zeroed(s.count, len(n.places)), scratch.Zeroed(s.lost, len(n.places))
	s.status = scratch.Zeroed(s.status, len(n.Moves))
}

// setMarking makes tokens the current marking, without looking for enabled moves.
func (s *simulator) setMarking(tokens Marking) {
	for _, p := range s.Marking {
		s.count[p] = 0
	}
	s.Marking = append(s.Marking[:0], tokens...)
	for _, p := range tokens {
		s.count[p]++
	}
}

// Load makes tokens the current marking, and finds the enabled moves.
func (s *simulator) Load(tokens Marking) {
	s.setMarking(tokens)
	s.visit++
	s.Enabled, s.blocked = s.Enabled[:0], s.blocked[:0]
	for _, p := range s.Marking {
		for _, t := range s.net.places[p].takers {
			if s.status[t.move].visit != s.visit {
				s.consider(t.move)
			}
		}
	}
	for _, m := range s.net.inputless {
		s.consider(m)
	}
}

func (s *simulator) consider(i int32) {
	m := &s.net.Moves[i]
	s.status[i] = moveStatus{visit: s.visit}
	switch {
	case m.join == nil && !s.hasInputs(m):
	case m.guarded() && !s.passesGuards(m):
		s.blocked = append(s.blocked, i)
	default:
		s.status[i].enabled = true
		s.Enabled = append(s.Enabled, i)
	}
}

func (s *simulator) isEnabled(i int32) bool { return s.status[i] == moveStatus{s.visit, true} }

func (s *simulator) hasInputs(m *Move) bool {
	for _, a := range m.In {
		if s.count[a.Place] < a.Weight {
			return false
		}
	}
	return true
}

func (s *simulator) passesGuards(m *Move) bool {
	for _, p := range m.inhibitors {
		if s.count[p] > 0 {
			return false
		}
	}
	if m.join == nil {
		return true
	}
	s.meter.Work(m.join.cost(len(s.Marking)))
	s.inputs.ClearAll()
	for i, a := range m.In {
		if s.count[a.Place] > 0 {
			s.inputs.Set(uint(i))
		}
	}
	return s.inputs.Any() && !slices.ContainsFunc(s.Marking, func(p int32) bool { return m.join.waitsFor(p, &s.inputs) })
}

// Fire returns the marking that the move leads to, and leaves the current one as it is.
// The next call overwrites it.
func (s *simulator) Fire(i int32) Marking {
	m := &s.net.Moves[i]
	for _, a := range m.In {
		s.lost[a.Place] = min(a.Weight, s.count[a.Place])
	}
	for _, p := range m.Resets {
		s.lost[p] = s.count[p]
	}
	next := s.next[:0]
	for _, p := range s.Marking {
		if s.lost[p] > 0 {
			s.lost[p]--
		} else {
			next = append(next, p)
		}
	}
	if len(m.Out) == 1 && m.Out[0].Weight == 1 && len(next) < maxTokens {
		p, at := m.Out[0].Place, len(next)
		for next = append(next, p); at > 0 && next[at-1] > p; at-- {
			next[at] = next[at-1]
		}
		next[at] = p
	} else {
		next = appendTokens(next, m.Out, s.meter)
	}
	s.next = next
	return next
}
