package segment

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index/internal/table"
)

// Build writes a segment of the rows, which it sorts by path.
func Build(rows []*Row, sink Sink) error {
	slices.SortFunc(rows, func(a, b *Row) int { return strings.Compare(a.Path, b.Path) })
	return write(&freshRows{rows: rows}, sink)
}

// freshRows is a source of rows that are all in memory.
type freshRows struct {
	rows    []*Row
	scratch Row
}

func (f *freshRows) len() int             { return len(f.rows) }
func (f *freshRows) facts(model int) *Row { return f.rows[model] }

func (f *freshRows) description(model int) *Row {
	row, spellings := f.rows[model], f.scratch.Spellings[:0]
	for slot, spelling := range row.Spellings {
		if spelling == row.Labels[slot] {
			spelling = ""
		}
		spellings = append(spellings, spelling)
	}
	f.scratch = *row
	f.scratch.Spellings = spellings
	return &f.scratch
}

func (f *freshRows) dictionary() (table.Text, table.List[uint32]) {
	slotCount := 0
	for _, row := range f.rows {
		slotCount += len(row.Labels)
	}
	type entry struct {
		text   string
		number uint32 // in order of first use
	}
	var (
		slots   = table.MakeList[uint32](len(f.rows), slotCount)
		numbers = make(map[string]uint32, slotCount/2)
		entries []entry
		bytes   int
	)
	for _, row := range f.rows {
		for _, label := range row.Labels {
			number, known := numbers[label]
			if !known {
				number = uint32(len(entries))
				numbers[label], entries, bytes = number, append(entries, entry{label, number}), bytes+len(label)
			}
			slots.Values = append(slots.Values, number)
		}
		slots.EndRow()
	}

	slices.SortFunc(entries, func(a, b entry) int { return strings.Compare(a.text, b.text) })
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
