package xmltree

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// outline prints a tree as name[attributes]text(children).
func outline(e *Element) string {
	qualified := func(space, name string) string { return strings.TrimPrefix(space+"|"+name, "|") }
	s := qualified(e.Space, e.Name)
	for _, a := range e.Attrs {
		s += "[" + qualified(a.Space, a.Name) + "=" + a.Value + "]"
	}
	if e.Text != "" {
		s += "'" + e.Text + "'"
	}
	for _, child := range e.Children {
		s += "(" + outline(child) + ")"
	}
	return s
}

var accepted = []struct{ name, text, want, warning string }{
	{"plain", `<a x="1" y = '2'><b/> <c >t </c ></a>`, "a[x=1][y=2](b)(c't')", ""},
	{"mixed text", "<a> x<b>1<!---->2</b> <![CDATA[<&>]]>y </a>", "a'x <&>y'(b'12')", ""},
	{"line ends", "<a x='1\r\n2'>3\r4&#13;5</a>", "a[x=1\n2]'3\n4\r5'", ""},
	{"references", `<a x="&lt;&#65;&#x1F600;">&amp;amp;</a>`, "a[x=<A😀]'&amp;'", ""},
	{"namespaces", `<p:a p:x="1" xmlns:p="P" xmlns="D"><b xmlns:p="Q"><p:c/></b><p:d/><q:e/></p:a>`, "P|a[P|x=1](D|b(Q|c))(P|d)(q|e)", ""},
	{"dashes in a comment", `<a><!-- -- x ---></a>`, "a", ""},
	{"comment before the declaration", "<!-- c -->\n<?xml version='1.0' encoding='ISO-8859-2'?><a>\xb9</a>", "a'š'", ""},
	{"version 1.1", `<?xml version="1.1"?><a/>`, "a", ""},
	{"internal entities", `<!DOCTYPE a SYSTEM "a.dtd" [<!-- ] --><!ELEMENT a ANY><!ENTITY x.1 "1&y;"> <!ENTITY y '>'>]><a x="&x.1;"/>`, "a[x=1>]", ""},
	{"unused external entity", `<!DOCTYPE a [<!ENTITY x SYSTEM "x.txt"><!ENTITY % p SYSTEM "p.dtd">%p;]><a/>`, "a", ""},
	{"padding", "<a/>\n<!-- end -->\x00\x00", "a", ""},
	{"stray byte", "<a>\nü \xe4 \x80</a>", "a'ü ä €'", "line 2: byte 0xE4"},
	{"bare ampersand", "<a>R&D & co</a>", "a'R&D & co'", `"&"`},
	{"HTML entity", "<a>&auml;&notes;</a>", "a'ä&notes;'", "&auml; is not declared"},
	{"false UTF-16", `<?xml version="1.0" encoding="utf-16"?><a>ä</a>`, "a'ä'", ""},
	{"false Latin-1", `<?xml version="1.0" encoding="ISO-8859-1"?><a>ä</a>`, "a'ä'", "is read as UTF-8"},
}

func TestAccepts(t *testing.T) {
	for _, c := range accepted {
		d, err := Parse([]byte(c.text))
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		warnings := strings.Join(d.Warnings, "\n")
		if got := outline(d.Root); got != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: got %q with warnings %q, want %q with %q", c.name, got, warnings, c.want, c.warning)
		}
		d.Release()
	}
}

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		declared, text string
		encoding       encoding.Encoding
	}{
		{"ISO-8859-1", "prüfen", charmap.ISO8859_1},
		{"Cp1252", "5 € – “x”", charmap.Windows1252},
		{"windows-1251", "заказ", charmap.Windows1251},
		{"Shift_JIS", "注文", japanese.ShiftJIS},
		{"ISO-8859-1", "注文", unicode.UTF8BOM},
		{"UTF-16", "注文😀", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"UTF-8", "注文😀", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		{"UTF-16LE", "注文", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
		{"UTF-16BE", "注文", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		{"UTF-32", "注文", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
	} {
		data, err := c.encoding.NewEncoder().Bytes(fmt.Appendf(nil, `<?xml version="1.0" encoding=%q?><a>%s</a>`, c.declared, c.text))
		if err != nil {
			t.Fatal(err)
		}
		d, err := Parse(data)
		if err != nil || d.Root.Text != c.text || len(d.Warnings) > 0 {
			t.Errorf("%v declared as %s: %+v, %v", c.encoding, c.declared, d, err)
		}
	}
}

func TestRefuses(t *testing.T) {
	laughs := `<!DOCTYPE a [<!ENTITY e0 "">`
	for i := range 12 {
		laughs += fmt.Sprintf(`<!ENTITY e%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&e%d;", i), 10))
	}
	crowded := "<a"
	for i := range MaxAttributes + 1 {
		crowded += fmt.Sprintf(` x%d=""`, i)
	}
	for text, want := range map[string]string{
		"":                        "line 1, column 1: the file ends before an XML element",
		"<a>\n  <ü></b></a>":      "line 2, column 6: </b> does not close <ü> of line 2",
		"<a>\n<b>":                "the file ends before <b> of line 2 is closed",
		"<a x=1/>":                `line 1, column 6: expected a value in straight quotes, found '1'`,
		"<a x='1' x='2'/>":        "attribute x has two values",
		"<a><!-- </a>":            "before a comment of line 1 is closed",
		"<a/><a/>":                "column 5: expected the end of the file",
		"<a>&#x110000;</a>":       "&#x110000; is not a character",
		"<a>1 < 2</a>":            "expected an element name",
		laughs + "]><a>&e12;</a>": "entities expand to more than the limit of 8 MiB",
		crowded + "/>":            "limit of 256 attributes",

		strings.Repeat("<a>", MaxDepth+1):                     "deeper than the limit of 512",
		`<?xml version="1.0" encoding="x-none"?><a>ä</a>`:     `unknown encoding "x-none"`,
		`<!DOCTYPE a [<!ENTITY x SYSTEM "x.txt">]><a>&x;</a>`: "external entities are never opened",
		`<!DOCTYPE a [<!ENTITY x "&x;">]><a>&x;</a>`:          "deeper than the limit of 16",
		`<!DOCTYPE a [<!ENTITY x "<b/>">]><a>&x;</a>`:         "holds markup",
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%.60q) = %v, want %q", text, err, want)
		}
	}
	if _, err := Parse(make([]byte, MaxSize+1)); err == nil || !strings.Contains(err.Error(), "limit of 128 MiB") {
		t.Errorf("a file past the limit: %v", err)
	}
}

func TestRootName(t *testing.T) {
	for head, want := range map[string]string{
		`<?xml version="1.0"?><!-- x --><b:definitions id="`: "definitions false",
		`<!-- a long comm`: " true",
		`<pn`:              " true",
		"File,Author":      " false",
	} {
		if name, more := RootName([]byte(head)); fmt.Sprint(name, " ", more) != want {
			t.Errorf("RootName(%q) = %q, %v, want %q", head, name, more, want)
		}
	}
}

func TestLookUps(t *testing.T) {
	d, err := Parse([]byte("<a xmlns:x='X' x:name='foreign' id='1'>\n<b/>\n<c/>\n<b/></a>"))
	if err != nil {
		t.Fatal(err)
	}
	var lines []int
	for b := range d.Root.All("b") {
		lines = append(lines, b.Line(), d.Root.Line())
	}
	got := fmt.Sprintf("%v %q %q %q", lines, d.Root.Attr("id"), d.Root.Attr("name"), d.Root.Child("z").Child("z").Attr("id"))
	if want := `[2 1 4 1] "1" "" ""`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// standardTree reads a document with encoding/xml, keeping local names only.
func standardTree(data []byte) (root *Element, ok bool) {
	stack := []*Element{{}}
	for decoder := xml.NewDecoder(bytes.NewReader(data)); ; {
		token, err := decoder.Token()
		if top := stack[0]; err != nil {
			if err != io.EOF || len(top.Children) != 1 {
				return nil, false
			}
			return top.Children[0], true
		}
		top := stack[len(stack)-1]
		switch token := token.(type) {
		case xml.StartElement:
			e := &Element{Name: token.Name.Local}
			for _, a := range token.Attr {
				e.Attrs = append(e.Attrs, Attr{Name: a.Name.Local, Value: a.Value})
			}
			top.Children, stack = append(top.Children, e), append(stack, e)
		case xml.EndElement:
			top.Text, stack = trimSpace(top.Text), stack[:len(stack)-1]
		case xml.CharData:
			top.Text += string(token)
		}
	}
}

// FuzzParse checks that where both accept a document, encoding/xml reads the same tree.
func FuzzParse(f *testing.F) {
	for _, c := range accepted {
		f.Add([]byte(c.text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := Parse(data)
		if err != nil {
			return
		}
		defer d.Release()
		got := outline(d.Root)
		if !utf8.ValidString(got) {
			t.Fatalf("%q is not UTF-8", got)
		}
		if name, _ := RootName(data); name != d.Root.Name {
			t.Fatalf("RootName = %q for %s", name, got)
		}
		// The two differ by design on names with colons and on declarations.
		for _, differs := range []string{":", "xmlns", "encoding", "<!D", "<!d"} {
			if bytes.Contains(data, []byte(differs)) {
				return
			}
		}
		if root, ok := standardTree(data); ok && len(d.Warnings) == 0 && outline(root) != got {
			t.Fatalf("got %q, but encoding/xml reads %q", got, outline(root))
		}
	})
}
