package shell

import (
	"context"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/shell/lexeme"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
)

// variables are the assignments of a session, in order. They persist by being
// put before each query, so they mean what they would mean in a file.
type variables []assignment

type assignment struct {
	name string
	// text is on one line.
	text string
}

func (v *variables) assign(ctx context.Context, statement string) error {
	err := v.with(ctx, statement+"\nSELECT * FROM *;", 0, func([]compiled.Query) error { return nil })
	if err == nil {
		*v = append(*v, assignment{significant(statement)[0].Text, oneLine(statement)})
	}
	return err
}

// with compiles a text after the assignments that it needs, for use. The lines
// of an error count from the start of the text.
func (v variables) with(ctx context.Context, text string, without compiler.RuleSet, use func([]compiled.Query) error) error {
	lines := v.neededBy(text)
	queries, err := compiled.FromText(ctx, strings.Join(append(lines, text), "\n"), compiler.Options{Without: without})
	if err == nil {
		err = use(queries)
	}
	return compiled.Move(err, func(fault *grammar.Error) { fault.Line = max(fault.Line-len(lines), 1) })
}

// neededBy leaves out the assignments that a text does not depend on, whose
// labels would otherwise show in its warnings and its plan.
func (v variables) neededBy(text string) (lines []string) {
	needed := map[string]bool{}
	need := func(lexemes []lexeme.Lexeme) {
		for _, l := range lexemes {
			if l.Kind == lexeme.Word {
				needed[l.Text] = true
			}
		}
	}
	need(significant(text))
	for _, a := range slices.Backward(v) {
		if needed[a.name] {
			delete(needed, a.name)
			need(significant(a.text)[1:])
			lines = append(lines, a.text)
		}
	}
	slices.Reverse(lines)
	return lines
}

// names returns each variable once, in the order of their first assignments.
func (v variables) names() (names []string) {
	for _, a := range v {
		if !slices.Contains(names, a.name) {
			names = append(names, a.name)
		}
	}
	return names
}
