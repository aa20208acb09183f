package segment

import "slices"

// Models returns the models that have a label, whether or not it can occur.
func (s *Segment) Models(label uint32) Posting {
	if list := s.labels.models.At(int(label)); len(list) > 0 {
		return listPosting(list)
	}
	posting, _ := s.findPosting(label, label, present)
	return posting
}

// Transposed returns the models in which a fact holds for two labels, which
// are the same for a unary fact. It is stored only for frequent labels and pairs.
func (s *Segment) Transposed(fact Fact, x, y uint32) (Posting, bool) {
	if !s.Stores(fact) {
		return Posting{}, false
	}
	if x > y && fact.Symmetric() {
		x, y = y, x
	}
	return s.findPosting(x, y, fact)
}

// A posting's key has two labels and a fact.
const (
	keyFactBits  = 6
	keyLabelBits = (64 - keyFactBits) / 2
	maxLabels    = 1 << keyLabelBits

	// present is the fact that a model has both labels. Its row, the last of
	// a pair, marks the pair as transposed, so that empty bitmaps need no rows.
	present Fact = 1<<keyFactBits - 1
)

func postingKey(x, y uint32, fact Fact) uint64 {
	return (uint64(x)<<keyLabelBits|uint64(y))<<keyFactBits | uint64(fact)
}

// findPosting returns the posting of a fact, and whether the pair is transposed.
func (s *Segment) findPosting(x, y uint32, fact Fact) (_ Posting, transposed bool) {
	key, last := postingKey(x, y, fact), postingKey(x, y, present)
	if s.version == 1 { // 30 bits a label and 4 for the fact
		pair := uint64(x)<<34 | uint64(y)<<4
		key, last = pair|uint64(fact&15), pair|15
	}
	p := &s.postings
	row, found := p.find(key)
	if found {
		return countedPosting(p.bitmap.At(row), p.count.At(row)), true
	}
	return Posting{}, row < p.key.Len() && p.key.Values[row] <= last
}

// find returns the row of a key, or else the row that it would have.
func (p *postings) find(key uint64) (row int, found bool) {
	row, found = slices.BinarySearch(p.key.Values, key)
	p.key.Confirm(row)
	return row, found
}
