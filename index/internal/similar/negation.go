package similar

import "strings"

// isNegated reports whether a normalised label has a word of negation, in one
// of the languages that process models are commonly written in. "Payment not
// received" shares every other word with "Payment received", and means the opposite.
func isNegated(label string) bool {
	for word, rest := nextWord(label); word != ""; word, rest = nextWord(rest) {
		switch word {
		case "no":
			if !abbreviatesNumber(label[:len(label)-len(rest)-len(word)], rest) {
				return true
			}
		case "not", "never", "without", "none", "nothing", "nobody", "neither", "nor", "non", "cannot",
			"nicht", "nichts", "nie", "niemals", "ohne", "weder", "kein", "keine", "keinem", "keinen", "keiner", "keines", "keins",
			"niet", "geen", "nooit", "zonder",
			"pas", "sans", "jamais", "aucun", "aucune",
			"sin", "nunca", "ningún", "ninguna", "não", "sem", "senza",
			"не", "нет", "без", "不", "未", "没", "无":
			return true
		}
		if word[len(word)-1] == 'n' && isContraction(rest) {
			return true
		}
	}
	return false
}

// abbreviatesNumber is true of the "no" in "enter order no." and "form no 5".
func abbreviatesNumber(before, after string) bool {
	digits := strings.TrimLeft(after, " ")
	return before != "" && (strings.HasPrefix(after, ".") || digits != "" && '0' <= digits[0] && digits[0] <= '9')
}

// isContraction is true of what follows the "isn" of "isn't".
func isContraction(rest string) bool {
	return strings.HasPrefix(rest, "'t") || strings.HasPrefix(rest, "’t") || strings.HasPrefix(rest, "´t")
}
