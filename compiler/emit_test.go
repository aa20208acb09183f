package compiler_test

import (
	"encoding/json"
	"fmt"
	"go/format"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
)

// awkwardLabel would end a string or a comment, or start a directive.
const awkwardLabel = "say \"hi\" `now` 100%s \\ */\n//go:generate echo \uFEFF\x00é"

// emit also checks that the source is gofmt-clean and holds no directive.
func emit(t *testing.T, program *ir.Program, pkg string) string {
	t.Helper()
	var out strings.Builder
	if err := compiler.EmitGo(&out, program, pkg); err != nil {
		t.Fatal(err)
	}
	source := out.String()
	if formatted, err := format.Source([]byte(source)); err != nil || string(formatted) != source {
		t.Fatalf("gofmt changes or refuses (%v)\n%s", err, source)
	}
	if strings.Contains(source, "\n//go:") {
		t.Fatalf("the query became a directive in\n%s", source)
	}
	return source
}

func TestEmitGoRefusesBadInput(t *testing.T) {
	for _, pkg := range []string{"_", "func", "1st", "a b", "a\nimport \"os\""} {
		if err := compiler.EmitGo(io.Discard, compile(t, where+"TRUE", 0), pkg); err == nil {
			t.Errorf("%q passed as a package name", pkg)
		}
	}
	if err := compiler.EmitGo(io.Discard, &ir.Program{}, ""); err == nil {
		t.Error("an empty program passed")
	}
}

// buildGo builds files as if they were in a folder of this module, and returns
// the folder of the executables.
func buildGo(t *testing.T, files map[string]string, commands ...string) string {
	t.Helper()
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("the go command is absent")
	}
	scratch := t.TempDir()
	write := func(name string, data []byte) string {
		name = filepath.Join(scratch, name)
		if err := os.WriteFile(name, data, 0o600); err != nil {
			t.Fatal(err)
		}
		return name
	}
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for name, source := range files {
		overlay.Replace[filepath.Join("generated", name)] = write(filepath.Base(name), []byte(source))
	}
	data, err := json.Marshal(overlay)
	if err != nil {
		t.Fatal(err)
	}
	build := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-w", "-overlay", write("overlay.json", data), "-o", scratch)
	for _, command := range commands {
		build.Args = append(build.Args, "./generated/"+command)
	}
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return scratch
}

// numbered renames what a generated file declares. Many files then fit in one
// package, which builds far faster than a package each.
func numbered(source string, i int) string {
	return strings.NewReplacer("\nconst Source", fmt.Sprint("\nconst Source", i), "\nfunc Query", fmt.Sprint("\nfunc Query", i)).Replace(source)
}

// driver is a command that prints the source and the answer of n numbered queries.
func driver(n int) string {
	return `package main

import (
	"context"
	"fmt"
	"os"

	"github.com/pqlc/pqlc/compiler/generated/queries"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

func main() {
	ix, err := index.Open(os.Args[1])
	if err != nil {
		panic(err)
	}
	var paths []string
` + repeat(n, `paths, err = queries.Query#(context.Background(), ix, runtime.Options{})
	fmt.Printf("%q %q %v\n", queries.Source#, paths, err != nil)`, "\n") + "\n}\n"
}

// storedIndex has the manual's models and, in a later write, models with the
// labels and locations of randomQuery.
func storedIndex(t *testing.T) (dir string, ix *index.Index) {
	dir = t.TempDir()
	more := []index.Source{{Path: "/a/awkward", Net: buildNet(t, fmt.Sprintf("seq(%q, `a`)", awkwardLabel))}}
	for i, behaviour := range []string{`seq("a", "b", "c")`, `xor("a", "b")`, `and("b", xor("a", "c"))`, `seq("b", "a")`, `"c"`} {
		more = append(more, index.Source{Path: fmt.Sprintf("/%c/%d", 'a'+i%2, i), Net: buildNet(t, behaviour)})
	}
	for _, sources := range [][]index.Source{manualModels(t), more} {
		if _, err := index.Add(t.Context(), dir, slices.Values(sources), index.Options{}); err != nil {
			t.Fatal(err)
		}
	}
	ix, err := index.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { ix.Close() })
	return dir, ix
}

func emittedQueries() []string {
	queries := []string{
		`SELECT COUNT(*) FROM *`,
		`SELECT * FROM *, "/nowhere"`,
		where + `Executes(<*>) AND NOT Executes(<"order", *, "pay">) AND NOT CanOccur("c")`,
		where + `AlwaysOccurs(~"refund customer") OR CanOccur("cancel"[0.000001]) AND CanOccur("a") OR CanOccur("ship")`,
		where + `ExistCausal({"order", "pay"}, {"pay", "ship"} INTERSECT (*) INTERSECT GetTasksCanOccur((*)), EACH)`,
		where + `ExistCausal({"pay", "ship", "a"}, {"pay", "ship"}, SOME)`,
		// The label as it stands, but for what PQL itself must escape.
		where + "-- */ `\r\nCanOccur(\"" + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(awkwardLabel) + `")`,
	}
	random := rand.New(rand.NewPCG(6, 7))
	for range 12 {
		queries = append(queries, randomQuery(random))
	}
	return queries
}

func TestGeneratedGoAnswersAsTheRuntime(t *testing.T) {
	dir, ix := storedIndex(t)
	files := map[string]string{}
	var want []string
	used := map[ir.Op]bool{}
	for _, query := range emittedQueries() {
		for _, without := range []compiler.RuleSet{0, compiler.AllRules} {
			program := compile(t, query, without)
			files[fmt.Sprintf("queries/q%d.go", len(want))] = numbered(emit(t, program, "queries"), len(want))
			paths, err := answer(t, program, ix)
			want = append(want, fmt.Sprintf("%q %q %v", program.Source, paths, err != nil))
			for _, in := range program.Instructions {
				used[in.Op] = true
			}
		}
	}
	if operations := int(ir.OpForAll + 1 + ir.OpKeep + 1 - ir.OpTasks); len(used) != operations {
		t.Errorf("the queries use only %v", used)
	}
	files["driver/driver.go"] = driver(len(want))
	files["command/command.go"] = emit(t, compile(t, where+"CanOccur({"+grammar.Quote(awkwardLabel)+`, "cancel"}, ANY)`, 0), "")
	bin := buildGo(t, files, "driver", "command")

	out, err := exec.Command(filepath.Join(bin, "driver"), dir).CombinedOutput()
	got := strings.Split(strings.TrimSpace(string(out)), "\n")
	if err != nil || len(got) != len(want) {
		t.Fatalf("%v\n%s", err, out)
	}
	for i := range want {
		if got[i] != want[i] {
			t.Errorf(" got %s\nwant %s", got[i], want[i])
		}
	}

	command := filepath.Join(bin, "command")
	if out, err := exec.Command(command, dir).CombinedOutput(); err != nil || string(out) != "/a/awkward\n/sales/credit\n" {
		t.Errorf("the command printed %q, %v", out, err)
	}
	if out, err := exec.Command(command).CombinedOutput(); err == nil || !strings.HasPrefix(string(out), "usage:") {
		t.Errorf("without an argument the command printed %q, %v", out, err)
	}
}
