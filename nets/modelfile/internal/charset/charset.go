// Package charset turns the bytes of a text file into UTF-8.
package charset

import (
	"bytes"
	"fmt"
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
	if wide := wideEncoding(data); wide != nil {
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return nil, "", err
		}
	}
	data, marked := bytes.CutPrefix(data, []byte("\uFEFF"))
	if marked || isUnicode(declared) {
		text, warning = repair(data)
		return text, warning, nil
	}
	codePage, name := labels.Lookup(declared)
	wellFormed := utf8.Valid(data)
	switch {
	case codePage != nil && !(wellFormed && name == "windows-1252"):
		text, err = codePage.NewDecoder().Bytes(data)
		return text, "", err
	case wellFormed && utf8.RuneCount(data) == len(data):
		return data, "", nil
	case codePage != nil:
		// Western text is never well-formed UTF-8 by accident: an editor saved
		// the file again and left the declaration alone.
		return data, fmt.Sprintf("the file declares %s but is UTF-8, and is read as UTF-8", declared), nil
	}
	return nil, "", fmt.Errorf("unknown encoding %q; save the file as UTF-8", declared)
}

// isUnicode includes the wide encodings, which programs often declare and
// then do not use.
func isUnicode(declared string) bool {
	return declared == "" || len(declared) > 3 && strings.EqualFold(declared[:3], "utf") || strings.EqualFold(declared, "unicode")
}

func wideEncoding(data []byte) encoding.Encoding {
	if len(data) < 4 {
		return nil
	}
	a, b, c, d := data[0], data[1], data[2], data[3]
	switch {
	case a == 0xFF && b == 0xFE && c == 0 && d == 0:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case a == 0 && b == 0 && c == 0xFE && d == 0xFF:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case a == 0xFF && b == 0xFE, a != 0 && b == 0 && c != 0 && d == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case a == 0xFE && b == 0xFF, a == 0 && b != 0 && c == 0 && d != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// repair reads each byte that is not part of a UTF-8 sequence as windows-1252.
func repair(data []byte) (text []byte, warning string) {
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
