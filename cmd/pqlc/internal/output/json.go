package output

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
)

// verbatim marks the bytes that stand for themselves in a JSON string.
var verbatim = func() (table [256]bool) {
	for c := ' '; c <= '~'; c++ {
		table[c] = c != '"' && c != '\\'
	}
	return table
}()

// AppendString appends text as a JSON string. Unlike encoding/json it escapes
// all that a terminal would act on, and does not allocate for plain text.
func AppendString[T string | []byte](out []byte, text T) []byte {
	return append(appendContents(append(out, '"'), text), '"')
}

// appendContents copies as it checks, which for short texts is quicker than a pass for each.
func appendContents[T string | []byte](out []byte, text T) []byte {
	start := len(out)
	out = slices.Grow(out, len(text))[:start+len(text)]
	copied := out[start:][:len(text)]
	for i := range copied {
		copied[i] = text[i]
		if !verbatim[text[i]] {
			return appendEscaped(out[:start+i], string(text[i:]))
		}
	}
	return out
}

func appendEscaped(out []byte, text string) []byte {
	for _, r := range text {
		switch {
		case r == '"', r == '\\':
			out = append(out, '\\', byte(r))
		case r == '\n':
			out = append(out, `\n`...)
		case display.Unsafe(r):
			out = fmt.Appendf(out, `\u%04x`, r)
		default:
			out = utf8.AppendRune(out, r)
		}
	}
	return out
}

// A member is a column as part of a JSON object.
type member struct {
	column int
	kind   Kind
	// key has the punctuation before and after the name, and the opening quote of a text.
	key []byte
}

// members leaves out repeated columns, as the keys of an object should differ.
func members(columns []Column) []member {
	var list []member
	opening, seen := byte('{'), map[Column]bool{}
	for i, column := range columns {
		if !seen[column] {
			seen[column] = true
			key := append(AppendString([]byte{opening}, column.Name), ':')
			if column.Kind.isText() {
				key = append(key, '"')
			}
			list, opening = append(list, member{i, column.Kind, key}), ','
		}
	}
	return list
}

func appendObject(out []byte, members []member, row []string) []byte {
	for i := range members {
		m := &members[i]
		out = append(out, m.key...)
		switch m.kind {
		case Text, Label:
			out = append(appendContents(out, row[m.column]), '"')
		case List:
			out = AppendList(out, row[m.column])
		default:
			out = append(out, row[m.column]...)
		}
	}
	return append(out, '}')
}

// AppendList appends the cell of a [List] column as a JSON array.
func AppendList(out []byte, cell string) []byte {
	out = append(out, '[')
	separator := ""
	for item := range items(cell) {
		out, separator = AppendString(append(out, separator...), item), ","
	}
	return append(out, ']')
}

// AppendRows appends an array with an object for each row, all on one line.
func AppendRows(out []byte, rows Rows) []byte {
	out = append(out, '[')
	members, separator := members(rows.Columns), ""
	for row := range rows.All {
		out, separator = appendObject(append(out, separator...), members, row), ","
	}
	return append(out, ']')
}

func writeJSONL(w io.Writer, rows Rows) error {
	members := members(rows.Columns)
	return encodeLines(w, rows, func(out []byte, row []string) []byte { return append(appendObject(out, members, row), '\n') })
}

func writeJSON(w *bufio.Writer, rows Rows) error {
	members, array := members(rows.Columns), &arrayWriter{Writer: w}
	err := encodeLines(array, rows, func(out []byte, row []string) []byte { return appendObject(append(out, ",\n  "...), members, row) })
	if err != nil {
		return err
	}
	closing := "[]\n"
	if array.isOpen {
		closing = "\n]\n"
	}
	_, err = w.WriteString(closing)
	return err
}

// An arrayWriter turns the comma before the first object into the array's opening bracket.
type arrayWriter struct {
	io.Writer
	isOpen bool
}

func (a *arrayWriter) Write(objects []byte) (int, error) {
	if !a.isOpen && len(objects) > 0 {
		a.isOpen, objects = true, append([]byte{'['}, objects[1:]...)
	}
	return a.Writer.Write(objects)
}
