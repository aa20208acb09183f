package attribute

import (
	"testing"

	"github.com/pqlc/pqlc/nets"
)

func TestValuesAsPeopleSaveThem(t *testing.T) {
	for kind, cases := range map[Kind]map[string][]string{
		Numeric: {
			"12000.75":  {"12,000.75", "12.000,75", "12 000,75", "12\u202f000.75", "12'000.75", "$12,000.75", "12.000,75 €", "CHF 12’000.75", "1,200075E+4"},
			"1200000":   {"1,200,000", "1.200.000", "12,00,000", "1 200 000"},
			"1.5":       {"1,5", "1.5", "+1,50"},
			"0.125":     {"0,125", "0.125", ",125"},
			"1234.567":  {"1234,567", "1 234.567"},
			"40":        {"€ 40", "40€", "40 EUR", "40 Euro", "EURO 40", "US$40", "40,-", "40,- €", "kr. 40", "040", "４０"},
			"-40":       {"-40", "−40", "(40)", "40-", "-€40", "€ -40", "($40.00)", "$ (40.00)", "40,00- €"},
			"ambiguous": {"1,200", "1.200", "€ 12,000", "-999.999"},
			"invalid":   {"", "n/a", "-", "€", "40%", "4 days", "1.5 mio", "1,2,3", "1.20.000", "12 34", "1,200 000", "--4", "-(4)", "+-4", "4-5", "15.1.2026", "1,200.5e3"},
		},
		Date: {
			"20260115": {"2026-01-15", "2026/1/15", "20260115", "15/01/2026", "1/15/2026", "1/15/26", "15.1.2026", "15. 1. 2026", "15-01-2026", "15 Jan 2026", "15-Jan-26",
				"January 15th, 2026", "Thursday, January 15, 2026", "15. Januar 2026", "2026-01-15T23:30:00.5+01:00", "1/15/2026 9:30 PM", "15.01.2026 09:30:00"},
			"20260201":  {"01.02.2026", "1 Feb 2026", "Feb 1, 2026", "2026-02-01"},
			"20260303":  {"03/03/2026", "3. März 2026"},
			"ambiguous": {"01/02/2026", "1/2/26", "01-02-2026"},
			"invalid":   {"", "soon", "2026", "Jan 2026", "46037", "2026-02-30", "2026-15-01", "13/13/2026", "26-01-15", "1/2/3", "15 Foo 2026"},
		},
	} {
		for want, values := range cases {
			for _, value := range values {
				value = nets.Normalize(value)
				got, ok := Reader{kind: kind}.Read(value)
				number, readable := ParseNumber(want)
				if ok != readable || ok && got != number || kind.Fits(value) != (want != "invalid") {
					t.Errorf("%q is read as %v, %v; want %s", value, got, ok, want)
				}
			}
		}
	}
}

// Whatever is a plain numeral keeps its value under the decimal point.
func FuzzReadings(f *testing.F) {
	for _, value := range []string{"-1.2e-3", "(€ 1.200,5)", "thu, 15 jan 26 10:30 pm", "-7."} {
		f.Add(value)
	}
	f.Fuzz(func(t *testing.T, value string) {
		Date.Fits(value)
		got := Numeric.readings(value)
		if want, isPlain := ParseNumber(value); isPlain && (!got.valid[decimalPoint] || got.number[decimalPoint] != want) {
			t.Errorf("%q is read as %v", value, got)
		}
	})
}
