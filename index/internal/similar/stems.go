// Package similar finds the labels that resemble a given one, exactly as
// scoring every label would, but through each segment's table from stems to
// labels or its sorted dictionary. A look-up whose context ends returns early
// with only some of its labels, so the caller must then look at the context.
package similar

import (
	"hash/maphash"
	"strings"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"github.com/kljensen/snowball/english"
)

// AppendStems appends the stemmed words of a normalised label, in order and
// with repeats. Stop words are left out unless nothing else remains. A label
// without letters or digits has no stems. A stem may share the label's memory.
//
// Segments store its results, so a change to them is a change of format.
func AppendStems(stems []string, label string) []string {
	start := len(stems)
	if stems = appendStemsOf(stems, label, false); len(stems) == start {
		stems = appendStemsOf(stems, label, true)
	}
	return stems
}

func appendStemsOf(stems []string, label string, withStopWords bool) []string {
	for word, rest := nextWord(label); word != ""; word, rest = nextWord(rest) {
		if s := stemOf(word); withStopWords || !s.stop {
			stems = append(stems, s.stem)
		}
	}
	return stems
}

// nextWord returns the first run of letters, digits and marks. An ideograph is
// a word by itself, since Chinese and Japanese have no spaces.
func nextWord(text string) (word, rest string) {
	start := 0
	for i, r := range text {
		switch {
		case 'a' <= r && r <= 'z', '0' <= r && r <= '9':
			continue
		case r == ' ' && i > start:
			return text[start:i], text[i:]
		case r == ' ':
			start++
			continue
		case r >= utf8.RuneSelf && unicode.Is(unicode.Han, r):
			if i == start {
				i += utf8.RuneLen(r)
			}
			return text[start:i], text[i:]
		case unicode.IsLetter(r), unicode.IsNumber(r), r >= utf8.RuneSelf && unicode.IsMark(r):
			continue
		case i > start:
			return text[start:i], text[i:]
		}
		_, size := utf8.DecodeRuneInString(text[i:])
		start = i + size
	}
	return text[start:], ""
}

type stemmed struct {
	word, stem string
	stop       bool
}

// stemCache is a direct-mapped cache: bounded, and free of locks. Stemming takes
// microseconds, and a collection has few distinct words.
var (
	stemCache [1 << 15]atomic.Pointer[stemmed]
	stemSeed  = maphash.MakeSeed()
)

// maxStemmedLength is longer than any English word.
const maxStemmedLength = 64

func stemOf(word string) stemmed {
	// Snowball leaves numbers alone, and generated labels have many.
	if last := word[len(word)-1]; len(word) > maxStemmedLength || '0' <= last && last <= '9' {
		return stemmed{stem: word}
	}
	slot := &stemCache[maphash.String(stemSeed, word)%uint64(len(stemCache))]
	s := slot.Load()
	if s == nil || s.word != word {
		word = strings.Clone(word) // the label may lie in a mapped file
		s = &stemmed{word, english.Stem(word, true), isStopWord(word)}
		slot.Store(s)
	}
	return *s
}

// isStopWord keeps the commonest negations, which tell a process's outcomes apart.
func isStopWord(word string) bool {
	return english.IsStopWord(word) && word != "no" && word != "not" && word != "nor"
}
