package grammar

// The parser stops at the first fault of a statement, as what follows may mean
// anything. It starts again at the next statement, so that a file of rules shows
// its mistakes together. Where it is not clear what the next statement is, it
// reports no more: a mistake that is none would be worse.

// fail records a statement's first fault, and ends the input.
func (p *Parser) fail(err *Error) {
	if p.stopped {
		return
	}
	p.faults, p.resume = append(p.faults, err), p.token.Start
	if p.subqueries > 0 || p.runawayString() != "" || len(p.faults) == MaxErrors {
		p.resume = int32(len(p.file.Text))
	}
	p.stop()
}

// stop makes every further token tokEnd, so the parser unwinds with no check at each call.
func (p *Parser) stop() {
	end := int32(len(p.file.Text))
	p.stopped, p.lexer.offset = true, int(end)
	p.token = token{tokEnd, Span{end, end}}
	p.ahead = p.token
}

// nextStatement moves from a fault to the start of the next statement, or to the end.
func (p *Parser) nextStatement() {
	p.start(int(p.resume))
	for open := 0; p.token.kind != tokEnd; {
		switch p.advance().kind {
		case tokOpenParen:
			open++
		case tokCloseParen:
			open = max(open-1, 0)
		case tokSemicolon:
			if open == 0 && (p.token.kind == tokSelect || p.atAssignment() || p.atWord(wordRule) || p.atWord(wordInsert)) {
				return
			}
		}
	}
}
