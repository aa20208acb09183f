package modelfile

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// hideLabels makes silent the transitions that the options ask to hide.
func hideLabels(net *nets.Net, options Options) {
	for i := range net.Transitions {
		t := &net.Transitions[i]
		if t.Label == "" {
			continue
		}
		if options.ActivitiesOnly && isEvent(net.Diagram.Node(t.Node)) || options.Silent != nil && options.Silent.MatchString(t.Label) {
			// In a diagram the name is already a phrase with the label in it, such as `event "Paid"`.
			if net.Notation == nets.PetriNet || t.Name == "" {
				t.Name = t.Label
			}
			t.Label = ""
		}
	}
}

func isEvent(n *nets.Node) bool {
	return n != nil && nets.StartEvent <= n.Shape && n.Shape <= nets.TerminateEvent
}

const (
	noteSpellings = "labels that differ only in letter case are one task"
	noteGenerated = "these look like the names that tools give to silent steps, but count as tasks unless --silent '" + generatedNames + "' hides them"

	// generatedNames is the expression for what [isGenerated] accepts.
	generatedNames = `(?i)^(tau|τ|(t|tau|skip)[ _]?[0-9]+)$`
)

// labelNotes warns of labels that may not be the tasks that the modeller meant.
func labelNotes(net *nets.Net) []string {
	var notes flow.Notes
	spellings := make(map[string]string, len(net.Transitions))
	for i := range net.Transitions {
		label := net.Transitions[i].Label
		if label == "" {
			continue
		}
		normal := nets.Normalize(label)
		if first, seen := spellings[normal]; !seen {
			spellings[normal] = label
		} else if first != label && oneLine(first) != oneLine(label) {
			notes.Add(noteSpellings, fmt.Sprintf("%.80q and %.80q", oneLine(first), oneLine(label)))
		}
		if isGenerated(normal) {
			notes.Add(noteGenerated, fmt.Sprintf("%.80q", label))
		}
	}
	return notes.Strings()
}

// oneLine is [nets.Normalize] without the folding of case.
func oneLine(label string) string { return strings.Join(strings.Fields(norm.NFC.String(label)), " ") }

// isGenerated reports whether a normalised label is one such as "t17" or "tau".
func isGenerated(label string) bool {
	stem := strings.TrimRight(label, "0123456789")
	if stem == label {
		return label == "tau" || label == "τ"
	}
	return slices.Contains([]string{"t", "tau", "skip"}, strings.TrimSuffix(strings.TrimSuffix(stem, "_"), " "))
}
