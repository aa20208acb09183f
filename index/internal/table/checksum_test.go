package table

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

// A sorted table has columns of several blocks each.
type sorted struct {
	keys   Array[uint64]
	lists  List[uint32]
	nested TextList
}

const sortedRows = 2100

func (s *sorted) columns() []Column {
	return []Column{Numbers("keys", &s.keys), Lists("lists", &s.lists), TextLists("nested", &s.nested)}
}

// probes each read one row in one way, and report whether they got what was written.
var probes = map[string]func(s *sorted, row int, text string) bool{
	"Array.At": func(s *sorted, row int, _ string) bool { return s.keys.At(row) == uint64(3*row) },
	"Confirm": func(s *sorted, row int, _ string) bool {
		position, _ := slices.BinarySearch(s.keys.Values, uint64(3*row))
		s.keys.Confirm(position)
		return position == row
	},
	"List.At": func(s *sorted, row int, _ string) bool {
		return slices.Equal(s.lists.At(row), []uint32{uint32(row), 7})
	},
	"RowOf": func(s *sorted, row int, _ string) bool { return s.lists.RowOf(2*row+1) == row },
	"Range": func(s *sorted, row int, _ string) bool {
		start, end := s.nested.Range(row)
		return start == row && end == row+1
	},
	"Array.Span": func(s *sorted, row int, _ string) bool { return s.keys.Span(row, row+1)[row] == uint64(3*row) },
	"List.Span": func(s *sorted, row int, _ string) bool {
		offsets, values := s.lists.Span(row/2, row+1)
		return slices.Equal(values[offsets[row]:offsets[row+1]], []uint32{uint32(row), 7})
	},
	"SearchNear": func(s *sorted, row int, text string) bool { return s.nested.Items.SearchNear(row/3, text) == row },
	"Search":     func(s *sorted, row int, text string) bool { return s.nested.Items.Search(0, sortedRows, text) == row },
}

// misreads reports whether a probe gets a wrong value without a panic.
func misreads(probe func() bool) (wrong bool) {
	defer func() {
		if recovered := recover(); recovered != nil {
			_ = recovered.(runtime.Error) // any other panic is a bug
		}
	}()
	return !probe()
}

func TestEachReadIsRightOrFails(t *testing.T) {
	written, texts := sorted{lists: MakeList[uint32](0, 0), nested: MakeTextList(0, 0, 0)}, make([]string, sortedRows)
	for row := range texts {
		texts[row] = fmt.Sprintf("%05d", row)
		written.keys.Values = append(written.keys.Values, uint64(3*row))
		written.lists.Append([]uint32{uint32(row), 7})
		written.nested.Items.Append(texts[row])
		written.nested.EndRow()
	}
	var buffer bytes.Buffer
	var summer Summer
	if err := Write(io.MultiWriter(&buffer, &summer), 2, sortedRows, written.columns()); err != nil {
		t.Fatal(err)
	}
	file, random := buffer.Bytes(), rand.New(rand.NewPCG(1, 1))
	locate := func() (*sorted, error) {
		blocks, err := NewBlocks(file, summer.Sums)
		if err != nil {
			t.Fatal(err)
		}
		s := new(sorted)
		_, err = Locate(file, blocks, 2, s.columns())
		return s, err
	}

	const metadata = 300 // at least, at either end
	for at := range metadata {
		for _, at := range []int{at, len(file) - 1 - at} {
			file[at] ^= 8
			if _, err := locate(); err == nil {
				t.Fatalf("damage to byte %d, of the metadata, went unnoticed", at)
			}
			file[at] ^= 8
		}
	}
	for at := BlockSize; at < len(file)-2*BlockSize; at += BlockSize / 2 {
		// The low bits of a number keep it in range, where only a checksum can tell.
		at, bit := at+4*random.IntN(BlockSize/8), byte(1)<<random.IntN(3)
		file[at] ^= bit
		s, err := locate()
		if err != nil {
			t.Fatal(err)
		}
		for name, probe := range probes {
			for row, text := range texts {
				if misreads(func() bool { return probe(s, row, text) }) {
					t.Fatalf("with byte %d damaged, %s misreads row %d", at, name, row)
				}
			}
		}
		file[at] ^= bit
	}
}
