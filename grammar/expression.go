package grammar

import "strings"

// expression reads a set or a condition whose operators bind at least as
// tightly as loosest.
func (p *Parser) expression(loosest level) *Node {
	left, tightest := p.operand(loosest)
	for {
		kind, ok := p.operator()
		binds := kinds[kind].level
		if !ok || binds < loosest || binds > tightest {
			return left
		}
		mark := len(p.pending)
		p.push(left)
		switch binds {
		case testLevel:
			kind = p.test()
		case compareLevel:
			p.comparison(kind)
			p.push(p.expression(unionLevel))
		default:
			// A chain is one node, so its length does not count as depth.
			for operator := p.token.kind; p.accept(operator); {
				p.push(p.expression(binds + 1))
			}
		}
		left, tightest = p.branch(kind, left.Span.Start, mark), binds-1
	}
}

// operator returns the kind of node that the current token goes on to make.
// IsTrue stands for all four logical tests.
func (p *Parser) operator() (Kind, bool) {
	switch p.token.kind {
	case tokOr:
		return Or, true
	case tokAnd:
		return And, true
	case tokIn:
		return In, true
	case tokEquals:
		return Equals, true
	case tokNot:
		return NotEquals, true
	case tokOverlaps:
		return Overlaps, true
	case tokUnion:
		return Union, true
	case tokIntersect:
		return Intersect, true
	case tokExcept:
		return Except, true
	case tokIs:
		switch p.ahead.kind {
		case tokSubset:
			return Subset, true
		case tokProper:
			return ProperSubset, true
		}
		return IsTrue, true
	}
	return 0, false
}

// test reads IS [NOT] TRUE or FALSE.
func (p *Parser) test() Kind {
	p.advance()
	ifTrue, ifFalse := IsTrue, IsFalse
	if p.accept(tokNot) {
		ifTrue, ifFalse = IsNotTrue, IsNotFalse
	}
	if p.accept(tokTrue) {
		return ifTrue
	}
	if !p.accept(tokFalse) {
		p.badTest(ifTrue == IsNotTrue)
	}
	return ifFalse
}

// comparison reads the words of a comparison's operator.
func (p *Parser) comparison(kind Kind) {
	p.advance()
	switch kind {
	case NotEquals:
		if !p.accept(tokEquals) {
			p.misplacedNot()
		}
	case Overlaps:
		p.expect(tokWith)
	case Subset, ProperSubset:
		p.accept(tokProper)
		p.expect(tokSubset)
		p.expect(tokOf)
	}
}

// operand also returns the tightest operator that may follow.
func (p *Parser) operand(loosest level) (*Node, level) {
	if p.token.kind != tokNot || loosest > notLevel || p.atVariable() {
		return p.primary(), exceptLevel
	}
	p.descend()
	start := p.advance().Start
	n := p.wrap(Not, start, p.expression(notLevel))
	p.depth--
	return n, testLevel
}

// atVariable reports whether the current word is to be read as a variable. A
// declared variable wins over a keyword, except before "(", where none can be.
func (p *Parser) atVariable() bool {
	if p.ahead.kind == tokOpenParen {
		return false
	}
	return p.token.kind == tokName || p.shadowed&(1<<p.token.kind) != 0 && isLowerCase(p.text(p.token))
}

func (p *Parser) primary() *Node {
	switch kind := p.token.kind; {
	case kind.isString() && p.beforeAttributeOperator():
		return p.attributeCondition()
	case kind.isString(), kind == tokTilde, kind == tokOpenParen, p.atVariable():
		return p.task() // or a set or a condition, if no "|" follows
	case kind == tokOpenBrace:
		return p.taskList(Set, tokCloseBrace)
	case kind == tokOpenAngle:
		return p.taskList(Trace, tokCloseAngle)
	case kind == tokName:
		return p.call()
	case kind == tokNumber:
		return p.number()
	case kind == tokTrue:
		return p.leaf(True, p.advance().Start)
	case kind == tokFalse:
		return p.leaf(False, p.advance().Start)
	}
	p.notAnOperand()
	return p.leaf(False, p.token.Start)
}

func (p *Parser) beforeAttributeOperator() bool {
	switch p.ahead.kind {
	case tokAssign, tokOpenAngle, tokCloseAngle:
		return true
	}
	return p.ahead.kind == tokName && strings.EqualFold(p.text(p.ahead), wordLike)
}

func (p *Parser) attributeCondition() *Node {
	attribute := p.quoted(String, p.token.Start, "")
	kind := p.attributeOperator()
	if kind == IsLike {
		return p.pair(kind, attribute, p.quoted(String, p.token.Start, "a pattern in double quotes"))
	}
	if p.token.kind == tokNumber {
		return p.pair(kind, attribute, p.number())
	}
	return p.pair(kind, attribute, p.quoted(String, p.token.Start, "a text in double quotes or a number"))
}

// attributeOperator joins two marks itself, since to the lexer "<>" is an empty trace.
func (p *Parser) attributeOperator() Kind {
	first := p.advance()
	then := func(second tokenKind) bool { return p.token.Start == first.End && p.accept(second) }
	switch {
	case first.kind == tokAssign:
		return Equal
	case first.kind == tokName:
		return IsLike
	case first.kind == tokCloseAngle && then(tokAssign):
		return GreaterOrEqual
	case first.kind == tokCloseAngle:
		return Greater
	case then(tokCloseAngle):
		return NotEqual
	case then(tokAssign):
		return LessOrEqual
	}
	return Less
}

func (p *Parser) group() *Node {
	p.descend()
	open := p.advance()
	var n *Node
	if p.accept(tokStar) {
		p.expect(tokCloseParen)
		n = p.leaf(AllTasks, open.Start)
	} else {
		inner := p.expression(orLevel)
		if !p.accept(tokCloseParen) {
			p.unclosed(open, tokCloseParen.String())
		}
		n = p.wrap(Group, open.Start, inner)
	}
	p.depth--
	return n
}

func (p *Parser) call() *Node {
	p.descend()
	name, open, mark := p.advance(), p.advance(), len(p.pending)
	if p.token.kind != tokCloseParen {
		p.push(p.expression(orLevel))
		for p.accept(tokComma) {
			// No set comes last after a comma, so here a keyword wins over a variable.
			if kind := p.token.kind; tokAny <= kind && kind <= tokAll && (p.ahead.kind == tokCloseParen || !p.atVariable()) {
				p.push(p.leaf(Any+Kind(kind-tokAny), p.advance().Start))
			} else {
				p.push(p.expression(orLevel))
			}
		}
	}
	if !p.accept(tokCloseParen) {
		p.unclosed(open, `"," or ")"`)
	}
	p.depth--
	n := p.branch(Call, name.Start, mark)
	n.Text = p.text(name)
	return n
}

func isLowerCase(word string) bool { return word == strings.ToLower(word) }
