// Package lexeme cuts unfinished PQL into pieces, for editors. Unlike package
// grammar it accepts any text, and knows no keywords.
package lexeme

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Kind is a sort of lexeme.
type Kind uint8

// The kinds.
const (
	Mark Kind = iota // any other single character
	Word
	String
	OpenString // a string that the text ends in
	Comment
)

// A Lexeme is a piece of a text.
type Lexeme struct {
	Kind  Kind
	Text  string
	Start int
}

// End returns the offset after the lexeme.
func (l Lexeme) End() int { return l.Start + len(l.Text) }

// Is reports whether the lexeme is the given mark, or the given word in any letter case.
func (l Lexeme) Is(text string) bool { return strings.EqualFold(l.Text, text) }

// curlyQuotes open a string, as in package grammar.
const curlyQuotes = "“”„"

// Scan returns the lexemes of a text, without the white space between them.
func Scan(text string) []Lexeme {
	var lexemes []Lexeme
	for at := 0; at < len(text); {
		rest := text[at:]
		r, size := utf8.DecodeRuneInString(rest)
		kind := Mark
		switch {
		case unicode.IsSpace(r), r == '\uFEFF':
			at += size
			continue
		case r == '"':
			kind, size = scanString(rest, size, `"`)
		case strings.ContainsRune(curlyQuotes, r):
			kind, size = scanString(rest, size, `"`+curlyQuotes)
		case isWordPart(r):
			kind, size = Word, len(rest)-len(strings.TrimLeftFunc(rest, isWordPart))
		case strings.HasPrefix(rest, "--"):
			if kind, size = Comment, strings.IndexAny(rest, "\r\n"); size < 0 {
				size = len(rest)
			}
		}
		lexemes = append(lexemes, Lexeme{kind, rest[:size], at})
		at += size
	}
	return lexemes
}

func isWordPart(r rune) bool {
	return r == '_' || r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r))
}

func scanString(text string, opening int, closers string) (Kind, int) {
	escaped := false
	for at, r := range text[opening:] {
		if !escaped && strings.ContainsRune(closers, r) {
			return String, opening + at + utf8.RuneLen(r)
		}
		escaped = !escaped && r == '\\'
	}
	return OpenString, len(text)
}
