package output

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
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

func TestArrowTextIsUTF8(t *testing.T) {
	var file bytes.Buffer
	// The halves of "é" are valid together, but not as two cells.
	if err := writeArrow(&file, Rows{Columns: Columns("text"), All: slices.Values([][]string{{"\xC3"}, {"\xA9"}, {"é"}})}); err != nil {
		t.Fatal(err)
	}
	stream, err := ipc.NewReader(&file)
	if err != nil || !stream.Next() {
		t.Fatal(err)
	}
	if got, want := stream.Record().Column(0).String(), "[\"\uFFFD\" \"\uFFFD\" \"é\"]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// Neither way of writing goes on once the work is cancelled.
func TestEndlessRowsStop(t *testing.T) {
	for _, format := range []Format{Table, CSV, JSON, JSONL, Paths, Count, Arrow} {
		for threads := 1; threads <= 2; threads++ {
			ctx, cancel := context.WithCancel(t.Context())
			var made atomic.Int64
			part := func(yield func([]string) bool) error {
				if made.Add(1) == 100 {
					cancel()
				}
				yield([]string{"cell"})
				return nil
			}
			rows := Rows{Columns: Columns("text"), Threads: threads}
			rows.Parts = func(yield func(Part) bool) {
				for yield(part) {
				}
			}
			rows.All = func(yield func([]string) bool) {
				for more := true; more; {
					part(func(row []string) bool { more = yield(row); return more })
				}
			}
			if err := Write(console.New(nil, io.Discard, io.Discard), format, rows.Until(ctx)); err != nil || made.Load() > 110 {
				t.Errorf("%s on %d threads takes %d rows: %v", format, threads, made.Load(), err)
			}
			cancel()
		}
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
