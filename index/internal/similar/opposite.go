package similar

import (
	"slices"
	"strings"
)

// Opposed reports whether two normalised labels say opposite things, however
// many words they share: one is negated and the other is not, or each has a word
// that the other lacks, and those two words are opposites.
func Opposed(a, b string) bool {
	if isNegated(a) != isNegated(b) {
		return true
	}
	var bufferA, bufferB [typicalStems]string
	onlyA, onlyB := differingWords(bufferA[:0], bufferB[:0], withoutSuffix(a), withoutSuffix(b))
	for _, x := range onlyA {
		for _, y := range onlyB {
			if areOpposites(x, y) && !isFillInAndOut(a, x) {
				return true
			}
		}
	}
	return false
}

// isFillInAndOut knows that to fill a form in is to fill it out.
func isFillInAndOut(label, word string) bool {
	return (word == "in" || word == "out") && slices.ContainsFunc(appendWords(nil, label), func(w string) bool { return stemOf(w).stem == "fill" })
}

// SameWords reports whether two normalised labels differ only in inflection,
// punctuation and the small words that have no opposite, such as "the".
func SameWords(a, b string) bool {
	telling := func(label string) (stems []string) {
		for _, word := range appendWords(nil, withoutSuffix(label)) {
			if s := stemOf(word); !s.stop || len(sidesOf(word)) > 0 {
				stems = append(stems, s.stem)
			}
		}
		return stems
	}
	stems := telling(a)
	return len(stems) > 0 && slices.Equal(stems, telling(b)) && isNegated(a) == isNegated(b)
}

func appendWords(words []string, label string) []string {
	for word, rest := nextWord(label); word != ""; word, rest = nextWord(rest) {
		words = append(words, word)
	}
	return words
}

// maxDifferingWords keeps the pairs of words few. A longer text is no label of a task.
const maxDifferingWords = 64

// differingWords returns the words of each label that the other lacks. Repeats
// count, so "log in user in system" has one "in" that "log out user in system" lacks.
func differingWords(onlyA, onlyB []string, a, b string) (_, _ []string) {
	onlyA, onlyB = appendWords(onlyA, a), appendWords(onlyB, b)
	onlyA, onlyB = dropCommon(onlyA, onlyB, func(x, y string) bool { return x == y })
	onlyA, onlyB = onlyA[:min(len(onlyA), maxDifferingWords)], onlyB[:min(len(onlyB), maxDifferingWords)]
	return dropCommon(onlyA, onlyB, func(x, y string) bool { return stemOf(x).stem == stemOf(y).stem })
}

func dropCommon(a, b []string, same func(x, y string) bool) (_, _ []string) {
	kept := a[:0]
	for _, x := range a {
		if at := slices.IndexFunc(b, func(y string) bool { return same(x, y) }); at >= 0 {
			b = slices.Delete(b, at, at+1)
		} else {
			kept = append(kept, x)
		}
	}
	return kept, b
}

func areOpposites(a, b string) bool {
	for _, s := range sidesOf(a) {
		if slices.Contains(sidesOf(b), side{s.pair, !s.second}) {
			return true
		}
	}
	stemA, stemB := stemOf(a).stem, stemOf(b).stem
	return differByAffix(a, b) || differByAffix(b, a) || differByAffix(stemA, stemB) || differByAffix(stemB, stemA)
}

// leastRoot is the shortest part that two words must share beside an affix, so that "unit" is not the opposite of "it".
const leastRoot = 3

// differByAffix reports whether b is a with a negating prefix, or with one of its parts turned round.
func differByAffix(a, b string) bool {
	if prefix, ok := strings.CutSuffix(b, a); ok && len(a) >= leastRoot && slices.Contains(negatingPrefixes, prefix) {
		return true
	}
	for _, affixes := range oppositeAffixes {
		from, to := affixes[0], affixes[1]
		if len(a)-len(from) != len(b)-len(to) || len(a)-len(from) < leastRoot {
			continue
		}
		for at := 0; at+len(from) <= len(a) && a[:at] == b[:at]; at++ {
			if a[at:at+len(from)] == from && b[at:at+len(to)] == to && a[at+len(from):] == b[at+len(to):] {
				return true
			}
		}
	}
	return false
}

// A side is one half of a pair of opposites.
type side struct {
	pair   int
	second bool
}

// sidesOf returns the sides that list a word.
func sidesOf(word string) []side {
	lists := oppositeLists()
	if sides, ok := lists.byStem[stemOf(word).stem]; ok {
		return sides
	}
	for end := len(word); end >= leastRoot && end >= len(word)-longestGermanEnding; end-- {
		if sides, ok := lists.byRoot[word[:end]]; ok {
			return sides
		}
	}
	return nil
}
