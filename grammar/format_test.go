package grammar_test

import (
	"os"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/pqlc/pqlc/grammar"
)

func readFile(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func TestFormat(t *testing.T) {
	file := parse(t, readFile(t, "testdata/untidy.pql"))
	if got, want := file.Format(), readFile(t, "testdata/tidy.pql"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	checkPrinting(t, file)
}

// checkPrinting checks that both printed forms parse to the same tree, and that
// formatting keeps the comments and is idempotent.
func checkPrinting(t *testing.T, file *grammar.File) {
	t.Helper()
	var lines []string
	for _, query := range file.Queries {
		lines = append(lines, query.String())
	}
	formatted := parse(t, file.Format())
	for _, printed := range []*grammar.File{parse(t, strings.Join(lines, "\n")), formatted} {
		if !slices.EqualFunc(file.Queries, printed.Queries, sameTree) {
			t.Fatalf("%q\nprints as another tree:\n%s", file.Text, printed.Text)
		}
	}
	if before, after := comments(file), comments(formatted); !slices.Equal(before, after) {
		t.Fatalf("%q\nhas comments %q, and after formatting %q", file.Text, before, after)
	}
	if again := formatted.Format(); again != formatted.Text {
		t.Fatalf("%q\nis formatted as\n%s\nand then as\n%s", file.Text, formatted.Text, again)
	}
}

func sameTree(a, b *grammar.Node) bool {
	return a.Kind == b.Kind && a.Text == b.Text && a.Parameter == b.Parameter && a.Threshold == b.Threshold && slices.EqualFunc(a.Args, b.Args, sameTree)
}

func comments(file *grammar.File) []string {
	var texts []string
	for _, span := range file.Comments {
		texts = append(texts, strings.TrimRightFunc(file.Text[span.Start:span.End], unicode.IsSpace))
	}
	return texts
}
