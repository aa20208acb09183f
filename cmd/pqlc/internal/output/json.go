package output

import (
	"bufio"
	"fmt"
	"unicode/utf8"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/display"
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
	plain := 0
	for plain < len(text) && verbatim[text[plain]] {
		plain++
	}
	out = append(append(out, '"'), text[:plain]...)
	if plain < len(text) {
		out = appendEscaped(out, string(text[plain:]))
	}
	return append(out, '"')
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
	// key has the punctuation before and after the name.
	key []byte
}

// members leaves out repeated columns, as the keys of an object should differ.
func members(columns []Column) []member {
	var list []member
	opening, seen := byte('{'), map[Column]bool{}
	for i, column := range columns {
		if !seen[column] {
			seen[column] = true
			list = append(list, member{i, column.Kind, append(AppendString([]byte{opening}, column.Name), ':')})
			opening = ','
		}
	}
	return list
}

func appendObject(out []byte, members []member, row []string) []byte {
	for _, m := range members {
		switch out = append(out, m.key...); m.kind {
		case Text, Label:
			out = AppendString(out, row[m.column])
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

func writeJSONL(w *bufio.Writer, rows Rows) error {
	members := members(rows.Columns)
	for row := range rows.All {
		if _, err := w.Write(append(appendObject(w.AvailableBuffer(), members, row), '\n')); err != nil {
			return err
		}
	}
	return nil
}

func writeJSON(w *bufio.Writer, rows Rows) error {
	members := members(rows.Columns)
	before, closing := "[\n  ", "[]\n"
	for row := range rows.All {
		if _, err := w.Write(appendObject(append(w.AvailableBuffer(), before...), members, row)); err != nil {
			return err
		}
		before, closing = ",\n  ", "\n]\n"
	}
	_, err := w.WriteString(closing)
	return err
}
