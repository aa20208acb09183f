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
			cells := strings.Split(strings.Trim(strings.ReplaceAll(line, `\|`, "\x00"), "|"), "|")
			for i := range cells {
				cells[i] = strings.ReplaceAll(strings.Trim(cells[i], " `"), "\x00", "|")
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
// It also knows loop(body, way back) and stuck(a, b), which does one of the two and waits for both.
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
	switch call.Fun.(*ast.Ident).Name {
	case "loop":
		head, tail := b.place(), b.place()
		b.Transitions = append(b.Transitions, nets.Transition{In: from, Out: head}, nets.Transition{In: tail, Out: to})
		b.connect(call.Args[0], head, tail)
		b.connect(call.Args[1], tail, head)
		return
	case "stuck":
		left, right := b.place(), b.place()
		b.connect(call.Args[0], from, left)
		b.connect(call.Args[1], from, right)
		b.Transitions = append(b.Transitions, nets.Transition{In: slices.Concat(left, right), Out: to})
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

func giveRoles(net *nets.Net, role func(label string) string) {
	net.Diagram = new(nets.Diagram)
	for i, transition := range net.Transitions {
		net.Diagram.Nodes = append(net.Diagram.Nodes, nets.Node{Name: transition.Label, Work: &nets.Work{Roles: []string{role(transition.Label)}}})
		net.Transitions[i].Node = nets.NodeID(i + 1)
	}
}

func manualModels(t *testing.T) []index.Source {
	var sources []index.Source
	for _, row := range tableRows(page(t, "language.md"), "Model") {
		net := buildNet(t, row[1])
		giveRoles(net, func(label string) string {
			if slices.Contains(strings.Split(row[4], ", "), label) {
				return "Finance"
			}
			return "Sales"
		})
		sources = append(sources, index.Source{Path: row[0], Net: net, Attributes: []index.Attribute{{Name: "Owner", Value: row[2]}, {Name: "Days", Value: row[3]}}})
	}
	return sources
}

func run(t *testing.T, program *ir.Program, ix *index.Index) (*runtime.Answer, error) {
	plan, err := runtime.Bind(program, ix, runtime.Options{})
	if err != nil {
		return nil, err
	}
	return plan.Run(t.Context())
}

// answer returns the paths that the runtime finds.
func answer(t *testing.T, program *ir.Program, ix *index.Index) ([]string, error) {
	models, err := run(t, program, ix)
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

	examples := codeBlocks(reference, "pql")
	for _, row := range tableRows(reference, "Condition") {
		examples = append(examples, where+row[0]+"\n-- Matches: "+spelledOut(reference, row[len(row)-1]))
	}
	for _, query := range examples {
		values := map[string]string{}
		for _, match := range regexp.MustCompile(`--set (\w+)=(\w+)`).FindAllStringSubmatch(query, -1) {
			values[match[1]] = match[2]
		}
		for _, without := range []compiler.RuleSet{0, compiler.AllRules} {
			program, err := compile(t, query, without).With(values)
			if err != nil {
				t.Fatal(err)
			}
			got, err := asComment(t, program, ix)
			if !strings.HasSuffix(strings.TrimSpace(query), got) || strings.Count(query, "-- Row:") != strings.Count(got, "-- Row:") || err != nil {
				t.Errorf("the manual says\n%s\nbut the answer is (%v)%s", query, err, got)
			}
		}
	}
}

// spelledOut lists the models that "all but" some stands for. It returns any other list as it is.
func spelledOut(reference, matches string) string {
	excepted, found := strings.CutPrefix(matches, "all but ")
	if !found {
		return matches
	}
	var names []string
	for _, row := range tableRows(reference, "Model") {
		if name := path.Base(row[0]); !slices.Contains(strings.Split(excepted, ", "), name) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return strings.Join(names, ", ")
}

// asComment returns an answer as the manual shows it: the rows of a table, or the names of the models.
func asComment(t *testing.T, program *ir.Program, ix *index.Index) (comment string, err error) {
	if program.Plain() {
		names, err := answer(t, program, ix)
		for i := range names {
			names[i] = path.Base(names[i])
		}
		slices.Sort(names)
		return "\n-- Matches: " + cmp.Or(strings.Join(names, ", "), "none"), err
	}
	models, err := run(t, program, ix)
	if err != nil {
		return "", err
	}
	table, err := models.Table(t.Context())
	if err != nil {
		return "", err
	}
	for row := range table.Rows() {
		var cells []string
		for column := range table.Columns() {
			cells = append(cells, string(row.Append(nil, column)))
		}
		comment += "\n-- Row: " + strings.Join(cells, " | ")
	}
	return comment, nil
}

func TestReferenceCoversEveryPredicate(t *testing.T) {
	reference := page(t, "language.md")
	_, rest, _ := strings.Cut(reference, "## Predicates")
	rows := tableRows(rest, "Condition")
	for _, predicate := range ir.AllPredicates() {
		// Their order on the page gives their numbers in a plan.
		at := slices.IndexFunc(rows, func(row []string) bool { return strings.HasPrefix(row[0], predicate.String()+"(") })
		if at < 0 {
			t.Fatalf("no example of %s follows that of the predicate before it", predicate)
		}
		rows = rows[at:]
	}
	_, err := compiler.Compile(where+`CanOcur("pay");`, compiler.Options{})
	if !slices.Contains(codeBlocks(reference, "text"), fmt.Sprintln(err)) {
		t.Errorf("the manual does not show the error\n%v", err)
	}
}

func TestPlansPage(t *testing.T) {
	plans := page(t, "internals/plans.md")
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
