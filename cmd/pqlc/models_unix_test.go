//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

func arc(place int32, weight int32) []nets.Arc { return []nets.Arc{{Place: place, Weight: weight}} }

// indexOfMany returns the folder of an index of models with one task each.
func indexOfMany(t *testing.T, count int) string {
	net := &nets.Net{
		Places: make([]nets.Place, 2), Initial: arc(0, 1),
		Transitions: []nets.Transition{{Label: "task", In: arc(0, 1), Out: arc(1, 1)}},
	}
	sources := func(yield func(index.Source) bool) {
		for i := 0; i < count && yield(index.Source{Path: fmt.Sprintf("/%04d", i), Net: net}); i++ {
		}
	}
	dir := filepath.Join(t.TempDir(), "index")
	if _, err := index.Add(t.Context(), dir, sources, index.Options{}); err != nil {
		t.Fatal(err)
	}
	return dir
}

// writeSlowModels fills a folder with nets that move so many tokens, one at a time, that they use up any budget.
func writeSlowModels(t *testing.T, dir string) {
	for i := range int32(200) {
		tokens := 10_000 + i
		net := &nets.Net{
			Places: make([]nets.Place, 5), Initial: arc(0, 1),
			Transitions: []nets.Transition{
				{Label: "open", In: arc(0, 1), Out: arc(1, tokens)},
				{Label: "left", In: arc(1, 1), Out: arc(2, 1)},
				{Label: "right", In: arc(1, 1), Out: arc(3, 1)},
				{Label: "cross", In: arc(2, 1), Out: arc(3, 1)},
				{Label: "close", In: arc(3, tokens), Out: arc(4, 1)},
			},
		}
		var file bytes.Buffer
		if err := modelfile.WritePNML(&file, net, "slow"); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("%d.pnml", i)), file.Bytes(), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
