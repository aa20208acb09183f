package ir

import "slices"

// A Rule is what a RULE statement adds to its program, whose answer is the
// models that violate it: those of Scope that are not in Requirement.
type Rule struct {
	Name     string
	Severity Severity
	// Line is where the rule starts in the text that it was compiled from.
	Line int
	// Scope holds the models that FROM and WHERE select.
	Scope Register
	// Requirement holds the models that meet the condition after REQUIRE.
	Requirement Register
	// Applicable holds the models in which one of the labels that the
	// requirement names can occur, or all models if it names none.
	Applicable Register
	// Tasks are those that the requirement names, also through variables.
	Tasks []TaskID
	// Span is the statement, and RequirementSpan the condition after REQUIRE.
	Span, RequirementSpan Span
}

// A Severity says whether a violation fails an audit.
type Severity uint8

// The severities.
const (
	SeverityError Severity = iota
	SeverityWarning
)

func (s Severity) String() string { return [...]string{"error", "warning"}[s] }

// An Insert is what an INSERT statement adds to its program, whose answer is
// the models to repair: those of Scope that do not execute Pattern.
type Insert struct {
	// Scope holds the models that INTO and WHERE select.
	Scope   Register
	Pattern []Step
}

// Locations returns the paths after FROM, those of nested queries too. The
// path of * is "/".
func (p *Program) Locations() []string {
	var paths []string
	for i := range p.Instructions {
		if in := &p.Instructions[i]; in.Op == OpLocation {
			paths = append(paths, in.Path)
		}
	}
	if paths == nil {
		return []string{"/"}
	}
	return paths
}

// Answering returns the program that selects all attributes of the models in
// one of p's registers. It has p's source, tasks and locations, and of the
// other instructions only those that the register depends on.
func (p *Program) Answering(answer Register) *Program {
	needed := make([]bool, len(p.Instructions))
	needed[answer] = true
	for r := answer; r >= 0; r-- {
		for _, arg := range p.Instructions[r].Args {
			needed[arg] = needed[arg] || needed[r]
		}
	}
	part := &Program{Source: p.Source, Tasks: p.Tasks, Parameters: p.Parameters, Columns: []Column{{All: true}}}
	renamed := make([]Register, len(p.Instructions))
	keep := func(r Register) {
		in := p.Instructions[r]
		in.Args = slices.Clone(in.Args)
		for i, arg := range in.Args {
			in.Args[i] = renamed[arg]
		}
		renamed[r], part.Instructions = Register(len(part.Instructions)), append(part.Instructions, in)
	}
	for i := range p.Instructions {
		if r := Register(i); r != answer && (needed[r] || p.Instructions[r].Op == OpLocation) {
			keep(r)
		}
	}
	keep(answer)
	return part
}
