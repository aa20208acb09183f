package condition

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A token is a word, a number, a quoted text or a sign.
type token struct {
	kind tokenKind
	// text has no quotes. An operator that is spelled as a word, such as "and", is its sign.
	text string
}

type tokenKind uint8

const (
	signToken tokenKind = iota
	wordToken
	numberToken
	textToken
)

func (t token) is(sign string) bool { return t.kind == signToken && t.text == sign }

// signs has the usual sign for each other spelling of an operator.
var signs = map[string]string{
	"and": "&&", "or": "||", "not": "!", "=": "==", "<>": "!=", "===": "==", "!==": "!=",
	"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">=",
}

var longSigns = []string{"===", "!==", "&&", "||", "==", "!=", "<>", "<=", ">=", "//", "/*"}

// scan splits an expression into tokens. It fails where a quote is not closed or holds an escape.
func scan(text string) (tokens []token, ok bool) {
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimLeftFunc(text, unicode.IsSpace) {
		first, size := utf8.DecodeRuneInString(text)
		kind := signToken
		switch {
		case first == '"' || first == '\'':
			quoted, rest, closed := strings.Cut(text[1:], text[:1])
			if !closed || strings.Contains(quoted, `\`) {
				return nil, false
			}
			tokens, text = append(tokens, token{textToken, quoted}), rest
			continue
		case isNamePart(first):
			size = len(text) - len(strings.TrimLeftFunc(text, func(r rune) bool { return r == '.' || isNamePart(r) }))
			kind = wordToken
			if unicode.IsDigit(first) {
				kind = numberToken
			}
		default:
			if at := slices.IndexFunc(longSigns, func(sign string) bool { return strings.HasPrefix(text, sign) }); at >= 0 {
				size = len(longSigns[at])
			}
		}
		next := token{kind, text[:size]}
		if sign, respelled := signs[strings.ToLower(next.text)]; respelled {
			next = token{signToken, sign}
		}
		tokens, text = append(tokens, next), text[size:]
	}
	return tokens, true
}
