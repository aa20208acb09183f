package nets

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Normalize returns the form in which labels are compared: Unicode NFC, case
// folded and trimmed, with each stretch of white space as one space.
func Normalize(label string) string {
	ascii, spaced, lower := true, true, true
	for i := range len(label) {
		switch c := label[i]; {
		case 'a' <= c && c <= 'z':
		case 'A' <= c && c <= 'Z':
			lower = false
		case c >= utf8.RuneSelf:
			ascii = false
		case c < ' ', c == ' ' && (i == 0 || i == len(label)-1 || label[i-1] == ' '):
			spaced = false
		}
	}
	if ascii && !lower {
		label = strings.ToLower(label)
	} else if !ascii {
		// Folding can undo composition, so compose on both sides of it.
		label = norm.NFC.String(cases.Fold().String(norm.NFC.String(label)))
	}
	if ascii && spaced {
		return label
	}
	return strings.Join(strings.Fields(label), " ")
}

// OwnLabel returns the label in the model's own words, which runs and drawings show. Only Label is ever compared.
func (t *Transition) OwnLabel() string { return cmp.Or(t.Wording, t.Label) }
