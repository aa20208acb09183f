package glossary

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/sheet"
)

// Read reads a glossary's file.
func Read(file string) (*Glossary, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, fmt.Errorf("the glossary %s cannot be read: %w", file, scan.Cause(err))
	}
	g, err := Parse(file, data)
	if err == nil && scan.Gone(file) {
		g.file = "" // a pipe cannot be read again
	}
	return g, err
}

// Changed reports whether the glossary's file now holds other decisions, or can no longer be read.
func (g *Glossary) Changed() bool {
	if g.File() == "" {
		return false
	}
	now, err := Read(g.file)
	return err != nil || !now.Equal(g)
}

// Parse reads the content of a glossary's file.
func Parse(file string, data []byte) (*Glossary, error) {
	table, err := sheet.Read(file, data, "term", "label", "decision")
	if err != nil {
		return nil, err
	}
	r := reader{file: file, named: map[string]row{}, accepted: map[string]row{}, decided: map[[2]string]row{}, terms: map[string]*Term{}}
	for _, cells := range table.Rows {
		next := row{cells.Line, oneLine(cells.Get("term")), oneLine(cells.Get("label")), decision(strings.ToLower(cells.Get("decision")))}
		if err := r.add(next); err != nil {
			return nil, err
		}
	}
	var terms []Term
	for _, label := range slices.Sorted(maps.Keys(r.terms)) {
		term := r.terms[label]
		slices.Sort(term.Wordings)
		slices.Sort(term.Refused)
		terms = append(terms, *term)
	}
	g := Restore(file, terms)
	g.warning = table.Warning
	return g, nil
}

func oneLine(cell string) string { return strings.Join(strings.Fields(cell), " ") }

type decision string

const (
	undecided decision = ""
	yes       decision = "yes"
	no        decision = "no"
)

type row struct {
	line        int
	term, label string
	decision    decision
}

// A reader gathers terms, and refuses a row that contradicts an earlier one. Its keys are normalised.
type reader struct {
	file string
	// named has the first row of each term, accepted the row that makes a label a
	// wording, and decided the row that decides on a term and a label.
	named, accepted map[string]row
	decided         map[[2]string]row
	terms           map[string]*Term
}

func (r *reader) add(next row) error {
	term, label := nets.Normalize(next.term), nets.Normalize(next.label)
	if err := r.check(next, term, label); err != nil {
		return fmt.Errorf("%s:%d: %w", cmp.Or(r.file, "glossary"), next.line, err)
	}
	if _, known := r.named[term]; !known {
		r.named[term] = next
	}
	if _, repeated := r.decided[[2]string{term, label}]; repeated || next.decision == undecided {
		return nil
	}
	r.decided[[2]string{term, label}] = next
	t := r.terms[term]
	if t == nil {
		t = &Term{Label: term, Spelling: next.term}
		r.terms[term] = t
	}
	switch {
	case next.decision == no:
		t.Refused = append(t.Refused, label)
	case label != term:
		// Models are stored with this spelling, so only a row that rewords some of them may set it.
		if len(t.Wordings) == 0 {
			t.Spelling = next.term
		}
		t.Wordings, r.accepted[label] = append(t.Wordings, label), next
	}
	return nil
}

// check is given the row's term and label in their normal forms.
func (r *reader) check(next row, term, label string) error {
	if other, ok := r.accepted[term]; ok {
		return fmt.Errorf("%q is a term here, but line %d makes it a wording of %q; %s", next.term, other.line, other.term, termOrWording)
	}
	switch {
	case label == "" && next.decision == undecided && strings.ContainsAny(next.term, ",;|"):
		return fmt.Errorf("%.60q is all in one cell; separate term, label and decision as the header does", next.term)
	case next.decision == undecided:
		return nil
	case next.decision != yes && next.decision != no:
		return fmt.Errorf("the decision is %.40q; write yes or no, or leave it empty", next.decision)
	case term == "" || label == "":
		return fmt.Errorf("the row has the decision %s, but its term or its label is empty", next.decision)
	case term == label && next.decision == no:
		return fmt.Errorf("%q has the decision no for itself, but a term is always its own wording", next.term)
	}
	if other, ok := r.decided[[2]string{term, label}]; ok && other.decision != next.decision {
		return fmt.Errorf("%q has the decision %s for %q here, and %s in line %d; keep one of the two rows",
			next.label, next.decision, next.term, other.decision, other.line)
	}
	if next.decision == no || label == term {
		return nil
	}
	if other, ok := r.accepted[label]; ok && nets.Normalize(other.term) != term {
		return fmt.Errorf("%q is a wording of %q here, and of %q in line %d; a label can have yes for only one term",
			next.label, next.term, other.term, other.line)
	}
	if other, ok := r.named[label]; ok {
		return fmt.Errorf("%q is a wording of %q here, but a term in line %d; %s", next.label, next.term, other.line, termOrWording)
	}
	return nil
}

const termOrWording = "if both are one task, use one of them as the term in all of their rows"
