package suggest

import (
	"slices"

	"github.com/pqlc/pqlc/index/internal/similar"
)

// A Model is what the suggestions need to know of one model. A slot is a position in Labels.
type Model struct {
	Labels []string
	// Later, Next and Together hold for (x, y) if y can come later than x, directly after it, and in one run with it.
	Later, Next, Together Matrix
	// Starts, Ends and Always hold for (0, x) if a trace can start with x, if one can end with it, and if all have it.
	Starts, Ends, Always Matrix
	// Roles has those of each slot, or is nil.
	Roles [][]string
}

// A Matrix is rows of Stride bits.
type Matrix struct {
	Words  []uint64
	Stride int
}

// Has reports whether bit y of row x is set. An empty matrix has none.
func (m Matrix) Has(x, y int) bool {
	bit := x*m.Stride + y
	return bit/64 < len(m.Words) && m.Words[bit/64]>>(bit%64)&1 != 0
}

// A labelID is a position in the study's labels.
type labelID int32

// A study is the labels of some models and terms, numbered, and what is known of them so far.
type study struct {
	models     []Model
	population int
	// slots has the label in each slot of each model.
	slots  [][]labelID
	labels []label
	ids    map[string]labelID
	terms  []*term

	spellings spellings
	places    places
	// chances has each label's chance for the term that is being rated, and is all zeros between terms.
	chances []float32
}

// A label is a text of a model or of the glossary.
type label struct {
	text string
	// uses are up to maxUses of the slots that have the label, and models counts them all.
	uses   []use
	models int
	// decided is set for a term and for a wording of one.
	decided bool
	// likeness ranks the terms by the spelling of their nearest wording, and chance by the last round.
	likeness, chance topTwo
}

// maxUses is enough to tell where a label usually stands.
const maxUses = 16

type use struct{ model, slot int32 }

// A term is a [Term] with its labels numbered. Its own label is its first wording.
type term struct {
	Term
	wordings, refused []labelID
	// sought is nil unless the models are a sample.
	sought     map[labelID]bool
	candidates []candidate
}

// A candidate is a label, and its chance to be a wording of one term.
type candidate struct {
	label   labelID
	chance  float32
	grounds Grounds
}

func newStudy(models []Model, population int, terms []Term) *study {
	s := &study{models: models, population: max(1, population), slots: make([][]labelID, len(models)), ids: map[string]labelID{}}
	for m := range models {
		s.slots[m] = s.number(models[m].Labels)
		for slot, id := range s.slots[m] {
			l := &s.labels[id]
			if l.models++; len(l.uses) < maxUses {
				l.uses = append(l.uses, use{int32(m), int32(slot)})
			}
		}
	}
	for _, given := range terms {
		t := &term{Term: given, wordings: s.number(slices.Concat([]string{given.Label}, given.Wordings)), refused: s.number(given.Refused)}
		for _, id := range t.wordings {
			s.labels[id].decided = true
		}
		if s.isSample() {
			t.sought = map[labelID]bool{}
			for _, id := range s.number(given.Sought) {
				t.sought[id] = true
			}
		}
		s.terms = append(s.terms, t)
	}
	s.chances = make([]float32, len(s.labels))
	s.spellings, s.places = newSpellings(s), newPlaces(s)
	for _, t := range s.terms {
		s.spellings.forgiveTypos(t.wordings[0], s.labels)
		for _, near := range s.spellings.nearest(certain(t.wordings)) {
			s.labels[near.label].likeness.offer(t, near.score)
		}
	}
	return s
}

func (s *study) number(texts []string) []labelID {
	ids := make([]labelID, len(texts))
	for i, text := range texts {
		id, known := s.ids[text]
		if !known {
			id = labelID(len(s.labels))
			s.ids[text], s.labels = id, append(s.labels, label{text: text})
		}
		ids[i] = id
	}
	return ids
}

func (s *study) isSample() bool { return len(s.models) < s.population }

// isOpen reports whether a label of a model is undecided for a term, and is to be rated.
func (s *study) isOpen(t *term, id labelID) bool {
	return !s.labels[id].decided && s.labels[id].models > 0 && (t.sought == nil || t.sought[id]) && !slices.Contains(t.refused, id)
}

// opposes reports whether a label says the opposite of the wording that it is spelt most like, or else of the term.
func (s *study) opposes(t *term, near neighbour) bool {
	if near.score < notable {
		near.of = t.wordings[0]
	}
	return similar.Opposed(s.labels[near.of].text, s.labels[near.label].text)
}

// rankChances notes, for each label, the terms that it is likeliest to be a wording of.
func (s *study) rankChances() {
	for id := range s.labels {
		s.labels[id].chance = topTwo{}
	}
	for _, t := range s.terms {
		for _, c := range slices.Concat(certain(t.wordings), t.candidates) {
			s.labels[c.label].chance.offer(t, c.chance)
		}
	}
}

func certain(labels []labelID) []candidate {
	candidates := make([]candidate, len(labels))
	for i, id := range labels {
		candidates[i] = candidate{label: id, chance: 1}
	}
	return candidates
}

// A topTwo keeps the highest score that any term gives a label, and the highest that another term does.
type topTwo struct {
	term          *term
	first, second float32
}

func (top *topTwo) offer(t *term, score float32) {
	if score > top.first {
		*top = topTwo{t, score, top.first}
	} else {
		top.second = max(top.second, score)
	}
}

// beside returns the highest score of any term but the given one.
func (top *topTwo) beside(t *term) float32 {
	if top.term == t {
		return top.second
	}
	return top.first
}
