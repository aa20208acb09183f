package resolve

import (
	"os"
	"regexp"
	"testing"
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
	if len(notes) != len(effects) {
		t.Errorf("notes.go has %d notes, and effects has %d", len(notes), len(effects))
	}
}
