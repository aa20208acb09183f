// Package display makes text fit for people to read on a terminal.
package display

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"
)

// Unsafe reports whether a terminal may act on r instead of showing it: it is
// a control character, ends a line, or changes the direction of the text.
func Unsafe(r rune) bool {
	if r < 0xA0 {
		return r < ' ' || r >= 0x7F
	}
	return r == '\u2028' || r == '\u2029' || unicode.Is(unicode.Bidi_Control, r)
}

// Text returns s on one line, with unsafe characters and invalid bytes spelled out.
func Text(s string) string { return escape(s, "") }

// Block is like [Text], but keeps line breaks and tabs.
func Block(s string) string { return escape(s, "\n\t") }

// OneLine collapses the white space in a label, which still names the same task.
func OneLine(label string) string { return strings.Join(strings.Fields(label), " ") }

// Label is like [Text], but first collapses white space.
func Label(s string) string { return Text(OneLine(s)) }

// Labels returns labels in quotes, with commas between them. Those past the first few are only counted.
func Labels(labels []string, few int) string {
	quoted := make([]string, min(len(labels), few))
	for i := range quoted {
		quoted[i] = `"` + Label(labels[i]) + `"`
	}
	if len(labels) > few {
		return fmt.Sprintf("%s and %s more", strings.Join(quoted, ", "), Number(len(labels)-few))
	}
	return strings.Join(quoted, ", ")
}

func escape(s, kept string) string {
	if IsPlain(s) {
		return s
	}
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&out, `\x%02x`, s[0])
		case Unsafe(r) && !strings.ContainsRune(kept, r):
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		default:
			out.WriteRune(r)
		}
		s = s[size:]
	}
	return out.String()
}

// IsPlain reports whether s is all printable ASCII.
func IsPlain[T string | []byte](s T) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' {
			return false
		}
	}
	return true
}

// widths ignores the locale, so that output is the same everywhere.
var widths = runewidth.Condition{StrictEmojiNeutral: true}

// Width returns the columns that safe text takes up.
func Width(s string) int {
	if IsPlain(s) {
		return len(s)
	}
	return widths.StringWidth(s)
}

// Pad adds spaces to safe text until it is width columns wide.
func Pad(s string, width int) string { return s + strings.Repeat(" ", max(width-Width(s), 0)) }

// Wrap breaks safe text into lines of at most width columns, at spaces where it can.
func Wrap(s string, width int) []string {
	var lines []string
	for {
		end := fitting(s, width)
		if end == len(s) {
			return append(lines, s)
		}
		rest := s[end:]
		if space := strings.LastIndexByte(s[:end+1], ' '); space > 0 {
			end, rest = space, s[space+1:]
		}
		lines, s = append(lines, s[:end]), rest
	}
}

// fitting returns the length of the longest prefix that fits, and of one character at least.
func fitting(s string, width int) int {
	for at, r := range s {
		if width -= widths.RuneWidth(r); width < 0 && at > 0 {
			return at
		}
	}
	return len(s)
}
