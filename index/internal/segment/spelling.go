package segment

// Most spellings are their label, or their label with a capital. Those are
// stored as a mark, which cannot be mistaken for a spelling: a blank label is silent.
const (
	spelledAsLabel     = ""
	spelledWithCapital = " "
)

func storedSpelling(spelling, label string) string {
	switch {
	case spelling == label:
		return spelledAsLabel
	case len(spelling) == len(label) && 'a' <= label[0] && label[0] <= 'z' && spelling[0] == capital(label[0]) && spelling[1:] == label[1:]:
		return spelledWithCapital
	}
	return spelling
}

func fullSpelling(stored, label string) string {
	switch stored {
	case spelledAsLabel:
		return label
	case spelledWithCapital:
		return string(rune(capital(label[0]))) + label[1:]
	}
	return stored
}

func appendSpelling(buffer []byte, stored, label string) []byte {
	if stored == spelledWithCapital {
		return append(append(buffer, capital(label[0])), label[1:]...)
	}
	return append(buffer, fullSpelling(stored, label)...)
}

func capital(letter byte) byte { return letter - 'a' + 'A' }
