package segment

import (
	"slices"
	"sort"
	"strings"

	"github.com/pqlc/pqlc/index/internal/similar"
	"github.com/pqlc/pqlc/index/internal/table"
)

// TermLabels returns the labels that have a stemmed word, in ascending order.
func (s *Segment) TermLabels(term string) []uint32 {
	t := &s.terms
	row := sort.Search(t.text.Len(), func(row int) bool { return t.text.At(row) >= term })
	if row == t.text.Len() || t.text.At(row) != term {
		return nil
	}
	return t.labels.At(row)
}

// TermCount returns the number of distinct stemmed words in a label.
func (s *Segment) TermCount(label uint32) int { return int(s.labels.termCount[label]) }

// indexTerms returns the inverted index of a dictionary, and each label's number of terms.
func indexTerms(dictionary *table.Text) (*terms, []uint32) {
	var (
		texts   []string
		numbers = map[string]uint32{}
		ofLabel = table.MakeList[uint32](dictionary.Len(), len(dictionary.Values)/typicalWordBytes)
		counts  = make([]uint32, dictionary.Len())
		words   []string
	)
	for label := range counts {
		words = similar.AppendTerms(words[:0], dictionary.At(label))
		slices.Sort(words)
		for _, word := range slices.Compact(words) {
			number, known := numbers[word]
			if !known {
				number, word = uint32(len(texts)), strings.Clone(word)
				numbers[word], texts = number, append(texts, word)
			}
			ofLabel.Values = append(ofLabel.Values, number)
			counts[label]++
		}
		ofLabel.EndRow()
	}

	t := &terms{text: table.MakeText(len(texts), textSize(texts))}
	rank := make([]uint32, len(texts))
	slices.Sort(texts)
	for row, text := range texts {
		rank[numbers[text]] = uint32(row)
		t.text.Append(text)
	}
	for i, number := range ofLabel.Values {
		ofLabel.Values[i] = rank[number]
	}
	t.labels = invert(&ofLabel, len(texts))
	return t, counts
}

// typicalWordBytes is a word and its space. It only sizes a buffer.
const typicalWordBytes = 7

// invert returns, for each value below limit, the rows of the list that hold it.
func invert(list *table.List[uint32], limit int) table.List[uint32] {
	// Counting two places ahead leaves the offsets in position once the rows are dealt.
	offsets := make([]int32, limit+2)
	for _, value := range list.Values {
		offsets[value+2]++
	}
	for i := 2; i < len(offsets); i++ {
		offsets[i] += offsets[i-1]
	}
	rows := make([]uint32, len(list.Values))
	for row := range list.Len() {
		for _, value := range list.At(row) {
			rows[offsets[value+1]] = uint32(row)
			offsets[value+1]++
		}
	}
	return table.List[uint32]{Offsets: offsets[:limit+1], Values: rows}
}
