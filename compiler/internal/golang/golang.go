// Package golang writes a program as Go source that calls package runtime/direct.
//
// Each predicate is spelled out as the stored facts of its formula, a list of
// tasks becomes a loop, and a set of a model's own labels becomes a function of
// rows, columns and products of matrices. What is left for the time of running
// is to look labels up. The source grows with the program, and at worst with
// its square, where many conditions read one long chain of sets.
package golang

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/pqlc/pqlc/ir"
)

// A generator writes the function that describes one program to a direct.Query.
type generator struct {
	program *ir.Program
	types   []ir.Type
	// readers counts how often each register is read.
	readers []int
	// scanned is set for the sets whose tasks cannot be told from postings alone.
	scanned []bool

	names names
	// scope has the declarations that come before the query's condition.
	scope      scope
	parameters map[string]string
	tasks      map[ir.TaskID]task
	lists      map[string]string
	shared     map[ir.Register]string
	// needed are the facts that an index of the first format lacks, as Go names them.
	needed []string
	// allExact is set if each task of the program is one label.
	allExact bool
	size     int
}

// maxSize is the most bytes of source, which is more than the Go compiler copes with.
const maxSize = 16 << 20

var errTooLarge = errors.New("the Go for this query is larger than the limit of 16 MiB")

// Source returns a gofmt-clean file of a package, for a valid program.
func Source(program *ir.Program, pkg string) (string, error) {
	g := newGenerator(program)
	var names, arguments, declared string
	for i, parameter := range program.Parameters {
		name := g.names.fresh(parameter, "value")
		g.parameters[parameter] = name
		names, arguments = names+", "+name, fmt.Sprintf("%s, args[%d]", arguments, i+1)
		declared = names + " string"
	}
	body := g.describe()
	if g.size > maxSize || len(body) > maxSize {
		return "", errTooLarge
	}
	usage := strings.Join(append([]string{"INDEX-FOLDER"}, program.Parameters...), " ")
	// A replacer does not look at what it has put in, so no text of the query is taken for a field.
	return strings.NewReplacer(
		"{package}", pkg, "{source}", stringLines(program.Source), "{body}", indent(body), "{declared}", declared, "{names}", names,
		"{arguments}", arguments, "{usage}", usage, "{count}", strconv.Itoa(1+len(program.Parameters)),
	).Replace(template(pkg == "main", !program.Plain())), nil
}

func newGenerator(program *ir.Program) *generator {
	g := &generator{
		program: program, types: program.Types(), readers: make([]int, len(program.Instructions)), names: newNames(),
		parameters: map[string]string{}, tasks: map[ir.TaskID]task{}, lists: map[string]string{}, shared: map[ir.Register]string{},
		allExact: true,
	}
	g.scanned = make([]bool, len(program.Instructions))
	for r, in := range program.Instructions {
		g.scanned[r] = in.Op == ir.OpWith || in.Op == ir.OpKeep && len(in.Args) == 2 && g.types[in.Args[1]] != ir.Literals
		for _, arg := range in.Args {
			g.readers[arg]++
			g.scanned[r] = g.scanned[r] || g.scanned[arg]
		}
		if quantifies := in.Op == ir.OpKeep || in.Op == ir.OpExists || in.Op == ir.OpForAll; quantifies && len(in.Args) == 2 {
			g.readers[in.Args[1]]++ // it is read for each task of the first set
		}
	}
	for _, t := range program.Tasks {
		g.allExact = g.allExact && (isExact(t) || t.Property != "")
	}
	return g
}

// describe returns the statements that tell a query q what to ask.
func (g *generator) describe() string {
	for r, in := range g.program.Instructions {
		if in.Op == ir.OpLocation || in.Op == ir.OpCompare {
			g.checked(ir.Register(r)) // also if the answer does not need it
		}
	}
	answer := g.condition(ir.Register(len(g.program.Instructions) - 1))
	statements := "q.Where(" + g.function("m *direct.Models", answer) + ")\n" + g.table()
	declarations := g.scope.neededBy(statements)
	if len(g.needed) > 0 {
		declarations = "q.Need(" + strings.Join(g.needed, ", ") + ")\n" + declarations
	}
	return declarations + statements
}

// text returns a string of the program as a literal, or as the argument that stands for it.
func (g *generator) text(s string) string {
	if name, ok := ir.ParameterOf(s); ok && g.parameters[name] != "" {
		return g.parameters[name]
	}
	return strconv.Quote(s)
}

// stringLines returns text as a constant with a literal for each line. One raw
// string would not do: go generate runs what looks like a directive even there.
func stringLines(text string) string {
	const mostLines = 200 // the Go parser limits how long a sum may be
	lines := strings.SplitN(text, "\n", mostLines)
	for i, line := range lines {
		if strconv.CanBackquote(line) && !strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsPrint(r) }) {
			lines[i] = "`" + line + "`"
		} else {
			lines[i] = strconv.Quote(line)
		}
	}
	return strings.Join(lines, ` + "\n" +`+"\n\t")
}
