package compiler

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/grammar"
)

// maxInherited bounds the bytes of assignments that a file's queries take over,
// all told. Each program has its own copy, so they could grow quadratically.
const maxInherited = 64 << 20

// A scope carries variables from one query of a file to the later ones.
type scope struct {
	latest    map[string]*definition
	inherited int
}

// A definition is an assignment, and those whose values it reads.
type definition struct {
	assignment *grammar.Node
	reads      []*definition
}

// enter takes a file's queries in order. It returns the assignments of earlier
// queries that this one depends on, in the order of the file. The others stay
// out of its program, so that their labels cause no warnings.
func (s *scope) enter(file *grammar.File, query *grammar.Node) ([]*grammar.Node, *grammar.Error) {
	if len(file.Queries) == 1 {
		return nil, nil
	}
	if s.latest == nil {
		s.latest = map[string]*definition{}
	}
	var needed []*grammar.Node
	seen := map[*definition]bool{}
	for pending := s.reads(query, nil); len(pending) > 0; {
		d := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if span := d.assignment.Span; !seen[d] && span.Start < query.Span.Start {
			seen[d] = true
			needed, pending = append(needed, d.assignment), append(pending, d.reads...)
			s.inherited += int(span.End - span.Start)
		}
	}
	if s.inherited > maxInherited {
		return nil, file.Errorf(query.Span, "the queries reuse more than the limit of %d MiB of assignments", maxInherited>>20).
			WithHint("split the file")
	}
	slices.SortFunc(needed, func(a, b *grammar.Node) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return needed, nil
}

// reads appends the definitions that n reads, and records those that it makes.
func (s *scope) reads(n *grammar.Node, found []*definition) []*definition {
	if n.Kind == grammar.Subquery {
		// Its variables end with it.
		for _, assignment := range n.Args[:len(n.Args)-1] {
			defer s.define(assignment.Text, s.latest[assignment.Text])
		}
	}
	mark := len(found)
	for _, arg := range n.Args {
		found = s.reads(arg, found)
	}
	if n.Kind == grammar.Assign {
		s.define(n.Text, &definition{n, slices.Clone(found[mark:])})
	} else if n.Kind == grammar.Variable && s.latest[n.Text] != nil {
		found = append(found, s.latest[n.Text])
	}
	return found
}

func (s *scope) define(variable string, d *definition) { s.latest[variable] = d }

// source returns a text that means on its own what the query means in its file:
// the assignments that it inherits, each ending a line, and then the query.
func source(file *grammar.File, inherited []*grammar.Node, query *grammar.Node) string {
	var before []byte
	for _, assignment := range inherited {
		before = append(append(before, file.Text[assignment.Span.Start:assignment.Span.End]...), '\n')
	}
	return string(before) + file.Text[query.Span.Start:query.Span.End]
}

// earlierVariables returns the names that the queries before an offset assign.
func earlierVariables(file *grammar.File, offset int32) (names []string) {
	for _, query := range file.Queries {
		if query.Span.End > offset {
			break
		}
		for _, assignment := range query.Args[:len(query.Args)-1] {
			names = append(names, assignment.Text)
		}
	}
	return names
}
