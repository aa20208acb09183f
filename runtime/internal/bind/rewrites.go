package bind

// Rewrites is a set of the binder's rewrites. None changes an answer, and each
// works with or without the others. [Table] says what each does.
type Rewrites uint32

// The rewrites.
const (
	Constants Rewrites = 1 << iota
	Merging
	Factoring
	OperandOrder
	Transposition
	RareLabels
	MainLabel
	Anchors
	LongLists
	PatternFacts
)

// Table has the name and the purpose of each rewrite, in the order of their bits.
var Table = [...]struct{ Name, Purpose string }{
	{"constants", "drop what a condition that holds in all of a segment's models, or in none, decides"},
	{"merging", "make one AND or OR of nested ones, such as those inside a predicate or a macro"},
	{"factoring", "read a label's posting once for all order rules that it triggers"},
	{"operand-order", "run the operands of AND and OR that are cheap and decide most models first"},
	{"transposition", "read a fact about frequent labels from one stored posting or list"},
	{"rare-labels", "read a fact about a rare label from the few models that have it, without a pass"},
	{"main-label", "read a task of several labels as its single labels, and visit only the models that they leave open"},
	{"anchors", "run a slot program that names a task only on the models that have it"},
	{"long-lists", "relate a long list of tasks as slots, and not task by task"},
	{"pattern-facts", "answer Executes and counts from the stored facts where they decide them, and search only the rest"},
}

func (b *binder) uses(rewrite Rewrites) bool { return b.query.Without&rewrite == 0 }
