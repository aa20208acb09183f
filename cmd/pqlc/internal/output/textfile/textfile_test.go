package textfile

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestDecode(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":          "aü\nb",
		"mark, CRLF":     "\uFEFFaü\r\nb",
		"CR":             "aü\rb",
		"UTF-16LE":       "\xFF\xFEa\x00\xFC\x00\r\x00\n\x00b\x00",
		"UTF-16BE, bare": "\x00a\x00\xFC\x00\n\x00b",
		"Windows-1252":   "a\xFC\r\nb",
	} {
		file, err := Decode("f", []byte(data))
		if err != nil || file.Text != "aü\nb" || (file.Warning != "") != (name == "Windows-1252") {
			t.Errorf("%s gives %q, %v", name, file, err)
		}
	}
	for data, want := range map[string]string{
		"ü\r\n\xFC":                     "f:2: the text mixes UTF-8",
		"a\n\n\x81":                     "f:3: the text is neither",
		"\xFF\xFEa\x00\n\x00b":          "f:2: the text is in UTF-16, and has half",
		"\xFF\xFE\x00\x00a\x00\x00\x00": "f:1: there is a zero byte",
		"PK\x03\x04":                    "f is a workbook",
	} {
		if _, err := Decode("f", []byte(data)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", data, err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xFF\xFEa\x00\x00\xD8"))
	f.Add([]byte("a\xFC\r\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if file, _ := Decode("f", data); !utf8.ValidString(file.Text) || strings.ContainsAny(file.Text, "\r\x00") {
			t.Errorf("%q gives %q", data, file.Text)
		}
	})
}
