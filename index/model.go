package index

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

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

// split returns the path of the model's file, and its part of that file if there are several.
func (m Model) split() (file, part string) {
	if file = fileOf(m.path(), m.part()); len(file) < len(m.path()) {
		part = m.part()
	}
	return file, part
}

// part is the model's name within its file, which its path lacks if it was moved to one of its own.
func (m Model) part() string { return m.segment.data.Part(m.number) }

// fileOf returns a path without its part.
func fileOf(path, part string) string {
	if before, ok := strings.CutSuffix(path, "#"+part); ok && part != "" {
		return before
	}
	return path
}

// Verdict returns the outcome of analysing the model.
func (m Model) Verdict() nets.Verdict { return m.segment.data.Verdict(m.number) }

// Reason says why a model that is not sound has its verdict.
func (m Model) Reason() string { return strings.Clone(m.segment.data.Reason(m.number)) }

// Notes returns the warnings and simplifications from reading the model.
func (m Model) Notes() []string { return cloneAll(m.segment.data.Notes(m.number)) }

// Queryable reports whether the model is sound, or is unsound but bounded and has a run.
func (m Model) Queryable() bool {
	return m.segment.data.IsQueryable(m.number)
}

// Relations returns the model's labels and matrices, or nil if it is not queryable.
func (m Model) Relations() *nets.Relations {
	if !m.Queryable() {
		return nil
	}
	return m.segment.data.Relations(m.number)
}

// Net returns the net that was analysed, or nil if the model could not be translated.
func (m Model) Net() (*nets.Net, error) {
	data := m.segment.data
	encoded := data.Net(m.number)
	if len(encoded) == 0 {
		return nil, nil
	}
	spellings := make([]string, len(data.Slots(m.number)))
	for slot := range spellings {
		spellings[slot] = strings.Clone(data.Spelling(m.number, slot))
	}
	net, err := nets.Decode(encoded, spellings)
	if err != nil {
		return nil, fmt.Errorf("the stored net of %q is damaged: %w", m.path(), err)
	}
	return net, nil
}

// standardAttributes are those that every model has.
var standardAttributes = []string{"Path", "ID", "Name", "Location", "Format", "Sound"}

// AttributeNames returns the standard attributes, then the model's own.
func (m Model) AttributeNames() []string {
	names := slices.Clone(standardAttributes)
	for _, name := range m.segment.data.AttributeNames(m.number) {
		if !containsFold(standardAttributes, name) {
			names = append(names, strings.Clone(name))
		}
	}
	return names
}

// Attribute returns an attribute, named in any letter case. The model's own
// attributes can replace ID and Name, but no other standard one.
func (m Model) Attribute(name string) (value string, ok bool) {
	data := m.segment.data
	value, ok = data.Attribute(m.number, name)
	file, part := m.split()
	switch is := func(standard string) bool { return strings.EqualFold(standard, name) }; {
	case is("Path"):
		value = m.path()
	case is("ID") && value == "":
		if value = part; part == "" {
			value = strings.TrimSuffix(path.Base(file), path.Ext(file))
		}
	case is("Name") && value == "":
		value = data.Name(m.number)
	case is("Location"):
		value = path.Dir(file)
	case is("Format"):
		value = data.Format(m.number)
	case is("Sound"):
		value = strconv.FormatBool(m.Verdict() == nets.Sound)
	case !ok:
		return "", false
	}
	return strings.Clone(value), true
}

func cloneAll(texts []string) []string {
	for i, text := range texts {
		texts[i] = strings.Clone(text)
	}
	return texts
}
