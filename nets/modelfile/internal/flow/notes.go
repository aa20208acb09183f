package flow

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// namedPerNote keeps a note to about a line.
const namedPerNote = 3

// Notes collect the simplifications that a translation makes, each once, with
// the first few elements that it concerns.
type Notes struct {
	notes []note
	seen  map[[2]string]bool
	// records are for the notes that make the net differ from the model.
	records []nets.Simplification
}

type note struct {
	text     string
	elements []string
}

// Add records that a simplification concerns an element.
func (n *Notes) Add(text, element string) {
	key := [2]string{text, element}
	if n.seen[key] {
		return
	}
	if n.seen == nil {
		n.seen = map[[2]string]bool{}
	}
	n.seen[key] = true
	i := slices.IndexFunc(n.notes, func(old note) bool { return old.text == text })
	if i < 0 {
		i, n.notes = len(n.notes), append(n.notes, note{text: text})
	}
	n.notes[i].elements = append(n.notes[i].elements, element)
}

// Record adds the note of a simplification, and keeps the simplification for the net.
func (n *Notes) Record(element string, s nets.Simplification) {
	n.Add(s.Note, element)
	slices.Sort(s.Others)
	s.Others = slices.DeleteFunc(slices.Compact(s.Others), func(id nets.NodeID) bool { return id == 0 || id == s.Node })
	n.records = append(n.records, s)
}

// simplifications returns the records, without the repeats that the copies of a node give.
func (n *Notes) simplifications() (distinct []nets.Simplification) {
	seen := map[string]bool{}
	for _, s := range n.records {
		if key := fmt.Sprint(s.Kind, s.Note, s.Node, s.Others, s.Keys); !seen[key] {
			seen[key], distinct = true, append(distinct, s)
		}
	}
	return distinct
}

// Strings returns a line for each simplification.
func (n *Notes) Strings() []string {
	var lines []string
	for _, note := range n.notes {
		lines = append(lines, note.String())
	}
	return lines
}

func (n note) String() string {
	named := min(len(n.elements), namedPerNote)
	text := n.text + ": " + strings.Join(n.elements[:named], ", ")
	if more := len(n.elements) - named; more > 0 {
		text += fmt.Sprintf(" and %d more", more)
	}
	return text
}

// Model returns the outcome of a translation: its net and notes, or its refusal.
func Model(id, name string, net *nets.Net, notes Notes, err error) reading.Model {
	model := reading.Model{ID: id, Name: name}
	if err != nil {
		model.Verdict, model.Reason = nets.Unreadable, err.Error()
		if refusal, ok := errors.AsType[*reading.Refusal](err); ok {
			model.Verdict = refusal.Verdict
		}
		return model
	}
	model.Net, model.Notes, net.Simplifications = net, notes.Strings(), notes.simplifications()
	return model
}
