package grammar_test

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/exp/ebnf"
)

// releaseTrees is the SHA-256 of the trees that the parser of the first release
// makes of releaseSentences. To get it again, run this test on that parser.
const releaseTrees = "3f348e9c9cae3fd62ef6f4d5c57f50b10ff6e4c0a3af53ed7a47ab097ccb6aa5"

// releaseSentences returns random queries of the first release, in which every later keyword is a name.
func releaseSentences(t *testing.T) string {
	rules, err := ebnf.Parse("release.ebnf", strings.NewReader(readFile(t, "testdata/release.ebnf")))
	if err != nil {
		t.Fatal(err)
	}
	later := strings.Fields("like as group order by number asc desc limit rule severity error warning require insert into")
	w := sentenceWriter{Rand: rand.New(rand.NewPCG(2, 2)), rules: rules, samples: map[string][]string{
		"name":      {"CanOccur", "LIKE", "Order", "RULE"},
		"variable":  later,
		"threshold": {"0", "1.0", ".75"},
		"string":    {`"a"`, `"$a | b?"`, `"%"`},
	}}
	for range 1000 {
		w.derive(rules["Query"].Expr, 4)
		w.out.WriteString(";\n")
	}
	return w.out.String()
}

func TestSentencesOfTheFirstReleaseKeepTheirTrees(t *testing.T) {
	text := releaseSentences(t)
	var trees strings.Builder
	if err := parse(t, text).Dump(&trees); err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprintf("%x", sha256.Sum256([]byte(trees.String()))); got != releaseTrees {
		t.Errorf("the trees have the digest %s", got)
	}
	if !strings.Contains(trees.String(), "Variable like") {
		t.Error("the sentences do not try what they should")
	}
}
