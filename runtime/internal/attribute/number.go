package attribute

import (
	"cmp"
	"strconv"
	"strings"
)

// A Number is the exact value of a decimal numeral: 0.digits × 10^exponent.
// A float64 would take two long invoice numbers for one.
type Number struct {
	// sign is -1, 0 or 1.
	sign     int
	exponent int
	// digits neither start nor end with a zero.
	digits string
}

// ParseNumber reads a normalised text such as -12, .5 or 1.2e+3. It reports
// false for anything else, and so for 1,5, which means two things.
func ParseNumber(text string) (Number, bool) {
	n := Number{sign: 1}
	if rest, negative := strings.CutPrefix(text, "-"); negative {
		n.sign, text = -1, rest
	} else {
		text = strings.TrimPrefix(text, "+")
	}
	text, power, scaled := strings.Cut(text, "e")
	if scaled {
		exponent, err := strconv.ParseInt(power, 10, 16)
		if err != nil {
			return Number{}, false
		}
		n.exponent = int(exponent)
	}
	whole, fraction, _ := strings.Cut(text, ".")
	digits := whole + fraction
	if digits == "" || strings.Trim(digits, "0123456789") != "" {
		return Number{}, false
	}
	if digits = strings.TrimLeft(digits, "0"); digits == "" {
		return Number{}, true
	}
	n.exponent, n.digits = n.exponent+len(digits)-len(fraction), strings.TrimRight(digits, "0")
	return n, true
}

// Compare orders numbers by their values.
func (n Number) Compare(other Number) int {
	if n.sign != other.sign {
		return cmp.Compare(n.sign, other.sign)
	}
	return n.sign * cmp.Or(cmp.Compare(n.exponent, other.exponent), strings.Compare(n.digits, other.digits))
}
