package relations

import "github.com/pqlc/pqlc/nets/internal/statespace"

// A Relation is one of nets.Relation, which defines them, and has the same number.
type Relation uint8

// The relations.
const (
	Together Relation = iota
	Requires
	Exclusive
	Inseparable
	CausalPair
	ConcurrentPair
	NonCausalPair
	NonConcurrentPair
	AllCausalRun
	AllConcurrentRun
	NoCausalRun
	NoConcurrentRun

	relationCount = iota
)

// A PairFact is one of nets.PairFact, and has the same number.
type PairFact uint8

// The facts about the order and the roles of two labels.
const (
	Follows PairFact = iota
	DirectlyFollows
	Precedes
	Responds
	RepeatsWithout
	Complementary
	SharesRole

	pairFactCount = iota
)

// A LabelFact is one of nets.LabelFact, and has the same number.
type LabelFact uint8

// The facts about one label.
const (
	CanStart LabelFact = iota
	CanEnd
	AlwaysStarts
	AlwaysEnds
	OnePredecessor
	OneSuccessor

	labelFactCount = iota
)

// Facts are all that is stored about the labels of a net, laid out as in nets.Relations.
type Facts struct {
	Occurs, Always        []uint64
	Matrices              [relationCount][]uint64
	PairFacts, LabelFacts [][]uint64

	labels int32
}

// maxSharedWords is the most that facts get in one allocation, which nothing can interrupt.
const maxSharedWords = 1 << 20

// newFacts returns facts that are all false, or none if they do not fit the budget.
func newFacts(labels int, meter *statespace.Meter) Facts {
	width := (labels + 63) / 64
	total := (2+labelFactCount)*width + (relationCount+pairFactCount)*width*labels
	if !meter.Hold(4 * total) {
		return Facts{}
	}
	var words []uint64
	if total <= maxSharedWords {
		words = make([]uint64, total)
	}
	lists := make([][]uint64, pairFactCount+labelFactCount)
	take := func(rows int) (taken []uint64) {
		if total > maxSharedWords {
			if meter.Err() != nil || !meter.Work(rows*width) {
				return nil
			}
			taken = make([]uint64, rows*width)
			clear(taken) // maps its pages now, or the first pass would map those of several matrices in one step
			return taken
		}
		taken, words = words[:rows*width:rows*width], words[rows*width:]
		return taken
	}
	f := Facts{Occurs: take(1), Always: take(1), PairFacts: lists[:pairFactCount:pairFactCount], LabelFacts: lists[pairFactCount:], labels: int32(labels)}
	for i := range f.Matrices {
		f.Matrices[i] = take(labels)
	}
	for i := range f.PairFacts {
		f.PairFacts[i] = take(labels)
	}
	for i := range f.LabelFacts {
		f.LabelFacts[i] = take(1)
	}
	if meter.Err() != nil {
		return Facts{}
	}
	return f
}

func (f *Facts) width() int                      { return len(f.Occurs) }
func (f *Facts) matrix(relation Relation) matrix { return matrix{f.Matrices[relation], f.width()} }
func (f *Facts) pairs(fact PairFact) matrix      { return matrix{f.PairFacts[fact], f.width()} }

// negate makes a matrix its opposite among the labels that occur, and false elsewhere.
func (f *Facts) negate(m matrix) {
	occurs := labelSet(f.Occurs)
	for x := range f.labels {
		if row := m.row(x); occurs.Test(uint(x)) {
			row.InPlaceIntersection(occurs)
			row.InPlaceSymmetricDifference(occurs)
		} else {
			row.ClearAll()
		}
	}
}

// deriveOccurrence fills Exclusive and Inseparable from Together and Requires.
func (f *Facts) deriveOccurrence(meter *statespace.Meter) {
	copy(f.Matrices[Exclusive], f.Matrices[Together])
	f.negate(f.matrix(Exclusive))
	f.matrix(Inseparable).addTransposed(f.matrix(Requires), meter)
	f.matrix(Inseparable).bits().InPlaceIntersection(f.matrix(Requires).bits())
}

// deriveEnds fills the other facts about one label from CanStart, CanEnd and DirectlyFollows.
func (f *Facts) deriveEnds(hasEmptyTrace bool) {
	flags := f.LabelFacts
	if !hasEmptyTrace && labelSet(flags[CanStart]).Count() == 1 {
		copy(flags[AlwaysStarts], flags[CanStart])
	}
	if !hasEmptyTrace && labelSet(flags[CanEnd]).Count() == 1 {
		copy(flags[AlwaysEnds], flags[CanEnd])
	}
	next := f.pairs(DirectlyFollows)
	for block := range f.width() {
		var once, twice uint64
		for x := range f.labels {
			word := *next.word(x, block)
			once, twice = once|word, twice|once&word
		}
		flags[OnePredecessor][block] = once &^ twice &^ flags[CanStart][block]
	}
	for x := range f.labels {
		labelSet(flags[OneSuccessor]).SetTo(uint(x), next.row(x).Count() == 1)
	}
	labelSet(flags[OneSuccessor]).InPlaceDifference(labelSet(flags[CanEnd]))
}
