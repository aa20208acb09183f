package similar

import (
	"context"
	"math"
	"sort"
	"strings"
	"unicode/utf8"
)

// Levenshtein returns the labels that score at least the threshold by
// 1 - d/(2·max(len a, len b)), with d the edit distance over code points.
//
// It walks each sorted dictionary as a trie. A label is passed over if its
// length rules it out, takes up the work done on the prefix that it shares with
// the one before, and is abandoned once it cannot pass. If no label with that
// prefix could, they are all skipped.
func (c *Collection) Levenshtein(ctx context.Context, query string, threshold float64) []Match {
	floor := threshold - Tolerance
	w := newWalk(query, floor)
	var matches []Match
	for part, p := range c.parts {
		for label, count, work := 0, p.LabelCount(), 0; label < count; {
			text := p.Label(uint32(label))
			if work += len(text) * (1 + w.blocks); work > pollWork {
				work = 0
				if ctx.Err() != nil {
					return nil
				}
			}
			score, deadEnd := w.score(text)
			if score >= max(floor, 0) && c.owns(part, uint32(label)) {
				matches = append(matches, Match{text, score})
			}
			label++
			if deadEnd != "" {
				label = skipPrefix(p.Dictionary, label, deadEnd)
			}
		}
	}
	return matches
}

// pollWork is the steps of the edit distance between two looks at a context: about a millisecond.
const pollWork = 1 << 18

// skipPrefix returns the first label, from the given one, without a prefix.
// It gallops, because most prefixes have few labels.
func skipPrefix(d Dictionary, from int, prefix string) int {
	beyond := func(label int) bool {
		return label >= d.LabelCount() || !strings.HasPrefix(d.Label(uint32(label)), prefix)
	}
	step := 1
	for ; !beyond(from + step - 1); step *= 2 {
		from += step
	}
	return from + sort.Search(step-1, func(i int) bool { return beyond(from + i) })
}

// A walk compares one query with labels in sorted order.
type walk struct {
	*pattern
	// editRate is the edits allowed for each character of the longer text.
	editRate float64
	// mostEdits is what the longest label that could pass is allowed.
	mostEdits int
	// path is a prefix of the last label, and columns has one column for each
	// prefix of the path, and one more for all that lies deeper than sharedDepth.
	path    []rune
	columns column
}

const (
	sharedDepth = 32
	// checkEvery is the characters between two looks at whether a label can
	// still pass. A look costs about as much as a character.
	checkEvery = 4
	// ruledOut stands for the score of a label that cannot pass.
	ruledOut = -1
)

func newWalk(query string, floor float64) *walk {
	w := &walk{pattern: newPattern(query), editRate: 2 * (1 - floor) / roundingMargin, mostEdits: math.MaxInt}
	// Each character beyond the query's length is an edit, which bounds the length.
	if longest := float64(w.length) / (1 - w.editRate); w.editRate < 1 && longest < math.MaxInt32 {
		w.mostEdits = int(w.editRate * longest)
	}
	w.columns = make(column, (sharedDepth+2)*w.blocks)
	w.column(0).start()
	return w
}

func (w *walk) column(depth int) column {
	return w.columns[min(depth, sharedDepth+1)*w.blocks:][:w.blocks]
}

// score returns a label's score or ruledOut, and perhaps a prefix of the label
// with which none can pass.
func (w *walk) score(label string) (score float64, deadEnd string) {
	length := utf8.RuneCountInString(label)
	longer := max(length, w.length, 1)
	allowed := int(w.editRate * float64(longer))
	if max(length-w.length, w.length-length) > allowed {
		return ruledOut, ""
	}
	depth, current := 0, w.column(0)
	for at, r := range label {
		if depth%checkEvery == 0 {
			// Distances never fall along the diagonal that ends in the answer.
			if row := w.length - length + depth; row >= 0 && depth+current.rise(row) > allowed {
				return ruledOut, w.deadEnd(label[:at], depth)
			}
		}
		next := w.column(depth + 1)
		if depth >= len(w.path) || w.path[depth] != r {
			if depth < sharedDepth {
				w.path = append(w.path[:depth], r)
			}
			w.advance(next, current, r, 1)
		}
		depth, current = depth+1, next
	}
	return 1 - float64(depth+current.rise(w.length))/float64(2*longer), ""
}

// deadEnd returns the shortest start of a prefix that is too far from every
// prefix of the query, or "".
func (w *walk) deadEnd(prefix string, depth int) string {
	tooFar := func(depth int) bool {
		return depth > w.mostEdits && depth+w.column(depth).lowest(w.length) > w.mostEdits
	}
	if !tooFar(depth) || !utf8.ValidString(prefix) {
		return ""
	}
	for ; depth <= sharedDepth && tooFar(depth-1); depth-- {
		_, size := utf8.DecodeLastRuneInString(prefix)
		prefix = prefix[:len(prefix)-size]
	}
	return prefix
}
