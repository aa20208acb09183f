package grammar

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Decode returns the text of a query file in UTF-8 or UTF-16, with or without
// a byte-order mark. Any other encoding is an [*Error].
func Decode(name string, data []byte) (string, error) {
	file := File{Name: name}
	// UTF-16 takes at most two bytes for each byte of UTF-8.
	if len(data) > 2*MaxLength+len("\xFF\xFE") {
		return "", file.tooLong()
	}
	if bytes.HasPrefix(data, []byte("\xFF\xFE\x00\x00")) || bytes.HasPrefix(data, []byte("\x00\x00\xFE\xFF")) {
		return "", file.Errorf(Span{}, "the file is in UTF-32").WithHint(saveAsUTF8)
	}
	complete := true
	if order := utf16Order(data); order != nil {
		file.Text, complete = decodeUTF16(data, order)
	} else {
		file.Text = string(data)
	}
	file.Text = strings.TrimPrefix(file.Text, "\uFEFF")
	if err := file.checkText(); err != nil {
		return "", err
	}
	if !complete {
		end := int32(len(file.Text))
		return "", file.Errorf(Span{end, end}, "the file is in UTF-16, and has half a character here")
	}
	return file.Text, nil
}

const saveAsUTF8 = "save the file as UTF-8"

// utf16Order returns nil for UTF-8. A query starts with an ASCII character, so
// UTF-16 without a byte-order mark shows as one zero among the first two bytes.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case len(data) < 2:
		return nil
	case data[0] == 0xFF && data[1] == 0xFE, data[0] != 0 && data[1] == 0:
		return binary.LittleEndian
	case data[0] == 0xFE && data[1] == 0xFF, data[0] == 0 && data[1] != 0:
		return binary.BigEndian
	}
	return nil
}

// decodeUTF16 stops at the first fault, where a library decoder would put
// U+FFFD into a label.
func decodeUTF16(data []byte, order binary.ByteOrder) (text string, complete bool) {
	var out strings.Builder
	for ; len(data) >= 2; data = data[2:] {
		r := rune(order.Uint16(data))
		if utf16.IsSurrogate(r) {
			if len(data) < 4 {
				break
			}
			if r = utf16.DecodeRune(r, rune(order.Uint16(data[2:]))); r == utf8.RuneError {
				break
			}
			data = data[2:]
		}
		out.WriteRune(r)
	}
	return out.String(), len(data) == 0
}

// checkText refuses a text that is too long or is not UTF-8.
func (f *File) checkText() *Error {
	if len(f.Text) > MaxLength {
		return f.tooLong()
	}
	if utf8.ValidString(f.Text) {
		return nil
	}
	var at int32
	for {
		r, size := utf8.DecodeRuneInString(f.Text[at:])
		if r == utf8.RuneError && size == 1 {
			return f.Errorf(Span{at, at + 1}, "the byte 0x%02X is not UTF-8", f.Text[at]).
				WithHint("the text may be in Windows-1252 or Latin-1; " + saveAsUTF8)
		}
		at += int32(size)
	}
}

func (f *File) tooLong() *Error {
	return f.Errorf(Span{}, "the text is longer than the limit of %d MiB on query length", MaxLength>>20)
}
