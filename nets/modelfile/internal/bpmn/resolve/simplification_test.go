package resolve

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
)

func TestEachNoteSaysWhatItCanChange(t *testing.T) {
	source, err := os.ReadFile("notes.go")
	if err != nil {
		t.Fatal(err)
	}
	notes := regexp.MustCompile(`(?m)^\t(note\w+) += "(.*)"$`).FindAllStringSubmatch(string(source), -1)
	for _, note := range notes {
		if _, isListed := effects[note[2]]; !isListed {
			t.Errorf("%s is missing from effects", note[1])
		}
	}
	for note, list := range effects {
		hides := slices.ContainsFunc(list, func(e effect) bool { return e.kind == nets.HiddenSteps })
		if hides && !strings.Contains(note, "call") && !strings.Contains(note, "link") {
			t.Errorf("an audit would not know that %q is about steps that are left out", note)
		}
	}
	if len(notes) != len(effects) {
		t.Errorf("notes.go has %d notes, and effects has %d", len(notes), len(effects))
	}
}
