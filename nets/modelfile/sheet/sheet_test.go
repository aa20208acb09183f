package sheet

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

var columns = []string{"term", "label"}

func utf16(text string) string {
	data, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	return data
}

func TestDecode(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":          "aü\nb",
		"mark, CRLF":     "\uFEFFaü\r\nb",
		"CR":             "aü\rb",
		"UTF-16LE":       utf16("aü\r\nb"),
		"UTF-16BE, bare": "\x00a\x00\xFC\x00\n\x00b",
		"Windows-1252":   "a\xFC\r\nb",
	} {
		text, warning, err := Decode("f", []byte(data))
		if err != nil || text != "aü\nb" || (warning != "") != (name == "Windows-1252") {
			t.Errorf("%s gives %q, %q, %v", name, text, warning, err)
		}
	}
}

func TestReadRefuses(t *testing.T) {
	for data, want := range map[string]string{
		"PK\x03\x04":                         "f: the file is a workbook",
		"term,label\n\x00":                   "f:2: there is a zero byte",
		"term,wording\n":                     "f: the file has no header with the columns term, label",
		"sep=;\nterm;label\na;b;c\n":         "f:3: the row has more cells",
		"term,label\r\"a\rb\",c\rd,\"e\rf,g": "f:4: a quoted value is not closed",
		"term,label\na,\"b\nc,\"d\"\n":       "f:2: a quoted value is not closed",
	} {
		if _, err := Read("f", []byte(data), columns...); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", data, err, want)
		}
	}
}

// edited returns what a file holds after an edit. An empty old file stands for a missing one.
func edited(t *testing.T, old string, change func(*Table)) (string, error) {
	path := filepath.Join(t.TempDir(), "f.csv")
	if old != "" {
		os.WriteFile(path, []byte(old), 0o666)
	}
	err := Edit(t.Context(), path, columns, func(table *Table) error { change(table); return nil })
	if files, _ := os.ReadDir(filepath.Dir(path)); len(files) != 1 {
		t.Errorf("the folder holds %v", files)
	}
	data, _ := os.ReadFile(path)
	return string(data), err
}

func TestAddKeepsTheBytes(t *testing.T) {
	const cyrillic = "\xce\xef\xeb\xe0\xf2\xe0 \xd0\xb8\x90"
	for _, c := range []struct{ old, label, want string }{
		{"", "a", "term,label\n,a\n"},
		{"", "ü", "\uFEFFterm,label\n,ü\n"},
		{"term,label\nü,b", "ö, ä", "term,label\nü,b\n,\"ö, ä\"\n"},
		{"sep=;\r\n\"Title\r\n;\r\n Label ;x;TERM\r\n\"a\" ;\r\n", "007", "sep=;\r\n\"Title\r\n;\r\n Label ;x;TERM\r\n\"a\" ;\r\n'007;;\r\n"},
		{"term|label\r\xfc|b\r", "ö", "term|label\r\xfc|b\r|\xf6\r"},
		{"term;label\n" + cyrillic + ";b\n", "=a", "term;label\n" + cyrillic + ";b\n;'=a\n"},
		{utf16("term\tlabel\r\n"), "я", utf16("term\tlabel\r\n\tя\r\n")},
		// The encodings of these cannot hold the label.
		{"term,label\n\xfc,b\n", "я", ""},
		{"term,label\n" + cyrillic + ",b\n", "ü", ""},
		{utf16("term,label\na,b") + "\x00\xD8", "a", ""},
	} {
		got, err := edited(t, c.old, func(table *Table) { table.Add(nil).Set("label", c.label) })
		if c.want == "" && (got != c.old || err == nil || !strings.Contains(err.Error(), "CSV UTF-8")) || c.want != "" && (got != c.want || err != nil) {
			t.Errorf("%q with %q gives %q, %v", c.old, c.label, got, err)
		}
	}
}

func TestSetAndInsert(t *testing.T) {
	got, err := edited(t, "term;label\n \"a\";old\n\"b\"; c\n", func(table *Table) {
		table.Rows[0].Set("label", "new")
		table.Rows[1].Set("label", "c")
		first := table.Add(table.Rows[0])
		first.SetNumber("score", 0.5)
		table.Add(first).Set("term", "d")
	})
	if want := "term;label;score\n \"a\";new;\n;;0,5\nd;;\n\"b\"; c\n"; got != want || err != nil {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestProtect(t *testing.T) {
	for _, cell := range []string{"=1", "'=1", "@a", "-", "007", "1.10", "1e5", "3/4", "50%", "€ 4", "12:30 PM", "MARCH1", "2. Okt", "true", "'7"} {
		if protect(cell) != "'"+cell {
			t.Errorf("%q is written %q", cell, protect(cell))
		}
	}
	for _, cell := range []string{"Ship goods", "May", "1st check", "A1", "'tis", "a - b"} {
		if protect(cell) != cell || unprotect(cell) != cell {
			t.Errorf("%q is written %q and read %q", cell, protect(cell), unprotect(cell))
		}
	}
}

func TestWritersLoseNoRows(t *testing.T) {
	dir := t.TempDir()
	file, link := filepath.Join(dir, "f.csv"), filepath.Join(dir, "link.csv")
	if err := os.Symlink("f.csv", link); err != nil {
		t.Skip("there are no symbolic links here:", err)
	}
	add := func(path, term string) {
		if err := Edit(t.Context(), path, columns, func(table *Table) error { table.Add(nil).Set("term", term); return nil }); err != nil {
			t.Error(err)
		}
	}
	add(link, "first")
	os.Chmod(file, 0o640)
	before, _ := os.Stat(file)
	for _, leftByKill := range []string{"lock", "draft"} {
		os.WriteFile(beside(file, leftByKill), []byte("half"), 0o666)
	}
	var writers sync.WaitGroup
	for i := range 12 {
		writers.Go(func() { add([]string{file, link}[i%2], fmt.Sprint("term ", i)) })
	}
	writers.Wait()
	data, _ := os.ReadFile(file)
	after, _ := os.Stat(file)
	files, _ := os.ReadDir(dir)
	if strings.Count(string(data), "\n") != 14 || after.Mode() != before.Mode() || len(files) != 2 {
		t.Errorf("the file is %q with mode %v, among %v", data, after.Mode(), files)
	}
}

func TestEditYieldsToAnotherProgram(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.csv")
	err := Edit(t.Context(), path, columns, func(*Table) error { return os.WriteFile(path, []byte("saved"), 0o666) })
	if data, _ := os.ReadFile(path); err == nil || string(data) != "saved" {
		t.Errorf("the file is %q: %v", data, err)
	}
}

// A new row reads back as it was set, and the other rows read as before.
func FuzzEdit(f *testing.F) {
	f.Add([]byte("sep=;\r\nterm;label\r\n\"a\r\n\";\xfc"), "'=a;-b\n\"7")
	f.Add([]byte(utf16("x\nterm\tlabel\n")), "'007")
	f.Fuzz(func(t *testing.T, old []byte, label string) {
		table, err := Read("f", old, columns...)
		if err != nil {
			return
		}
		want := ""
		row := table.Add(nil)
		row.Set("term", "new")
		row.Set("label", label)
		for _, row := range append(table.Rows, row) {
			want += fmt.Sprintf("%q %q\n", row.Get("term"), row.Get("label"))
		}
		data, err := table.Bytes()
		if err != nil {
			return
		}
		if table, err = Read("f", data, columns...); err != nil {
			t.Fatalf("%q: %v", data, err)
		}
		got := ""
		for _, row := range table.Rows {
			got += fmt.Sprintf("%q %q\n", row.Get("term"), row.Get("label"))
		}
		if got != want {
			t.Errorf("%q reads as\n%swant\n%s", data, got, want)
		}
	})
}
