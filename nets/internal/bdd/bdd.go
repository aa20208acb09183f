// Package bdd holds families of sets as reduced ordered binary decision
// diagrams. It lets the analysis speak of an EPC's start sets without listing them.
package bdd

import "math"

// A Family is a set of sets of numbered members. Within one [Store], equal
// families are equal values.
type Family int32

// The two families that every store has.
const (
	None Family = iota
	All
)

// A Store holds the families. Its zero value is ready for use.
type Store struct {
	nodes  []node // Family f is nodes[f-2]
	unique map[node]Family
	known  map[question]Family
}

type node struct {
	member        int32
	without, with Family
}

type question struct {
	operation operation
	a, b      Family
}

type operation uint8

const (
	union operation = iota
	intersection
	difference
	givenWithout
	givenWith
)

// Bytes estimates the memory that the store takes.
func (s *Store) Bytes() int { return 64*len(s.nodes) + 48*len(s.known) }

func (s *Store) node(f Family) node {
	if f <= All {
		return node{math.MaxInt32, f, f}
	}
	return s.nodes[f-2]
}

func (s *Store) family(n node) Family {
	if n.without == n.with {
		return n.with
	}
	if s.unique == nil {
		s.unique, s.known = map[node]Family{}, map[question]Family{}
	}
	f, ok := s.unique[n]
	if !ok {
		f = Family(len(s.nodes) + 2)
		s.nodes = append(s.nodes, n)
		s.unique[n] = f
	}
	return f
}

// Where returns the sets that have the member, or those that lack it.
func (s *Store) Where(member int32, present bool) Family {
	if present {
		return s.family(node{member, None, All})
	}
	return s.family(node{member, All, None})
}

// Or returns the sets in a or b.
func (s *Store) Or(a, b Family) Family {
	if a == b || a == All || b == None {
		return a
	}
	if a == None || b == All {
		return b
	}
	return s.combine(question{union, min(a, b), max(a, b)}, s.Or)
}

// And returns the sets in both a and b.
func (s *Store) And(a, b Family) Family {
	if a == b || a == None || b == All {
		return a
	}
	if a == All || b == None {
		return b
	}
	return s.combine(question{intersection, min(a, b), max(a, b)}, s.And)
}

// AndNot returns the sets in a but not in b.
func (s *Store) AndNot(a, b Family) Family {
	if a == b || a == None || b == All {
		return None
	}
	if b == None {
		return a
	}
	return s.combine(question{difference, a, b}, s.AndNot)
}

func (s *Store) combine(q question, apply func(a, b Family) Family) Family {
	f, ok := s.known[q]
	if ok {
		return f
	}
	a, b := s.node(q.a), s.node(q.b)
	member := min(a.member, b.member)
	if a.member != member {
		a.without, a.with = q.a, q.a
	}
	if b.member != member {
		b.without, b.with = q.b, q.b
	}
	f = s.family(node{member, apply(a.without, b.without), apply(a.with, b.with)})
	s.known[q] = f
	return f
}

// Given returns what f asks of the other members once this one is decided.
func (s *Store) Given(f Family, member int32, present bool) Family {
	n := s.node(f)
	switch {
	case n.member > member:
		return f
	case n.member == member && present:
		return n.with
	case n.member == member:
		return n.without
	}
	q := question{givenWithout, f, Family(member)}
	if present {
		q.operation = givenWith
	}
	rest, ok := s.known[q]
	if !ok {
		rest = s.family(node{n.member, s.Given(n.without, member, present), s.Given(n.with, member, present)})
		s.known[q] = rest
	}
	return rest
}

// Has reports whether f holds the set whose members are true in set.
func (s *Store) Has(f Family, set []bool) bool {
	for f > All {
		n := s.node(f)
		f = n.without
		if set[n.member] {
			f = n.with
		}
	}
	return f == All
}

// Pick sets to true the members of one set of f, leaving out members where it
// can. It does nothing if f is None.
func (s *Store) Pick(f Family, set []bool) {
	for f > All {
		n := s.node(f)
		if f = n.without; f == None {
			f, set[n.member] = n.with, true
		}
	}
}
