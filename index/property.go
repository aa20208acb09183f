package index

import (
	"context"
	"fmt"
	"maps"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/index/internal/update"
	"github.com/pqlc/pqlc/nets"
)

// A Property is something that a model says of the nodes that carry a label.
// Its String is its name in a query.
type Property = segment.Property

// The properties.
const (
	// Role is a node's performers, or else its lane, or else its pool.
	Role = segment.Role
	Pool = segment.Pool
	// Kind is "activity" or "event", and Type the element, such as "userTask".
	Kind = segment.Kind
	Type = segment.Type
	// Reads and Writes are data objects and stores.
	Reads  = segment.Reads
	Writes = segment.Writes
	// Calls is the process or decision that a node names.
	Calls = segment.Calls
	// Throws and Catches are the names of messages, signals, errors and escalations.
	Throws  = segment.Throws
	Catches = segment.Catches
	// Implementation is a class, delegate, topic, job type or form.
	Implementation = segment.Implementation
)

// LookupProperty finds a property by its name, in any letter case.
func LookupProperty(name string) (Property, bool) {
	for _, p := range segment.QueryProperties {
		if strings.EqualFold(p.String(), name) {
			return p, true
		}
	}
	return 0, false
}

// A Column is the distinct values of an attribute or a property in one
// segment, each with a posting. Deleted models are included.
type Column = segment.Column

// Attribute returns the column of an attribute, named in any letter case. It is empty if no model has a value.
// That of Path, ID or Name is made when first asked for, and fails only if the context ends.
func (s *Segment) Attribute(ctx context.Context, name string) (*Column, error) {
	return s.data.AttributeColumn(ctx, name)
}

// StoresAttribute reports whether an attribute's column is at hand, and has a value.
func (s *Segment) StoresAttribute(name string) bool { return s.data.StoresAttribute(name) }

// Property returns the column of a property. Its postings are positions among the labels of [Segment.Slots].
func (s *Segment) Property(p Property) *Column { return s.data.PropertyColumn(p) }

// RequireProperties fails if the index has a model whose properties are not
// known, because it was read before they were stored. A question about
// properties must not be answered then.
func (ix *Index) RequireProperties() error {
	lacking := 0
	for _, s := range ix.segments {
		lacking += s.stored.Summary().WithoutProperties
		if s.data.Version() == 1 {
			_, queryable := s.Scope(true)
			lacking += queryable
		}
	}
	if lacking == 0 {
		return nil
	}
	return fmt.Errorf(`an earlier pqlc read %d of the index's models, and stored no roles, pools, types or data; `+
		`index the files again with "pqlc index PATH --prune"`, lacking)
}

// RequireProperty is [Index.RequireProperties] for one property. An index of
// format 2 has the others, but not Calls, Throws, Catches and Implementation.
func (ix *Index) RequireProperty(p Property) error {
	if !p.IsReference() {
		return ix.RequireProperties()
	}
	lacking := 0
	for _, s := range ix.segments {
		lacking += s.withoutReferences()
	}
	if lacking == 0 {
		return nil
	}
	return fmt.Errorf(`an earlier pqlc read %d of the index's models, and did not store the properties Calls, Throws, Catches and Implementation; `+
		`index the files again with "pqlc index PATH --prune"`, lacking)
}

func (s *Segment) countWithoutReferences() (models int) {
	if s.data.Version() >= 3 {
		return s.stored.Summary().WithoutReferences
	}
	for model := range s.stored.LiveModels {
		if store.LacksReferences(s.data, model) {
			models++
		}
	}
	return models
}

// Properties returns the values, as the model spells them, that its nodes with a normalised label have.
func (m Model) Properties(label string) map[Property][]string {
	properties := m.tagValues(label)
	maps.DeleteFunc(properties, func(p Property, _ []string) bool { return !slices.Contains(segment.QueryProperties, p) })
	return properties
}

// tagValues is [Model.Properties] with the properties that no query can name.
func (m Model) tagValues(label string) map[Property][]string {
	data := m.segment.data
	number, known := data.FindLabel(label)
	slot, has := slices.BinarySearch(data.Slots(m.number), number)
	if !known || !has {
		return nil
	}
	properties := map[Property][]string{}
	for tag := range data.Tags(m.number) {
		if tag.Has(slot) {
			properties[tag.Property] = append(properties[tag.Property], strings.Clone(tag.Value))
		}
	}
	return properties
}

// Interruptible reports whether some model can start the task with a normalised label and never complete it.
func (ix *Index) Interruptible(label string) bool {
	for _, s := range ix.segments {
		posting := s.Property(segment.Interruptible).PostingOf(label)
		for model := range posting.All() {
			if !s.deleted.Contains(model) {
				return true
			}
		}
	}
	return false
}

// Interruptible is [Index.Interruptible] for one model.
func (m Model) Interruptible(label string) bool {
	return m.tagValues(label)[segment.Interruptible] != nil
}

// valueIndexes caches the results of [Index.Values].
type valueIndexes struct {
	mu sync.Mutex
	of map[Property]*Index
}

// Values returns an index in memory whose labels are the values of a property, so
// that whatever finds labels, such as [Index.Similar], finds values too. Its models
// mean nothing. It is made once, and the caller must not close it.
func (ix *Index) Values(p Property) (_ *Index, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	ix.values.mu.Lock()
	defer ix.values.mu.Unlock()
	if values := ix.values.of[p]; values != nil {
		return values, nil
	}
	to := update.InMemory()
	transaction, err := store.Begin(context.Background(), to.Folder, store.Create, func() {})
	if err != nil {
		return nil, err
	}
	defer transaction.Close()
	if err := ix.addValues(transaction, p); err != nil {
		return nil, err
	}
	if err := transaction.Commit(false); err != nil {
		return nil, err
	}
	values, err := open(to)
	if err == nil {
		ix.values.of[p] = values
	}
	return values, err
}

// addValues adds a model of one label for each value that a live model has.
func (ix *Index) addValues(to *store.Transaction, p Property) error {
	for i, s := range ix.segments {
		column := s.Property(p)
		for number := range column.Len() {
			spelling, live := s.spellValue(p, column, number)
			if !live {
				continue
			}
			row := &segment.Row{Path: "/" + strconv.Itoa(i) + "/" + strconv.Itoa(number)}
			row.SetLabel(column.Value(number), spelling)
			if err := to.Add(row); err != nil {
				return err
			}
		}
	}
	return nil
}

// spellValue returns a value as the first live model to have it spells it.
func (s *Segment) spellValue(p Property, column *Column, number int) (spelling string, live bool) {
	posting := column.Posting(number)
	for position := range posting.All() {
		model := s.data.SlotColumn().RowOf(int(position))
		if s.deleted.ContainsInt(model) {
			continue
		}
		for tag := range s.data.Tags(model) {
			if tag.Property == p && nets.Normalize(tag.Value) == column.Value(number) {
				return tag.Value, true
			}
		}
	}
	return "", false
}
