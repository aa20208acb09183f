package grammar

import "strings"

func (p *Parser) query() *Node {
	start, mark := p.token.Start, len(p.pending)
	p.assignments()
	switch {
	case p.atWord(wordRule):
		p.push(p.rule())
	case p.atWord(wordInsert):
		p.push(p.insert())
	default:
		p.push(p.selection())
	}
	if p.token.kind != tokEnd && !p.accept(tokSemicolon) {
		p.unfinishedQuery(`";"`)
	}
	return p.branch(Query, start, mark)
}

func (p *Parser) subquery() *Node {
	start, mark, outer := p.advance().Start, len(p.pending), p.shadowed
	p.descend()
	p.subqueries++
	p.assignments()
	p.push(p.selection())
	p.accept(tokSemicolon)
	if !p.accept(tokCloseParen) {
		p.unfinishedQuery(`")"`)
	}
	p.depth--
	p.subqueries--
	p.shadowed = outer
	return p.branch(Subquery, start, mark)
}

func (p *Parser) atAssignment() bool { return p.token.kind.isWord() && p.ahead.kind == tokAssign }

func (p *Parser) assignments() {
	for p.atAssignment() {
		p.push(p.assignment())
	}
}

func (p *Parser) assignment() *Node {
	name := p.token
	spelled := p.text(name)
	if !isLowerCase(spelled) {
		p.fail(p.file.Errorf(name.Span, "a variable's name has only lower-case letters, digits and _").
			WithHint("did you mean " + clipEnd(strings.ToLower(spelled), excerptAfter) + "?"))
	}
	p.advance()
	p.advance()
	value := p.expression(orLevel)
	if !p.accept(tokSemicolon) {
		p.unexpected(`";"`, "UNION", "INTERSECT", "EXCEPT")
	}
	p.shadowed |= 1 << name.kind
	n := p.wrap(Assign, name.Start, value)
	n.Text = spelled
	return n
}

func (p *Parser) selection() *Node {
	start, mark := p.token.Start, len(p.pending)
	if !p.accept(tokSelect) {
		p.notAQuery()
	}
	p.push(p.list(Attributes, start, (*Parser).column))
	p.from()
	if p.atWord(wordGroup) {
		p.push(p.list(GroupBy, p.by(), (*Parser).column))
	}
	if p.atWord(wordOrder) {
		p.push(p.list(OrderBy, p.by(), (*Parser).sortKey))
	}
	if p.atWord(wordLimit) {
		start := p.advance().Start
		p.push(p.wrap(Limit, start, p.number()))
	}
	return p.branch(Select, start, mark)
}

// by reads GROUP BY or ORDER BY, and returns where it starts.
func (p *Parser) by() int32 {
	start := p.advance().Start
	p.expectWord(wordBy)
	return start
}

func (p *Parser) rule() *Node {
	start, mark := p.advance().Start, len(p.pending)
	p.push(p.wrap(RuleName, start, p.quoted(String, p.token.Start, "the rule's name in double quotes")))
	if p.atWord(wordSeverity) {
		start, kind := p.advance().Start, SeverityError
		if p.acceptWord(wordWarning) {
			kind = SeverityWarning
		} else if !p.acceptWord(wordError) {
			p.unexpected("error or warning", wordError, wordWarning)
		}
		p.push(p.leaf(kind, start))
	}
	p.from()
	require := p.token.Start
	if !p.acceptWord(wordRequire) {
		p.unexpectedHint(wordRequire, `a rule looks like RULE "name" FROM * REQUIRE CanOccur("label");`, wordRequire, "WHERE", "AND", "OR")
	}
	p.push(p.wrap(Require, require, p.expression(orLevel)))
	return p.branch(Rule, start, mark)
}

func (p *Parser) insert() *Node {
	start, mark := p.advance().Start, len(p.pending)
	if p.token.kind != tokOpenAngle {
		p.unexpectedHint("a pattern", `write INSERT <"first", *, "last"> INTO *;`)
	}
	p.push(p.wrap(Inserted, start, p.taskList(Trace, tokCloseAngle)))
	into := p.token.Start
	p.expectWord(wordInto)
	p.push(p.list(Into, into, (*Parser).location))
	p.where()
	return p.branch(Insert, start, mark)
}

// from pushes the locations after FROM, and WHERE if it follows.
func (p *Parser) from() {
	start := p.token.Start
	if p.token.kind == tokWhere || p.atWord(wordRequire) {
		p.unexpectedHint(tokFrom.String(), `say first which models are meant: FROM * for all of them, or FROM "/folder"`)
	}
	p.expect(tokFrom)
	p.push(p.list(Locations, start, (*Parser).location))
	p.where()
}

func (p *Parser) where() {
	if p.token.kind == tokWhere {
		start := p.advance().Start
		p.push(p.wrap(Where, start, p.expression(orLevel)))
	}
}

// list reads the items of a clause that began at start, with commas between them.
func (p *Parser) list(kind Kind, start int32, item func(*Parser) *Node) *Node {
	mark := len(p.pending)
	for more := true; more; more = p.accept(tokComma) {
		p.push(item(p))
	}
	return p.branch(kind, start, mark)
}

func (p *Parser) location() *Node {
	switch p.token.kind {
	case tokOpenParen:
		return p.subquery()
	case tokStar:
		return p.leaf(Star, p.advance().Start)
	}
	return p.quoted(String, p.token.Start, `"*", a location in double quotes or a query in parentheses`)
}

func (p *Parser) column() *Node {
	if p.token.kind == tokStar {
		return p.leaf(Star, p.advance().Start)
	}
	value := p.columnValue()
	if !p.acceptWord(wordAs) {
		return value
	}
	return p.pair(As, value, p.quoted(String, p.token.Start, "the column's name in double quotes"))
}

func (p *Parser) columnValue() *Node {
	switch kind := p.token.kind; {
	case kind == tokCount && (p.ahead.kind == tokOpenParen || !p.atVariable()):
		start := p.advance().Start
		p.expect(tokOpenParen)
		p.expect(tokStar)
		p.expect(tokCloseParen)
		return p.leaf(Count, start)
	case p.atWord("DISTINCT") && p.ahead.kind.isString():
		p.fail(p.file.Errorf(p.token.Span, "PQL has no DISTINCT").WithHint("GROUP BY gives each value once"))
	case kind == tokFrom && !p.atVariable(), kind == tokSemicolon, kind == tokComma, kind == tokEnd:
		p.unexpected("an attribute in double quotes, a set or a condition")
	}
	value := p.expression(orLevel)
	if value.Kind == Task {
		value.Kind = String // on its own it names an attribute
	}
	return value
}

func (p *Parser) sortKey() *Node {
	key := p.columnValue()
	if p.acceptWord(wordAs) {
		p.expectWord(wordNumber)
		key = p.wrap(AsNumber, key.Span.Start, key)
	}
	if p.acceptWord(wordDesc) {
		return p.wrap(Descending, key.Span.Start, key)
	}
	if p.acceptWord(wordAsc) {
		return p.wrap(Ascending, key.Span.Start, key)
	}
	return key
}
