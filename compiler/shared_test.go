package compiler_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
)

const sharedCases = "../../shared/cases"

func sharedLines(tb testing.TB, pattern string) []string {
	tb.Helper()
	files, _ := filepath.Glob(filepath.Join(sharedCases, pattern))
	if len(files) == 0 {
		tb.Skipf("%s is absent", sharedCases)
	}
	var lines []string
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			tb.Fatal(err)
		}
		lines = append(lines, strings.Split(strings.TrimSpace(string(data)), "\n")...)
	}
	return lines
}

func TestConformanceQueriesCompile(t *testing.T) {
	for _, line := range sharedLines(t, "*.jsonl") {
		var c struct{ Query string }
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		for _, without := range []compiler.RuleSet{0, compiler.AllRules} {
			program, err := compiler.Compile(c.Query, compiler.Options{Without: without})
			if err == nil {
				err = program.Validate()
			}
			if err != nil {
				t.Fatalf("%s: %v", c.Query, err)
			}
		}
	}
}

// BenchmarkTemplates parses and compiles 100 instances of each of the paper's
// templates, with labels of 40 characters. An operation is one query.
func BenchmarkTemplates(b *testing.B) {
	placeholder := regexp.MustCompile(`"L\d+"`)
	random := rand.New(rand.NewPCG(1, 2))
	var queries []string
	for _, line := range sharedLines(b, "templates.tsv")[1:] {
		for range 100 {
			queries = append(queries, placeholder.ReplaceAllStringFunc(strings.Split(line, "\t")[2], func(string) string {
				return fmt.Sprintf(`"%08x of the order is checked and sent"`, random.Uint32())[:41] + `"`
			}))
		}
	}
	random.Shuffle(len(queries), func(i, j int) { queries[i], queries[j] = queries[j], queries[i] })
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		if _, err := compiler.Compile(queries[i%len(queries)], compiler.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
