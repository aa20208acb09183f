package grammar

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// curlyQuotes are what word processors make of '"'.
const curlyQuotes = "“”„"

// A lexer cuts valid UTF-8 into tokens. What it cannot read becomes a token
// too, so that the parser reports the first fault in the text, of either kind.
type lexer struct {
	text     string
	offset   int
	comments []Span
}

func (l *lexer) next() token {
	text, at := l.text, l.offset
	for at < len(text) {
		c, start := text[at], at
		var kind tokenKind
		switch {
		case punctuation[c] != tokInvalid:
			kind, at = punctuation[c], at+1
		case c == ' ', '\t' <= c && c <= '\r':
			at++
			continue
		case c == '"':
			kind, at = scanString(text, at+1)
		case isLetter(c):
			at = wordEnd(text, at+1)
			kind = wordKind(text[start:at])
		case c == '$' && wordEnd(text, at+1) > at+1:
			kind, at = tokParameter, wordEnd(text, at+1)
		case inNumber(c), c == '-' && at+1 < len(text) && inNumber(text[at+1]):
			for at++; at < len(text) && inNumber(text[at]); at++ {
			}
			kind = tokNumber
		case strings.HasPrefix(text[at:], "--"):
			at = lineEnd(text, at)
			l.comments = append(l.comments, Span{int32(start), int32(at)})
			continue
		default:
			r, size := utf8.DecodeRuneInString(text[at:])
			at += size
			if isBlank(r) {
				continue
			}
			if strings.ContainsRune(curlyQuotes, r) {
				kind, at = scanUntil(text, at, `"`+curlyQuotes)
			}
		}
		l.offset = at
		return token{kind, Span{int32(start), int32(at)}}
	}
	l.offset = at
	return token{tokEnd, Span{int32(at), int32(at)}}
}

// scanString finds the end of a string whose opening '"' comes before at.
func scanString(text string, at int) (tokenKind, int) {
	if n := strings.IndexByte(text[at:], '"'); n >= 0 && text[at+n-1] != '\\' {
		return tokString, at + n + 1
	}
	return scanUntil(text, at, `"`)
}

// scanUntil finds the end of a string that any of closers ends.
func scanUntil(text string, at int, closers string) (tokenKind, int) {
	escaped := false
	for i, r := range text[at:] {
		if !escaped && strings.ContainsRune(closers, r) {
			return tokString, at + i + utf8.RuneLen(r)
		}
		escaped = !escaped && r == '\\'
	}
	return tokUnclosed, len(text)
}

// inWord tells the bytes of a name in one load, as names are most of a query outside its strings.
var inWord = func() (table [256]bool) {
	for c := range table {
		table[c] = isLetter(byte(c)) || isDigit(byte(c))
	}
	return table
}()

func wordEnd(text string, at int) int {
	for at < len(text) && inWord[text[at]] {
		at++
	}
	return at
}

func lineEnd(text string, at int) int {
	if n := strings.IndexAny(text[at:], "\r\n"); n >= 0 {
		return at + n
	}
	return len(text)
}

func lineStart(text string, at int) int { return strings.LastIndexAny(text[:at], "\r\n") + 1 }

func isLetter(c byte) bool { return (c|0x20)-'a' < 26 || c == '_' }
func isDigit(c byte) bool  { return c-'0' < 10 }
func inNumber(c byte) bool { return isDigit(c) || c == '.' }

// isBlank takes in the byte-order mark and the zero-width space, which come
// with pasted and joined files.
func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' }
