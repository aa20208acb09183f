package grammar

import (
	"context"
	"strings"
)

const (
	// MaxLength is the most bytes in one text. It is ten times a set of 10,000
	// labels of 40 characters, and keeps offsets within 32 bits.
	MaxLength = 4 << 20
	// MaxDepth is how deep parentheses, calls, NOT and nested queries may nest.
	// It bounds every recursion over a tree to a few megabytes of stack.
	MaxDepth = 1000
	// MaxErrors is the most mistakes that are reported together.
	MaxErrors = 10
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
	// depth counts all that is open, and subqueries the nested queries among it.
	depth, subqueries int
	// shadowed has a bit for each keyword that is declared as a variable.
	shadowed uint64

	faults []*Error
	// stopped is set from a fault until the parser starts again, at or after resume.
	stopped bool
	resume  int32

	ctx  context.Context
	made uint32 // nodes, to look at ctx now and then

	// pending is a stack of the operands of unfinished nodes.
	pending []*Node
	nodes   slab[Node]
	lists   slab[*Node]
}

// Parse is like the function [Parse], but allocates next to nothing. The file
// and its nodes are valid only until the next call.
func (p *Parser) Parse(name, text string) (*File, error) {
	return p.ParseContext(context.Background(), name, text)
}

// ParseContext is like [Parser.Parse], but gives up with the context's error soon after it ends.
func (p *Parser) ParseContext(ctx context.Context, name, text string) (*File, error) {
	p.file = File{Name: name, Text: text}
	if err := p.file.checkText(); err != nil {
		return nil, err
	}
	p.nodes, p.lists, p.pending = p.nodes[:0], p.lists[:0], p.pending[:0]
	p.lexer, p.shadowed, p.faults, p.ctx = lexer{text: text}, 0, nil, ctx
	p.start(0)
	for p.token.kind != tokEnd {
		if p.accept(tokSemicolon) {
			continue
		}
		p.push(p.query())
		if p.stopped && ctx.Err() == nil {
			p.nextStatement()
		}
	}
	p.ctx = nil
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if p.faults != nil {
		return nil, Join(p.faults)
	}
	p.file.Queries, p.file.Comments = p.pop(0), p.lexer.comments
	return &p.file, nil
}

func (p *Parser) start(offset int) {
	p.lexer.offset, p.stopped = offset, false
	p.token, p.ahead = token{}, p.lexer.next()
	p.advance()
}

// quoted reads a string or a parameter into a node that began at start.
func (p *Parser) quoted(kind Kind, start int32, wanted string) *Node {
	var text string
	isParameter := p.token.kind == tokParameter
	switch {
	case p.token.kind == tokString:
		text = p.unquote(p.advance())
	case isParameter:
		text = p.text(p.advance())[len("$"):]
	default:
		p.notAString(wanted)
	}
	n := p.leaf(kind, start)
	n.Text, n.Parameter = text, isParameter
	return n
}

func (p *Parser) number() *Node {
	number := p.token
	spelled := p.text(number)
	if !p.accept(tokNumber) {
		p.unexpected("a number")
	} else if strings.Count(spelled, ".") > 1 || strings.HasSuffix(spelled, ".") {
		p.fail(p.file.Errorf(number.Span, "%s is not a number", clipEnd(spelled, excerptAfter)).WithHint("a text goes in double quotes"))
	}
	n := p.leaf(Number, number.Start)
	n.Text = spelled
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
		p.unexpected(kind.String(), spellings[kind])
	}
}

// atWord reports whether the current token is a name that spells the keyword.
func (p *Parser) atWord(keyword string) bool {
	return p.token.kind == tokName && int(p.token.End-p.token.Start) == len(keyword) && strings.EqualFold(p.text(p.token), keyword)
}

func (p *Parser) acceptWord(keyword string) bool { return p.atWord(keyword) && p.accept(tokName) }

func (p *Parser) expectWord(keyword string) {
	if !p.acceptWord(keyword) {
		p.unexpected(keyword, keyword)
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
	const nodesBetweenChecks = 1 << 12
	if p.made++; p.made%nodesBetweenChecks == 0 && p.ctx.Err() != nil {
		p.stop()
	}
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

// pair makes a node of two operands that have just been read.
func (p *Parser) pair(kind Kind, left, right *Node) *Node {
	p.pending = append(p.pending, left, right)
	return p.branch(kind, left.Span.Start, len(p.pending)-2)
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
		*s = make([]T, 0, max(n, min(2*cap(*s), 1<<16), 32))
	}
	start := len(*s)
	*s = (*s)[:start+n]
	return (*s)[start : start+n : start+n]
}
