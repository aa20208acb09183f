package condition

import (
	"slices"
	"strconv"
	"strings"
)

const (
	// maxLength is some twenty lines. Longer conditions are scripts.
	maxLength = 2000
	// maxDepth bounds the nesting of brackets and negations.
	maxDepth = 32
	// maxDigits is what a float64 tells apart, with room for a number between any two.
	maxDigits = 14
)

// Parse reads a condition. It returns nil if it understands no part of it, or if the condition contradicts itself.
func Parse(text string) *Condition {
	if len(text) > maxLength {
		return nil
	}
	tokens, ok := scan(unwrap(text))
	if !ok || !isBalanced(tokens) || slices.ContainsFunc(tokens, bindsLoosely) || isAnswer(text) {
		return nil
	}
	c := parse(tokens, 0)
	if c == nil || len(NewSpace(c).Ways(c)) == 0 {
		return nil
	}
	return c
}

// unwrap takes off what marks a text as JUEL, as FEEL, or as a line of Java.
func unwrap(text string) string {
	text = strings.TrimSpace(text)
	for _, marks := range [...][2]string{{"${", "}"}, {"#{", "}"}, {"=", ""}, {"return ", ";"}} {
		if inner, marked := strings.CutPrefix(text, marks[0]); marked {
			return strings.TrimSuffix(inner, marks[1])
		}
	}
	return text
}

// bindsLoosely reports whether a token begins something that an "and" or an "or" may be a part of.
func bindsLoosely(t token) bool {
	switch t.kind {
	case signToken:
		return slices.Contains([]string{"?", ";", "{", "}", "#", "//", "/*"}, t.text) // the last three begin a comment
	case wordToken:
		return slices.Contains([]string{"if", "for", "some", "every", "between", "function", "return"}, strings.ToLower(t.text))
	}
	return false
}

// isAnswer reports whether a text is a word that people write on a flow, and mean no variable by.
func isAnswer(text string) bool {
	return slices.Contains([]string{"yes", "no", "ja", "nein", "else", "default", "otherwise"}, strings.ToLower(strings.TrimSpace(text)))
}

func isBalanced(tokens []token) bool {
	depth := 0
	for _, t := range tokens {
		if depth += nesting(t); depth < 0 {
			return false
		}
	}
	return depth == 0
}

func nesting(t token) int {
	switch {
	case t.is("("), t.is("["):
		return 1
	case t.is(")"), t.is("]"):
		return -1
	}
	return 0
}

// parse reads balanced tokens from the loosest operator inwards, so that a part
// which is not understood leaves the parts beside it understood.
func parse(tokens []token, depth int) *Condition {
	if len(tokens) == 0 || depth > maxDepth {
		return nil
	}
	for _, junction := range [...]struct {
		sign     string
		operator operator
	}{{"||", opOr}, {"&&", opAnd}} {
		if parts := splitAt(tokens, junction.sign); len(parts) > 1 {
			operands := make([]*Condition, len(parts))
			for i, part := range parts {
				operands[i] = parse(part, depth+1)
			}
			return join(junction.operator, operands)
		}
	}
	if at := find(tokens, isComparison); at >= 0 {
		return parseComparison(tokens[:at], tokens[at].text, tokens[at+1:])
	}
	last := len(tokens) - 1
	switch {
	case tokens[0].is("!"):
		return Not(parse(tokens[1:], depth+1))
	case tokens[0].is("(") && tokens[last].is(")") && isBalanced(tokens[1:last]):
		return parse(tokens[1:last], depth+1)
	}
	if name := parseVariable(tokens); name != "" && !strings.Contains(name, " ") { // several words alone are prose
		return &Condition{operator: opEqual, variable: name, literal: value{kind: booleanValue, number: 1}}
	}
	return nil
}

// find returns the position of the first wanted token outside all brackets, or -1.
func find(tokens []token, wanted func(token) bool) int {
	depth := 0
	for i, t := range tokens {
		if depth += nesting(t); depth == 0 && wanted(t) {
			return i
		}
	}
	return -1
}

func splitAt(tokens []token, sign string) (parts [][]token) {
	for {
		at := find(tokens, func(t token) bool { return t.is(sign) })
		if at < 0 {
			return append(parts, tokens)
		}
		parts, tokens = append(parts, tokens[:at]), tokens[at+1:]
	}
}

// mirrored has, for each comparison, the one that means the same with its sides exchanged.
var mirrored = map[string]string{"==": "==", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}

func isComparison(t token) bool { return t.kind == signToken && mirrored[t.text] != "" }

func parseComparison(left []token, sign string, right []token) *Condition {
	if _, isLiteral := parseLiteral(left); isLiteral {
		left, sign, right = right, mirrored[sign], left
	}
	name := parseVariable(left)
	literal, isLiteral := parseLiteral(right)
	if name == "" || !isLiteral {
		return nil
	}
	test := func(op operator) *Condition { return &Condition{operator: op, variable: name, literal: literal} }
	switch {
	case sign == "==":
		return test(opEqual)
	case sign == "!=":
		return Not(test(opEqual))
	case literal.kind != numberValue: // engines differ on the order of anything else
		return nil
	case sign == "<":
		return test(opLess)
	case sign == ">":
		return test(opGreater)
	case sign == "<=":
		return join(opOr, []*Condition{test(opLess), test(opEqual)})
	}
	return join(opOr, []*Condition{test(opGreater), test(opEqual)})
}

// reserved are the words that are never a part of a name.
var reserved = []string{"true", "false", "null", "empty", "is", "in", "instance", "instanceof", "div", "mod"}

// parseVariable returns the name that the tokens are, or "". A name in FEEL may have several words.
func parseVariable(tokens []token) string {
	if len(tokens) == 4 && tokens[0] == (token{wordToken, "execution.getVariable"}) &&
		tokens[1].is("(") && tokens[2].kind == textToken && tokens[3].is(")") {
		return tokens[2].text
	}
	words := make([]string, len(tokens))
	for i, t := range tokens {
		if t.kind != wordToken || slices.Contains(reserved, strings.ToLower(t.text)) {
			return ""
		}
		words[i] = t.text
	}
	return strings.Join(words, " ")
}

func parseLiteral(tokens []token) (literal value, ok bool) {
	sign := 1.0
	if len(tokens) == 2 && tokens[0].is("-") && tokens[1].kind == numberToken {
		sign, tokens = -1, tokens[1:]
	}
	if len(tokens) != 1 {
		return value{}, false
	}
	switch t := tokens[0]; {
	case t.kind == textToken:
		return value{kind: textValue, text: t.text}, true
	case t.kind == numberToken:
		number, err := strconv.ParseFloat(t.text, 64)
		isDecimal := strings.Trim(t.text, "0123456789") == "" || strings.Trim(t.text, "0123456789") == "."
		return value{kind: numberValue, number: sign * number}, err == nil && isDecimal && len(t.text) <= maxDigits
	case strings.EqualFold(t.text, "true"):
		return value{kind: booleanValue, number: 1}, true
	case strings.EqualFold(t.text, "false"):
		return value{kind: booleanValue}, true
	}
	return value{kind: nullValue}, tokens[0].text == "null"
}
