package suggest

import (
	"github.com/agnivade/levenshtein"

	"github.com/pqlc/pqlc/index/internal/similar"
)

// spellings compares the labels of a study by the measure of [similar.AppendSpelling],
// with less weight on what tells little in these models.
type spellings struct {
	// of has the unit vector of each label, and having the labels with each trigram.
	of     []vector
	having []vector
	// rows keeps, for each label that was asked about, its cosines with the labels that are at all like it.
	rows    map[labelID]vector
	scratch sum
	// position has, for each label, its position in the result of nearest, plus one.
	position []int32
}

func newSpellings(s *study) spellings {
	p := spellings{of: make([]vector, len(s.labels)), rows: map[labelID]vector{}, position: make([]int32, len(s.labels))}
	dimensions := map[similar.Trigram]int32{}
	var spelling []similar.Weighted
	for id := range s.labels {
		spelling = similar.AppendSpelling(spelling[:0], s.labels[id].text)
		p.of[id] = make(vector, len(spelling))
		for i, w := range spelling {
			dimension, known := dimensions[w.Trigram]
			if !known {
				dimension = int32(len(dimensions))
				dimensions[w.Trigram] = dimension
			}
			p.of[id][i] = entry{dimension, w.Weight}
		}
	}
	telling := p.tellingness(s.slots, len(dimensions))
	p.having = make([]vector, len(dimensions))
	for id, v := range p.of {
		for i := range v {
			v[i].weight *= telling[v[i].dimension]
		}
		v.normalise()
		for _, e := range v {
			p.having[e.dimension] = append(p.having[e.dimension], entry{int32(id), e.weight})
		}
	}
	return p
}

// tellingness weighs each trigram by how seldom it comes twice in one model. Where every
// task of a model is about an order, the word "order" does not tell which task is meant.
func (p *spellings) tellingness(slots [][]labelID, trigrams int) []float32 {
	counts := make([]struct{ lastModel, models, labels int32 }, trigrams)
	for model, labels := range slots {
		for _, id := range labels {
			for _, e := range p.of[id] {
				count := &counts[e.dimension]
				count.labels++
				if count.lastModel != int32(model+1) {
					count.lastModel, count.models = int32(model+1), count.models+1
				}
			}
		}
	}
	telling := make([]float32, trigrams)
	for i, count := range counts {
		telling[i] = float32(count.models+1) / float32(count.labels+1)
	}
	return telling
}

// leastLikeness is the cosine that unrelated labels reach by chance.
const leastLikeness = 0.12

func (p *spellings) row(id labelID) vector {
	row, known := p.rows[id]
	if known {
		return row
	}
	for _, e := range p.of[id] {
		p.scratch.addAll(p.having[e.dimension], e.weight)
	}
	for _, other := range p.scratch.used {
		if cosine := p.scratch.weights[other]; cosine >= leastLikeness && labelID(other) != id {
			row = append(row, entry{other, cosine})
		}
		p.scratch.weights[other] = 0
	}
	p.scratch.used, p.rows[id] = p.scratch.used[:0], row
	return row
}

// typoLikeness is the least likeness of a label that is a few typos away from a term.
const typoLikeness = 0.6

// forgiveTypos raises a term's cosines with the labels that are few edits away. Two slips
// in a short label, or one in its only telling word, leave few trigrams in common.
func (p *spellings) forgiveTypos(term labelID, labels []label) {
	text := labels[term].text
	allowed := len(text) * 3 / 10
	for i, e := range p.row(term) {
		other := labels[e.dimension].text
		if e.weight < typoLikeness && max(len(text)-len(other), len(other)-len(text)) <= min(allowed, 2) &&
			levenshtein.ComputeDistance(text, other) <= min(allowed, 3) {
			p.rows[term][i].weight = typoLikeness
		}
	}
}

// A neighbour is a label, and how much it is spelt like another.
type neighbour struct {
	label, of labelID
	score     float32
}

// nearest returns the labels that are like any of some others. The score of each
// is its highest cosine with one of those but itself, times that one's chance.
func (p *spellings) nearest(to []candidate) (near []neighbour) {
	for _, c := range to {
		for _, e := range p.row(c.label) {
			found := neighbour{labelID(e.dimension), c.label, e.weight * c.chance}
			if at := p.position[found.label]; at == 0 {
				near = append(near, found)
				p.position[found.label] = int32(len(near))
			} else if found.score > near[at-1].score {
				near[at-1] = found
			}
		}
	}
	for _, n := range near {
		p.position[n.label] = 0
	}
	return near
}
