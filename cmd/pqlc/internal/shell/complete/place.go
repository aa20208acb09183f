package complete

import (
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/shell/lexeme"
)

// A place says what a string stands for at one point of a query.
type place struct {
	// kinds is empty where a string is free text, such as a heading or the name of a rule.
	kinds []Kind
	// of is the attribute or the property whose value the string is.
	of string
}

// A bracket is the state within one pair of parentheses or braces, or outside all of them.
type bracket struct {
	// clause is Attribute among columns, Folder among locations, and Label in conditions and sets.
	clause Kind
	// call is the word before the parenthesis, or the brace itself.
	call lexeme.Lexeme
	// first is the first string within.
	first string
}

// placeAfter returns the place that follows some lexemes, which have no comments.
func placeAfter(before []lexeme.Lexeme) place {
	within := innermost(before)
	at := func(back int) lexeme.Lexeme {
		if back > len(before) {
			return lexeme.Lexeme{}
		}
		return before[len(before)-back]
	}
	operator := 0 // the lexemes of a comparison's operator
	for operator < 2 && isAny(at(operator+1), "=", "<", ">", "LIKE") {
		operator++
	}
	switch {
	case isAny(at(1), "AS", "RULE"):
		return place{}
	case operator > 0 && at(operator+1).Kind == lexeme.String:
		return place{kinds: []Kind{AttributeValue}, of: closedContents(at(operator + 1).Text)}
	case within.call.Is("GetTasksWith") && at(1).Is("("):
		return place{kinds: []Kind{Property}}
	case within.call.Is("GetTasksWith"):
		return place{kinds: []Kind{PropertyValue}, of: within.first}
	case within.clause == Label && within.call.Text == "" && isAny(at(1), "WHERE", "REQUIRE", "AND", "OR", "NOT", "("):
		// A condition may start with an attribute, or with a task before IN.
		return place{kinds: []Kind{Attribute, Label}}
	}
	return place{kinds: []Kind{within.clause}}
}

func innermost(before []lexeme.Lexeme) bracket {
	within := bracket{clause: Label}
	var outer []bracket
	for i, l := range before {
		switch {
		case isAny(l, "SELECT", "BY"):
			within = bracket{clause: Attribute}
		case isAny(l, "FROM", "INTO"):
			within = bracket{clause: Folder}
		case isAny(l, "WHERE", "REQUIRE", "INSERT", ";"):
			within = bracket{clause: Label}
		case l.Is("{"):
			outer, within = append(outer, within), bracket{clause: Label, call: l}
		case l.Is("("):
			outer, within = append(outer, within), bracket{clause: Label}
			if i > 0 && before[i-1].Kind == lexeme.Word && !isAny(before[i-1], "WHERE", "REQUIRE", "AND", "OR", "NOT") {
				within.call = before[i-1]
			}
		case isAny(l, ")", "}") && len(outer) > 0:
			within, outer = outer[len(outer)-1], outer[:len(outer)-1]
		case l.Kind == lexeme.String && within.first == "":
			within.first = closedContents(l.Text)
		}
	}
	return within
}

func isAny(l lexeme.Lexeme, texts ...string) bool { return slices.ContainsFunc(texts, l.Is) }
