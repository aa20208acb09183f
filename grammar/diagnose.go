package grammar

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// This file words the parser's errors. Nothing in it runs on a valid query.

// unexpected fails at the current token. If that is a word, it may be a
// misspelling of one of the likely keywords.
func (p *Parser) unexpected(wanted string, likely ...string) {
	p.unexpectedHint(wanted, "", likely...)
}

// unexpectedHint is like unexpected, with a hint for want of a better one.
func (p *Parser) unexpectedHint(wanted, hint string, likely ...string) {
	if p.stopped {
		return
	}
	t, spelled := p.token, p.text(p.token)
	found := clipEnd(spelled, excerptAfter)
	switch {
	case t.kind == tokUnclosed:
		p.unclosedString()
		return
	case t.kind == tokInvalid:
		r, _ := utf8.DecodeRuneInString(spelled)
		p.fail(p.file.Errorf(t.Span, "expected %s, found the character %q", wanted, r).WithHint(strayHint(r)))
		return
	case t.kind == tokEnd:
		// Point just after the last token, not at a blank last line.
		t.Span, found = Span{p.previousEnd, p.previousEnd}, "the end of the query"
	case tokOpenParen <= t.kind && t.kind < tokName:
		found = t.kind.String()
	}
	err := p.file.Errorf(t.Span, "expected %s, found %s", wanted, found).WithHint(hint)
	if t.kind == tokAssign && hint == "" {
		err.Hint = "sets are compared with EQUALS, and variables are assigned before SELECT"
	}
	if t.kind == tokName {
		err.Suggest(spelled, slices.DeleteFunc(slices.Clone(likely), func(word string) bool {
			return !isLetter(word[0]) || strings.EqualFold(word, spelled)
		}))
	}
	if t.kind == tokBar {
		err.Hint = `did you mean OR? "|" joins the labels of one task`
	}
	if earlier := p.runawayString(); earlier != "" {
		err.Hint = earlier
	}
	p.fail(err)
}

// runawayString gives a hint if the fault directly follows a string. Then a
// quote is usually missing, and the opening quote of one label closed another.
func (p *Parser) runawayString() string {
	if at := p.token.Start; p.token.kind.isWord() && at > 0 && p.file.Text[at-1] == '"' {
		return `is a closing " missing earlier? Within a label, write \"`
	}
	return ""
}

func strayHint(r rune) string {
	switch r {
	case '\'', '`', '‘', '’', '«', '»', '″':
		return `text goes in double quotes: "like this"`
	case '&':
		return "did you mean AND?"
	case '!':
		return "did you mean NOT, or <> between an attribute and its value?"
	case '$':
		return "a parameter has a name: $task"
	case '#', '-', '–', '—':
		return `a comment starts with "--"`
	case '/':
		return `a location goes in double quotes, and a comment starts with "--"`
	case '\\':
		return "a backslash belongs inside a string; the shell may have kept it"
	case 0:
		return "the text may be in UTF-16; " + saveAsUTF8
	}
	if unicode.IsLetter(r) {
		return "a name has only the letters a to z, and a label goes in double quotes"
	}
	return ""
}

func (p *Parser) unclosedString() {
	spelled := p.text(p.token)
	hint := `end it with "`
	switch {
	case spelled[0] == '"' && strings.ContainsAny(spelled, curlyQuotes):
		hint = `it opens with a straight quote, so a curly one does not close it: use "`
	case strings.Contains(spelled, `\"`):
		hint = `\" is a quote within the string; write a backslash as \\`
	}
	p.fail(p.file.Errorf(p.token.Span, "the string is not closed").WithHint(hint))
}

func (p *Parser) badEscape(at int32) {
	rest := p.file.Text[at:]
	_, size := utf8.DecodeRuneInString(rest[1:])
	span := Span{at, at + 1 + int32(size)}
	switch _, isUnit := codeUnit(rest); {
	case isUnit:
		p.fail(p.file.Errorf(span, "the escape %s is half of a surrogate pair", rest[:len(`\u0000`)]))
	case rest[1] == 'u':
		p.fail(p.file.Errorf(span, `the escape \u takes four hexadecimal digits`))
	default:
		p.fail(p.file.Errorf(span, "unknown escape %s", rest[:1+size]).WithHint(`write a backslash as \\`))
	}
}

func (p *Parser) notAQuery() {
	switch word := strings.ToUpper(p.text(p.token)); word {
	case wordRule, wordInsert:
		p.fail(p.file.Errorf(p.token.Span, "a query after FROM is a SELECT, not %s", word))
	case "UPDATE", "DELETE":
		p.fail(p.file.Errorf(p.token.Span, "%s is not supported: a query reads models and never changes them", word))
	default:
		p.unexpectedHint("SELECT or an assignment", "a query looks like SELECT * FROM * WHERE CanOccur(\"label\");", "SELECT", wordRule, wordInsert)
	}
}

// operators may follow an operand.
var operators = []string{"AND", "OR", "IN", "IS", "EQUALS", "OVERLAPS", "UNION", "INTERSECT", "EXCEPT", wordLike}

// unfinishedQuery fails after a statement, which is on top of the stack.
func (p *Parser) unfinishedQuery(closer string) {
	statement, hint := p.pending[len(p.pending)-1], ""
	isClause := p.token.kind == tokWhere || p.atWord(wordGroup) || p.atWord(wordOrder) || p.atWord(wordLimit)
	switch {
	case p.token.kind == tokSelect, p.atAssignment(), p.atWord(wordRule), p.atWord(wordInsert):
		hint = `end each query with ";"`
	case p.token.kind == tokCloseParen:
		hint = `this ")" closes nothing`
	case p.token.kind == tokAssign && p.ahead.kind != tokOpenBrace, p.token.kind == tokOpenAngle, p.token.kind == tokCloseAngle:
		hint = `an attribute goes first and in double quotes: "Owner" = "Sales". Sets are compared with EQUALS`
	case p.atWord("HAVING"), p.atWord("OFFSET"):
		hint = "PQL has no " + strings.ToUpper(p.text(p.token)) + "; ORDER BY and LIMIT keep the first rows"
	case isClause && statement.Kind == Select:
		hint = "the clauses go in the order WHERE, GROUP BY, ORDER BY, LIMIT"
	case isClause && statement.Kind == Rule:
		hint = "REQUIRE is the last clause of a rule"
	}
	clauses := []string{wordGroup, wordOrder, wordLimit}
	switch statement.Args[len(statement.Args)-1].Kind {
	case Where, Require:
		p.unexpectedHint("AND, OR or "+closer, hint, append(clauses, operators...)...)
	case Locations, Into:
		p.unexpectedHint("WHERE or "+closer, hint, append(clauses, "WHERE")...)
	default:
		p.unexpectedHint(closer, hint, append(clauses, wordDesc)...)
	}
}

func (p *Parser) unclosed(open token, wanted string) {
	if p.stopped {
		return
	}
	at := p.file.Errorf(open.Span, "")
	hint := fmt.Sprintf("the %s at %d:%d is still open", open.kind, at.Line, at.Column)
	switch {
	case p.token.kind == tokString:
		hint = "is a comma missing?"
	case p.token.kind == tokExcept:
		hint = `in a pattern, EXCEPT follows * or ?; to keep ~"a" from taking in "b", add the row a,b,no to a glossary, and give it with --glossary`
	case p.token.kind.isWord() && (p.ahead.kind.isWord() || p.ahead.kind == tokCloseParen) && open.kind == tokOpenParen:
		hint += "; a label goes in double quotes"
	}
	p.unexpectedHint(wanted, hint, operators...)
}

func (p *Parser) notAString(wanted string) {
	hint := ""
	if p.token.kind == tokName && p.ahead.kind == tokOpenParen {
		hint = `conditions are joined with OR, and sets with UNION`
	} else if p.token.kind == tokName || p.token.kind == tokNumber {
		hint = "did you mean " + Quote(clipEnd(p.text(p.token), excerptAfter)) + "?"
	}
	p.unexpectedHint(wanted, hint)
}

func (p *Parser) notAnOperand() {
	hint := ""
	if p.token.kind == tokStar {
		hint = "all tasks of a model are GetTasks() or (*)"
	}
	p.unexpectedHint("a condition, a set or a task", hint)
}

const notGoesFirst = "NOT goes before the whole comparison"

func (p *Parser) badTest(negated bool) {
	if negated && (p.token.kind == tokSubset || p.token.kind == tokProper) {
		p.unexpectedHint("TRUE or FALSE", notGoesFirst+": NOT x IS SUBSET OF y")
		return
	}
	p.unexpected("TRUE, FALSE, SUBSET OF or PROPER SUBSET OF", "TRUE", "FALSE", "SUBSET", "PROPER", "NOT")
}

func (p *Parser) misplacedNot() {
	hint := "to join two conditions, write AND NOT or OR NOT"
	if p.token.kind == tokIn || p.token.kind == tokOverlaps {
		hint = notGoesFirst + `: NOT "label" IN x`
	} else if p.atWord(wordLike) {
		hint = notGoesFirst + `: NOT "Owner" LIKE "S%"`
	}
	p.unexpectedHint("EQUALS", hint, "EQUALS")
}
