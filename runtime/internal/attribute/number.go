package attribute

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"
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

// ParseNumber reads a plain numeral in lower case, such as -12, .5 or 1.2e+3.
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

// readNumber reads a normalised value as a spreadsheet may have formatted it:
// with groups of digits, a currency, or an accountant's sign.
func readNumber(value string, convention convention) (Number, bool) {
	if isDigits(value) {
		return ParseNumber(value)
	}
	decimalMark, groupMark := ".", ","
	if convention == decimalComma {
		decimalMark, groupMark = ",", "."
	}
	value = cutCurrency(value)
	if strings.HasSuffix(value, ",-") || strings.HasSuffix(value, ".-") { // 40,- is a round price
		value = strings.TrimSuffix(value, "-")
	}
	sign, numeral := cutSign(value)
	whole, fraction, hasFraction := strings.Cut(numeral, decimalMark)
	if strings.ContainsAny(fraction, ".,") || strings.IndexAny(whole, "+-") == 0 {
		return Number{}, false
	}
	for _, mark := range [...]string{groupMark, " ", "'", "’"} {
		if strings.Contains(whole, mark) {
			if !isGrouped(whole, mark) || !isDigits(fraction) {
				return Number{}, false
			}
			whole = strings.ReplaceAll(whole, mark, "")
		}
	}
	if hasFraction {
		whole += "." + fraction
	}
	return ParseNumber(sign + whole)
}

// cutSign knows -40, (40) and 40-. It also removes a currency that stands inside the sign, as in -€40.
func cutSign(text string) (sign, rest string) {
	for _, around := range [...][2]string{{"-", ""}, {"−", ""}, {"(", ")"}, {"", "-"}} {
		rest, opens := strings.CutPrefix(text, around[0])
		rest, closes := strings.CutSuffix(rest, around[1])
		if opens && closes {
			return "-", cutCurrency(rest)
		}
	}
	return "", cutCurrency(strings.TrimPrefix(text, "+"))
}

// currencyNames are listed, since most words beside a number are units or factors, such as "days" and "mio".
var currencyNames = strings.Fields(`aud brl cad chf cny czk dkk eur euro gbp hkd huf inr jpy krw mxn nok nzd pln rub sek sgd usd zar
	a$ c$ r$ us$ fr. ft kč kr kr. zł руб.`)

// cutCurrency removes a currency before or after an amount.
func cutCurrency(text string) string {
	text = strings.TrimSpace(text)
	if text == "" || isDigits(text[:1]) && isDigits(text[len(text)-1:]) {
		return text
	}
	for _, name := range currencyNames {
		if rest, found := strings.CutPrefix(text, name); found && strings.IndexFunc(rest, unicode.IsLetter) < 0 && !strings.HasPrefix(rest, ".") {
			return strings.TrimSpace(rest)
		}
		if rest, found := strings.CutSuffix(text, name); found {
			return strings.TrimSpace(rest)
		}
	}
	return strings.TrimFunc(text, func(r rune) bool { return r == ' ' || unicode.Is(unicode.Sc, r) })
}

// isGrouped reports whether a mark parts digits into thousands, as in 1,200,000 or India's 12,00,000.
func isGrouped(whole, mark string) bool {
	groups := strings.Split(whole, mark)
	for i, group := range groups {
		fits := len(group) == 3
		if i == 0 {
			fits = 1 <= len(group) && len(group) <= 3 && group[0] != '0'
		} else if i < len(groups)-1 && mark == "," {
			fits = fits || len(group) == 2
		}
		if !fits || !isDigits(group) {
			return false
		}
	}
	return true
}

// isDigits holds for the empty text too.
func isDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}
