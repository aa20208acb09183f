package output

import (
	"bufio"
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/display"
)

func TestTableFitsATerminal(t *testing.T) {
	rows := Rows{
		Columns: []Column{{Name: "label"}, {Name: "n", Kind: Integer}, {Name: "reason"}},
		All:     slices.Values([][]string{{"発送", "1", "nothing can happen after the order is confirmed"}, {"a\nb", "100", ""}}),
	}
	const want = `label    n  reason
-----  ---  --------------------
発送     1  nothing can happen
            after the order is
            confirmed
a\nb   100
`
	var got strings.Builder
	w := bufio.NewWriter(&got)
	if err := writeTable(w, rows, 32); err != nil || w.Flush() != nil || got.String() != want {
		t.Errorf("got (%v)\n%swant\n%s", err, &got, want)
	}
}

func TestObjectsHaveEachKeyOnce(t *testing.T) {
	got := appendObject(nil, members(Columns("ID", "Name", "ID")), []string{"1", "a", "1"})
	if want := `{"ID":"1","Name":"a"}`; string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestArrowSplitsLargeResults(t *testing.T) {
	cell := strings.Repeat("x", batchBytes/2)
	rows := Rows{Columns: Columns("text"), All: slices.Values([][]string{{cell}, {cell}, {"(null)"}})}
	var file bytes.Buffer
	if err := writeArrow(&file, rows); err != nil {
		t.Fatal(err)
	}
	stream, err := ipc.NewReader(&file)
	if err != nil {
		t.Fatal(err)
	}
	var sizes []int
	for stream.Next() {
		column := stream.Record().Column(0)
		sizes = append(sizes, column.Len()-column.NullN())
	}
	if !slices.Equal(sizes, []int{2, 1}) {
		t.Errorf("the batches have %v values, want [2 1]", sizes)
	}
}

func FuzzAppendString(f *testing.F) {
	f.Add("a\"\\\n\x1b\u009b\u202e\xff😀")
	f.Fuzz(func(t *testing.T, text string) {
		encoded, decoded := AppendString(nil, text), ""
		if err := json.Unmarshal(encoded, &decoded); err != nil || decoded != string([]rune(text)) || bytes.ContainsFunc(encoded, display.Unsafe) {
			t.Errorf("%q is written %q and read as %q: %v", text, encoded, decoded, err)
		}
	})
}
