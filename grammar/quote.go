package grammar

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// Each of escapeLetters, after a backslash, stands for the byte at the same
// place in escapeValues.
const (
	escapeLetters = `"\bfnrt/`
	escapeValues  = "\"\\\b\f\n\r\t/"
)

// Quote returns text as a PQL string. Characters that do not print are escaped.
func Quote(text string) string { return string(appendQuoted(nil, text)) }

func appendQuoted(out []byte, text string) []byte {
	out = append(out, '"')
	for _, r := range text {
		switch i := strings.IndexRune(escapeValues, r); {
		case i >= 0 && r != '/':
			out = append(out, '\\', escapeLetters[i])
		case unicode.IsGraphic(r):
			out = utf8.AppendRune(out, r)
		default:
			for _, unit := range utf16.AppendRune(nil, r) {
				out = fmt.Appendf(out, `\u%04x`, unit)
			}
		}
	}
	return append(out, '"')
}

// unquote returns the value of a string token.
func (p *Parser) unquote(t token) string {
	start, end := t.Start+1, t.End-1
	text := p.file.Text
	if text[t.Start] != '"' {
		start = t.Start + int32(len("“"))
		if text[end] != '"' {
			end = t.End - int32(len("”"))
		}
	}
	if strings.IndexByte(text[start:end], '\\') < 0 {
		return text[start:end]
	}
	value := make([]byte, 0, end-start)
	for at := start; at < end; {
		if text[at] != '\\' {
			value = append(value, text[at])
			at++
			continue
		}
		r, size := unescape(text[at:end])
		if size == 0 {
			p.badEscape(at)
			return ""
		}
		value = utf8.AppendRune(value, r)
		at += int32(size)
	}
	return string(value)
}

// unescape reads the escape at the start of s. The size is zero if it is not one.
func unescape(s string) (r rune, size int) {
	if i := strings.IndexByte(escapeLetters, s[1]); i >= 0 {
		return rune(escapeValues[i]), 2
	}
	const unitSize = len(`\u0000`)
	r, ok := codeUnit(s)
	if !ok {
		return 0, 0
	}
	if !utf16.IsSurrogate(r) {
		return r, unitSize
	}
	low, _ := codeUnit(s[unitSize:])
	if r = utf16.DecodeRune(r, low); r == utf8.RuneError {
		return 0, 0
	}
	return r, 2 * unitSize
}

func codeUnit(s string) (rune, bool) {
	digits, ok := strings.CutPrefix(s, `\u`)
	if !ok || len(digits) < 4 {
		return 0, false
	}
	unit, err := strconv.ParseUint(digits[:4], 16, 16)
	return rune(unit), err == nil
}
