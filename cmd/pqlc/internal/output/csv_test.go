package output

import (
	"bytes"
	"encoding/csv"
	"strings"
	"testing"
)

func TestAppendCSVRow(t *testing.T) {
	for cell, want := range map[string]string{
		"Ship goods":  "Ship goods",
		"1-2 a=b":     "1-2 a=b",
		"":            `""`,
		`a,"b"`:       `"a,""b"""`,
		"=1+1":        "'=1+1",
		"  @SUM(A1)":  "'  @SUM(A1)",
		"\u200b-2+3":  "'\u200b-2+3",
		"＝1":          "'＝1",
		"\t+1":        "\"\t'+1\"",
		"a;=1\n\"=2":  "\"a;'=1\n'\"\"=2\"",
		"a; b - c; d": `"a; b - c; d"`,
	} {
		if got := string(AppendCSVRow(nil, []string{cell})); got != want+"\n" {
			t.Errorf("%q is written %q, want %q", cell, got, want)
		}
	}
}

func FuzzAppendCSVRow(f *testing.F) {
	f.Add("=a;-b", "\t@\"c")
	f.Fuzz(func(t *testing.T, a, b string) {
		line := AppendCSVRow(nil, []string{a, b})
		cells, err := csv.NewReader(bytes.NewReader(line)).Read()
		if err != nil || len(cells) != 2 {
			t.Fatalf("%q reads as %q: %v", line, cells, err)
		}
		// The reader drops carriage returns before line feeds.
		bare := strings.NewReplacer("'", "", "\r", "")
		for i, cell := range []string{a, b} {
			if bare.Replace(cells[i]) != bare.Replace(cell) {
				t.Errorf("%q comes back as %q", cell, cells[i])
			}
			for piece := range strings.FieldsFuncSeq(cells[i], func(r rune) bool { return strings.ContainsRune(";\t\r\n", r) }) {
				if strings.IndexAny(strings.TrimLeft(piece, ` "`), "=+-@") == 0 {
					t.Errorf("%q can start a formula", cells[i])
				}
			}
		}
	})
}
