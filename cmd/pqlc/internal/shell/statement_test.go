package shell

import (
	"slices"
	"testing"

	"github.com/pqlc/pqlc/grammar"
)

func TestSplit(t *testing.T) {
	// The last part is the rest.
	for text, want := range map[string][]string{
		"a; b ;; c":                {"a;", "b ;", "c"},
		`a ";\";" -- ;` + "\n; --": {`a ";\";" -- ;` + "\n;", ""},
		`a “;”; "b;`:               {"a “;”;", `"b;`},
		"FROM (x = {}; SELECT;); ": {"FROM (x = {}; SELECT;);", ""},
		`CanOccur("a"; b`:          {`CanOccur("a";`, "b"},
	} {
		statements, rest := split(text)
		if got := append(statements, rest); !slices.Equal(got, want) {
			t.Errorf("split(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestKeepTyped(t *testing.T) {
	for _, c := range []struct {
		typed         string
		choices, want []string
	}{
		{`"ship`, []string{`"Ship a"`, `"Ship b"`}, []string{`"Ship a"`, `"Ship b"`}},
		{`"ship`, []string{`"Ship a"`, `"SHIP b"`}, []string{`"ship a"`, `"ship b"`}},
		{`"goods`, []string{`"Pick goods"`, `"Ship goods"`}, nil},
	} {
		if got := keepTyped(c.typed, c.choices); !slices.Equal(got, c.want) {
			t.Errorf("keepTyped(%q, %q) = %q, want %q", c.typed, c.choices, got, c.want)
		}
	}
}

// FuzzOneLine holds the shell's lenient reading of a text against the parser's.
func FuzzOneLine(f *testing.F) {
	f.Add("x = {\"a\nb\", “c”}; -- ;\nSELECT * FROM (y = x; SELECT * FROM *) WHERE CanOccur(\"a\"[0.5]);")
	f.Fuzz(func(t *testing.T, text string) {
		statements, rest := split(text)
		lines := ""
		for _, statement := range append(statements, rest) {
			lines += oneLine(statement) + "\n"
		}
		want, err := grammar.Parse("", text)
		if err != nil {
			return
		}
		got, err := grammar.Parse("", lines)
		if err != nil || !slices.EqualFunc(got.Queries, want.Queries, func(a, b *grammar.Node) bool { return a.String() == b.String() }) {
			t.Errorf("%q becomes %q (%v)", text, lines, err)
		}
	})
}
