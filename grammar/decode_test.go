package grammar_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/pqlc/pqlc/grammar"
)

func inUTF16(text string, order binary.AppendByteOrder) []byte {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return data
}

func TestDecode(t *testing.T) {
	const text = "SELECT * FROM *\r\nWHERE\u00a0CanOccur(“prüfen 😀”);"
	for name, data := range map[string][]byte{
		"UTF-8":             []byte(text),
		"UTF-8 with mark":   []byte("\uFEFF" + text),
		"UTF-16LE":          inUTF16(text, binary.LittleEndian),
		"UTF-16BE":          inUTF16(text, binary.BigEndian),
		"UTF-16LE and mark": inUTF16("\uFEFF"+text, binary.LittleEndian),
		"UTF-16BE and mark": inUTF16("\uFEFF"+text, binary.BigEndian),
	} {
		if got, err := grammar.Decode("q.pql", data); got != text || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	if got, want := lastCondition(parse(t, text)).String(), `CanOccur("prüfen 😀")`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestDecodeNamesTheCause(t *testing.T) {
	for _, c := range []struct{ data, want string }{
		{"SELECT\n\"pr\xfcfen\"", "q.pql:2:4: the byte 0xFC is not UTF-8"},
		{"\xFF\xFE\x00\x00S\x00\x00\x00", "q.pql:1:1: the file is in UTF-32"},
		{"\xFF\xFES\x00E", "q.pql:1:2: the file is in UTF-16, and has half a character here"},
		{"\xFF\xFES\x00\x3D\xD8E\x00", "q.pql:1:2: the file is in UTF-16, and has half a character here"},
		{strings.Repeat("x", 3*grammar.MaxLength), "q.pql:1:1: the text is longer than the limit of 4 MiB"},
	} {
		if _, err := grammar.Decode("q.pql", []byte(c.data)); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}
