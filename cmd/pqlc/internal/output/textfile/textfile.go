// Package textfile decodes text files as editors, shells and spreadsheets save them.
package textfile

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// A File is a decoded file.
type File struct {
	// Text is UTF-8 without a byte-order mark, and its lines end in "\n".
	Text string
	// Warning says what had to be assumed about the encoding, if anything.
	Warning string
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Decode reads UTF-8 and UTF-16. It takes a text that is neither for
// Windows-1252, in which Excel and PowerShell save in western countries.
func Decode(name string, data []byte) (File, error) {
	var file File
	fail := func(at int, cause string) (File, error) {
		line := strings.Count(lineEnds.Replace(file.Text[:at]), "\n") + 1
		return File{}, fmt.Errorf("%s:%d: %s; save the file as UTF-8", name, line, cause)
	}
	switch order, isUTF16 := byteOrder(data); {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return File{}, fmt.Errorf("%s is a workbook or an archive; save it as plain text or CSV", name)
	case isUTF16:
		decoded, _ := unicode.UTF16(order, unicode.IgnoreBOM).NewDecoder().Bytes(data) // faults become U+FFFD
		file.Text = string(decoded)
		if at := strings.IndexRune(file.Text, utf8.RuneError); at >= 0 {
			return fail(at, "the text is in UTF-16, and has half a character")
		}
	case utf8.Valid(data):
		file.Text = string(data)
	case bytes.ContainsFunc(data, func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError }):
		file.Text = string(data)
		return fail(strings.IndexRune(file.Text, utf8.RuneError), "the text mixes UTF-8 with another encoding")
	default:
		decoded, _ := charmap.Windows1252.NewDecoder().Bytes(data)
		file = File{Text: string(decoded), Warning: name + " is not UTF-8, and is read as Windows-1252"}
		if at := strings.IndexRune(file.Text, utf8.RuneError); at >= 0 {
			return fail(at, "the text is neither UTF-8 nor Windows-1252")
		}
	}
	if at := strings.IndexByte(file.Text, 0); at >= 0 {
		return fail(at, "there is a zero byte, as in binary files and in UTF-32")
	}
	file.Text = lineEnds.Replace(strings.TrimPrefix(file.Text, "\uFEFF"))
	return file, nil
}

// byteOrder knows UTF-16 by its mark, or else by the zero byte of a first character that is ASCII.
func byteOrder(data []byte) (order unicode.Endianness, isUTF16 bool) {
	switch {
	case len(data) < 2:
	case data[0] == 0xFF && data[1] == 0xFE, data[0] != 0 && data[1] == 0:
		return unicode.LittleEndian, true
	case data[0] == 0xFE && data[1] == 0xFF, data[0] == 0 && data[1] != 0:
		return unicode.BigEndian, true
	}
	return order, false
}
