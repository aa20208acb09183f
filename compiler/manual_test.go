package compiler_test

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

func page(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile("../docs/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

// tableRows returns the cells of each table whose first heading is given.
func tableRows(page, heading string) [][]string {
	var rows [][]string
	for paragraph := range strings.SplitSeq(page, "\n\n") {
		if !strings.HasPrefix(paragraph, "| "+heading+" |") {
			continue
		}
		for _, line := range strings.Split(paragraph, "\n")[2:] {
			cells := strings.Split(strings.Trim(line, "|"), "|")
			for i := range cells {
				cells[i] = strings.Trim(cells[i], " `")
			}
			rows = append(rows, cells)
		}
	}
	return rows
}

func codeBlocks(page, language string) []string {
	var blocks []string
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

// A netBuilder makes a net of the manual's seq, xor and and, which parse as Go.
type netBuilder struct{ nets.Net }

func buildNet(t *testing.T, behaviour string) *nets.Net {
	t.Helper()
	expression, err := parser.ParseExpr(behaviour)
	if err != nil {
		t.Fatal(err)
	}
	var b netBuilder
	b.Initial = b.place()
	b.connect(expression, b.Initial, b.place())
	return &b.Net
}

func (b *netBuilder) place() []nets.Arc {
	b.Places = append(b.Places, nets.Place{Name: fmt.Sprint("p", len(b.Places))})
	return []nets.Arc{{Place: int32(len(b.Places) - 1), Weight: 1}}
}

func (b *netBuilder) connect(e ast.Expr, from, to []nets.Arc) {
	call, ok := e.(*ast.CallExpr)
	if !ok {
		label, _ := strconv.Unquote(e.(*ast.BasicLit).Value)
		b.Transitions = append(b.Transitions, nets.Transition{Label: label, In: from, Out: to})
		return
	}
	split, join := nets.Transition{In: from}, nets.Transition{Out: to}
	for i, part := range call.Args {
		switch operator := call.Fun.(*ast.Ident).Name; {
		case operator == "and":
			start, end := b.place(), b.place()
			split.Out, join.In = append(split.Out, start...), append(join.In, end...)
			b.connect(part, start, end)
		case operator == "seq" && i < len(call.Args)-1:
			next := b.place()
			b.connect(part, from, next)
			from = next
		default:
			b.connect(part, from, to)
		}
	}
	if split.Out != nil {
		b.Transitions = append(b.Transitions, split, join)
	}
}

func manualModels(t *testing.T) []index.Source {
	var sources []index.Source
	for _, row := range tableRows(page(t, "language.md"), "Model") {
		sources = append(sources, index.Source{Path: row[0], Net: buildNet(t, row[1])})
	}
	return sources
}

// answer returns the paths that the runtime finds.
func answer(t *testing.T, program *ir.Program, ix *index.Index) ([]string, error) {
	plan, err := runtime.Bind(program, ix, runtime.Options{})
	if err != nil {
		return nil, err
	}
	models, err := plan.Run(t.Context())
	if err != nil {
		return nil, err
	}
	var paths []string
	for model := range models.Models() {
		paths = append(paths, model.Path())
	}
	return paths, nil
}

func TestLanguageReference(t *testing.T) {
	reference := page(t, "language.md")
	ix, _, err := index.FromNets(t.Context(), slices.Values(manualModels(t)), index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()

	examples := map[string]string{}
	for _, row := range tableRows(reference, "Condition") {
		examples[where+row[0]] = row[len(row)-1]
	}
	for _, block := range codeBlocks(reference, "pql") {
		_, matches, _ := strings.Cut(block, "-- Matches:")
		examples[block] = strings.TrimSpace(matches)
	}
	for query, want := range examples {
		for _, without := range []compiler.RuleSet{0, compiler.AllRules} {
			names, err := answer(t, compile(t, query, without), ix)
			for i := range names {
				names[i] = path.Base(names[i])
			}
			slices.Sort(names)
			if got := cmp.Or(strings.Join(names, ", "), "none"); got != want || err != nil {
				t.Errorf("%s\nmatches %s (%v), and the manual says %s", query, got, err, want)
			}
		}
	}
}

func TestReferenceCoversEveryPredicate(t *testing.T) {
	reference := page(t, "language.md")
	_, rest, _ := strings.Cut(reference, "## Predicates")
	rows := tableRows(rest, "Condition")
	for i, predicate := range ir.Predicates() {
		if !strings.HasPrefix(rows[i][0], predicate.String()+"(") {
			t.Errorf("row %d is %s, want an example of %s", i, rows[i][0], predicate)
		}
	}
	_, err := compiler.Compile(where+`CanOcur("pay");`, compiler.Options{})
	if !slices.Contains(codeBlocks(reference, "text"), fmt.Sprintln(err)) {
		t.Errorf("the manual does not show the error\n%v", err)
	}
}

func TestPlansPage(t *testing.T) {
	plans := page(t, "plans.md")
	program := compile(t, codeBlocks(plans, "pql")[0], 0)
	if shown := codeBlocks(plans, "text")[0]; shown != program.String() {
		t.Errorf("the manual shows\n%sbut the program is\n%s", shown, program)
	}
	if shown, source := codeBlocks(plans, "go")[0], emit(t, program, "sales"); !strings.HasSuffix(source, shown) {
		t.Errorf("the manual shows\n%sbut the source is\n%s", shown, source)
	}
	var names []string
	for _, row := range tableRows(plans, "Rule") {
		names = append(names, row[0])
	}
	if got := strings.Join(names, ","); got != compiler.AllRules.String() {
		t.Errorf("the manual lists %s, want %s", got, compiler.AllRules)
	}
}
