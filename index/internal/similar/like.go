package similar

import (
	"context"
	"regexp"
	"sort"
	"strings"
)

// A Like is a compiled LIKE pattern: % is any text, _ is one character, and a
// backslash makes either of them, or itself, stand for itself. It is matched
// as a regular expression, in time linear in the text.
type Like struct {
	// prefix starts every match, and longest is the longest text that is in every match.
	prefix, longest string
	// expression is nil where those two decide.
	expression *regexp.Regexp
}

// CompileLike compiles a normalised pattern.
func CompileLike(pattern string) (*Like, error) {
	var (
		l                   Like
		expression, literal strings.Builder
		literals            []string
		wildcards           string
	)
	endLiteral := func() {
		literals = append(literals, literal.String())
		if literal.Len() > len(l.longest) {
			l.longest = literal.String()
		}
		expression.WriteString(regexp.QuoteMeta(literal.String()))
		literal.Reset()
	}
	for i := 0; i < len(pattern); i++ {
		switch c := pattern[i]; {
		case c == '\\' && i+1 < len(pattern) && strings.IndexByte(`%_\`, pattern[i+1]) >= 0:
			i++
			literal.WriteByte(pattern[i])
		case c == '%', c == '_':
			endLiteral()
			expression.WriteByte('.')
			if c == '%' {
				expression.WriteByte('*')
			}
			wildcards += pattern[i : i+1]
		default:
			literal.WriteByte(c)
		}
	}
	endLiteral()
	l.prefix = literals[0]
	if open := literals[len(literals)-1] == ""; open && (wildcards == "%" || wildcards == "%%" && l.prefix == "") {
		return &l, nil
	}
	var err error
	l.expression, err = regexp.Compile(`(?s)^` + expression.String() + `$`)
	return &l, err
}

// Matches reports whether the whole of a normalised text matches.
func (l *Like) Matches(text string) bool {
	return strings.HasPrefix(text, l.prefix) && strings.Contains(text, l.longest) && (l.expression == nil || l.expression.MatchString(text))
}

// Like returns the labels that match. It reads only those with the pattern's prefix.
func (c *Collection) Like(ctx context.Context, l *Like) (matches []Match) {
	for part, p := range c.parts {
		first := sort.Search(p.LabelCount(), func(label int) bool { return p.Label(uint32(label)) >= l.prefix })
		for label, end := first, skipPrefix(p.Dictionary, first, l.prefix); label < end; label++ {
			if stopped(ctx, label) {
				return nil
			}
			if text := p.Label(uint32(label)); l.Matches(text) && c.owns(part, uint32(label)) {
				matches = append(matches, Match{text, 1})
			}
		}
	}
	return matches
}
