package store

import (
	"fmt"
	"iter"
	"strings"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/nets"
)

// A Model is one model of a segment. Its methods return copies, unless they say otherwise.
type Model struct {
	Segment *Segment
	Number  int
}

// Model returns the model with the given number.
func (s *Segment) Model(number int) Model { return Model{s, number} }

// LiveIn counts the models of a range that are not deleted.
func (s *Segment) LiveIn(r segment.Range) int {
	if s.Deleted.IsEmpty() {
		return r.End - r.Start
	}
	return r.End - r.Start - int(s.Deleted.CardinalityInRange(uint64(r.Start), uint64(r.End)))
}

// Len returns the number of models that are not deleted.
func (s *Snapshot) Len() (models int) {
	for _, stored := range s.Segments {
		models += stored.Live()
	}
	return models
}

// ModelAt returns the model at a path that is spelled exactly as stored.
func (s *Snapshot) ModelAt(path string) (Model, bool) {
	for _, stored := range s.Segments {
		if at := stored.Data.At(path); at.End > at.Start && !stored.Deleted.ContainsInt(at.Start) {
			return stored.Model(at.Start), true
		}
	}
	return Model{}, false
}

// Models returns the models at or below a location, in path order.
func (s *Snapshot) Models(location string) iter.Seq[Model] {
	return func(yield func(Model) bool) {
		var spans []Span
		location := s.StoredSpelling(CleanLocation(location))
		for _, stored := range s.Segments {
			for r := range stored.Data.Ranges(location) {
				spans = append(spans, Span{Segment: stored, Range: r})
			}
		}
		for span, number := range InPathOrder(spans) {
			if !yield(spans[span].Segment.Model(number)) {
				return
			}
		}
	}
}

// Path returns the model's path.
func (m Model) Path() string { return strings.Clone(m.MappedPath()) }

// MappedPath returns the path without copying it out of the mapped file.
func (m Model) MappedPath() string { return m.Segment.Data.Path(m.Number) }

// Part is the model's name within its file, which its path lacks if it was moved to one of its own. It is no copy.
func (m Model) Part() string { return m.Segment.Data.Part(m.Number) }

// FileIndexPath returns the model's path without its part. It is no copy.
func (m Model) FileIndexPath() string { return segment.FileOf(m.MappedPath(), m.Part()) }

// Verdict returns the outcome of analysing the model.
func (m Model) Verdict() nets.Verdict { return m.Segment.Data.Verdict(m.Number) }

// Reason says why a model that is not sound has its verdict.
func (m Model) Reason() string { return strings.Clone(m.Segment.Data.Reason(m.Number)) }

// Notes returns the warnings and simplifications from reading the model.
func (m Model) Notes() []string {
	notes := m.Segment.Data.Notes(m.Number)
	for i, note := range notes {
		notes[i] = strings.Clone(note)
	}
	return notes
}

// Origin says which file the model came from, and how it was read.
func (m Model) Origin() (origin.Origin, error) {
	o, err := origin.Decode(m.Segment.Data.Origin(m.Number), m.FileIndexPath())
	if err == nil {
		return o, nil
	}
	if damage := m.Segment.VerifyOnce(); damage != nil {
		return origin.Origin{}, damage
	}
	return origin.Origin{}, fmt.Errorf("model %q: %w", m.MappedPath(), err)
}
