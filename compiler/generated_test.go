package compiler_test

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
	"github.com/pqlc/pqlc/testdata/draws"
)

var (
	seed      = flag.Uint64("seed", 1, "the seed of the models and queries that generated Go is tried on")
	generated = flag.Int("generated", draws.Count(150), "the number of random queries to generate Go for")
)

// buildOutside builds the commands of a module of its own, as the manual says to, and returns its folder.
func buildOutside(t *testing.T, files map[string]string) string {
	t.Helper()
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("the go command is absent")
	}
	dir := t.TempDir()
	for name, source := range files {
		name = filepath.Join(dir, name)
		if err := cmp.Or(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(source), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	clone, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	for _, args := range [][]string{{"mod", "init", "outside"}, {"work", "init", ".", clone}, {"build", "-buildvcs=false", "-gcflags=outside/...=-N -l", "-ldflags=-w", "-o", "bin/", "./..."}} {
		step := exec.Command("go", args...)
		step.Dir, step.Env = dir, append(os.Environ(), "GOWORK=")
		if out, err := step.CombinedOutput(); err != nil {
			t.Fatalf("go %s: %v\n%s", args[0], err, out)
		}
	}
	return filepath.Join(dir, "bin")
}

// numbered renames what a generated file declares. Many files then fit in one
// package, which builds far faster than a package each.
func numbered(source string, i int) string {
	return regexp.MustCompile(`(?m)^(const Source|func Query|func Count|func Rows|func newQuery|\treturn newQuery)`).ReplaceAllString(source, fmt.Sprint("${1}", i))
}

const driver = `package main

import (
	"context"
	"fmt"
	"os"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

func show[T any](result T, err error) { fmt.Printf("%%q %%v\n", fmt.Sprint(result), err != nil) }

func main() {
	ix, err := index.Open(os.Args[1])
	if err != nil {
		panic(err)
	}
	ctx := context.Background()
	for _, options := range []runtime.Options{{}, {Unsound: true}} {
%s	}
}
`

const parameterValue = "b"

// shown returns what the driver prints for a program, from the runtime.
func shown(t *testing.T, program *ir.Program, ix *index.Index, options runtime.Options) (lines []string) {
	values := map[string]string{}
	for _, name := range program.Parameters {
		values[name] = parameterValue
	}
	program, err := program.With(values)
	if err != nil {
		t.Fatal(err)
	}
	show := func(result any, err error) {
		lines = append(lines, fmt.Sprintf("%q %v", fmt.Sprint(result), err != nil))
	}
	plan, err := runtime.Bind(program, ix, options)
	if err != nil {
		show([]string{}, err)
		show(0, err)
		return lines
	}
	answer, err := plan.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	table, err := answer.Table(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	rows, paths := [][]string{nil}, []string{}
	for _, column := range table.Columns() {
		rows[0] = append(rows[0], column.Name)
	}
	for row := range table.Rows() {
		cells := make([]string, len(rows[0]))
		for i := 0; i < len(cells) && !program.Plain(); i++ {
			cells[i] = string(row.Append(nil, i))
		}
		if model, ok := row.Model(); ok {
			paths = append(paths, model.Path())
		}
		rows = append(rows, cells)
	}
	for model := range answer.Models() {
		if table.Grouped() {
			paths = append(paths, model.Path())
		}
	}
	show(paths, nil)
	show(len(paths), nil)
	if !program.Plain() {
		show(rows, nil)
	}
	return lines
}

func emittedQueries(random *rand.Rand) []string {
	long := "{" + repeat(20, `"wide #"`, ", ") + `, "a", "B" | "c"}`
	queries := []string{
		`SELECT COUNT(*) FROM *`,
		`SELECT COUNT(*) FROM * LIMIT 0`,
		`SELECT * FROM *, "/nowhere"`,
		`SELECT * FROM * WHERE FALSE AND "Nothing" = ""`,
		`SELECT GetTasks(), COUNT(*) FROM "/a" GROUP BY 1`,
		`SELECT *, {"x", $func} AS $q FROM * ORDER BY $q LIMIT 2`,
		where + `ExistCausal({"mid 1", "rare 1", "wide 1"}, {"mid 2", "mid 3", "rare 2"}, ANY)`,
		where + `Precedence({"a", "b"}, {"c", "mid 1"}, ALL) AND Response("a", {"b", "c"}, ALL) OR ChainResponse("b", "a") AND Response("b", "c")`,
		`INSERT <*, "a", "b", *> INTO "/b"`,
		where + `"A" IN ` + long + ` AND NOT "b" IN ` + long + ` AND Response(GetTasks(), ` + long + `, SOME) AND GetTasks() OVERLAPS WITH ` + long,
		`v0 = (*) UNION {"a", "b"}; ` + repeat(30, "v+ = GetTasksCanCooccur(v#, v#, ANY);", "") + where + `"a" IN v30`,
		// Labels that would make bad names, and one as it stands but for what PQL itself must escape.
		where + `CanOccur({"m", "q", "func", "nil", "list", "1", "direct", "x", "b"}, ANY)`,
		where + "-- */ `\r\nCanOccur(\"" + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(awkwardLabel) + `")`,
	}
	// In a random query these would mostly be hidden by the conditions around them.
	const made, chosen = `GetTasksResponse({"a", "b"}, {"c", "mid 1"}, ANY)`, `GetTasksCooccur({"a", "c"}, {"b", "d e"}, ALL)`
	for _, condition := range []string{
		`Executes(<*, ? EXCEPT "b", "a", *>)`, `Executes(<*, "a", ? EXCEPT "b", *>)`, `Executes(<"a", *, "A">)`,
		`Conflict("a" | "c", "b" | "mid 1")`, `NOT Precedence("a" | "mid 2", "b" | "rare 1")`,
		`CanOccur("c") AND NOT CanCooccur("mid 1", "b")`,
		`GetTasksSuccession({"b"}, {"c"}, ALL) EQUALS ` + chosen,
		made + ` EQUALS ` + chosen, made + ` IS PROPER SUBSET OF ` + chosen, chosen + ` NOT EQUALS GetTasksInit({"b"})`,
	} {
		queries = append(queries, where+condition)
	}
	for range *generated {
		queries = append(queries, anyStatement(random))
	}
	return queries
}

func TestGeneratedGoAnswersAsTheRuntime(t *testing.T) {
	random := rand.New(rand.NewPCG(*seed, 7))
	dir, ix := storedIndex(t, random)
	files, calls := map[string]string{}, ""
	var programs []*ir.Program
	for i, query := range emittedQueries(random) {
		program := compile(t, query, []compiler.RuleSet{0, 0, compiler.AllRules}[i%3])
		programs, files[fmt.Sprintf("driver/q%d.go", i)] = append(programs, program), strings.Replace(numbered(emit(t, program, "queries"), i), "package queries", "package main", 1)
		arguments := fmt.Sprint(i, "(ctx, ix, options", strings.Repeat(`, "`+parameterValue+`"`, len(program.Parameters)), "))\n")
		calls += "show(Query" + arguments + "show(Count" + arguments
		if !program.Plain() {
			calls += "show(Rows" + arguments
		}
	}
	files["driver/driver.go"] = fmt.Sprintf(driver, calls)
	files["paths/paths.go"] = emit(t, compile(t, where+"CanOccur({"+grammar.Quote(awkwardLabel)+`, $task}, ANY)`, 0), "")
	files["rows/rows.go"] = emit(t, compile(t, `SELECT "Owner", COUNT(*) FROM "/sales" GROUP BY 1`, 0), "")
	bin := buildOutside(t, files)

	out, err := exec.Command(filepath.Join(bin, "driver"), dir).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out[max(0, len(out)-4000):])
	}
	got, selective := strings.Split(string(out), "\n"), 0
	for _, options := range []runtime.Options{{}, {Unsound: true}} {
		for i, program := range programs {
			want := shown(t, program, ix, options)
			for k := range want {
				// A label that a model lacks may be shown in any of the query's spellings.
				if !strings.EqualFold(got[k], want[k]) {
					t.Fatalf("%s\nwith %+v gives\n%.2000s\nwant\n%.2000s", files[fmt.Sprintf("driver/q%d.go", i)], options, got[k], want[k])
				}
			}
			if models := strings.Count(want[0], " "); models > 1 && models < 1500 {
				selective++
			}
			got = got[len(want):]
		}
	}
	if selective < len(programs)/2 {
		t.Errorf("only %d answers were selective", selective)
	}

	for want, args := range map[string][]string{
		"/a/awkward\n/sales/credit\n":   {"paths", dir, "cancel"},
		"2\n":                           {"paths", "-count", dir, "cancel"},
		" [-count] INDEX-FOLDER task\n": {"paths", dir},
		`["Owner","count"]` + "\n" + `["Ana","3"]` + "\n" + `["Ben","2"]` + "\n": {"rows", dir},
	} {
		if out, _ := exec.Command(filepath.Join(bin, args[0]), args[1:]...).CombinedOutput(); !strings.HasSuffix(string(out), want) {
			t.Errorf("%q printed %q, want %q", args, out, want)
		}
	}
}

// Query and Source, in released_test.go, are as the first release generated them.
func TestGoOfTheFirstReleaseStillWorks(t *testing.T) {
	ix, _, err := index.FromNets(t.Context(), slices.Values(manualModels(t)), index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()
	got, err := Query(t.Context(), ix, runtime.Options{})
	if want := []string{"/returns/refund", "/sales/deposit", "/sales/express", "/sales/flexible"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("%s\ngives %q, %v", Source, got, err)
	}
}
