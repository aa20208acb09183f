package shell

import (
	"context"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/shell/complete"
)

// complete is the line editor's completer. The cursor counts characters.
func (s *session) complete(line string, cursor int) (head string, choices []string, tail string) {
	before := string([]rune(line)[:cursor])
	var start int
	err := s.guarded(func() error {
		if s.pending == "" && strings.HasPrefix(before, ".") {
			start, choices = s.completeDot(before)
		} else {
			start, choices = s.completeAfter(s.pending, before)
		}
		return nil
	})
	if err != nil {
		return line, nil, ""
	}
	return before[:start], keepTyped(before[start:], choices), line[len(before):]
}

// keepTyped stops the editor, which puts the common start of several choices in
// the line, from erasing what was typed. If that start is shorter, only the choices
// that go on from the typed text remain, in its letter case.
func keepTyped(typed string, choices []string) []string {
	if len(choices) < 2 {
		return choices
	}
	common := choices[0]
	for _, choice := range choices {
		for !strings.HasPrefix(choice, common) {
			_, size := utf8.DecodeLastRuneInString(common)
			common = common[:len(common)-size]
		}
	}
	if len(common) >= len(typed) {
		return choices
	}
	var kept []string
	for _, choice := range choices {
		if len(choice) >= len(typed) && strings.EqualFold(choice[:len(typed)], typed) {
			kept = append(kept, typed+choice[len(typed):])
		}
	}
	return kept
}

// completeAfter completes typed as the continuation of an earlier text. Start is an offset into typed.
func (s *session) completeAfter(earlier, typed string) (start int, choices []string) {
	var declarations strings.Builder
	for _, name := range s.variables.names() {
		declarations.WriteString(name + "={};")
	}
	for _, name := range slices.Sorted(maps.Keys(s.values)) {
		declarations.WriteString("$" + name + ";")
	}
	earlier = declarations.String() + earlier
	start, suggestions := complete.Suggest(context.Background(), s.Index, earlier+typed)
	if start < len(earlier) {
		return 0, nil
	}
	for _, suggestion := range suggestions {
		choices = append(choices, suggestion.Text)
	}
	return start - len(earlier), choices
}

func (s *session) completeDot(line string) (start int, choices []string) {
	name, argument, hasArgument := strings.Cut(line, " ")
	if !hasArgument {
		for _, d := range dots() {
			if strings.HasPrefix(d.name, name) {
				choices = append(choices, d.name+" ")
			}
		}
		return 0, choices
	}
	d, _ := findDot(name)
	offset := len(name) + len(" ")
	_, afterPath := cutArgument(argument)
	inPath := afterPath == "" && !strings.HasSuffix(argument, " ") || strings.HasPrefix(argument, `"`) && strings.Count(argument, `"`) == 1
	switch {
	case inPath && (strings.Contains(d.arguments, "MODEL") || strings.Contains(d.arguments, "LOCATION")):
		_, choices = s.completeAfter("FROM ", `"`+strings.TrimPrefix(argument, `"`))
	case strings.Contains(d.arguments, "QUERY"):
		start, choices = s.completeAfter("", argument)
	}
	for _, choice := range d.choices() {
		if strings.HasPrefix(choice, argument) {
			choices = append(choices, choice)
		}
	}
	return offset + start, choices
}
