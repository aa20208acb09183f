package segment

import "github.com/pqlc/pqlc/nets"

// A Fact is a stored column about labels: a [nets.Relation], or one of the constants.
type Fact uint8

// The facts about one label.
const (
	Occurs Fact = nets.RelationCount + iota
	Always
	FactCount = nets.RelationCount + iota
)

func (f Fact) String() string {
	switch f {
	case Occurs:
		return "occurs"
	case Always:
		return "always"
	}
	return nets.Relation(f).String()
}

// Unary reports whether the fact is about one label.
func (f Fact) Unary() bool { return f >= Occurs }

// Symmetric reports whether the fact holds for (x, y) exactly when it does for (y, x).
func (f Fact) Symmetric() bool {
	const symmetric = 1<<nets.Together | 1<<nets.Exclusive | 1<<nets.Inseparable | 1<<nets.ConcurrentPair |
		1<<nets.NonConcurrentPair | 1<<nets.AllConcurrentRun | 1<<nets.NoConcurrentRun
	return symmetric>>f&1 != 0
}
