// Package grammar turns PQL text into a syntax tree with positions, and the
// tree back into text.
//
// The grammar knows no predicate names: any name before "(" is a call. Nor does
// it tell sets from conditions, since "(" may open either. Both are one kind of
// expression, read without backtracking, and the compiler checks the rest.
// The file pql.ebnf states it in the notation of the Go specification.
package grammar

// A File is a parsed text.
type File struct {
	Name string
	Text string
	// Queries are nodes of kind [Query].
	Queries []*Node
	// Comments each run from "--" to the end of the line.
	Comments []Span
}

// A Span is a range of byte offsets into [File.Text].
type Span struct{ Start, End int32 }

// A Node is one construct. Its Kind says which other fields it uses.
type Node struct {
	Kind Kind
	// Parameter is set where $Text stands in place of a string.
	Parameter bool
	Span      Span
	// Text is a name, a number, or a string with its escapes resolved.
	Text      string
	Threshold float64
	Args      []*Node
}

// A Kind is the construct that a [Node] stands for.
type Kind uint8

// The kinds of node.
const (
	Query      Kind = iota // Assign nodes, then a Select, a Rule or an Insert
	Subquery               // the same in parentheses, after FROM
	Assign                 // Text = Args[0];
	Select                 // Attributes, Locations, and perhaps Where, GroupBy, OrderBy and Limit
	Attributes             // SELECT and its columns: String, Star, Count, As, sets and conditions
	Locations              // FROM and its String, Star and Subquery nodes
	Where                  // WHERE Args[0]
	String                 // "Text", as an attribute or a location
	Star                   // *
	Count                  // COUNT(*)

	Task          // "Text"
	SimilarTask   // ~"Text"
	ThresholdTask // "Text"[Threshold]
	Trace         // <Args>, which are tasks, Star, AnyEvent and GapExcept nodes

	Variable  // Text
	Set       // {Args}
	AllTasks  // (*)
	Union     // two or more Args
	Intersect // two or more Args
	Except    // two or more Args, which group to the right

	Call  // Text(Args)
	Any   // ANY, which like the next three ends the Args of a Call
	Some  // SOME
	Each  // EACH
	All   // ALL
	Group // (Args[0])

	True         // TRUE
	False        // FALSE
	In           // Args[0] IN Args[1]
	Equals       // Args[0] EQUALS Args[1]
	NotEquals    // Args[0] NOT EQUALS Args[1]
	Overlaps     // Args[0] OVERLAPS WITH Args[1]
	Subset       // Args[0] IS SUBSET OF Args[1]
	ProperSubset // Args[0] IS PROPER SUBSET OF Args[1]
	Not          // NOT Args[0]
	IsTrue       // Args[0] IS TRUE
	IsNotTrue    // Args[0] IS NOT TRUE
	IsFalse      // Args[0] IS FALSE
	IsNotFalse   // Args[0] IS NOT FALSE
	And          // two or more Args
	Or           // two or more Args

	LikeTask  // LIKE "Text"
	Either    // two or more tasks, with "|" between them
	AnyEvent  // ?
	GapExcept // Args[0] EXCEPT Args[1]: a Star or an AnyEvent, and a task
	Number    // Text

	Equal          // Args[0] = Args[1], which like the next six compares a String with a String or a Number
	NotEqual       // Args[0] <> Args[1]
	Less           // Args[0] < Args[1]
	LessOrEqual    // Args[0] <= Args[1]
	Greater        // Args[0] > Args[1]
	GreaterOrEqual // Args[0] >= Args[1]
	IsLike         // Args[0] LIKE Args[1]

	As         // Args[0] AS Args[1]
	GroupBy    // GROUP BY and its columns
	OrderBy    // ORDER BY and its keys: columns, Number nodes, and the next three around them
	AsNumber   // Args[0] AS NUMBER
	Ascending  // Args[0] ASC
	Descending // Args[0] DESC
	Limit      // LIMIT Args[0]

	Rule            // RuleName, perhaps a severity, Locations, perhaps Where, and Require
	RuleName        // RULE Args[0]
	Require         // REQUIRE Args[0]
	Insert          // Inserted, Into and perhaps Where
	Inserted        // INSERT Args[0], a Trace
	Into            // INTO and its locations
	SeverityError   // SEVERITY error
	SeverityWarning // SEVERITY warning
)

// A level says how tightly an operator binds. Zero is no operator.
type level uint8

const (
	orLevel level = iota + 1
	andLevel
	testLevel
	notLevel
	compareLevel
	unionLevel
	intersectLevel
	exceptLevel
	eitherLevel
)

// kinds gives the fixed text of each construct: what comes before its
// operands, between them and after them.
var kinds = [...]struct {
	name                 string
	open, between, close string
	level                level
}{
	Query:         {name: "Query", between: " ", close: ";"},
	Subquery:      {name: "Subquery", open: "(", between: " ", close: ")"},
	Assign:        {name: "Assign", open: " = ", close: ";"},
	Select:        {name: "Select", between: " "},
	Attributes:    {name: "Attributes", open: "SELECT ", between: ", "},
	Locations:     {name: "Locations", open: "FROM ", between: ", "},
	Where:         {name: "Where", open: "WHERE "},
	String:        {name: "String"},
	Star:          {name: "Star", open: "*"},
	Count:         {name: "Count", open: "COUNT(*)"},
	Task:          {name: "Task"},
	SimilarTask:   {name: "SimilarTask"},
	ThresholdTask: {name: "ThresholdTask"},
	Trace:         {name: "Trace", open: "<", between: ", ", close: ">"},
	Variable:      {name: "Variable"},
	Set:           {name: "Set", open: "{", between: ", ", close: "}"},
	AllTasks:      {name: "AllTasks", open: "(*)"},
	Union:         {name: "Union", between: " UNION ", level: unionLevel},
	Intersect:     {name: "Intersect", between: " INTERSECT ", level: intersectLevel},
	Except:        {name: "Except", between: " EXCEPT ", level: exceptLevel},
	Call:          {name: "Call", open: "(", between: ", ", close: ")"},
	Any:           {name: "Any", open: "ANY"},
	Some:          {name: "Some", open: "SOME"},
	Each:          {name: "Each", open: "EACH"},
	All:           {name: "All", open: "ALL"},
	Group:         {name: "Group", open: "(", close: ")"},
	True:          {name: "True", open: "TRUE"},
	False:         {name: "False", open: "FALSE"},
	In:            {name: "In", between: " IN ", level: compareLevel},
	Equals:        {name: "Equals", between: " EQUALS ", level: compareLevel},
	NotEquals:     {name: "NotEquals", between: " NOT EQUALS ", level: compareLevel},
	Overlaps:      {name: "Overlaps", between: " OVERLAPS WITH ", level: compareLevel},
	Subset:        {name: "Subset", between: " IS SUBSET OF ", level: compareLevel},
	ProperSubset:  {name: "ProperSubset", between: " IS PROPER SUBSET OF ", level: compareLevel},
	Not:           {name: "Not", open: "NOT ", level: notLevel},
	IsTrue:        {name: "IsTrue", close: " IS TRUE", level: testLevel},
	IsNotTrue:     {name: "IsNotTrue", close: " IS NOT TRUE", level: testLevel},
	IsFalse:       {name: "IsFalse", close: " IS FALSE", level: testLevel},
	IsNotFalse:    {name: "IsNotFalse", close: " IS NOT FALSE", level: testLevel},
	And:           {name: "And", between: " AND ", level: andLevel},
	Or:            {name: "Or", between: " OR ", level: orLevel},

	LikeTask:        {name: "LikeTask"},
	Either:          {name: "Either", between: " | ", level: eitherLevel},
	AnyEvent:        {name: "AnyEvent", open: "?"},
	GapExcept:       {name: "GapExcept", between: " EXCEPT ", level: exceptLevel},
	Number:          {name: "Number"},
	Equal:           {name: "Equal", between: " = ", level: compareLevel},
	NotEqual:        {name: "NotEqual", between: " <> ", level: compareLevel},
	Less:            {name: "Less", between: " < ", level: compareLevel},
	LessOrEqual:     {name: "LessOrEqual", between: " <= ", level: compareLevel},
	Greater:         {name: "Greater", between: " > ", level: compareLevel},
	GreaterOrEqual:  {name: "GreaterOrEqual", between: " >= ", level: compareLevel},
	IsLike:          {name: "IsLike", between: " LIKE ", level: compareLevel},
	As:              {name: "As", between: " AS "},
	GroupBy:         {name: "GroupBy", open: "GROUP BY ", between: ", "},
	OrderBy:         {name: "OrderBy", open: "ORDER BY ", between: ", "},
	AsNumber:        {name: "AsNumber", close: " AS NUMBER"},
	Ascending:       {name: "Ascending", close: " ASC"},
	Descending:      {name: "Descending", close: " DESC"},
	Limit:           {name: "Limit", open: "LIMIT "},
	Rule:            {name: "Rule", between: " "},
	RuleName:        {name: "RuleName", open: "RULE "},
	Require:         {name: "Require", open: "REQUIRE "},
	Insert:          {name: "Insert", between: " "},
	Inserted:        {name: "Inserted", open: "INSERT "},
	Into:            {name: "Into", open: "INTO ", between: ", "},
	SeverityError:   {name: "SeverityError", open: "SEVERITY error"},
	SeverityWarning: {name: "SeverityWarning", open: "SEVERITY warning"},
}

func (k Kind) String() string { return kinds[k].name }

// IsTask reports whether k is one of the ways to write a task out.
func (k Kind) IsTask() bool { return Task <= k && k <= ThresholdTask || k == LikeTask || k == Either }

func (k Kind) isBracketed() bool {
	return k == Set || k == Trace || k == Call || k == Group || k == Subquery
}
