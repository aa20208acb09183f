package grammar_test

import (
	_ "embed"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/exp/ebnf"

	"github.com/pqlc/pqlc/grammar"
)

// A sentenceWriter derives random texts from the published grammar.
type sentenceWriter struct {
	*rand.Rand
	rules ebnf.Grammar
	// samples stand in for the productions of tokens.
	samples map[string][]string
	out     strings.Builder
}

var (
	sampleTokens = map[string][]string{
		"name":      {"CanOccur", "GetTasksTotalConcurrent"},
		"variable":  {"x", "_late_2", "like", "order", "limit", "as", "rule", "desc"},
		"parameter": {"$task", "$Who_2"},
		"count":     {"0", "12"},
		"number":    {"-1.5", "7"},
		"threshold": {"0", "1.0", ".75"},
		"string":    {`"a"`, `"-- \"\u00e9\n"`, `“注文”`, `"` + strings.Repeat("long ", 9) + `"`},
	}
	sampleGaps = []string{"\n", "\t", "\r\n\r\n", " -- after\n", "\n-- alone\n", "\n--\n\n"}
)

func (w *sentenceWriter) derive(e ebnf.Expression, depth int) {
	const maxDepth = 16 // beyond which the first, shortest choice is taken
	switch e := e.(type) {
	case *ebnf.Token:
		w.token(e.String)
	case *ebnf.Name:
		if samples, ok := w.samples[e.String]; ok {
			w.token(samples[w.IntN(len(samples))])
		} else {
			w.derive(w.rules[e.String].Expr, depth+1)
		}
	case ebnf.Sequence:
		for _, part := range e {
			w.derive(part, depth)
		}
	case ebnf.Alternative:
		if depth > maxDepth {
			e = e[:1]
		}
		w.derive(e[w.IntN(len(e))], depth)
	case *ebnf.Group:
		w.derive(e.Body, depth)
	case *ebnf.Option:
		if w.IntN(maxDepth) >= depth {
			w.derive(e.Body, depth)
		}
	case *ebnf.Repetition:
		for depth < maxDepth && w.IntN(4) == 0 {
			w.derive(e.Body, depth)
		}
	}
}

func (w *sentenceWriter) token(text string) {
	w.out.WriteString(text + " ")
	if w.IntN(12) == 0 {
		w.out.WriteString(sampleGaps[w.IntN(len(sampleGaps))])
	}
}

//go:embed pql.ebnf
var ebnfText string

func TestSentencesOfTheEBNFParseAndPrint(t *testing.T) {
	rules, err := ebnf.Parse("pql.ebnf", strings.NewReader(ebnfText))
	if err == nil {
		err = ebnf.Verify(rules, "File")
	}
	if err != nil {
		t.Fatal(err)
	}
	w := sentenceWriter{Rand: rand.New(rand.NewPCG(1, 1)), rules: rules, samples: sampleTokens}
	seen := map[grammar.Kind]bool{}
	for range 1500 {
		w.out.Reset()
		w.derive(rules["File"].Expr, 0)
		file := parse(t, w.out.String())
		checkPrinting(t, file)
		checkSpans(t, file.Queries, grammar.Span{End: int32(len(file.Text))}, seen)
	}
	for kind := grammar.Query; kind <= grammar.SeverityWarning; kind++ {
		if !seen[kind] {
			t.Errorf("no sentence had a %s", kind)
		}
	}
}

func TestKeywordsAreInTheEBNF(t *testing.T) {
	for _, word := range grammar.Keywords() {
		if !strings.Contains(ebnfText, `"`+word+`"`) {
			t.Errorf("%s is missing", word)
		}
	}
}

// checkSpans checks that nodes lie in order within their parent.
func checkSpans(t *testing.T, nodes []*grammar.Node, parent grammar.Span, seen map[grammar.Kind]bool) {
	t.Helper()
	for _, n := range nodes {
		if n.Span.Start < parent.Start || n.Span.End <= n.Span.Start || n.Span.End > parent.End {
			t.Fatalf("%s spans %v, which is not within %v", n, n.Span, parent)
		}
		seen[n.Kind] = true
		checkSpans(t, n.Args, n.Span, seen)
		parent.Start = n.Span.End
	}
}

func FuzzParse(f *testing.F) {
	for query := range strings.SplitAfterSeq(readFile(f, "testdata/untidy.pql"), ";\n") {
		f.Add([]byte(query))
	}
	f.Add([]byte("\xFF\xFES\x00\x3D\xD8\x00\xDE"))
	f.Add([]byte(`not = {“a”[.5]}; SELECT * FROM * WHERE not IS PROPER SUBSET OF (*) IS NOT FALSE OR "\uD83D\uDE00" IN not`))
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := grammar.Decode("q.pql", data)
		var file *grammar.File
		if err == nil {
			file, err = grammar.Parse("q.pql", text)
		}
		if err != nil {
			checkError(t, err)
			return
		}
		checkPrinting(t, file)
		checkSpans(t, file.Queries, grammar.Span{End: int32(len(text))}, map[grammar.Kind]bool{})
		if err := file.Dump(io.Discard); err != nil {
			t.Fatal(err)
		}
	})
}

func checkError(t *testing.T, err error) {
	t.Helper()
	var e *grammar.Error
	if !errors.As(err, &e) || e.Line < 1 || e.Column < 1 {
		t.Fatalf("the error has no position: %v", err)
	}
	lines := strings.Split(err.Error(), "\n")
	if len(lines) > 4*len(e.All()) || len(e.All()) > grammar.MaxErrors || slices.ContainsFunc(lines, func(line string) bool { return strings.ContainsFunc(line, unicode.IsControl) }) {
		t.Fatalf("the error has control characters: %q", err)
	}
}
