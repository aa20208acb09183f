package nets

import "github.com/pqlc/pqlc/nets/facts"

// Relations are the facts about every label, and every pair of labels, of one
// model. [Relations.Has] reads any fact of package facts.
type Relations struct {
	// Labels are the visible labels, normalised, distinct and sorted by bytes.
	Labels []string
	// Spellings[i] is Labels[i] as the model first spells it.
	Spellings []string
	// Occurs and Always have bit i set if some run, or every run, has label i.
	Occurs, Always []uint64
	// Matrices holds one row a label for each relation. A row is as long as
	// Occurs, and bit y of row x says that the relation holds for (x, y).
	Matrices [RelationCount][]uint64
	// PairFacts has a matrix for each [PairFact], laid out like those of Matrices.
	PairFacts [][]uint64
	// LabelFacts has a row for each [LabelFact], laid out like Occurs.
	LabelFacts [][]uint64

	// later has the facts that came after those, and have no field of their own.
	later [facts.Count - int(firstLaterFact)][]uint64
}

// Has reports whether a stored fact holds between labels x and y. A fact about one label is about x.
func (r *Relations) Has(fact facts.Fact, x, y int) bool {
	if !fact.Unary() {
		x = 64*x*len(r.Occurs) + y
	}
	return r.Words(fact)[x/64]>>(x%64)&1 != 0
}

// Words returns a stored fact, laid out like Occurs if it is about one label, and
// else like one of Matrices. It returns nil for a fact that was left out.
func (r *Relations) Words(fact facts.Fact) []uint64 {
	if field := r.field(fact); field != nil {
		return *field
	}
	return nil
}

// SetWords stores what [Relations.Words] will return.
func (r *Relations) SetWords(fact facts.Fact, words []uint64) {
	if r.field(fact) == nil {
		lists := make([][]uint64, PairFactCount+LabelFactCount)
		copy(lists, r.PairFacts)
		copy(lists[PairFactCount:], r.LabelFacts)
		r.PairFacts, r.LabelFacts = lists[:PairFactCount:PairFactCount], lists[PairFactCount:]
	}
	*r.field(fact) = words
}

// field returns where a fact is kept, or nil if its list has not been made.
func (r *Relations) field(fact facts.Fact) *[]uint64 {
	item := func(list [][]uint64, i facts.Fact) *[]uint64 {
		if int(i) >= len(list) {
			return nil
		}
		return &list[i]
	}
	switch {
	case fact >= firstLaterFact:
		return &r.later[fact-firstLaterFact]
	case fact >= firstLabelFact:
		return item(r.LabelFacts, fact-firstLabelFact)
	case fact >= firstPairFact:
		return item(r.PairFacts, fact-firstPairFact)
	case fact == facts.Occurs:
		return &r.Occurs
	case fact == facts.Always:
		return &r.Always
	}
	return &r.Matrices[fact]
}

// Holds reports whether the relation holds between labels x and y.
func (r *Relations) Holds(relation Relation, x, y int) bool { return r.Has(facts.Fact(relation), x, y) }

// HoldsPair reports whether the fact holds between labels x and y.
func (r *Relations) HoldsPair(fact PairFact, x, y int) bool { return r.Has(fact.inTable(), x, y) }

// HoldsLabel reports whether the fact holds for label x.
func (r *Relations) HoldsLabel(fact LabelFact, x int) bool { return r.Has(fact.inTable(), x, x) }
