// Package charset turns the bytes of a text file into UTF-8.
package charset

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	labels "golang.org/x/net/html/charset"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns data as UTF-8 without a byte-order mark; the result may share
// memory with data. A mark, or the zero bytes of UTF-16, outranks the encoding
// that the file declares, which may be empty. The warning is not empty if the
// bytes contradict the declaration, or if a code page had to be assumed.
func Decode(data []byte, declared string) (text []byte, warning string, err error) {
	if wide, name := Wide(data); wide != nil {
		text, warning, err = decodeAs(wide, name, data)
		return bytes.TrimPrefix(text, []byte("\uFEFF")), warning, err
	}
	data, marked := bytes.CutPrefix(data, []byte("\uFEFF"))
	if marked || isUnicode(declared) || strings.HasSuffix(strings.ToLower(declared), "ascii") {
		text, warning = Repair(data)
		return text, warning, nil
	}
	codePage, name := labels.Lookup(declared)
	wellFormed := utf8.Valid(data)
	switch {
	case codePage != nil && !(wellFormed && name == "windows-1252"):
		if text, warning, err = decodeAs(codePage, declared, data); warning == "" || !wellFormed {
			return text, warning, err
		}
		return data, declaredWrongly(declared), nil
	case wellFormed && utf8.RuneCount(data) == len(data):
		return data, "", nil
	case codePage != nil:
		// Western text is never well-formed UTF-8 by accident: an editor saved
		// the file again and left the declaration alone.
		return data, declaredWrongly(declared), nil
	}
	return nil, "", fmt.Errorf("unknown encoding %q; save the file as UTF-8", declared)
}

// Narrow returns a stream as UTF-8 if its head shows it to be UTF-16 or UTF-32,
// and otherwise as it is.
func Narrow(stream io.Reader, head []byte) io.Reader {
	if wide, _ := Wide(head); wide != nil {
		return wide.NewDecoder().Reader(stream)
	}
	return stream
}

func declaredWrongly(declared string) string {
	return fmt.Sprintf("the file declares %s but is UTF-8, and is read as UTF-8", declared)
}

// decodeAs warns of bytes that the encoding does not have. Its decoder turns
// them into U+FFFD, so that the text no longer encodes to the same bytes.
func decodeAs(code encoding.Encoding, name string, data []byte) (text []byte, warning string, err error) {
	text, err = code.NewDecoder().Bytes(data)
	before, _, replaced := bytes.Cut(text, []byte("\uFFFD"))
	if err != nil || !replaced {
		return text, "", err
	}
	if again, _ := code.NewEncoder().Bytes(text); bytes.Equal(again, data) {
		return text, "", nil
	}
	return text, fmt.Sprintf("line %d: bytes that are not valid in %s are read as U+FFFD; declare the file's real encoding, or save it as UTF-8",
		1+bytes.Count(before, []byte("\n")), name), nil
}

// isUnicode includes the wide encodings, which programs often declare and
// then do not use.
func isUnicode(declared string) bool {
	return declared == "" || len(declared) > 3 && strings.EqualFold(declared[:3], "utf") || strings.EqualFold(declared, "unicode")
}

// Wide returns UTF-16 or UTF-32 if the start of the data shows one of them, and otherwise nil.
// The encoding takes a byte-order mark for a character like any other.
func Wide(data []byte) (wide encoding.Encoding, name string) {
	head := [4]byte{1, 1, 1, 1} // what a short file lacks is neither zero nor part of a mark
	copy(head[:], data)
	a, b, c, d := head[0], head[1], head[2], head[3]
	switch {
	case a == 0xFF && b == 0xFE && c == 0 && d == 0:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32"
	case a == 0 && b == 0 && c == 0xFE && d == 0xFF:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32"
	case a == 0xFF && b == 0xFE, a != 0 && b == 0 && c != 0 && d == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16"
	case a == 0xFE && b == 0xFF, a == 0 && b != 0 && c == 0 && d != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16"
	}
	return nil, ""
}

// Repair reads each byte that is not part of a UTF-8 sequence as windows-1252.
func Repair(data []byte) (text []byte, warning string) {
	if utf8.Valid(data) {
		return data, ""
	}
	text = make([]byte, 0, len(data)+len(data)/16)
	for rest := data; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(rest[0])
			if warning == "" {
				warning = fmt.Sprintf("line %d: byte 0x%02X is not UTF-8; it is read as %q, and others like it as windows-1252",
					1+bytes.Count(text, []byte("\n")), rest[0], r)
			}
		}
		text, rest = utf8.AppendRune(text, r), rest[size:]
	}
	return text, warning
}
