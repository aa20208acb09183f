package plot

import (
	"bytes"
	"encoding/xml"
	"slices"
	"testing"
)

func TestTextStaysText(t *testing.T) {
	const markup = `</text><script>&"`
	series := []Series{{markup, []float64{2e-6, 0}}, {"\x1b\xff", []float64{1e-3, 1e-3}}}
	for _, chart := range []Chart{
		{Title: markup, Categories: []string{markup, "b"}, Series: series},
		{Title: markup, XLabel: markup, X: []float64{1, 100}, Series: series},
	} {
		var parsed struct {
			Texts []string `xml:"text"`
			Tips  []string `xml:"path>title"`
		}
		svg := chart.SVG()
		if err := xml.Unmarshal(svg, &parsed); err != nil {
			t.Fatal(err)
		}
		if !slices.Contains(parsed.Texts, markup) || !slices.Contains(parsed.Texts, "10 µs") || len(parsed.Tips) != 2+3 {
			t.Errorf("texts %q and marks %q, want the title, a tick, two keys and three dots", parsed.Texts, parsed.Tips)
		}
		for _, bad := range []string{"<script", "NaN", "Inf"} {
			if bytes.Contains(svg, []byte(bad)) {
				t.Errorf("%s in\n%s", bad, svg)
			}
		}
	}
}
