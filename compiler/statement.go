package compiler

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

func statementOf(query *grammar.Node) *grammar.Node { return query.Args[len(query.Args)-1] }

// clause returns the statement's clause of a kind, or nil.
func clause(statement *grammar.Node, kind grammar.Kind) *grammar.Node {
	for _, c := range statement.Args {
		if c.Kind == kind {
			return c
		}
	}
	return nil
}

func locationsOf(statement *grammar.Node) *grammar.Node {
	if statement.Kind == grammar.Insert {
		return clause(statement, grammar.Into)
	}
	return clause(statement, grammar.Locations)
}

// statement lowers the outermost statement into l.program, and its answer last.
func (l *lowerer) statement(n *grammar.Node) {
	if star, path := findLocations(n); star != nil && path != nil {
		// Without it, the program's locations would say that it ranges over the paths alone.
		l.emitLocation(star, "/")
	}
	switch n.Kind {
	case grammar.Rule:
		l.rule(n)
	case grammar.Insert:
		l.insert(n)
	default:
		l.columns(n, l.program)
		l.linkColumns()
		l.selection(n)
	}
}

// findLocations returns a * and a path from among the locations, nested ones too.
func findLocations(statement *grammar.Node) (star, path *grammar.Node) {
	for _, n := range locationsOf(statement).Args {
		switch n.Kind {
		case grammar.Star:
			star = n
		case grammar.String:
			path = n
		default:
			innerStar, innerPath := findLocations(statementOf(n))
			star, path = cmp.Or(star, innerStar), cmp.Or(path, innerPath)
		}
	}
	return star, path
}

// selection returns the models that a statement's locations and WHERE select.
func (l *lowerer) selection(n *grammar.Node) ir.Register {
	from, where := locationsOf(n), clause(n, grammar.Where)
	switch {
	case where == nil:
		return l.locations(from)
	case len(from.Args) == 1 && from.Args[0].Kind == grammar.Star:
		return l.condition(where.Args[0])
	}
	return l.emit(ir.OpAnd, n, l.locations(from), l.condition(where.Args[0]))
}

func (l *lowerer) locations(n *grammar.Node) ir.Register {
	if len(n.Args) == 1 {
		return l.location(n.Args[0])
	}
	return l.each(ir.OpOr, n, (*lowerer).location)
}

func (l *lowerer) location(n *grammar.Node) ir.Register {
	switch n.Kind {
	case grammar.Star:
		return l.emit(ir.OpTrue, n)
	case grammar.String:
		return l.emitLocation(n, l.text(n))
	}
	return l.subquery(n)
}

func (l *lowerer) emitLocation(n *grammar.Node, path string) ir.Register {
	l.code.paths = append(l.code.paths, path)
	return l.emit(ir.OpLocation, n, operand(len(l.code.paths)-1))
}

// subquery lowers a nested query, whose variables end with it.
func (l *lowerer) subquery(n *grammar.Node) ir.Register {
	hidden := make([]binding, 0, 8)
	for _, assignment := range n.Args[:len(n.Args)-1] {
		hidden = append(hidden, l.assign(assignment))
	}
	statement := statementOf(n)
	var unused ir.Program
	l.columns(statement, &unused)
	if unused.Grouped() || unused.Limit != nil {
		l.notModels(statement)
	}
	answer := l.selection(statement)
	for _, b := range slices.Backward(hidden) {
		l.values[b.variable] = b.value
	}
	return answer
}

// rule lowers a RULE to the query for its violations.
func (l *lowerer) rule(n *grammar.Node) {
	require := clause(n, grammar.Require)
	rule := &ir.Rule{
		Name:            l.text(n.Args[0].Args[0]),
		Line:            l.lines.at(l.file.Text, n.Span.Start),
		Span:            l.span(n),
		RequirementSpan: l.span(require.Args[0]),
	}
	if clause(n, grammar.SeverityWarning) != nil {
		rule.Severity = ir.SeverityWarning
	}
	rule.Scope, rule.Requirement = l.selection(n), l.condition(require.Args[0])
	if l.failed {
		return
	}
	rule.Tasks = l.code.tasksOf(rule.Requirement)
	rule.Applicable = l.someOccurs(require, rule.Tasks)
	l.emit(ir.OpAnd, n, rule.Scope, l.emit(ir.OpNot, n, rule.Requirement))
	l.program.Rule, l.program.Columns = rule, []ir.Column{{All: true}}
	l.links = append(l.links, &rule.Scope, &rule.Requirement, &rule.Applicable)
}

// someOccurs holds where a label of the tasks can occur, or everywhere if they have none.
func (l *lowerer) someOccurs(n *grammar.Node, tasks []ir.TaskID) ir.Register {
	var labelled []operand
	for _, id := range tasks {
		if l.tasks.keys[id].Property == "" {
			labelled = append(labelled, operand(id))
		}
	}
	if len(labelled) == 0 {
		return l.emit(ir.OpTrue, n)
	}
	canOccur, _ := ir.LookupPredicate("CanOccur")
	return l.emit(ir.OpNonEmpty, n, l.keep(n, canOccur, grammar.Any, l.emit(ir.OpTasks, n, labelled...)))
}

// insert lowers an INSERT to the query for the models that need a repair.
func (l *lowerer) insert(n *grammar.Node) {
	pattern := n.Args[0].Args[0]
	executes := l.executes(pattern, pattern)
	insert := &ir.Insert{Scope: l.selection(n)}
	if l.failed {
		return
	}
	var steps ir.Instruction
	for _, id := range l.code.args(l.code.instructions[executes]) {
		steps.Tasks = append(steps.Tasks, ir.TaskID(id))
	}
	if len(steps.Tasks) > 0 {
		insert.Pattern = steps.Pattern()
	}
	l.emit(ir.OpAnd, n, insert.Scope, l.emit(ir.OpNot, n, executes))
	l.program.Insert, l.program.Columns = insert, []ir.Column{{All: true}}
	l.links = append(l.links, &insert.Scope)
}

// A lineCounter numbers the lines of ascending offsets in one pass over a text.
type lineCounter struct {
	offset int32
	breaks int
}

func (c *lineCounter) at(text string, offset int32) int {
	passed := text[c.offset:offset]
	c.breaks += strings.Count(passed, "\n") + strings.Count(passed, "\r") - strings.Count(passed, "\r\n")
	c.offset = offset
	return c.breaks + 1
}
