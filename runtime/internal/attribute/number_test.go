package attribute

import (
	"math/big"
	"regexp"
	"testing"
)

// FuzzNumbers compares with exact fractions.
func FuzzNumbers(f *testing.F) {
	texts := []string{"0", "-0.0", "+7", "007", "7.", ".5", "0.05", "-12", "-1.2e1", "1e-2", "120", "9007199254740993", "9007199254740992",
		"", ".", "-", "e1", "1e", "1,5", "1.2.3", "1 2", "0x10", "1_0", "inf", "nan", "--1", "1e1_0", "1e+-1"}
	for _, a := range texts {
		for _, b := range texts[:13] {
			f.Add(a, b)
		}
	}
	numeral := regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$`)
	hugePower := regexp.MustCompile(`e[-+]?\d{4}`)
	f.Fuzz(func(t *testing.T, a, b string) {
		x, isNumber := ParseNumber(a)
		y, both := ParseNumber(b)
		if hugePower.MatchString(a + " " + b) {
			return
		}
		if isNumber != numeral.MatchString(a) {
			t.Fatalf("%q is taken for a number: %v", a, isNumber)
		}
		if isNumber && both {
			exactX, _ := new(big.Rat).SetString(a)
			exactY, _ := new(big.Rat).SetString(b)
			if got, want := x.Compare(y), exactX.Cmp(exactY); got != want {
				t.Fatalf("%s against %s is %d, want %d", a, b, got, want)
			}
		}
	})
}
