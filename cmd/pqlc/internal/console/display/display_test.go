package display

import (
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"
)

func TestTexts(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Text("Zahlung prüfen 発送 می\u200cشود"), "Zahlung prüfen 発送 می\u200cشود"},
		{Text("a\x1b[2J\u009b\x7f\r\n"), `a\x1b[2J\u009b\x7f\r\n`},
		{Text("\u202egnp.exe \x9b"), `\u202egnp.exe \x9b`},
		{Block("a\n\tb\a"), "a\n\tb\\a"},
		{Label(" ship\n goods "), "ship goods"},
		{Pad("発送", 6), "発送  "},
		{Count(1, "model"), "1 model"},
		{Count(1234567, "model"), "1,234,567 models"},
		{Duration(1500 * time.Microsecond), "1.5 ms"},
		{Bytes(3 << 19), "1.5 MiB"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestWrap(t *testing.T) {
	for text, want := range map[string][]string{
		"":               {""},
		"ship the goods": {"ship", "the", "goods"},
		"ab cd ef":       {"ab cd", "ef"},
		"abcdefg":        {"abcde", "fg"},
		"発送発送":           {"発送", "発送"},
	} {
		if got := Wrap(text, 5); !slices.Equal(got, want) {
			t.Errorf("Wrap(%q) = %q, want %q", text, got, want)
		}
	}
}

func FuzzText(f *testing.F) {
	f.Add("a \x1b\xc2\x9b\xff 発", uint8(1))
	f.Fuzz(func(t *testing.T, s string, width uint8) {
		safe := Text(s)
		if !utf8.ValidString(safe) || strings.ContainsFunc(safe, Unsafe) || Text(safe) != safe {
			t.Fatalf("Text(%q) = %q", s, safe)
		}
		unspaced := strings.NewReplacer(" ", "")
		if lines := Wrap(safe, int(width)); unspaced.Replace(strings.Join(lines, "")) != unspaced.Replace(safe) {
			t.Fatalf("Wrap(%q, %d) = %q", safe, width, lines)
		}
	})
}
