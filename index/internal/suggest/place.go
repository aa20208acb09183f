package suggest

import (
	"github.com/pqlc/pqlc/index/internal/similar"
	"github.com/pqlc/pqlc/nets"
)

// An aspect is one way to describe where a label stands, as a vector over the words of other labels.
type aspect uint8

const (
	// previous and next have the words that come directly before and after the label.
	previous aspect = iota
	next
	// order has all other words of the model, each in one of four dimensions: earlier, later, both or neither.
	order
	// role has the words of the label's roles.
	role
	aspects = iota
)

// places describes where the labels of a study stand. It works each description out when first asked.
type places struct {
	study *study
	// of has, for each aspect, each label's mean unit vector over its uses. It is nil until it is known.
	of [aspects][]vector
	// words has the unit vector of each label's words, and roleWords that of each role's.
	words      []vector
	roleWords  map[string]vector
	dimensions map[string]int32
	one, all   sum
	scratch    vector
}

// edge is the dimension of the start or the end of a model, as if it were a neighbour's word.
const edge = 0

func newPlaces(s *study) places {
	p := places{study: s, words: make([]vector, len(s.labels)), roleWords: map[string]vector{}, dimensions: map[string]int32{"": edge}}
	for a := range p.of {
		p.of[a] = make([]vector, len(s.labels))
	}
	return p
}

// wordLetters is how much of a word is compared, so that most typos and endings do not matter.
const wordLetters = 4

func (p *places) wordsIn(text string) vector {
	words := vector{}
	for _, stem := range similar.AppendStems(nil, text) {
		letters := 0
		for at := range stem {
			if letters++; letters > wordLetters {
				stem = stem[:at]
				break
			}
		}
		dimension, known := p.dimensions[stem]
		if !known {
			dimension = int32(len(p.dimensions))
			p.dimensions[stem] = dimension
		}
		words = append(words, entry{dimension, 1})
	}
	words.normalise()
	return words
}

func (p *places) wordsOf(id labelID) vector {
	if p.words[id] == nil {
		p.words[id] = p.wordsIn(p.study.labels[id].text)
	}
	return p.words[id]
}

func (p *places) wordsOfRole(name string) vector {
	if p.roleWords[name] == nil {
		p.roleWords[name] = p.wordsIn(nets.Normalize(name))
	}
	return p.roleWords[name]
}

func (p *places) vector(a aspect, id labelID) vector {
	if p.of[a][id] != nil {
		return p.of[a][id]
	}
	uses := p.study.labels[id].uses
	for _, u := range uses {
		p.describe(a, u)
		p.scratch = p.one.take(p.scratch[:0])
		p.scratch.normalise()
		p.all.addAll(p.scratch, 1/float32(len(uses)))
	}
	p.of[a][id] = p.all.take(make(vector, 0, len(p.all.used)))
	return p.of[a][id]
}

// describe adds one aspect of one use to the sum p.one.
func (p *places) describe(a aspect, u use) {
	model, x := &p.study.models[u.model], int(u.slot)
	if a == role {
		for _, name := range model.rolesOf(x) {
			p.one.addAll(p.wordsOfRole(name), 1)
		}
		return
	}
	if a == previous && model.Starts.Has(0, x) || a == next && model.Ends.Has(0, x) {
		p.one.add(edge, 1)
	}
	for y, other := range p.study.slots[u.model] {
		switch {
		case y == x:
		case a == order:
			way := 2*oneIf[int32](model.Later.Has(y, x)) + oneIf[int32](model.Later.Has(x, y))
			for _, word := range p.wordsOf(other) {
				p.one.add(4*word.dimension+way, word.weight)
			}
		case model.adjoins(a, x, y):
			p.one.addAll(p.wordsOf(other), 1)
		}
	}
}

// adjoins reports whether slot y can be the previous, or the next, of slot x.
func (m *Model) adjoins(a aspect, x, y int) bool {
	return a == previous && m.Next.Has(y, x) || a == next && m.Next.Has(x, y)
}

func (m *Model) rolesOf(slot int) []string {
	if m.Roles == nil {
		return nil
	}
	return m.Roles[slot]
}

func oneIf[Number int32 | float32](condition bool) Number {
	if condition {
		return 1
	}
	return 0
}
