package index

import (
	"context"
	"iter"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/index/internal/update"
	"github.com/pqlc/pqlc/nets"
)

// A Model is a handle on one stored model, valid until its index is closed.
// What its methods return are copies, and stay valid after that.
type Model struct {
	segment *Segment
	number  int
}

// Path returns the model's identity, such as "/sales/order.bpmn#Returns".
func (m Model) Path() string { return strings.Clone(m.path()) }

// AppendPath appends the path, for callers that print millions of them.
func (m Model) AppendPath(buffer []byte) []byte { return append(buffer, m.path()...) }

// Compare orders models by path.
func (m Model) Compare(other Model) int { return strings.Compare(m.path(), other.path()) }

func (m Model) path() string { return m.segment.data.Path(m.number) }

// Segment returns the segment that holds the model, and its number there.
func (m Model) Segment() (*Segment, int) { return m.segment, m.number }

func (m Model) stored() store.Model { return m.segment.stored.Model(m.number) }

// File returns the absolute path of the file that the model was read from, which may
// since have changed or gone. It reports false for a model without a file on this machine.
func (m Model) File() (string, bool) {
	origin, err := m.stored().Origin()
	sources, sourcesErr := m.segment.index.sources()
	if err != nil || sourcesErr != nil || origin.Source == "" {
		return "", false
	}
	return sources.Absolute(origin.Source), true
}

// Digest returns a hash of the content that the model's file had when it was read. It reports
// false for a model that was added as a net, or that an index of format 1 has stored.
func (m Model) Digest() (uint64, bool) {
	origin, err := m.stored().Origin()
	return origin.Digest, err == nil && origin.HasFile() && origin.Settings.Seed() == 0
}

// Verdict returns the outcome of analysing the model.
func (m Model) Verdict() nets.Verdict { return m.segment.data.Verdict(m.number) }

// Reason says why a model that is not sound has its verdict.
func (m Model) Reason() string { return strings.Clone(m.segment.data.Reason(m.number)) }

// Notes returns the warnings and simplifications from reading the model.
func (m Model) Notes() []string { return m.stored().Notes() }

// StandsAlone reports whether the model is one pool of a collaboration that was
// to be read end to end, and says why the pools cannot be queried together.
func (m Model) StandsAlone() (reason string, alone bool) {
	for _, note := range m.segment.data.Notes(m.number) {
		if reason, alone = strings.CutPrefix(note, update.StandsAlone); alone {
			return strings.Clone(reason), true
		}
	}
	return "", false
}

// Queryable reports whether the model is sound, or is unsound but bounded and has a run.
func (m Model) Queryable() bool {
	return m.segment.data.IsQueryable(m.number)
}

// Relations returns the model's labels and matrices, or nil if it is not queryable. In an index
// of format 1 that analyses its net, and leaves out the facts that this cannot give.
func (m Model) Relations() *nets.Relations {
	if !m.Queryable() {
		return nil
	}
	data := m.segment.data
	derived := m.segment.derived.Load() || data.Derive(context.Background(), slices.Values([]int{m.number}), 1) == nil
	return data.Relations(m.number, derived)
}

// Net returns the net that was analysed, or nil if the model could not be translated.
func (m Model) Net() (*nets.Net, error) { return m.segment.data.DecodeNet(m.number) }

// AttributeNames returns the standard attributes, then the model's own.
func (m Model) AttributeNames() []string {
	names := slices.Clone(segment.StandardAttributes)
	for name := range m.Attributes() {
		if !containsFold(segment.StandardAttributes, name) {
			names = append(names, strings.Clone(name))
		}
	}
	return names
}

// Attribute returns an attribute, named in any letter case. The model's own
// attributes can replace ID and Name, but no other standard one.
func (m Model) Attribute(name string) (value string, ok bool) {
	value, ok = m.segment.data.Attribute(m.number, name)
	return strings.Clone(value), ok
}

// AppendAttribute appends an attribute, for callers that print millions of them.
func (m Model) AppendAttribute(buffer []byte, name string) []byte {
	value, _ := m.segment.data.Attribute(m.number, name)
	return append(buffer, value...)
}

// Attributes returns the names and values of the model's own attributes, which may include
// ID and Name. These strings are no copies, and are valid only until the index is closed.
func (m Model) Attributes() iter.Seq2[string, string] { return m.segment.data.OwnAttributes(m.number) }
