package index

import (
	"context"
	"slices"

	"github.com/pqlc/pqlc/index/internal/glossary"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/update"
)

// A Glossary says which labels are wordings of one term. An index that has one
// stores each wording as its term, and a query reads its own labels in the same way.
type Glossary = glossary.Glossary

// A Term is the one name of a task, with the labels that were accepted and refused for it.
type Term = glossary.Term

// ReadGlossary reads a table with the columns term, label and decision, as a spreadsheet saves it.
func ReadGlossary(file string) (*Glossary, error) { return glossary.Read(file) }

// ParseGlossary is [ReadGlossary] for the content of a file. With no file name, there is no file for an index to follow.
func ParseGlossary(file string, data []byte) (*Glossary, error) { return glossary.Parse(file, data) }

// Glossary returns the glossary that the index's models are under. It has no terms if there is none.
func (ix *Index) Glossary() *Glossary { return ix.glossary() }

// Glossary is that of the segment's index.
func (s *Segment) Glossary() *Glossary { return s.index.Glossary() }

// WithGlossary returns the index under another glossary, or under none for nil, and stores nothing. It
// analyses only the models with a label whose term changes, from their stored nets, and the report tells of
// those. Of the options it uses Jobs, Timeout, Memory and Progress. Each index must be closed, in any order.
func (ix *Index) WithGlossary(ctx context.Context, g *Glossary, options Options) (*Index, Report, error) {
	snapshot, report, err := update.Overlay(ctx, ix.snapshot, ix.dir, g, options)
	if err != nil {
		return nil, Report{}, err
	}
	other := view(snapshot, ix.dir)
	if g != nil {
		other.glossary = func() *Glossary { return g }
	}
	return other, report, nil
}

// Wordings returns how the model's nodes word a normalised label, where the
// glossary has replaced their words by it. It is empty if all of them use the term itself.
func (m Model) Wordings(term string) []string { return m.tagValues(term)[segment.Wording] }

// ModelsWorded counts the queryable models with a node whose own words are a normalised wording of some term.
func (ix *Index) ModelsWorded(wording string) (models int) {
	for _, s := range ix.segments {
		posting := s.Property(segment.Wording).PostingOf(wording)
		for model := range posting.All() {
			if !s.deleted.Contains(model) {
				models++
			}
		}
	}
	return models
}

// withoutExcluded drops the matches that the glossary keeps apart from a normalised label.
func (ix *Index) withoutExcluded(label string, matches []Match) []Match {
	g := ix.Glossary()
	return slices.DeleteFunc(matches, func(m Match) bool { return g.Excludes(label, m.Label) })
}

// withTermsWorded adds, to the matches of a pattern, the terms of which only a wording matches it.
func (ix *Index) withTermsWorded(matches func(label string) bool, found []Match) []Match {
	for _, term := range ix.Glossary().Terms() {
		if !matches(term.Label) && slices.ContainsFunc(term.Wordings, matches) {
			found = append(found, Match{Label: term.Label, Score: 1})
		}
	}
	return found
}
