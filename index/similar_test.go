package index_test

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

var similarityEngines = []index.Similarity{index.Words, index.TFIDF, index.Levenshtein}

// choicesOf yields, for each path, a net that chooses one of its labels.
func choicesOf(models map[string][]string) iter.Seq[index.Source] {
	return func(yield func(index.Source) bool) {
		start, end := []nets.Arc{{Place: 0, Weight: 1}}, []nets.Arc{{Place: 1, Weight: 1}}
		for _, path := range slices.Sorted(maps.Keys(models)) {
			net := &nets.Net{Places: make([]nets.Place, 2), Initial: start}
			for _, label := range models[path] {
				net.Transitions = append(net.Transitions, nets.Transition{Label: label, In: start, Out: end})
			}
			if !yield(index.Source{Path: path, Net: net}) {
				return
			}
		}
	}
}

func indexOfLabels(t testing.TB, models map[string][]string) *index.Index {
	t.Helper()
	ix, _, err := index.FromNets(t.Context(), choicesOf(models), index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { ix.Close() })
	return ix
}

func similarSpellings(t *testing.T, ix *index.Index, engine index.Similarity, label string, threshold float64) string {
	t.Helper()
	matches, err := ix.Similar(engine, label, threshold)
	if err != nil {
		t.Fatal(err)
	}
	var found []string
	for _, m := range matches {
		found = append(found, fmt.Sprintf("%s %.3f", m.Spelling, m.Score))
	}
	return strings.Join(found, ", ")
}

func TestSimilarExamplesOfThePaper(t *testing.T) {
	ix := indexOfLabels(t, map[string][]string{"/a": {
		"process payment by cash", "process payment by check", "process order",
		"Clear differences WM", "Difference is posted to interface", "Differences are listed",
	}})
	for label, want := range map[string]string{
		"process payment":      "process payment by cash 0.816, process payment by check 0.816",
		"Clear differences":    "Clear differences WM 0.816",
		"Difference is posted": "Difference is posted to interface 0.816",
	} {
		if got := similarSpellings(t, ix, nil, label, 0.75); got != want {
			t.Errorf("~%q takes in %s, want %s", label, got, want)
		}
	}
}

func TestSimilarScores(t *testing.T) {
	ix := indexOfLabels(t, map[string][]string{"/a": {"Pay cash", "pay by card"}, "/b": {"PAY  CASH", "ship"}})
	sameInitial := index.ScoreFunc(func(a, b string) float64 { return 1 - min(1, math.Abs(float64(a[0])-float64(b[0]))) })
	for _, c := range []struct {
		engine    index.Similarity
		label     string
		threshold float64
		want      string
	}{
		{index.Words, "CASH paying", 1, "Pay cash 1.000"},
		{index.Words, "pay cash", 0, "Pay cash 1.000, pay by card 0.500, ship 0.000"},
		// pay weighs 1+ln(4/3), and cash and card 1+ln(4/2).
		{index.TFIDF, "pay cash", 0.3, "Pay cash 1.000, pay by card 0.366"},
		{index.Levenshtein, "pay cask", 0.9375, "Pay cash 0.938"},
		{index.Levenshtein, "pay cask", 0.938, ""},
		{sameInitial, "Send", 0.75, "ship 1.000"},
	} {
		if got := similarSpellings(t, ix, c.engine, c.label, c.threshold); got != c.want {
			t.Errorf("%v %q[%v] = %s, want %s", c.engine, c.label, c.threshold, got, c.want)
		}
	}
	if got := ix.Nearest("PAY CASK", 1); len(got) != 1 || got[0].Spelling != "Pay cash" {
		t.Errorf("Nearest = %v", got)
	}
}

func TestSimilarScoresOfTheManual(t *testing.T) {
	for _, c := range [][3]string{
		{"process payment", "process payment by cash", "0.82 0.83"},
		{"check invoices", "invoice is checked", "1.00 0.64"},
		{"pay cask", "pay cash", "0.50 0.94"},
		{"invoice approved", "invoice not approved", "0.00 0.90"},
	} {
		ix := indexOfLabels(t, map[string][]string{"/a": {c[1]}})
		words, _ := ix.Similar(index.Words, c[0], 0)
		edits, _ := ix.Similar(index.Levenshtein, c[0], 0)
		if got := fmt.Sprintf("%.2f %.2f", words[0].Score, edits[0].Score); got != c[2] {
			t.Errorf("%q against %q scores %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestSimilarRefuses(t *testing.T) {
	ix := indexOfLabels(t, nil)
	for _, threshold := range []float64{-0.1, 1.1, math.NaN()} {
		if _, err := ix.Similar(index.Words, "a", threshold); err == nil {
			t.Errorf("threshold %v is accepted", threshold)
		}
	}
	if _, err := ix.Similar(index.Levenshtein, strings.Repeat("a", 10_001), 0.5); err == nil || !strings.Contains(err.Error(), "limit of 10000") {
		t.Errorf("a huge label: %v", err)
	}
	if engine, err := index.SimilarityNamed("TFIDF"); engine != index.TFIDF || err != nil {
		t.Errorf("SimilarityNamed(TFIDF) = %v, %v", engine, err)
	}
	if _, err := index.SimilarityNamed("lucene"); err == nil {
		t.Error("an unknown engine is accepted")
	}
}

func TestSimilarOnAnUpdatedIndex(t *testing.T) {
	dir := t.TempDir()
	models := map[string][]string{"/m": {"PAY CASH", "pay by card"}, "/z": {"pay Cash", "pay the bill", "pay fine"}}
	for i := range 2100 { // enough that the next write does not merge with this one
		models[fmt.Sprint("/other", i)] = []string{fmt.Sprint("ship ", i)}
	}
	changes := map[string][]string{"/a": {"Pay by card", "pay late"}, "/m": {"pay fine"}}
	for _, batch := range []map[string][]string{models, changes} {
		if _, err := index.Add(t.Context(), dir, choicesOf(batch), index.Options{}); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := index.Remove(t.Context(), dir, "/other7"); err != nil {
		t.Fatal(err)
	}
	maps.Copy(models, changes)
	delete(models, "/other7")
	updated, err := index.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer updated.Close()
	if len(updated.Segments()) < 2 {
		t.Fatal("the index has one segment, so the test shows nothing")
	}
	fresh := indexOfLabels(t, models)
	for _, engine := range similarityEngines {
		for _, threshold := range []float64{0, 0.2, 0.75} {
			for _, label := range []string{"pay cash", "ship 7"} {
				got, _ := updated.Similar(engine, label, threshold)
				if want, err := fresh.Similar(engine, label, threshold); err != nil || !slices.Equal(got, want) {
					t.Errorf("%v %q[%v] = %v, but on a fresh index %v, %v", engine, label, threshold, got, want, err)
				}
			}
		}
	}
}
