package segment

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/pqlc/pqlc/index/internal/table"
	"github.com/pqlc/pqlc/nets"
)

// A Segment reads its tables in place. The strings and slices that it returns
// point into them. A method that would read a damaged value panics with a
// runtime.Error instead. Format 1 has no checksums for that, so there it may
// also return the damaged value, but it never reads outside the tables.
type Segment struct {
	version int
	// storedFacts is the number of facts that the version has.
	storedFacts Fact
	models      models
	relations   relations
	labels      labels
	postings    postings
	terms       terms
	values      values
	// blocks is nil for a table whose reads are not checked.
	blocks [TableCount]*table.Blocks

	columnsMu sync.Mutex
	columns   map[field]*Column

	// deriving is the lock on derived, which marks the models that Derive has done.
	deriving chan struct{}
	derived  []bool
}

// A TableError says which table of a segment cannot be used.
type TableError struct {
	Table Table
	Err   error
}

func (e *TableError) Error() string { return fmt.Sprintf("table %s: %v", e.Table, e.Err) }
func (e *TableError) Unwrap() error { return e.Err }

// A File is the bytes of a table.
type File struct {
	Data []byte
	// Verified says that all of them are known to be intact.
	Verified bool
}

// Open uses the bytes of each table without copying or scanning them. Its
// error is a [*TableError].
func Open(files [TableCount]File, version int) (*Segment, error) {
	s := &Segment{version: version, storedFacts: factsIn(version), columns: map[field]*Column{}, deriving: make(chan struct{}, 1)}
	if version > 1 {
		if err := s.readChecksums(&files); err != nil {
			return nil, &TableError{ChecksumTable, err}
		}
	}
	var rows [TableCount]int
	for t, columns := range [][]table.Column{
		s.models.columns(version), s.relations.columns(version), s.labels.columns(),
		s.postings.columns(version), s.terms.columns(), s.values.columns(),
	}[:min(TablesIn(version), ChecksumTable)] {
		var err error
		if rows[t], err = table.Locate(files[t].Data, s.blocks[t], version, columns); err != nil {
			return nil, &TableError{Table(t), err}
		}
	}
	if rows[RelationTable] != rows[ModelTable] {
		return nil, &TableError{RelationTable, fmt.Errorf("it has %d rows for %d models", rows[RelationTable], rows[ModelTable])}
	}
	// Facts of one kind have the same offsets, so one copy of them need be in the cache.
	for fact := range s.storedFacts {
		s.relations.facts[fact].Offsets = s.relations.offsetsLike(fact)
	}
	return s, nil
}

// readChecksums needs no check of its own: a damaged checksum does not match its block.
func (s *Segment) readChecksums(files *[TableCount]File) error {
	var c checksums
	rows, err := table.Locate(files[ChecksumTable].Data, nil, s.version, c.columns())
	if err == nil && (rows != int(ChecksumTable) || c.blocks.Offsets[0] != 0 || !slices.IsSorted(c.blocks.Offsets)) {
		err = errors.New("it does not have a row for each table")
	}
	for t := Table(0); t < ChecksumTable && err == nil; t++ {
		if !files[t].Verified {
			s.blocks[t], err = table.NewBlocks(files[t].Data, c.blocks.At(int(t)))
		}
	}
	return err
}

// Accept ends the checking of reads, once all files have been verified.
func (s *Segment) Accept() {
	for _, blocks := range s.blocks {
		if blocks != nil {
			blocks.Accept()
		}
	}
}

// Version returns the segment's format version.
func (s *Segment) Version() int { return s.version }

// Len returns the number of models.
func (s *Segment) Len() int { return s.models.verdict.Len() }

// Path returns a model's path.
func (s *Segment) Path(model int) string { return s.models.path.At(model) }

// Part returns [Row.Part].
func (s *Segment) Part(model int) string { return s.models.part.At(model) }

// Name returns a model's name.
func (s *Segment) Name(model int) string { return s.models.name.At(model) }

// Format returns the file format that a model was read from.
func (s *Segment) Format(model int) string { return s.models.format.At(model) }

// Verdict returns a model's verdict.
func (s *Segment) Verdict(model int) nets.Verdict { return nets.Verdict(s.models.verdict.At(model)) }

// Reason returns why a model has its verdict.
func (s *Segment) Reason(model int) string { return s.models.reason.At(model) }

// Notes returns the warnings from reading a model.
func (s *Segment) Notes(model int) []string { return appendItems(nil, &s.models.notes, model) }

// Net returns a model's encoded net.
func (s *Segment) Net(model int) []byte { return s.models.net.At(model) }

// DecodeNet returns a model's net, or nil if it has none.
func (s *Segment) DecodeNet(model int) (*nets.Net, error) {
	encoded := s.Net(model)
	if len(encoded) == 0 {
		return nil, nil
	}
	spellings := make([]string, len(s.Slots(model)))
	for slot := range spellings {
		spellings[slot] = strings.Clone(s.Spelling(model, slot))
	}
	net, err := nets.Decode(encoded, spellings)
	if err != nil {
		return nil, fmt.Errorf("the stored net of %q is damaged: %w", s.Path(model), err)
	}
	return net, nil
}

// Origin returns [Row.Origin].
func (s *Segment) Origin(model int) []byte { return s.models.origin.At(model) }

// Sound returns the bitmap of the sound models.
func (s *Segment) Sound() []uint64 { return s.relations.sound.All() }

// Queryable returns the bitmap of the models that have relations.
func (s *Segment) Queryable() []uint64 { return s.relations.queryable.All() }

// IsQueryable reports whether a model has relations.
func (s *Segment) IsQueryable(model int) bool {
	return s.relations.queryable.At(model/64)>>(model%64)&1 != 0
}

// Labelled returns the bitmap of the models that have a slot.
func (s *Segment) Labelled() []uint64 { return s.relations.labelled.All() }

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

// AppendSpelling is Spelling without allocating.
func (s *Segment) AppendSpelling(buffer []byte, model, slot int) []byte {
	start, _ := s.models.spellings.Range(model)
	return appendSpelling(buffer, s.models.spellings.Items.At(start+slot), s.Label(s.Slots(model)[slot]))
}

// Relations returns a copy of a queryable model's relations. The facts that the
// segment does not store are left out, unless the caller has derived them.
func (s *Segment) Relations(model int, derived bool) *nets.Relations {
	n := len(s.Slots(model))
	r := &nets.Relations{Labels: make([]string, n), Spellings: make([]string, n)}
	for slot, label := range s.Slots(model) {
		r.Labels[slot], r.Spellings[slot] = strings.Clone(s.Label(label)), strings.Clone(s.Spelling(model, slot))
	}
	count := s.storedFacts
	if derived {
		count = Fact(FactCount)
	}
	for fact := range count {
		if words := s.relations.facts[fact].At(model); fact.Unary() {
			r.SetWords(fact, slices.Clone(words))
		} else {
			r.SetWords(fact, unpack(words, n))
		}
	}
	return r
}

func asString(text []byte) string { return unsafe.String(unsafe.SliceData(text), len(text)) }

func appendItems(items []string, column *table.TextList, row int) []string {
	start, end := column.Range(row)
	for i := start; i < end; i++ {
		items = append(items, column.Items.At(i))
	}
	return items
}
