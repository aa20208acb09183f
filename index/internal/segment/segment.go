package segment

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/pqlc/pqlc/index/internal/table"
	"github.com/pqlc/pqlc/nets"
)

// A Segment reads its tables in place. The strings and slices that it returns
// point into them. Values are not checked on opening, so a damaged one can
// make a method panic with an index out of range, but never read elsewhere.
type Segment struct {
	models    models
	relations relations
	labels    labels
	postings  postings
	terms     terms
}

// A TableError says which table of a segment cannot be used.
type TableError struct {
	Table Table
	Err   error
}

func (e *TableError) Error() string { return fmt.Sprintf("table %s: %v", e.Table, e.Err) }
func (e *TableError) Unwrap() error { return e.Err }

// Open uses the bytes of each table without copying or scanning them. Its
// error is a [*TableError].
func Open(files [TableCount][]byte) (*Segment, error) {
	s := new(Segment)
	var rows [TableCount]int
	for t, columns := range [TableCount][]table.Column{
		s.models.columns(), s.relations.columns(), s.labels.columns(), s.postings.columns(), s.terms.columns(),
	} {
		var err error
		if rows[t], err = table.Locate(files[t], Version, columns); err != nil {
			return nil, &TableError{Table(t), err}
		}
	}
	if rows[RelationTable] != rows[ModelTable] {
		return nil, &TableError{RelationTable, fmt.Errorf("it has %d rows for %d models", rows[RelationTable], rows[ModelTable])}
	}
	// All matrices have the same offsets, so one copy of them need be in the cache.
	for relation := range nets.RelationCount {
		s.relations.facts[relation].Offsets = s.relations.facts[0].Offsets
	}
	return s, nil
}

// Len returns the number of models.
func (s *Segment) Len() int { return len(s.models.verdict) }

// Path returns a model's path.
func (s *Segment) Path(model int) string { return s.models.path.At(model) }

// Part returns [Row.Part].
func (s *Segment) Part(model int) string { return s.models.part.At(model) }

// Name returns a model's name.
func (s *Segment) Name(model int) string { return s.models.name.At(model) }

// Format returns the file format that a model was read from.
func (s *Segment) Format(model int) string { return s.models.format.At(model) }

// Verdict returns a model's verdict.
func (s *Segment) Verdict(model int) nets.Verdict { return nets.Verdict(s.models.verdict[model]) }

// Reason returns why a model has its verdict.
func (s *Segment) Reason(model int) string { return s.models.reason.At(model) }

// Notes returns the warnings from reading a model.
func (s *Segment) Notes(model int) []string { return appendItems(nil, &s.models.notes, model) }

// Net returns a model's encoded net.
func (s *Segment) Net(model int) []byte { return s.models.net.At(model) }

// Origin returns [Row.Origin].
func (s *Segment) Origin(model int) []byte { return s.models.origin.At(model) }

// AttributeNames returns the names of a model's own attributes.
func (s *Segment) AttributeNames(model int) []string {
	return appendItems(nil, &s.models.attributeNames, model)
}

// Attribute returns one of a model's own attributes, named in any letter case.
func (s *Segment) Attribute(model int, name string) (string, bool) {
	start, end := s.models.attributeNames.Range(model)
	for i := start; i < end; i++ {
		if strings.EqualFold(s.models.attributeNames.Items.At(i), name) {
			return s.models.attributeValues.Items.At(i), true
		}
	}
	return "", false
}

// Seek returns the first model whose path is not before the given one.
func (s *Segment) Seek(path string) int {
	return sort.Search(s.Len(), func(model int) bool { return s.Path(model) >= path })
}

// A Range is the models from Start up to End.
type Range struct{ Start, End int }

// Within returns the models at a location: the one at that path, the parts of
// that file, and all below that folder. The ranges are disjoint and ascending.
func (s *Segment) Within(location string) [3]Range {
	location = strings.TrimRight(location, "/")
	if location == "" {
		return [3]Range{{0, s.Len()}}
	}
	between := func(first, last string) Range { return Range{s.Seek(location + first), s.Seek(location + last)} }
	return [3]Range{between("", "\x00"), between("#", "$"), between("/", "0")}
}

// Sound returns the bitmap of the sound models.
func (s *Segment) Sound() []uint64 { return s.relations.sound }

// Queryable returns the bitmap of the models that have relations.
func (s *Segment) Queryable() []uint64 { return s.relations.queryable }

// IsQueryable reports whether a model has relations.
func (s *Segment) IsQueryable(model int) bool { return bit(s.relations.queryable, model) }

// Labelled returns the bitmap of the models that have a slot.
func (s *Segment) Labelled() []uint64 { return s.relations.labelled }

// Slots returns a model's labels in ascending order.
func (s *Segment) Slots(model int) []uint32 { return s.relations.slots.At(model) }

// SlotColumn returns the slots of all models.
func (s *Segment) SlotColumn() *table.List[uint32] { return &s.relations.slots }

// FactColumn returns a fact for all models: bit rows, or matrices at their [Stride].
func (s *Segment) FactColumn(fact Fact) *table.List[uint64] { return &s.relations.facts[fact] }

// Spelling returns how a model spells the label in one of its slots.
func (s *Segment) Spelling(model, slot int) string {
	start, _ := s.models.spellings.Range(model)
	return fullSpelling(s.models.spellings.Items.At(start+slot), s.Label(s.Slots(model)[slot]))
}

// Relations returns a copy of a queryable model's relations.
func (s *Segment) Relations(model int) *nets.Relations {
	n := len(s.Slots(model))
	r := &nets.Relations{
		Labels:    make([]string, n),
		Spellings: make([]string, n),
		Occurs:    slices.Clone(s.relations.facts[Occurs].At(model)),
		Always:    slices.Clone(s.relations.facts[Always].At(model)),
	}
	for slot, label := range s.Slots(model) {
		r.Labels[slot], r.Spellings[slot] = strings.Clone(s.Label(label)), strings.Clone(s.Spelling(model, slot))
	}
	for relation := range r.Matrices {
		r.Matrices[relation] = unpack(s.relations.facts[relation].At(model), n)
	}
	return r
}

func appendItems(items []string, column *table.TextList, row int) []string {
	start, end := column.Range(row)
	for i := start; i < end; i++ {
		items = append(items, column.Items.At(i))
	}
	return items
}
