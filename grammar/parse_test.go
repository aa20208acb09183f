package grammar_test

import (
	"strings"
	"testing"

	"github.com/pqlc/pqlc/grammar"
)

const where = "SELECT * FROM * WHERE "

func parse(t *testing.T, text string) *grammar.File {
	t.Helper()
	file, err := grammar.Parse("", text)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return file
}

// shape shows how a tree is grouped, and nothing of its layout.
func shape(nodes ...*grammar.Node) string {
	parts := make([]string, len(nodes))
	for i, n := range nodes {
		switch {
		case len(n.Args) == 0:
			parts[i] = n.String()
		case n.Text != "":
			parts[i] = n.Text + "[" + shape(n.Args...) + "]"
		default:
			parts[i] = n.Kind.String() + "[" + shape(n.Args...) + "]"
		}
	}
	return strings.Join(parts, " ")
}

func lastCondition(file *grammar.File) *grammar.Node {
	statements := file.Queries[len(file.Queries)-1].Args
	return statements[len(statements)-1].Args[2].Args[0]
}

func TestGrouping(t *testing.T) {
	for text, want := range map[string]string{
		`a OR b AND c OR d`:                      `Or[a And[b c] d]`,
		`NOT a AND b`:                            `And[Not[a] b]`,
		`NOT NOT a IS FALSE`:                     `IsFalse[Not[Not[a]]]`,
		`a IS NOT TRUE OR b is not false`:        `Or[IsNotTrue[a] IsNotFalse[b]]`,
		`NOT a EQUALS b`:                         `Not[Equals[a b]]`,
		`NOT a NOT EQUALS b IS TRUE`:             `IsTrue[Not[NotEquals[a b]]]`,
		`a IS PROPER SUBSET OF b UNION c`:        `ProperSubset[a Union[b c]]`,
		`a UNION b INTERSECT c EXCEPT d`:         `Union[a Intersect[b Except[c d]]]`,
		`a EXCEPT b EXCEPT c INTERSECT d`:        `Intersect[Except[a b c] d]`,
		`((a) OVERLAPS WITH (*))`:                `Group[Overlaps[Group[a] (*)]]`,
		`~"a" IN {"b"[.5], "c"[1.0], "d"}`:       `In[~"a" Set["b"[0.5] "c"[1] "d"]]`,
		`F("a", {}, each) and G()`:               `And[F["a" {} EACH] G()]`,
		`"a" | ~$b | like "c%" | x IN y`:         `In[Either["a" ~$b LIKE "c%" x] y]`,
		`<? EXCEPT "a" | like, *, ?>`:            `Trace[GapExcept[? Either["a" like]] * ?]`,
		`NOT "a"<>"b" AND $c>=-1 OR "d" like $e`: `Or[And[Not[NotEqual["a" "b"]] GreaterOrEqual[$c -1]] IsLike["d" $e]]`,
		`Executes(<*,"a">) OR Executes(<>)`:      `Or[Executes[Trace[* "a"]] Executes[<>]]`,
	} {
		if got := shape(lastCondition(parse(t, where+text))); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestDeclaredVariableWinsOverKeyword(t *testing.T) {
	const declarations = `not = {}; true = {}; all = {}; union = {}; select = {}; `
	for text, want := range map[string]string{
		`NOT not EQUALS true`:          `Not[Equals[not true]]`,
		`not (TRUE) or True`:           `Or[Not[Group[TRUE]] TRUE]`,
		`F(all, all, all)`:             `F[all all ALL]`,
		`union union union EQUALS all`: `Equals[Union[union union] all]`,
	} {
		if got := shape(lastCondition(parse(t, declarations+where+text))); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
	for text, want := range map[string]grammar.Kind{
		`true = {}; SELECT * FROM *; SELECT * FROM * WHERE true`: grammar.Variable,
		`SELECT * FROM (true = {}; SELECT * FROM *) WHERE true`:  grammar.True,
	} {
		if got := lastCondition(parse(t, text)).Kind; got != want {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestStrings(t *testing.T) {
	for text, want := range map[string]string{
		`"a \"b\" \\ \/ \b\f\n\r\t"`: "a \"b\" \\ / \b\f\n\r\t",
		`"ends in \\"`:               `ends in \`,
		`"\u00e9 \uD83D\uDE00"`:      "é 😀",
		"\"two\nlines -- text\"":     "two\nlines -- text",
		`""`:                         "",
		`“curly”`:                    "curly",
		`„low and \"high\"“`:         `low and "high"`,
		`“half"`:                     "half",
		`"keeps “these”"`:            "keeps “these”",
	} {
		if got := lastCondition(parse(t, where+text)).Text; got != want {
			t.Errorf("%s is %q, want %q", text, got, want)
		}
		if got := lastCondition(parse(t, where+grammar.Quote(want))).Text; got != want {
			t.Errorf("Quote(%q) reads back as %q", want, got)
		}
	}
}

func TestDump(t *testing.T) {
	var out strings.Builder
	if err := parse(t, "x = {~\"é\", \"b\"};\r\nSELECT COUNT(*) FROM \"/a\" WHERE F(x, ANY)").Dump(&out); err != nil {
		t.Fatal(err)
	}
	const want = `1:1     Query
1:1       Assign x
1:5         Set
1:6           SimilarTask ~"é"
1:12          Task "b"
2:1       Select
2:1         Attributes
2:8           Count
2:17        Locations
2:22          String "/a"
2:27        Where
2:33          Call F
2:35            Variable x
2:38            Any
`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", out.String(), want)
	}
}

func TestLimits(t *testing.T) {
	for name, nest := range map[string]func(int) string{
		"parentheses": func(n int) string { return where + strings.Repeat("(", n) + "a" + strings.Repeat(")", n) },
		"negations":   func(n int) string { return where + strings.Repeat("NOT ", n) + "a" },
		"calls":       func(n int) string { return where + strings.Repeat("F(", n) + "a" + strings.Repeat(")", n) },
		"queries": func(n int) string {
			return strings.Repeat("SELECT * FROM (", n) + "SELECT * FROM *" + strings.Repeat(")", n)
		},
	} {
		checkPrinting(t, parse(t, nest(grammar.MaxDepth)))
		for _, depth := range []int{grammar.MaxDepth + 1, 200_000} {
			if _, err := grammar.Parse("", nest(depth)); err == nil || !strings.Contains(err.Error(), "limit of 1000 levels") {
				t.Errorf("%d %s: %v", depth, name, err)
			}
		}
	}
	parse(t, where+"a"+strings.Repeat(" EXCEPT a", 50*grammar.MaxDepth))

	longest := "SELECT * FROM *" + strings.Repeat(" ", grammar.MaxLength-len("SELECT * FROM *"))
	parse(t, longest)
	if _, err := grammar.Parse("", longest+" "); err == nil || !strings.Contains(err.Error(), "limit of 4 MiB") {
		t.Errorf("one byte too long: %v", err)
	}
}

func TestParserRecoversFromAnError(t *testing.T) {
	var p grammar.Parser
	const good = `SELECT "ID" FROM * WHERE F({"a", "b"}, ALL);`
	for _, bad := range []string{where + "((((", where + `F({"a", `, "\xff", where + strings.Repeat("(", 2000)} {
		if _, err := p.Parse("", bad); err == nil {
			t.Fatalf("%q parses", bad)
		}
		if file, err := p.Parse("", good); err != nil || file.Queries[0].String() != good {
			t.Errorf("after %q: %v", bad, err)
		}
	}
}
