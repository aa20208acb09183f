package similar

import (
	"context"
	"slices"
	"strings"
)

// Nets that are mined from a log have labels such as "pay+complete", whose
// suffix is no word. Stored tables of stems do list it, so for such labels they
// only find candidates, which are then scored from their text.

// suffixStem is the stem that the tables list for the suffix.
const suffixStem = "complet"

// withoutSuffix returns a normalised label without its "+complete", unless it has nothing else.
func withoutSuffix(label string) string {
	rest, ok := strings.CutSuffix(label, "complete")
	if !ok {
		return label
	}
	rest, ok = strings.CutSuffix(strings.TrimRight(rest, " "), "+")
	if rest = strings.TrimRight(rest, " "); !ok || rest == "" {
		return label
	}
	return rest
}

// isUnlisted reports whether the tables list a label under its suffix alone.
// That is so for "a+complete": a stop word is a stem only where it stands alone.
func isUnlisted(label string, listedStems int) bool {
	if listedStems != 1 {
		return false
	}
	bare := withoutSuffix(label)
	return bare != label && !slices.Contains(AppendStems(nil, bare), suffixStem)
}

func (c *Collection) findUnlisted() (labels []string) {
	for part, p := range c.parts {
		for _, label := range p.StemLabels(suffixStem) {
			if p.StemCount(label) == 1 && isUnlisted(p.Label(label), 1) && c.owns(part, label) {
				labels = append(labels, p.Label(label))
			}
		}
	}
	return labels
}

func (c *Collection) scoreUnlisted(ctx context.Context, floor float64, score func(label string) float64) (matches []Match) {
	for i, label := range c.unlisted() {
		if stopped(ctx, i) {
			break
		}
		if s := score(label); s >= floor {
			matches = append(matches, Match{label, s})
		}
	}
	return matches
}
