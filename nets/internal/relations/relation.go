// Package relations finds how the labels of a net stand to one another in its
// runs: which occur together, and which cause or are concurrent with which.
//
// A [Calculator] fills a matrix for each relation from the graph of the runs.
// That graph keeps one interleaving of every run, which is enough, because these
// relations do not depend on the interleaving. Its passes carry a word of 64
// labels along each edge, so the usual cost is edges × labels / 64.
//
// A [Finder] decides one relation for two tasks of any number of labels, and
// returns the run that shows it.
package relations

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

	RelationCount = iota
)

// Facts are the relations between all labels of a net, laid out as in nets.Relations.
type Facts struct {
	Occurs, Always []uint64
	Matrices       [RelationCount][]uint64
}
