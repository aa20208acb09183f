package segment

import (
	"iter"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index/internal/similar"
	"github.com/pqlc/pqlc/index/internal/table"
)

// StemLabels returns the labels that have a stemmed word, in ascending order.
func (s *Segment) StemLabels(term string) []uint32 {
	t := &s.terms
	row := t.text.Search(0, t.text.Len(), term)
	if row == t.text.Len() || t.text.At(row) != term {
		return nil
	}
	return t.labels.At(row)
}

// StemsStarting yields the stemmed words that start with a prefix.
func (s *Segment) StemsStarting(prefix string) iter.Seq[string] {
	return func(yield func(string) bool) {
		text := &s.terms.text
		for row := text.Search(0, text.Len(), prefix); row < text.Len() && strings.HasPrefix(text.At(row), prefix); row++ {
			if !yield(text.At(row)) {
				return
			}
		}
	}
}

// StemCount returns the number of distinct stemmed words in a label.
func (s *Segment) StemCount(label uint32) int { return int(s.labels.termCount.At(int(label))) }

// indexTerms returns the inverted index of a dictionary, and each label's number of terms.
func indexTerms(dictionary *table.Text, jobs int) (*terms, []uint32) {
	counts := make([]uint32, dictionary.Len())
	texts, ofLabel := make([][]string, jobs), make([]table.List[uint32], jobs)
	inParallel(jobs, jobs, func(job int) {
		texts[job], ofLabel[job] = splitLabels(dictionary, share(job, jobs, len(counts)), counts)
	})

	sorted := slices.Concat(texts...)
	slices.Sort(sorted)
	sorted = slices.Compact(sorted)
	inParallel(jobs, jobs, func(job int) {
		rows := make([]uint32, len(texts[job]))
		for number, text := range texts[job] {
			row, _ := slices.BinarySearch(sorted, text)
			rows[number] = uint32(row)
		}
		for i, number := range ofLabel[job].Values {
			ofLabel[job].Values[i] = rows[number]
		}
	})
	t := &terms{text: table.MakeText(len(sorted), textSize(sorted)), labels: invert(len(sorted), ofLabel...)}
	for _, text := range sorted {
		t.text.Append(text)
	}
	return t, counts
}

// splitLabels returns the terms of some labels in order of first use, and the
// distinct ones of each label by their numbers. It sets those labels' counts.
func splitLabels(dictionary *table.Text, labels Range, counts []uint32) (texts []string, ofLabel table.List[uint32]) {
	bytes := int(dictionary.Offsets[labels.End] - dictionary.Offsets[labels.Start])
	ofLabel = table.MakeList[uint32](labels.End-labels.Start, bytes/typicalWordBytes)
	var (
		numbers = make(map[string]uint32, min(labels.End-labels.Start, typicalTerms))
		// lastLabel is the latest label that had each term.
		lastLabel []int
		words     []string
	)
	for label := labels.Start; label < labels.End; label++ {
		words = similar.AppendStems(words[:0], dictionary.At(label))
		for _, word := range words {
			number, known := numbers[word]
			if !known {
				number = uint32(len(texts))
				numbers[word], texts, lastLabel = number, append(texts, word), append(lastLabel, -1)
			}
			if lastLabel[number] != label {
				lastLabel[number], ofLabel.Values = label, append(ofLabel.Values, number)
				counts[label]++
			}
		}
		ofLabel.EndRow()
	}
	return texts, ofLabel
}

// A word with its space, and the words of a large collection. They only size buffers.
const typicalWordBytes, typicalTerms = 7, 1 << 14

// invert returns, for each value below limit, the rows that hold it. The rows are numbered through all the lists.
func invert(limit int, lists ...table.List[uint32]) table.List[uint32] {
	return groupBy(limit, func(yield func(value, row uint32) bool) {
		row := uint32(0)
		for _, list := range lists {
			for i := range list.Len() {
				for _, value := range list.Values[list.Offsets[i]:list.Offsets[i+1]] {
					yield(value, row)
				}
				row++
			}
		}
	})
}

// groupBy returns, for each key below limit, its items in their order. It goes through the pairs twice.
func groupBy(limit int, pairs iter.Seq2[uint32, uint32]) table.List[uint32] {
	// Counting two places ahead leaves the offsets in position once the items are placed.
	offsets := make([]int32, limit+2)
	for key := range pairs {
		offsets[key+2]++
	}
	for i := 2; i < len(offsets); i++ {
		offsets[i] += offsets[i-1]
	}
	items := make([]uint32, offsets[limit+1])
	for key, item := range pairs {
		items[offsets[key+1]] = item
		offsets[key+1]++
	}
	return table.List[uint32]{Offsets: offsets[:limit+1], Values: items}
}
