// Package ir defines the bitset program that a query compiles to, its text
// form and its plan file.
//
// A program is a flat list of instructions. Instruction i defines register i
// and reads only earlier registers. Labels stay symbolic, so one program runs
// on any index.
package ir

// A Program is one compiled query.
type Program struct {
	// Source is the text of the query, with the assignments that it needs.
	Source string
	Tasks  []Task
	// Instructions ends with the one whose models are the answer.
	Instructions []Instruction
	// Columns are what the query selects, in order. It is empty when Count is set.
	Columns []Column
	// Count is set by SELECT COUNT(*) with nothing else, and no GROUP BY.
	Count   bool
	GroupBy []Column
	OrderBy []SortKey
	// Limit is the most rows in the answer, or nil.
	Limit *int
	// Parameters are the names, without "$", that [Program.With] has yet to fill in.
	Parameters []string
	// Rule or Insert is set if the statement is not a SELECT.
	Rule   *Rule
	Insert *Insert
}

// A Register is the position of the instruction that defines it.
type Register int32

// An Instruction computes one register for all models at once.
type Instruction struct {
	Op        Op
	Predicate Predicate
	// Inner says whether a task must be related to any or to all of the second set.
	Inner Quantifier
	// Times is the number that a [Counting] predicate takes.
	Times int32
	Args  []Register
	Tasks []TaskID
	// Path is the location of [OpLocation].
	Path string
	// Comparison is the condition of [OpCompare].
	Comparison *Comparison
	// Span is the part of the source that the instruction came from.
	Span Span
}

// A Span is a range of byte offsets into [Program.Source].
type Span struct{ Start, End int32 }

// A Quantifier ranges over the second set of a binary predicate.
type Quantifier uint8

// The quantifiers.
const (
	Any Quantifier = iota
	All
)

// An Op is the kind of an instruction. Its number is part of the plan format.
type Op uint8

// These operations define a bitmap over models.
const (
	OpTrue     Op = iota // every model
	OpFalse              // no model
	OpLocation           // the models at or below Path
	OpNot                // the models not in Args[0]
	OpAnd                // the models in each of two or more Args
	OpOr                 // the models in any of two or more Args
	OpAndNot             // the models in Args[0] and in none of the other Args
	OpHolds              // Predicate holds for the one or two Tasks
	OpExecutes           // some complete firing sequence matches the pattern Tasks
	OpNonEmpty           // the set Args[0] has a task
	OpExists             // OpKeep with the same operands would keep some task
	OpForAll             // OpKeep with the same operands would keep every task
	OpCompare            // the models whose attribute passes Comparison
)

// These operations define a set of tasks for each model.
const (
	OpTasks     Op = 32 + iota // the literal Tasks
	OpSlots                    // each model's own labels: GetTasks()
	OpUnion                    // the tasks in any of two or more Args
	OpIntersect                // the tasks in each of two or more Args
	OpExcept                   // the tasks in Args[0] and not in Args[1]
	// OpKeep keeps the tasks of Args[0] for which a unary Predicate holds, or
	// that a binary one relates to Inner tasks of Args[1].
	OpKeep
	// OpWith is the labels that have a node with a value in Tasks[0], which names the property.
	OpWith
)
