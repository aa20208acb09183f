// Package complete suggests how to go on with a query that is being typed.
package complete

import (
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/shell/lexeme"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
)

// A Kind says what a suggestion is.
type Kind string

// The kinds.
const (
	Keyword   Kind = "keyword"
	Function  Kind = "function"
	Variable  Kind = "variable"
	Attribute Kind = "attribute"
	Folder    Kind = "folder"
	Model     Kind = "model"
	Label     Kind = "label"

	Parameter      Kind = "parameter"
	AttributeValue Kind = "attribute value"
	Property       Kind = "property"
	PropertyValue  Kind = "property value"
)

// A Suggestion is PQL to put in place of the word or string being typed.
type Suggestion struct {
	// Text is safe for a terminal. That of a folder lacks its closing quote, so that typing can go on.
	Text string
	Kind Kind
}

// Limit is the most suggestions that [Suggest] returns.
const Limit = 100

// Suggest continues the text before a cursor. Each suggestion replaces text[start:].
// Once ctx has ended it returns what it has found. The caller must guard against damage to the index, as [index.Index.Recover] says.
func Suggest(ctx context.Context, ix *index.Index, text string) (start int, suggestions []Suggestion) {
	lexemes := lexeme.Scan(text)
	typed := lexeme.Lexeme{Kind: lexeme.Word, Start: len(text)}
	if n := len(lexemes); n > 0 && lexemes[n-1].End() == len(text) && lexemes[n-1].Kind != lexeme.Mark {
		typed, lexemes = lexemes[n-1], lexemes[:n-1]
	}
	lexemes = slices.DeleteFunc(lexemes, func(l lexeme.Lexeme) bool { return l.Kind == lexeme.Comment })
	switch typed.Kind {
	case lexeme.Word:
		suggestions = words(typed.Text, lexemes)
	case lexeme.OpenString:
		at := placeAfter(lexemes)
		for _, kind := range at.kinds {
			suggestions = append(suggestions, texts(ctx, ix, contents(typed.Text), kind, at.of)...)
		}
	}
	return typed.Start, suggestions[:min(len(suggestions), Limit)]
}

var unescaper = strings.NewReplacer(`\"`, `"`, `\\`, `\`)

// contents returns what has been typed of an open string.
func contents(open string) string {
	_, quote := utf8.DecodeRuneInString(open)
	return unescaper.Replace(open[quote:])
}

// closedContents is contents for a string that has its closing quote.
func closedContents(closed string) string {
	_, quote := utf8.DecodeLastRuneInString(closed)
	return contents(closed[:len(closed)-quote])
}

func words(prefix string, before []lexeme.Lexeme) []Suggestion {
	var suggestions []Suggestion
	offer := func(word string, kind Kind) {
		if s := (Suggestion{word, kind}); len(suggestions) < Limit && hasPrefixFold(word, prefix) && !slices.Contains(suggestions, s) {
			suggestions = append(suggestions, s)
		}
	}
	var last lexeme.Lexeme
	if len(before) > 0 {
		last = before[len(before)-1]
	}
	if last.Is("SEVERITY") {
		offer(ir.SeverityError.String(), Keyword)
		offer(ir.SeverityWarning.String(), Keyword)
		return suggestions
	}
	for i := 1; i < len(before); i++ {
		switch {
		case last.Is("$") && before[i-1].Is("$") && before[i].Kind == lexeme.Word:
			offer(before[i].Text, Parameter)
		case !last.Is("$") && before[i].Is("=") && before[i-1].Kind == lexeme.Word && (i < 2 || !before[i-2].Is("$")):
			offer(before[i-1].Text, Variable)
		}
	}
	if last.Is("$") {
		return suggestions
	}
	for _, keyword := range grammar.Keywords() {
		offer(keyword, Keyword)
	}
	if innermost(before).clause != Folder {
		for _, function := range compiler.Functions() {
			offer(function+"(", Function)
		}
	}
	return suggestions
}

func hasPrefixFold(s, prefix string) bool {
	return strings.HasPrefix(strings.ToLower(s), strings.ToLower(prefix))
}
