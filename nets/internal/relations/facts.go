package relations

import (
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// Facts are all that is stored about the labels of a net.
type Facts struct {
	// Words has a row of bits for each fact about one label, and a row a label for each fact about two.
	Words [facts.Count][]uint64
	// occurs and always are two of those rows.
	occurs, always []uint64

	labels int32
}

// maxSharedWords is the most that facts get in one allocation, which nothing can interrupt.
const maxSharedWords = 1 << 20

// newFacts returns facts that are all false, or none if they do not fit the budget.
func newFacts(labels int, meter *statespace.Meter) Facts {
	width := (labels + 63) / 64
	size := func(fact int) int {
		if facts.Fact(fact).Unary() {
			return width
		}
		return labels * width
	}
	total := 0
	for fact := range facts.Count {
		total += size(fact)
	}
	if !meter.Hold(4 * total) {
		return Facts{}
	}
	var words []uint64
	if total <= maxSharedWords {
		words = make([]uint64, total)
	}
	f := Facts{labels: int32(labels)}
	for fact := range f.Words {
		switch size := size(fact); {
		case total <= maxSharedWords:
			f.Words[fact], words = words[:size:size], words[size:]
		case meter.Err() == nil && meter.Work(size):
			f.Words[fact] = make([]uint64, size)
			clear(f.Words[fact]) // maps its pages now, or the first pass would map those of several matrices in one step
		}
	}
	if meter.Err() != nil {
		return Facts{}
	}
	f.occurs, f.always = f.Words[facts.Occurs], f.Words[facts.Always]
	return f
}

func (f *Facts) width() int                    { return len(f.occurs) }
func (f *Facts) matrix(fact facts.Fact) matrix { return matrix{f.Words[fact], f.width()} }

// negate makes a matrix its opposite among the labels that occur, and false elsewhere.
func (f *Facts) negate(m matrix) {
	occurs := labelSet(f.occurs)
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
	copy(f.Words[facts.Exclusive], f.Words[facts.Together])
	f.negate(f.matrix(facts.Exclusive))
	f.matrix(facts.Inseparable).addTransposed(f.matrix(facts.Requires), meter)
	f.matrix(facts.Inseparable).bits().InPlaceIntersection(f.matrix(facts.Requires).bits())
}

// deriveEnds fills the other facts about one label from CanStart, CanEnd and DirectlyFollows.
func (f *Facts) deriveEnds(hasEmptyTrace bool) {
	flags := &f.Words
	if !hasEmptyTrace && labelSet(flags[facts.CanStart]).Count() == 1 {
		copy(flags[facts.AlwaysStarts], flags[facts.CanStart])
	}
	if !hasEmptyTrace && labelSet(flags[facts.CanEnd]).Count() == 1 {
		copy(flags[facts.AlwaysEnds], flags[facts.CanEnd])
	}
	next := f.matrix(facts.DirectlyFollows)
	for block := range f.width() {
		var once, twice uint64
		for x := range f.labels {
			word := *next.word(x, block)
			once, twice = once|word, twice|once&word
		}
		flags[facts.OnePredecessor][block] = once &^ twice &^ flags[facts.CanStart][block]
	}
	for x := range f.labels {
		labelSet(flags[facts.OneSuccessor]).SetTo(uint(x), next.row(x).Count() == 1)
	}
	labelSet(flags[facts.OneSuccessor]).InPlaceDifference(labelSet(flags[facts.CanEnd]))
}
