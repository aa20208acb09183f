// Package audit checks rules against every model of an index.
//
// [Run] decides each rule for all models at once, at the cost of a few queries,
// and keeps the outcomes as bitmaps. A counterexample needs a search of one
// net, so it is found only when a reader of the [Report] asks for it.
package audit

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit/declare"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/sheet"
)

// A Rule is a compiled RULE statement.
type Rule struct {
	Name     string
	Severity ir.Severity
	// Text is the statement in PQL, after the assignments that it needs.
	Text string
	// Line is zero for a rule of a plan.
	File string
	Line int

	query compiled.Query
	// warnings say what had to be assumed about the file.
	warnings []string
}

// Place returns the rule's file and line.
func (r *Rule) Place() string {
	if r.Line == 0 {
		return r.File
	}
	return fmt.Sprintf("%s:%d", r.File, r.Line)
}

const (
	// MaxRules is the most rules in one audit. Declare discovery, which writes
	// the longest lists, finds some thousands in a log of twenty activities.
	MaxRules = 20_000
	// MaxRuleFile is the most bytes in a file of any kind that [ReadRules] reads.
	MaxRuleFile = ir.MaxPlanSize
	// maxText is the longest text of a query, in UTF-16 with a byte-order mark.
	maxText = 2*grammar.MaxLength + 2
)

// ReadRules reads a file of RULE statements, a plan of one, or a Declare file.
func ReadRules(ctx context.Context, name string, data []byte) ([]Rule, error) {
	return new(RuleReader).Read(ctx, name, data)
}

// A RuleReader reads files of rules.
type RuleReader struct {
	// SkipConditions passes over each Declare constraint that has a data or time condition, which is otherwise an error.
	SkipConditions bool
	// Skipped has a sentence for each constraint that was passed over.
	Skipped []string
}

// Read is like [ReadRules].
func (r *RuleReader) Read(ctx context.Context, name string, data []byte) ([]Rule, error) {
	if bytes.HasPrefix(data, []byte("\x89PQL")) {
		queries, err := compiled.FromPlan(name, bytes.NewReader(data))
		if err != nil {
			return nil, err
		}
		return rulesOf(name, queries, func(int) int { return 0 })
	}
	if len(data) > maxText {
		return nil, errTooLong(name)
	}
	text, warning, err := sheet.Decode(name, data)
	if err != nil {
		return nil, err
	}
	rules, err := r.readText(ctx, name, text)
	for i := 0; i < len(rules) && warning != ""; i++ {
		rules[i].warnings = append([]string{warning}, rules[i].warnings...)
	}
	return rules, err
}

func errTooLong(name string) error {
	return fmt.Errorf("%s is longer than the limit of %d MiB on a file of rules", name, grammar.MaxLength>>20)
}

func (r *RuleReader) readText(ctx context.Context, name, text string) ([]Rule, error) {
	if len(text) > grammar.MaxLength {
		return nil, errTooLong(name)
	}
	if strings.HasPrefix(strings.TrimSpace(text), "{") && strings.Contains(text, `"constraints"`) {
		return nil, fmt.Errorf("%s is a Declare model in JSON, as MINERful saves it, which is not read; "+
			"write its constraints in a .decl file, one on each line, such as Precedence[Pay, Ship]", cmp.Or(name, "the text"))
	}
	if strings.EqualFold(filepath.Ext(name), ".decl") {
		return r.readDeclare(ctx, name, text)
	}
	queries, err := compiled.FromText(ctx, text, compiler.Options{Name: name})
	if err != nil {
		// Standard input has no extension to go by, and no text is valid in both languages.
		if rules, errDeclare := r.readDeclare(ctx, name, text); errDeclare == nil {
			return rules, nil
		}
		return nil, err
	}
	return rulesOf(name, queries, func(i int) int { return queries[i].Program.Rule.Line })
}

func (r *RuleReader) readDeclare(ctx context.Context, name, text string) ([]Rule, error) {
	file, err := declare.Read(name, text, r.SkipConditions)
	if err != nil {
		return nil, err
	}
	constraints := file.Constraints
	r.Skipped = append(r.Skipped, file.Skipped...)
	if len(constraints) > MaxRules {
		return nil, errTooMany
	}
	queries := make([]compiled.Query, len(constraints))
	for i, c := range constraints {
		source := fmt.Sprintf("RULE %s FROM * REQUIRE %s;", grammar.Quote(c.Name), c.Condition)
		program, err := compiler.CompileContext(ctx, source, compiler.Options{})
		if fault, ok := errors.AsType[*grammar.Error](err); ok {
			return nil, fmt.Errorf("%s:%d: %s: %s", name, c.Line, c.Name, fault.Message)
		}
		if err != nil {
			return nil, err
		}
		queries[i] = compiled.InText(name, source, program)
	}
	rules, err := rulesOf(name, queries, func(i int) int { return constraints[i].Line })
	for i := range rules {
		rules[i].warnings = file.Warnings
	}
	return rules, err
}

var errTooMany = fmt.Errorf("there are more rules than the limit of %d for one audit", MaxRules)

func rulesOf(name string, queries []compiled.Query, line func(i int) int) ([]Rule, error) {
	rules := make([]Rule, len(queries))
	for i, query := range queries {
		if query.Program.Rule == nil {
			return nil, fmt.Errorf(`%s: statement %d is no rule; write RULE "name" FROM locations REQUIRE condition, or give it to "pqlc query"`, name, i+1)
		}
		rules[i] = Rule{File: name, Line: line(i)}
		rules[i].setQuery(query)
	}
	return rules, nil
}

func (r *Rule) setQuery(query compiled.Query) {
	r.query, r.Text = query, strings.TrimSpace(query.Program.Source)
	r.Name, r.Severity = query.Program.Rule.Name, query.Program.Rule.Severity
	if parameter, ok := ir.ParameterOf(r.Name); ok {
		r.Name = "$" + parameter
	}
}

// prepare fills in the rules' parameters, and drops a rule that is given twice.
// It refuses different rules of one name, since a waiver knows a rule by its name.
func prepare(rules []Rule, values map[string]string) ([]Rule, error) {
	if len(rules) > MaxRules {
		return nil, errTooMany
	}
	queries := make([]compiled.Query, len(rules))
	for i, rule := range rules {
		queries[i] = rule.query
	}
	queries, err := compiled.With(queries, values)
	if err != nil {
		return nil, err
	}
	var distinct []Rule
	named := map[string]*Rule{}
	for i, rule := range rules {
		rule.setQuery(queries[i])
		switch first := named[NameKey(rule.Name)]; {
		case !isUsableName(rule.Name):
			return nil, fmt.Errorf("%s: %q cannot be the name of a rule, as a waiver could not refer to it; give it a name in words", rule.Place(), rule.Name)
		case first == nil:
			named[NameKey(rule.Name)], distinct = &rule, append(distinct, rule)
		case !first.sameAs(&rule):
			return nil, fmt.Errorf("%s: there is another rule named %q, at %s; give each rule a name of its own", rule.Place(), rule.Name, first.Place())
		}
	}
	return distinct, nil
}

// sameAs reports whether two rules say the same. Letter case does not matter in a label, but does in a location.
func (r *Rule) sameAs(other *Rule) bool {
	return nets.Normalize(r.Text) == nets.Normalize(other.Text) && slices.Equal(r.query.Program.Locations(), other.query.Program.Locations())
}

func isUsableName(name string) bool {
	key := NameKey(name)
	return key != "" && key != AnyRule && !strings.ContainsFunc(key, unicode.IsControl)
}
