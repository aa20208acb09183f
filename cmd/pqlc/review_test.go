package main

import (
	"os/exec"
	"testing"
)

// The script answers the suggestions for diagrams by many authors, and scores the audits before and after.
func TestReviewOfHandDrawnDiagrams(t *testing.T) {
	t.Parallel()
	script := sharedFile(t, "review")
	needProgram(t, "python3")
	binary, err := exec.LookPath("pqlc")
	if err != nil {
		t.Fatal(err)
	}
	if out, err := exec.Command("python3", script, binary).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}
