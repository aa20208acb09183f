package svg

import (
	"encoding/xml"
	"strings"
	"testing"
)

func TestTextStaysText(t *testing.T) {
	const hostile = `</text><script>alert("&")</script>`
	var parsed struct {
		Title string `xml:"title,attr"`
		Text  string `xml:",chardata"`
	}
	markup := New("text").Set("title", hostile).Say(hostile + "\x00").XML()
	if err := xml.Unmarshal([]byte(markup), &parsed); err != nil || parsed.Title != hostile || parsed.Text != hostile+"\uFFFD" {
		t.Errorf("%s reads back as %+v, %v", markup, parsed, err)
	}
}

func TestTextFits(t *testing.T) {
	for _, c := range []struct{ text, size, want string }{
		{"Ship  goods", "12", "Ship goods"},
		{"Ship\ngoods", "12", "Ship|goods"},
		{"Check the customer's credit", "12", "Check the|customer's credit"},
		{"Zahlungsbestätigung", "10", "Zahlungsbestätigung"},
		{strings.Repeat("word ", 50), "9", "word word word word|word word word word…"},
	} {
		e := Text("", c.text, Frame{Width: 95, Height: 30})
		var lines []string
		for _, line := range e.Children {
			lines = append(lines, line.Text)
		}
		if got := strings.Join(lines, "|"); got != c.want || e.Attributes["font-size"] != c.size {
			t.Errorf("%q is set as %q at size %s", c.text, got, e.Attributes["font-size"])
		}
	}
}
