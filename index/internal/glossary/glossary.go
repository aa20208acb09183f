// Package glossary holds a person's decisions on which labels are wordings of
// one term. Replacing a wording by its term is the last step of a label's normal
// form, so an index stores the facts of a term as those of any other label.
package glossary

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
)

// A Glossary says which labels are wordings of a term, and which are not. It holds
// only what has been decided, and never changes. A nil or zero glossary has no terms.
type Glossary struct {
	file, warning string
	terms         []Term
	// termOf finds a term by its own label, and by each of its wordings.
	termOf map[string]*Term
}

// A Term is the one name of a task. Its JSON form is part of the index format.
type Term struct {
	// Label is the term in its normal form, and Spelling is as the glossary spells it.
	Label    string `json:"label"`
	Spelling string `json:"spelling"`
	// Wordings are the other labels with the decision "yes", and Refused those
	// with "no". Both are normalised and sorted.
	Wordings []string `json:"yes,omitempty"`
	Refused  []string `json:"no,omitempty"`
}

// Restore returns the glossary that had the given file and [Glossary.Terms].
func Restore(file string, terms []Term) *Glossary {
	g := &Glossary{file: file, terms: terms, termOf: map[string]*Term{}}
	for i := range terms {
		g.termOf[terms[i].Label] = &terms[i]
		for _, wording := range terms[i].Wordings {
			g.termOf[wording] = &terms[i]
		}
	}
	return g
}

// File returns the file that the glossary was read from, if any.
func (g *Glossary) File() string {
	if g == nil {
		return ""
	}
	return g.file
}

// Warning says what had to be assumed about the file's encoding, if anything.
func (g *Glossary) Warning() string {
	if g == nil {
		return ""
	}
	return g.warning
}

// Terms returns the terms that have a decision, in the order of their labels. The caller must not change them.
func (g *Glossary) Terms() []Term {
	if g == nil {
		return nil
	}
	return g.terms
}

// Lookup returns the term that a normalised label is, or is a wording of. The caller must not change it.
func (g *Glossary) Lookup(label string) (term *Term, ok bool) {
	if g != nil {
		term, ok = g.termOf[label]
	}
	return term, ok
}

// Normalize returns the form in which labels are compared under the glossary:
// the term of a wording, and [nets.Normalize] of any other label.
func (g *Glossary) Normalize(label string) string {
	label = nets.Normalize(label)
	if term, ok := g.Lookup(label); ok {
		return term.Label
	}
	return label
}

// Reword returns the term of a wording as the glossary spells it, and any other label as it is.
func (g *Glossary) Reword(label string) string {
	if len(g.Terms()) == 0 {
		return label
	}
	normal := nets.Normalize(label)
	if term, ok := g.termOf[normal]; ok && term.Label != normal {
		return term.Spelling
	}
	return label
}

// Excludes reports whether ~"term" must leave out a label however similar it is,
// because the label was refused for the term or belongs to another. Both are normalised.
func (g *Glossary) Excludes(term, label string) bool {
	own, ok := g.Lookup(term)
	if !ok {
		return false
	}
	if other, ok := g.termOf[label]; ok {
		return other != own
	}
	_, refused := slices.BinarySearch(own.Refused, label)
	return refused
}

// Equal reports whether two glossaries hold the same decisions, whatever their files.
func (g *Glossary) Equal(other *Glossary) bool {
	return slices.EqualFunc(g.Terms(), other.Terms(), func(a, b Term) bool {
		return a.Spelling == b.Spelling && slices.Equal(a.Wordings, b.Wordings) && slices.Equal(a.Refused, b.Refused)
	})
}

// Apply returns a net in which each wording is replaced by its term, and is kept in
// [nets.Transition.Wording]. The given net stays as it is, and may be under another glossary.
func Apply(g *Glossary, net *nets.Net) *nets.Net {
	result := net
	for i := range net.Transitions {
		t := &net.Transitions[i]
		label, wording := g.Reword(t.OwnLabel()), ""
		if label != t.OwnLabel() {
			label, wording = spellingIn(net, label), t.OwnLabel()
		}
		if label == t.Label && wording == t.Wording {
			continue
		}
		if result == net {
			result = new(*net)
			result.Transitions = slices.Clone(net.Transitions)
		}
		result.Transitions[i].Label, result.Transitions[i].Wording = label, wording
	}
	return result
}

// spellingIn returns a term as a node of the net spells it, or else as it is given. A net
// that has each label in one spelling is searched several times faster.
func spellingIn(net *nets.Net, term string) string {
	for i := range net.Transitions {
		if own := net.Transitions[i].OwnLabel(); strings.EqualFold(own, term) && nets.Normalize(own) == nets.Normalize(term) {
			return own
		}
	}
	return term
}

// Changes returns the normalised labels that two glossaries reword differently. Some may come twice.
func Changes(before, after *Glossary) (labels []string) {
	for _, term := range slices.Concat(before.Terms(), after.Terms()) {
		for _, wording := range term.Wordings {
			if before.Reword(wording) != after.Reword(wording) {
				labels = append(labels, wording)
			}
		}
	}
	return labels
}
