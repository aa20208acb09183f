// Package facts is the one table of what can be known about the labels of a
// model. Package nets computes the facts, an index stores them, and each
// predicate of PQL is a formula over them.
//
// A fact is about one label X, or about two labels X and Y. It is false unless
// its labels occur. So nothing is stored about the labels that a model lacks,
// and a predicate that holds vacuously is the complement of a fact.
package facts

// A Fact is a row of the table.
type Fact uint8

// The stored facts. Their numbers are part of the index format and never change,
// so a new fact takes the next free number, whether it is about one label or two.
const (
	Together          Fact = 0  // Some run has both.
	Requires          Fact = 1  // Every run with X has Y.
	Exclusive         Fact = 2  // No run has both.
	Inseparable       Fact = 3  // X requires Y, and Y requires X.
	CausalPair        Fact = 4  // In some run, an X causes a Y.
	ConcurrentPair    Fact = 5  // In some run, an X is concurrent with a Y.
	NonCausalPair     Fact = 6  // Some run has a pair that is not causal.
	NonConcurrentPair Fact = 7  // Some run has a pair that is not concurrent.
	AllCausalRun      Fact = 8  // In some run with both, every pair is causal.
	AllConcurrentRun  Fact = 9  // In some run with both, every pair is concurrent.
	NoCausalRun       Fact = 10 // In some run with both, no pair is causal.
	NoConcurrentRun   Fact = 11 // In some run with both, no pair is concurrent.
	Occurs            Fact = 12 // Some run has X.
	Always            Fact = 13 // Every run has X.
	Follows           Fact = 14 // Some trace has a Y later than an X.
	DirectlyFollows   Fact = 15 // Some trace has a Y directly after an X.
	Precedes          Fact = 16 // In every trace, each Y has an earlier X.
	Responds          Fact = 17 // In every trace, each X has a later Y.
	RepeatsWithout    Fact = 18 // Some trace has two X with no Y between them.
	Complementary     Fact = 19 // Every trace has X or Y, though neither is in every trace.
	SharesRole        Fact = 20 // Some run has an X and a different Y whose nodes share a role.
	CanStart          Fact = 21 // Some trace starts with X.
	CanEnd            Fact = 22 // Some trace ends with X.
	AlwaysStarts      Fact = 23 // Every trace starts with X, so none is empty.
	AlwaysEnds        Fact = 24 // Every trace ends with X, so none is empty.
	OnePredecessor    Fact = 25 // X is never first, and just one label can come directly before it.
	OneSuccessor      Fact = 26 // X is never last, and just one label can come directly after it.
	OccursThrice      Fact = 27 // Some trace has X three times or more.
	OccursEndlessly   Fact = 28 // There is no limit to the times that a trace can have X.
	InExtendedNet     Fact = 29 // The net has an inhibitor, a reset or an OR-join, which can order events that are not causal.
)

// Count is the number of stored facts. A later release may raise it.
const Count = len(storedRows)

var storedRows = [...]row{
	Together:          {"together", symmetric, runs, somePair, 1},
	Requires:          {"requires", ordered, runs, wholeTasks, 1},
	Exclusive:         {"exclusive", symmetric, runs, wholeTasks, 1},
	Inseparable:       {"inseparable", symmetric, runs, wholeTasks, 1},
	CausalPair:        {"causal_pair", ordered, runs, somePair, 1},
	ConcurrentPair:    {"concurrent_pair", symmetric, runs, somePair, 1},
	NonCausalPair:     {"non_causal_pair", ordered, runs, somePair, 1},
	NonConcurrentPair: {"non_concurrent_pair", symmetric, runs, somePair, 1},
	AllCausalRun:      {"all_causal_run", ordered, runs, wholeTasks, 1},
	AllConcurrentRun:  {"all_concurrent_run", symmetric, runs, wholeTasks, 1},
	NoCausalRun:       {"no_causal_run", ordered, runs, wholeTasks, 1},
	NoConcurrentRun:   {"no_concurrent_run", symmetric, runs, wholeTasks, 1},
	Occurs:            {"occurs", unary, runs, somePair, 1},
	Always:            {"always", unary, runs, wholeTasks, 1},
	Follows:           {"follows", ordered, traces, somePair, 2},
	DirectlyFollows:   {"directly_follows", ordered, traces, somePair, 2},
	Precedes:          {"precedes", ordered, traces, wholeTasks, 2},
	Responds:          {"responds", ordered, traces, wholeTasks, 2},
	RepeatsWithout:    {"repeats_without", ordered, traces, wholeTasks, 2},
	Complementary:     {"complementary", symmetric, traces, wholeTasks, 2},
	SharesRole:        {"shares_role", symmetric, roles, somePair, 2},
	CanStart:          {"can_start", unary, traces, somePair, 2},
	CanEnd:            {"can_end", unary, traces, somePair, 2},
	AlwaysStarts:      {"always_starts", unary, traces, wholeTasks, 2},
	AlwaysEnds:        {"always_ends", unary, traces, wholeTasks, 2},
	OnePredecessor:    {"one_predecessor", unary, traces, wholeTasks, 2},
	OneSuccessor:      {"one_successor", unary, traces, wholeTasks, 2},
	OccursThrice:      {"occurs_thrice", unary, traces, wholeTasks, 3},
	OccursEndlessly:   {"occurs_endlessly", unary, traces, somePair, 3},
	InExtendedNet:     {"in_extended_net", unary, runs, somePair, 3},
}

// The derived facts are never stored. Each says that both tasks occur and that an
// order rule holds. For single labels those rules follow from [OnePredecessor],
// [OneSuccessor] and [RepeatsWithout], which mean nothing for tasks of several labels.
const (
	AlternatelyPrecedes Fact = firstDerived + iota
	AlternatelyResponds
	ChainPrecedes
	ChainResponds
)

// firstDerived is above every number that a posting's key has room for.
const firstDerived = 64

var derivedRows = [...]row{
	AlternatelyPrecedes - firstDerived: {"alternately_precedes", ordered, traces, wholeTasks, 0},
	AlternatelyResponds - firstDerived: {"alternately_responds", ordered, traces, wholeTasks, 0},
	ChainPrecedes - firstDerived:       {"chain_precedes", ordered, traces, wholeTasks, 0},
	ChainResponds - firstDerived:       {"chain_responds", ordered, traces, wholeTasks, 0},
}

type row struct {
	// name is that of the fact's column in an index.
	name    string
	shape   shape
	subject subject
	lifting lifting
	// firstFormat is the first index format that stores the fact. It never falls from one row to the next.
	firstFormat int
}

// A shape says how many labels a fact is about, and whether their order matters.
type shape uint8

const (
	unary shape = iota
	ordered
	symmetric
)

// A subject is what a fact speaks of.
type subject uint8

const (
	runs subject = iota
	traces
	roles
)

// A lifting says how a fact carries over from labels to tasks of several labels.
type lifting uint8

const (
	// somePair: the fact holds for two tasks exactly when it holds for a label of each.
	somePair lifting = iota
	// wholeTasks: the labels alone may not decide it. "Every run has a or b" can hold though neither always occurs.
	wholeTasks
)

func (f Fact) row() *row {
	if f.Derived() {
		return &derivedRows[f-firstDerived]
	}
	return &storedRows[f]
}

// Lookup finds a stored or derived fact by its name.
func Lookup(name string) (Fact, bool) {
	fact, found := byName[name]
	return fact, found
}

var byName = func() map[string]Fact {
	all := map[string]Fact{}
	for i, row := range storedRows {
		all[row.name] = Fact(i)
	}
	for i, row := range derivedRows {
		all[row.name] = Fact(firstDerived + i)
	}
	return all
}()

// CountIn returns the number of facts that an index format stores. They are those with the lowest numbers.
func CountIn(format int) int {
	count := Count
	for count > 0 && storedRows[count-1].firstFormat > format {
		count--
	}
	return count
}

// String returns the fact's name, such as "causal_pair".
func (f Fact) String() string { return f.row().name }

// Derived reports whether no index stores the fact, so that it is worked out in each model.
func (f Fact) Derived() bool { return f >= firstDerived }

// Unary reports whether the fact is about one label.
func (f Fact) Unary() bool { return f.row().shape == unary }

// Symmetric reports whether the fact is about two labels whose order does not matter.
func (f Fact) Symmetric() bool { return f.row().shape == symmetric }

// AboutTraces reports whether the fact speaks of firing sequences, and not of runs as partial orders.
func (f Fact) AboutTraces() bool { return f.row().subject == traces }

// AboutRoles reports whether the fact depends on who does the work.
func (f Fact) AboutRoles() bool { return f.row().subject == roles }

// HoldsForSomePair reports whether the fact holds for two tasks exactly when it holds for a label of each.
func (f Fact) HoldsForSomePair() bool { return f.row().lifting == somePair }
