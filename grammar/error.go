package grammar

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/width"
)

// An Error is a fault at one place in a query. [Error.All] gives those that were found with it.
type Error struct {
	// Name is the name of the file, which may be empty.
	Name string
	// Line and Column count from one, the column in characters.
	Line, Column int
	Span         Span
	Message      string
	// Hint says what to write instead. It may be empty.
	Hint string

	text string
	// next is the following fault in the same text.
	next *Error
}

// Join returns one or more faults of a text as one error. Its fields are those
// of the first in the text, and its message has them all.
func Join(faults []*Error) *Error {
	faults = slices.Clone(faults)
	slices.SortStableFunc(faults, func(a, b *Error) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	var joined *Error
	for _, fault := range slices.Backward(faults) {
		first := *fault
		first.next, joined = joined, &first
	}
	return joined
}

// All returns e and the other faults that were found with it, each on its own.
func (e *Error) All() []*Error {
	var all []*Error
	for ; e != nil; e = e.next {
		alone := *e
		alone.next, all = nil, append(all, &alone)
	}
	return all
}

// Errorf returns an error about a part of the file's text.
func (f *File) Errorf(at Span, format string, args ...any) *Error {
	before := f.Text[:at.Start]
	breaks := strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")
	line := strings.TrimPrefix(before[lineStart(before, len(before)):], "\uFEFF")
	return &Error{
		Name:    f.Name,
		Line:    breaks + 1,
		Column:  utf8.RuneCountInString(line) + 1,
		Span:    at,
		Message: fmt.Sprintf(format, args...),
		text:    f.Text,
	}
}

// WithHint sets the hint and returns e.
func (e *Error) WithHint(hint string) *Error {
	e.Hint = hint
	return e
}

// Suggest sets the hint to the known word that is nearest to word, if one is
// near enough to be what was meant, and returns e.
func (e *Error) Suggest(word string, known []string) *Error {
	const longest = 64 // the distance takes quadratic time
	if len(word) > longest {
		return e
	}
	word = strings.ToLower(word)
	least := min(len(word)/2, 2+len(word)/8) + 1
	for _, candidate := range known {
		if len(candidate) > longest {
			continue
		}
		if d := typos(word, strings.ToLower(candidate)); d < least {
			least, e.Hint = d, "did you mean "+candidate+"?"
		}
	}
	return e
}

// typos is the edit distance, but counts two swapped letters as one slip.
func typos(a, b string) int {
	d := levenshtein.ComputeDistance(a, b)
	if d == 2 && slices.Equal(slices.Sorted(slices.Values([]byte(a))), slices.Sorted(slices.Values([]byte(b)))) {
		return 1
	}
	return d
}

// Error returns the position and the message, then the line with a caret under
// the fault, then the hint; and so for each further fault. It holds no control
// character but line breaks.
func (e *Error) Error() string {
	report := printable(fmt.Sprintf("%s:%d:%d: %s", cmp.Or(e.Name, "query"), e.Line, e.Column, e.Message))
	if line, caret := e.excerpt(); strings.TrimSpace(line) != "" {
		report += "\n  " + line + "\n  " + caret
	}
	if e.Hint != "" {
		report += "\n  " + printable(e.Hint)
	}
	if e.next != nil {
		report += "\n" + e.next.Error()
	}
	return report
}

// An excerpt shows this many characters before a fault and from it on.
const (
	excerptBefore = 60
	excerptAfter  = 40
)

func (e *Error) excerpt() (line, caret string) {
	start, end := int(e.Span.Start), int(e.Span.End)
	if end > len(e.text) {
		return "", ""
	}
	before := strings.TrimPrefix(e.text[lineStart(e.text, start):start], "\uFEFF")
	before = printable(clipStart(before, excerptBefore))
	rest := clipEnd(e.text[start:lineEnd(e.text, start)], excerptAfter)
	fault := rest
	if n := end - start; n < len(rest) && utf8.RuneStart(rest[n]) {
		fault = rest[:n]
	}
	underline := strings.Repeat("~", max(columns(printable(fault))-1, 0))
	return before + printable(rest), strings.Repeat(" ", columns(before)) + "^" + underline
}

// clipStart keeps the last n characters of s.
func clipStart(s string, n int) string {
	at := len(s)
	for ; n > 0 && at > 0; n-- {
		_, size := utf8.DecodeLastRuneInString(s[:at])
		at -= size
	}
	if at == 0 {
		return s
	}
	return "..." + s[at:]
}

// clipEnd keeps the first n characters of s.
func clipEnd(s string, n int) string {
	for at := range s {
		if n--; n < 0 {
			return s[:at] + "..."
		}
	}
	return s
}

// printable spells out whatever a terminal would act on or hide. Tabs become
// spaces, so that the caret does not depend on tab stops.
func printable(s string) string {
	var out strings.Builder
	for _, r := range s {
		switch {
		case r == '\t':
			out.WriteString("    ")
		case unicode.IsGraphic(r):
			out.WriteRune(r)
		default:
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return out.String()
}

// columns is the width of printable text on a terminal.
func columns(s string) int {
	n := 0
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me):
		case kind == width.EastAsianWide, kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}
