package index_test

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

func similarityCollection(t testing.TB, folder string) string {
	dir := filepath.Join("..", "..", "shared", "models", folder)
	if _, err := os.Stat(dir); err != nil {
		t.Skipf("the collection is not at %s", dir)
	}
	return dir
}

// eachStartTag visits the elements of the files that match a pattern.
func eachStartTag(t *testing.T, pattern string, visit func(file, name string, attrs map[string]string)) {
	paths, _ := filepath.Glob(pattern)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		for decoder := xml.NewDecoder(bytes.NewReader(data)); err == nil; {
			var token xml.Token
			token, err = decoder.Token()
			if tag, ok := token.(xml.StartElement); ok {
				attrs := map[string]string{}
				for _, a := range tag.Attr {
					attrs[a.Name.Local] = a.Value
				}
				visit(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), tag.Name.Local, attrs)
			}
		}
		if err != io.EOF {
			t.Fatalf("%s: %v", path, err)
		}
	}
}

var labelledElement = regexp.MustCompile(`^(task|.*Task|subProcess|callActivity|.*Event)$`)

// A matchedNode is an activity or a named event, named as the contest's answers name it.
type matchedNode struct{ uri, model, label string }

// readContest returns the labelled nodes of the admission processes, and the
// pairs of them that the contest's gold standard says correspond.
func readContest(t *testing.T) (nodes []matchedNode, gold map[[2]string]bool) {
	dir := similarityCollection(t, "matching/admission")
	known := map[string]bool{}
	eachStartTag(t, filepath.Join(dir, "models", "*.bpmn"), func(model, name string, attrs map[string]string) {
		label := nets.Normalize(attrs["name"])
		if label != "" && labelledElement.MatchString(name) {
			uri := "http://" + model + "#" + attrs["id"]
			nodes, known[uri] = append(nodes, matchedNode{uri, model, label}), true
		}
	})
	gold = map[[2]string]bool{}
	first, others := "", 0
	eachStartTag(t, filepath.Join(dir, "goldstandard", "*.rdf"), func(_, name string, attrs map[string]string) {
		switch uri := attrs["resource"]; {
		case name == "entity1":
			first = uri
		case name == "entity2" && known[first] && known[uri]:
			gold[[2]string{min(first, uri), max(first, uri)}] = true
		case name == "entity2":
			others++
		}
	})
	t.Logf("%d nodes, %d correspondences between them, %d that involve other elements", len(nodes), len(gold), others)
	return nodes, gold
}

// TestSimilarityQuality prints, with -v, the table of docs/internals/wording.md.
func TestSimilarityQuality(t *testing.T) {
	nodes, gold := readContest(t)
	models, withLabel := map[string][]string{}, map[string][]matchedNode{}
	for _, n := range nodes {
		models["/"+n.model] = append(models["/"+n.model], n.label)
		withLabel[n.label] = append(withLabel[n.label], n)
	}
	ix := indexOfLabels(t, models)
	recallOf := func(name string, engine index.Similarity, threshold float64) float64 {
		var proposed, correct float64
		for _, a := range nodes {
			matches, err := ix.Similar(engine, a.label, threshold)
			if err != nil {
				t.Fatal(err)
			}
			for _, m := range matches {
				for _, b := range withLabel[m.Label] {
					if a.model != b.model && a.uri < b.uri {
						proposed++
						if gold[[2]string{a.uri, b.uri}] {
							correct++
						}
					}
				}
			}
		}
		recall, f1 := correct/float64(len(gold)), 2*correct/(proposed+float64(len(gold)))
		t.Logf("| %s | %.2f | %.2f | %.2f | %.2f |", name, threshold, correct/proposed, recall, f1)
		return recall
	}
	exactRecall := recallOf("equal labels", index.Levenshtein, 1)
	for _, name := range []string{"words", "tfidf", "levenshtein"} {
		engine, _ := index.SimilarityNamed(name)
		for _, threshold := range []float64{0.6, 0.75, 0.9} {
			if recallOf(name, engine, threshold) <= exactRecall {
				t.Errorf("%s at %v finds no more than equal labels do", name, threshold)
			}
		}
	}
}

// BenchmarkSimilar looks up the labels of the synthetic collection in it.
func BenchmarkSimilar(b *testing.B) {
	ix, _, err := index.Load(b.Context(), []string{similarityCollection(b, "synthetic")}, index.Options{})
	if err != nil {
		b.Fatal(err)
	}
	defer ix.Close()
	labels := slices.Collect(ix.Labels())
	run := func(name string, lookUp func(label string) []index.Match) {
		b.Run(name, func(b *testing.B) {
			found := 0
			for i := 0; b.Loop(); i++ {
				found += len(lookUp(labels[i*7919%len(labels)]))
			}
			b.ReportMetric(float64(found)/float64(b.N), "matches/op")
			b.ReportMetric(float64(len(labels)), "labels")
		})
	}
	for _, name := range []string{"words", "tfidf", "levenshtein"} {
		engine, _ := index.SimilarityNamed(name)
		for _, threshold := range []float64{0.75, 0.9} {
			run(fmt.Sprint(name, "/", threshold), func(label string) []index.Match {
				matches, err := ix.Similar(engine, label, threshold)
				if err != nil {
					b.Fatal(err)
				}
				return matches
			})
		}
	}
	run("nearest", func(label string) []index.Match { return ix.Nearest(label, 5) })
}
