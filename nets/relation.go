package nets

// A Relation is a stored fact about two tasks X and Y of one model. Each is
// false unless both tasks occur, so that it is empty outside a model's own
// labels; a predicate that holds vacuously is the complement of one.
type Relation uint8

// The relations. Their numbers are part of the index format.
const (
	// Together: some run has both.
	Together Relation = iota
	// Requires: X occurs, and every run with X has Y.
	Requires
	// Exclusive: both occur, and no run has both.
	Exclusive
	// Inseparable: X requires Y and Y requires X.
	Inseparable
	// CausalPair: some run has a causal pair.
	CausalPair
	// ConcurrentPair: some run has a concurrent pair.
	ConcurrentPair
	// NonCausalPair: some run has a pair that is not causal.
	NonCausalPair
	// NonConcurrentPair: some run has a pair that is not concurrent.
	NonConcurrentPair
	// AllCausalRun: in some run with both, every pair is causal.
	AllCausalRun
	// AllConcurrentRun: in some run with both, every pair is concurrent.
	AllConcurrentRun
	// NoCausalRun: in some run with both, no pair is causal.
	NoCausalRun
	// NoConcurrentRun: in some run with both, no pair is concurrent.
	NoConcurrentRun

	// RelationCount is the number of relations.
	RelationCount = iota
)

// Relations are the facts about every label, and every pair of labels, of one model.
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
}

// Holds reports whether the relation holds between labels x and y.
func (r *Relations) Holds(relation Relation, x, y int) bool {
	return r.Matrices[relation][x*len(r.Occurs)+y/64]>>(y%64)&1 != 0
}

// String returns the name of the relation's column in an index.
func (r Relation) String() string {
	return [RelationCount]string{
		"together", "requires", "exclusive", "inseparable",
		"causal_pair", "concurrent_pair", "non_causal_pair", "non_concurrent_pair",
		"all_causal_run", "all_concurrent_run", "no_causal_run", "no_concurrent_run",
	}[r]
}
