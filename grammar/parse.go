package grammar

import "strings"

const (
	// MaxLength is the most bytes in one text. It is ten times a set of 10,000
	// labels of 40 characters, and keeps offsets within 32 bits.
	MaxLength = 4 << 20
	// MaxDepth is how deep parentheses, calls, NOT and nested queries may nest.
	// It bounds every recursion over a tree to a few megabytes of stack.
	MaxDepth = 1000
)

// Parse reads any number of queries. The name is used in errors, which are of
// type [*Error].
func Parse(name, text string) (*File, error) { return new(Parser).Parse(name, text) }

// A Parser reads one text after another into the same memory. The zero value
// is ready for use.
type Parser struct {
	file  File
	lexer lexer
	// The parser sees two tokens, and remembers where the one before them ends.
	token, ahead token
	previousEnd  int32
	depth        int
	// shadowed has a bit for each keyword that is declared as a variable.
	shadowed uint64
	// err is the first fault. From then on every token is tokEnd, so the
	// parser unwinds with no check at each call.
	err *Error

	// pending is a stack of the operands of unfinished nodes.
	pending []*Node
	nodes   slab[Node]
	lists   slab[*Node]
}

// Parse is like the function [Parse], but allocates next to nothing. The file
// and its nodes are valid only until the next call.
func (p *Parser) Parse(name, text string) (*File, error) {
	p.file = File{Name: name, Text: text}
	if p.err = p.file.checkText(); p.err != nil {
		return nil, p.err
	}
	p.nodes, p.lists, p.pending = p.nodes[:0], p.lists[:0], p.pending[:0]
	p.lexer, p.shadowed = lexer{text: text}, 0
	p.token, p.ahead = token{}, p.lexer.next()
	p.advance()
	for p.token.kind != tokEnd {
		if p.accept(tokSemicolon) {
			continue
		}
		p.push(p.query())
	}
	if p.err != nil {
		return nil, p.err
	}
	p.file.Queries, p.file.Comments = p.pop(0), p.lexer.comments
	return &p.file, nil
}

func (p *Parser) query() *Node {
	start, mark := p.token.Start, len(p.pending)
	p.statements()
	if p.token.kind != tokEnd && !p.accept(tokSemicolon) {
		p.unfinishedQuery(`";"`)
	}
	return p.branch(Query, start, mark)
}

func (p *Parser) subquery() *Node {
	start, mark, outer := p.advance().Start, len(p.pending), p.shadowed
	p.descend()
	p.statements()
	p.accept(tokSemicolon)
	if !p.accept(tokCloseParen) {
		p.unfinishedQuery(`")"`)
	}
	p.depth--
	p.shadowed = outer
	return p.branch(Subquery, start, mark)
}

// statements pushes a query's assignments and then its SELECT.
func (p *Parser) statements() {
	for p.token.kind.isWord() && p.ahead.kind == tokAssign {
		p.push(p.assignment())
	}
	start, mark := p.token.Start, len(p.pending)
	if p.token.kind != tokSelect {
		p.notAQuery()
	}
	p.push(p.attributes())
	p.push(p.locations())
	if p.token.kind == tokWhere {
		start := p.advance().Start
		p.push(p.wrap(Where, start, p.expression(orLevel)))
	}
	p.push(p.branch(Select, start, mark))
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
		p.unexpected(`";"`, tokUnion, tokIntersect, tokExcept)
	}
	p.shadowed |= 1 << name.kind
	n := p.wrap(Assign, name.Start, value)
	n.Text = spelled
	return n
}

func (p *Parser) attributes() *Node {
	start, mark := p.advance().Start, len(p.pending)
	if p.token.kind == tokCount {
		count := p.advance()
		p.expect(tokOpenParen)
		p.expect(tokStar)
		p.expect(tokCloseParen)
		return p.wrap(Attributes, start, p.leaf(Count, count.Start))
	}
	for more := true; more; more = p.accept(tokComma) {
		p.push(p.starOrString(`"*" or an attribute in double quotes`))
	}
	return p.branch(Attributes, start, mark)
}

func (p *Parser) locations() *Node {
	start, mark := p.token.Start, len(p.pending)
	p.expect(tokFrom)
	for more := true; more; more = p.accept(tokComma) {
		if p.token.kind == tokOpenParen {
			p.push(p.subquery())
		} else {
			p.push(p.starOrString(`"*", a location in double quotes or a query in parentheses`))
		}
	}
	return p.branch(Locations, start, mark)
}

func (p *Parser) starOrString(wanted string) *Node {
	if p.token.kind == tokStar {
		return p.leaf(Star, p.advance().Start)
	}
	return p.quoted(String, p.token.Start, wanted)
}

// quoted reads a string into a node that began at start.
func (p *Parser) quoted(kind Kind, start int32, wanted string) *Node {
	if p.token.kind != tokString {
		p.notAString(wanted)
		return p.leaf(kind, start)
	}
	value := p.unquote(p.advance())
	n := p.leaf(kind, start)
	n.Text = value
	return n
}

// advance moves on by a token and returns the one it passed.
func (p *Parser) advance() token {
	passed := p.token
	p.previousEnd = passed.End
	p.token, p.ahead = p.ahead, p.lexer.next()
	return passed
}

func (p *Parser) accept(kind tokenKind) bool {
	if p.token.kind != kind {
		return false
	}
	p.advance()
	return true
}

func (p *Parser) expect(kind tokenKind) {
	if !p.accept(kind) {
		p.unexpected(kind.String(), kind)
	}
}

func (p *Parser) text(t token) string { return p.file.Text[t.Start:t.End] }

func (p *Parser) descend() {
	if p.depth++; p.depth > MaxDepth {
		p.fail(p.file.Errorf(p.token.Span, "the query is nested deeper than the limit of %d levels", MaxDepth))
	}
}

// leaf makes a node that runs from start to the end of the last token read.
func (p *Parser) leaf(kind Kind, start int32) *Node {
	n := &p.nodes.take(1)[0]
	*n = Node{Kind: kind, Span: Span{start, p.previousEnd}}
	return n
}

// branch is like leaf, and gives the node the operands pushed since mark.
func (p *Parser) branch(kind Kind, start int32, mark int) *Node {
	n := p.leaf(kind, start)
	n.Args = p.pop(mark)
	return n
}

// wrap is like leaf, and gives the node one operand.
func (p *Parser) wrap(kind Kind, start int32, operand *Node) *Node {
	p.push(operand)
	return p.branch(kind, start, len(p.pending)-1)
}

func (p *Parser) push(n *Node) { p.pending = append(p.pending, n) }

func (p *Parser) pop(mark int) []*Node {
	list := p.lists.take(len(p.pending) - mark)
	copy(list, p.pending[mark:])
	p.pending = p.pending[:mark]
	return list
}

// A slab hands out parts of one array. Once that is full it starts a larger
// one, and leaves the old to those who point into it.
type slab[T any] []T

func (s *slab[T]) take(n int) []T {
	if cap(*s)-len(*s) < n {
		*s = make([]T, 0, max(n, 2*cap(*s), 32))
	}
	start := len(*s)
	*s = (*s)[:start+n]
	return (*s)[start : start+n : start+n]
}
