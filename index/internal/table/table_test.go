package table

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/ipc"
)

type sample struct {
	small  Array[uint8]
	large  Array[int64]
	flags  Array[uint64]
	lists  List[uint32]
	blobs  List[byte]
	text   Text
	nested TextList
}

func (s *sample) columns() []Column {
	return []Column{
		Numbers("small", &s.small), Numbers("large", &s.large), Flags("flags", &s.flags), Lists("lists", &s.lists),
		Blobs("blobs", &s.blobs), Texts("text", &s.text), TextLists("nested", &s.nested),
	}
}

func newSample(rows int) *sample {
	s := &sample{lists: MakeList[uint32](0, 0), blobs: MakeList[byte](0, 0), text: MakeText(0, 0), nested: MakeTextList(0, 0, 0)}
	s.flags.Values = make([]uint64, (rows+63)/64)
	for row := range rows {
		s.small.Values, s.large.Values = append(s.small.Values, uint8(row)), append(s.large.Values, -int64(row)<<40)
		s.flags.Values[row/64] |= uint64(row&1) << (row % 64)
		s.lists.Append(slices.Repeat([]uint32{uint32(row)}, row%3))
		s.blobs.Append([]byte{0xff, byte(row)})
		s.text.Append(strings.Repeat("é", row%4))
		for range row % 3 {
			s.nested.Items.Append(strings.Repeat("x", row%5))
		}
		s.nested.EndRow()
	}
	return s
}

func written(t testing.TB, rows int) []byte {
	var file bytes.Buffer
	if err := Write(&file, 1, rows, newSample(rows).columns()); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestLocateFindsWhatWasWritten(t *testing.T) {
	for _, rows := range []int{0, 1, 2, 63, 64, 65, 1000} {
		file, summer := written(t, rows), new(Summer)
		summer.Write(file)
		checked, err := NewBlocks(file, summer.Sums)
		if err != nil {
			t.Fatal(err)
		}
		for _, blocks := range []*Blocks{nil, checked} {
			var got sample
			if n, err := Locate(file, blocks, 1, got.columns()); err != nil || n != rows {
				t.Fatalf("%d rows: got %d, %v", rows, n, err)
			}
			for i, want := range newSample(rows).columns() {
				column := got.columns()[i]
				if !bytes.Equal(column.values.bytes(), want.values.bytes()) || !reflect.DeepEqual(column.offsets, want.offsets) {
					t.Errorf("%d rows: column %s differs", rows, want.name)
				}
			}
		}
	}
}

func TestArrowReadsTheFile(t *testing.T) {
	file, err := ipc.NewFileReader(bytes.NewReader(written(t, 3)))
	if err != nil {
		t.Fatal(err)
	}
	record, err := file.Record(0)
	if err != nil {
		t.Fatal(err)
	}
	for column, want := range map[int]string{2: "[false true false]", 3: "[[] [1] [2 2]]", 6: `[[] ["x"] ["xx" "xx"]]`} {
		if got := record.Column(column).String(); got != want {
			t.Errorf("column %s = %s, want %s", record.ColumnName(column), got, want)
		}
	}
}

func TestLocateRefuses(t *testing.T) {
	file := written(t, 5)
	if _, err := Locate(file, nil, 2, new(sample).columns()); err == nil || !strings.Contains(err.Error(), "format version 1") {
		t.Errorf("another version: %v", err)
	}
	swapped := new(sample).columns()
	swapped[4], swapped[5] = swapped[5], swapped[4]
	if _, err := Locate(file, nil, 1, swapped); err == nil {
		t.Error("other columns were accepted")
	}
	for size := range len(file) {
		if _, err := Locate(file[:size], nil, 1, new(sample).columns()); err == nil {
			t.Errorf("the first %d of %d bytes were accepted", size, len(file))
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestWriteKeepsTheCause(t *testing.T) {
	if err := Write(fullDisk{}, 1, 5, newSample(5).columns()); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("got %v", err)
	}
}

// checkLocated requires that whatever Locate accepts has the shape that it promises.
func checkLocated(t *testing.T, file []byte) {
	var s sample
	rows, err := Locate(file, nil, 1, s.columns())
	if err != nil {
		return
	}
	if len(s.small.Values) != rows || len(s.large.Values) != rows || len(s.flags.Values) != (rows+63)/64 || s.lists.Len() != rows ||
		len(s.lists.Values) != int(s.lists.Offsets[rows]) || s.nested.Items.Len() != int(s.nested.Offsets[rows]) {
		t.Fatalf("the columns do not have %d rows: %+v", rows, s)
	}
}

func TestLocateSurvivesEveryFlippedBit(t *testing.T) {
	file := written(t, 5)
	for bit := range 8 * len(file) {
		file[bit/8] ^= 1 << (bit % 8)
		checkLocated(t, file)
		file[bit/8] ^= 1 << (bit % 8)
	}
}

func FuzzLocate(f *testing.F) {
	f.Add(written(f, 0))
	f.Add(written(f, 5))
	f.Fuzz(func(t *testing.T, file []byte) { checkLocated(t, slices.Clone(file)) })
}
