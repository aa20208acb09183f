// Package vocabulary lists the labels of an index as its models spell them.
package vocabulary

import (
	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
)

// queryableAt returns a segment's queryable models at or below a location.
func queryableAt(segment *index.Segment, location string) *bitset.BitSet {
	models := bitset.New(uint(segment.Len()))
	for r := range segment.Ranges(location) {
		models.FlipRange(uint(r.Start), uint(r.End))
	}
	queryable, _ := segment.Scope(true)
	models.InPlaceIntersection(bitset.From(queryable))
	return models
}

// Count returns, for each normalised label at or below a location, the number of queryable models that have it.
func Count(ix *index.Index, location string) map[string]int {
	counts := map[string]int{}
	for _, segment := range ix.Segments() {
		offsets, labels := segment.Slots()
		byNumber := map[uint32]int{}
		for m := range queryableAt(segment, location).EachSet() {
			for _, label := range labels[offsets[m]:offsets[m+1]] {
				byNumber[label]++
			}
		}
		for label, count := range byNumber {
			counts[segment.Label(label)] += count
		}
	}
	return counts
}

// Spell sorts normalised labels, and returns each with its spelling on one line.
func Spell(ix *index.Index, labels []string) ([]index.Match, error) {
	matches, err := ix.Similar(listed(labels), "", 0)
	for i := range matches {
		matches[i].Spelling = display.OneLine(matches[i].Spelling)
	}
	return matches, err
}

// listed is a similarity engine that returns a fixed list. [index.Index.Similar]
// adds the spellings to whatever an engine returns, which is all that Spell wants of it.
type listed []string

func (labels listed) Similar(*index.Index, string, float64) ([]index.Match, error) {
	matches := make([]index.Match, len(labels))
	for i, label := range labels {
		matches[i].Label = label
	}
	return matches, nil
}
