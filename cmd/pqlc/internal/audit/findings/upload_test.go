package findings

import (
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestWarningsPastTheLimitsOfGitHub(t *testing.T) {
	at := func(file source) sarifResult { return sarifResult{Locations: []sarifLocation{{Physical: file.at(0)}}} }
	inside := at(source{path: "a.bpmn", isRelative: true})
	for results, want := range map[int]string{5000: "", 5001: "shows only 5,000", 25_000: "shows only 5,000", 25_001: "refuses a log with more than 25,000"} {
		u := newUpload()
		for range results {
			u.count(inside)
		}
		if got := strings.Join(u.warnings(), "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%d results give %q, want %q", results, got, want)
		}
	}
	noise := make([]byte, maxCompressed+1)
	rand.NewChaCha8([32]byte{}).Read(noise)
	u := newUpload()
	u.weigh(noise)
	u.count(at(source{path: "/elsewhere/a.bpmn"}))
	if got := u.warnings(); len(got) != 2 || !strings.Contains(got[0], "10 MB") || !strings.Contains(got[1], "outside the working folder") {
		t.Errorf("a large log of a file elsewhere gives %q", got)
	}
}

func TestLongDescriptionIsCutBetweenBraces(t *testing.T) {
	got := description(strings.Repeat("ä", maxDescription-2) + "{a}").Text
	if utf8.RuneCountInString(got) > maxDescription || !strings.HasSuffix(got, "ä…") {
		t.Errorf("the description has %d characters, and ends in %q", utf8.RuneCountInString(got), got[len(got)-10:])
	}
}
