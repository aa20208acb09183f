package similar

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func naiveLike(pattern, text []rune) bool {
	switch {
	case len(pattern) == 0:
		return len(text) == 0
	case pattern[0] == '%':
		return naiveLike(pattern[1:], text) || len(text) > 0 && naiveLike(pattern, text[1:])
	case len(text) == 0:
		return false
	case pattern[0] == '\\' && len(pattern) > 1 && strings.ContainsRune(`%_\`, pattern[1]):
		return pattern[1] == text[0] && naiveLike(pattern[2:], text[1:])
	}
	return (pattern[0] == '_' || pattern[0] == text[0]) && naiveLike(pattern[1:], text[1:])
}

func TestLikeAgreesWithBacktracking(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	draw := func() string {
		letters, text := []rune(`aaé%%%_\.(`), ""
		for range random.IntN(5) {
			text += string(letters[random.IntN(len(letters))])
		}
		return text
	}
	var labels []string
	for range 400 {
		labels = append(labels, draw())
	}
	c, found := NewCollection([]Part{{Dictionary: newDictionary(labels[:250]...)}, {Dictionary: newDictionary(labels[200:]...)}}), 0
	for range 1000 {
		pattern := draw()
		like, err := CompileLike(pattern)
		if err != nil {
			t.Fatalf("%q: %v", pattern, err)
		}
		var got []string
		for _, m := range c.Like(t.Context(), like) {
			got = append(got, m.Label)
		}
		want := slices.DeleteFunc(slices.Sorted(c.All(t.Context())), func(label string) bool { return !naiveLike([]rune(pattern), []rune(label)) })
		slices.Sort(got)
		if !slices.Equal(got, want) {
			t.Fatalf("LIKE %q = %q, want %q", pattern, got, want)
		}
		found += len(got)
	}
	if found == 0 {
		t.Error("no pattern matched")
	}
}
