// Package complete suggests how to go on with a query that is being typed.
package complete

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/lexeme"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/vocabulary"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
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
// The caller must guard against damage to the index, as [index.Index.Recover] says.
func Suggest(ix *index.Index, text string) (start int, suggestions []Suggestion) {
	lexemes := lexeme.Scan(text)
	typed := lexeme.Lexeme{Kind: lexeme.Word, Start: len(text)}
	if n := len(lexemes); n > 0 && lexemes[n-1].End() == len(text) && lexemes[n-1].Kind != lexeme.Mark {
		typed, lexemes = lexemes[n-1], lexemes[:n-1]
	}
	switch typed.Kind {
	case lexeme.Word:
		suggestions = words(typed.Text, lexemes)
	case lexeme.OpenString:
		suggestions = values(ix, contents(typed.Text), clause(lexemes))
	}
	return typed.Start, suggestions[:min(len(suggestions), Limit)]
}

var unescaper = strings.NewReplacer(`\"`, `"`, `\\`, `\`)

// contents returns what has been typed of an open string.
func contents(open string) string {
	_, quote := utf8.DecodeRuneInString(open)
	return unescaper.Replace(open[quote:])
}

// clause returns what a string stands for after the given lexemes.
func clause(before []lexeme.Lexeme) Kind {
	kind := Label
	var outer []Kind
	for _, l := range before {
		switch {
		case l.Is("SELECT"):
			kind = Attribute
		case l.Is("FROM"):
			kind = Folder
		case l.Is("WHERE"), l.Is(";"), l.Is("="):
			kind = Label
		case l.Is("("):
			outer = append(outer, kind)
		case l.Is(")") && len(outer) > 0:
			kind, outer = outer[len(outer)-1], outer[:len(outer)-1]
		}
	}
	return kind
}

func words(prefix string, before []lexeme.Lexeme) []Suggestion {
	var suggestions []Suggestion
	offer := func(word string, kind Kind) {
		if s := (Suggestion{word, kind}); hasPrefixFold(word, prefix) && !slices.Contains(suggestions, s) {
			suggestions = append(suggestions, s)
		}
	}
	for i := 1; i < len(before); i++ {
		if before[i].Is("=") && before[i-1].Kind == lexeme.Word {
			offer(before[i-1].Text, Variable)
		}
	}
	for _, keyword := range grammar.Keywords() {
		offer(keyword, Keyword)
	}
	if clause(before) == Label {
		for _, function := range compiler.Functions() {
			offer(function+"(", Function)
		}
	}
	return suggestions
}

func hasPrefixFold(s, prefix string) bool {
	return strings.HasPrefix(strings.ToLower(s), strings.ToLower(prefix))
}

func values(ix *index.Index, prefix string, kind Kind) []Suggestion {
	switch kind {
	case Folder:
		return locations(ix, prefix)
	case Label:
		return labels(ix, prefix)
	}
	var suggestions []Suggestion
	for _, name := range ix.AttributeNames() {
		if hasPrefixFold(name, prefix) {
			suggestions = append(suggestions, Suggestion{grammar.Quote(name), Attribute})
		}
	}
	return suggestions
}

func locations(ix *index.Index, prefix string) []Suggestion {
	prefix = "/" + strings.TrimPrefix(prefix, "/")
	folder := prefix[:strings.LastIndexByte(prefix, '/')+1]
	var suggestions []Suggestion
	for _, f := range ix.Folders(folder) {
		if hasPrefixFold(f.Path, prefix) {
			suggestions = append(suggestions, Suggestion{strings.TrimSuffix(grammar.Quote(f.Path+"/"), `"`), Folder})
		}
	}
	var path []byte
	for model := range ix.Models(folder) {
		if len(suggestions) >= Limit {
			break
		}
		path = model.AppendPath(path[:0])
		if len(path) > len(folder) && !slices.Contains(path[len(folder):], '/') && hasPrefixFold(string(path), prefix) {
			suggestions = append(suggestions, Suggestion{grammar.Quote(string(path)), Model})
		}
	}
	return suggestions
}

// labels returns the labels that start with the typed text, or else those that hold it.
func labels(ix *index.Index, typed string) []Suggestion {
	wanted := nets.Normalize(typed)
	if wanted != "" && strings.HasSuffix(typed, " ") {
		wanted += " "
	}
	var starting, holding []string
	for label := range ix.Labels() {
		switch {
		case strings.HasPrefix(label, wanted):
			starting = append(starting, label)
		case len(starting) == 0 && strings.Contains(label, wanted):
			holding = append(holding, label)
		}
	}
	if len(starting) == 0 {
		starting = holding
	}
	slices.Sort(starting)
	// Damage to the index leaves nothing to suggest, and the query reports it.
	matches, _ := vocabulary.Spell(ix, starting[:min(len(starting), Limit)])
	suggestions := make([]Suggestion, len(matches))
	for i, match := range matches {
		suggestions[i] = Suggestion{grammar.Quote(match.Spelling), Label}
	}
	return suggestions
}
