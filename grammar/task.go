package grammar

import (
	"strconv"
	"strings"
)

// taskList reads a set in braces or a trace in angle brackets.
func (p *Parser) taskList(kind Kind, closer tokenKind) *Node {
	open, mark := p.advance(), len(p.pending)
	for more := p.token.kind != closer; more; more = p.accept(tokComma) {
		if kind == Trace && (p.token.kind == tokStar || p.token.kind == tokQuestion) {
			p.push(p.gap())
		} else {
			p.push(p.task())
		}
	}
	if !p.accept(closer) {
		p.unclosed(open, `"," or `+closer.String())
	}
	return p.branch(kind, open.Start, mark)
}

func (p *Parser) gap() *Node {
	kind := Star
	if p.token.kind == tokQuestion {
		kind = AnyEvent
	}
	gap := p.leaf(kind, p.advance().Start)
	if !p.accept(tokExcept) {
		return gap
	}
	return p.pair(GapExcept, gap, p.task())
}

func (p *Parser) task() *Node {
	if p.token.kind == tokString && p.ahead.kind != tokBar && p.ahead.kind != tokOpenBracket {
		return p.quoted(Task, p.token.Start, "") // the usual task, by the shortest way
	}
	return p.either(p.alternative())
}

// either reads the alternatives that follow the first, if any do.
func (p *Parser) either(first *Node) *Node {
	if p.token.kind != tokBar {
		return first
	}
	mark := len(p.pending)
	for p.push(first); p.accept(tokBar); {
		p.push(p.alternative())
	}
	return p.branch(Either, first.Span.Start, mark)
}

func (p *Parser) alternative() *Node {
	switch {
	case p.token.kind.isString():
	case p.atLike():
		return p.quoted(LikeTask, p.advance().Start, "")
	case p.token.kind == tokOpenParen:
		return p.group()
	case p.atVariable():
		name := p.advance()
		n := p.leaf(Variable, name.Start)
		n.Text = p.text(name)
		return n
	}
	return p.label()
}

// atLike tells the keyword from a variable named like, which no string can follow.
func (p *Parser) atLike() bool { return p.ahead.kind.isString() && p.atWord(wordLike) }

func (p *Parser) label() *Node {
	start, kind := p.token.Start, Task
	if p.accept(tokTilde) {
		kind = SimilarTask
	}
	n := p.quoted(kind, start, "a label in double quotes")
	if p.token.kind != tokOpenBracket {
		return n
	}
	if kind == SimilarTask {
		p.fail(p.file.Errorf(p.token.Span, `a task has either "~" or a threshold`).WithHint(`leave out the "~"`))
	}
	p.advance()
	n.Kind, n.Threshold = ThresholdTask, p.threshold()
	p.expect(tokCloseBracket)
	n.Span.End = p.previousEnd
	return n
}

func (p *Parser) threshold() float64 {
	if p.token.kind != tokNumber {
		p.unexpected("a threshold from 0 to 1")
		return 0
	}
	number := p.advance()
	spelled := p.text(number)
	value, err := strconv.ParseFloat(spelled, 64)
	if err != nil || value > 1 || spelled[0] == '-' || strings.HasSuffix(spelled, ".") {
		p.fail(p.file.Errorf(number.Span, "a threshold is a number from 0 to 1").WithHint(`write it like "label"[0.8]`))
	} else if p.token.kind == tokComma && p.ahead.kind == tokNumber {
		p.fail(p.file.Errorf(p.token.Span, "a threshold has a decimal point, not a comma"))
	}
	return value
}
