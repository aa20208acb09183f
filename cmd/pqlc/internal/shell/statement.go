package shell

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/shell/lexeme"
)

// significant returns the lexemes of a text other than comments.
func significant(text string) []lexeme.Lexeme {
	return slices.DeleteFunc(lexeme.Scan(text), func(l lexeme.Lexeme) bool { return l.Kind == lexeme.Comment })
}

// split returns the statements that have their ";", and the start of the next one, if any.
func split(text string) (statements []string, rest string) {
	lexemes := significant(text)
	first := 0
	// nested says of each open parenthesis whether it holds a query, in which a ";" does not
	// end the statement. In any other a ";" is a mistake, and ends it so that the compiler says so.
	var nested []bool
	for i, l := range lexemes {
		switch {
		case l.Is("("):
			after := lexemes[i+1:]
			nested = append(nested, len(after) > 0 && after[0].Is("SELECT") || assigns(after))
		case l.Is(")") && len(nested) > 0:
			nested = nested[:len(nested)-1]
		case l.Is(";") && (len(nested) == 0 || !nested[len(nested)-1]):
			if i > first {
				statements = append(statements, text[lexemes[first].Start:l.End()])
			}
			first, nested = i+1, nil
		}
	}
	if first < len(lexemes) {
		rest = text[lexemes[first].Start:]
	}
	return statements, rest
}

func assigns(lexemes []lexeme.Lexeme) bool {
	return len(lexemes) > 1 && lexemes[0].Kind == lexeme.Word && lexemes[1].Is("=")
}

func isAssignment(statement string) bool { return assigns(significant(statement)) }

// oneLine returns a statement without its comments and line breaks.
func oneLine(statement string) string {
	var line strings.Builder
	end := 0
	for i, l := range significant(statement) {
		if i > 0 && l.Start > end {
			line.WriteByte(' ')
		}
		line.WriteString(lineBreaks.Replace(l.Text))
		end = l.End()
	}
	return line.String()
}

var lineBreaks = strings.NewReplacer("\n", `\n`, "\r", `\r`)
