package segment

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index/internal/table"
)

// Build writes a segment of the rows, which it sorts by path.
func Build(rows []*Row, sink Sink, jobs int) error {
	return write(sortRows(rows), sink, jobs)
}

// Draft is Build for a segment that only [Merge] will read. It leaves out what
// Merge derives again: postings, terms, values and the hash table.
func Draft(rows []*Row, sink Sink) error {
	from, w := sortRows(rows), &writer{sink: sink}
	m, err := collectModels(from)
	if err != nil {
		return err
	}
	text, slots := from.dictionary()
	zeros := table.Array[uint32]{Values: make([]uint32, text.Len())}
	l := labels{text: text, bucket: zeros, next: zeros, termCount: zeros}
	l.models.Offsets = make([]int32, text.Len()+1)
	noTerms := terms{text: table.MakeText(0, 0), labels: table.MakeList[uint32](0, 0)}
	noPostings, err := collectPostings(&transposition{slots: &slots}, 1)
	if err != nil {
		return err
	}
	return cmp.Or(
		w.store(ModelTable, from.len(), m.columns(Version)),
		w.store(LabelTable, text.Len(), l.columns()),
		w.store(RelationTable, from.len(), collectRelations(from, slots, 1).columns(Version)),
		w.store(TermTable, 0, noTerms.columns()),
		w.store(PostingTable, 0, noPostings.columns(Version)),
		w.store(ValueTable, 0, newValues().columns()),
		w.finish())
}

func sortRows(rows []*Row) *freshRows {
	slices.SortFunc(rows, func(a, b *Row) int { return strings.Compare(a.Path, b.Path) })
	return &freshRows{rows: rows}
}

// freshRows is a source of rows that are all in memory.
type freshRows struct{ rows []*Row }

func (f *freshRows) len() int                     { return len(f.rows) }
func (f *freshRows) facts(model int, _ *Row) *Row { return f.rows[model] }

func (f *freshRows) describe(model int, row *Row) {
	spellings := row.Spellings[:0]
	*row = *f.rows[model]
	for slot, spelling := range row.Spellings {
		spellings = append(spellings, storedSpelling(spelling, row.Labels[slot]))
	}
	row.Spellings = spellings
}

func (f *freshRows) dictionary() (table.Text, table.List[uint32]) {
	slotCount := 0
	for _, row := range f.rows {
		slotCount += len(row.Labels)
	}
	type entry struct {
		// start is the first bytes of text, which decide most comparisons without reading it.
		start  uint64
		text   string
		number uint32 // in order of first use
	}
	var (
		slots   = table.MakeList[uint32](len(f.rows), slotCount)
		numbers = make(map[string]uint32, slotCount)
		entries = make([]entry, 0, slotCount)
		bytes   int
	)
	for _, row := range f.rows {
		for _, label := range row.Labels {
			number, known := numbers[label]
			if !known {
				number = uint32(len(entries))
				numbers[label], entries, bytes = number, append(entries, entry{firstBytes(label), label, number}), bytes+len(label)
			}
			slots.Values = append(slots.Values, number)
		}
		slots.EndRow()
	}

	slices.SortFunc(entries, func(a, b entry) int {
		if a.start != b.start {
			return cmp.Compare(a.start, b.start)
		}
		return strings.Compare(a.text, b.text)
	})
	text, rank := table.MakeText(len(entries), bytes), make([]uint32, len(entries))
	for label, entry := range entries {
		text.Append(entry.text)
		rank[entry.number] = uint32(label)
	}
	for i, number := range slots.Values {
		slots.Values[i] = rank[number]
	}
	return text, slots
}

// firstBytes returns a number that orders texts as their first eight bytes do.
func firstBytes(text string) uint64 {
	var start [8]byte
	copy(start[:], text)
	return binary.BigEndian.Uint64(start[:])
}
