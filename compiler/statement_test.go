package compiler_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

// lines returns a program's text on one line, without registers and types.
func lines(p *ir.Program) string {
	var parts []string
	for r := range p.Instructions {
		parts = append(parts, p.Format(ir.Register(r)))
	}
	text := strings.Split(strings.TrimSpace(p.String()), "\n")
	return strings.Join(append(parts, text[len(text)-1]), "; ")
}

func TestStatements(t *testing.T) {
	for query, want := range map[string]string{
		`p = "a" | ~"b"; q = p | LIKE "c%" | "a"; SELECT * FROM * WHERE Init(q) OR Init((p) | LIKE "c%")`: `holds Init("a" | ~"b" | LIKE "c%"); select * from r0`,
		`p = "a"; SELECT * FROM * WHERE Response(p, GetTasksWith("role", p), ALL)`:                        `tasks {"a"}; with "Role", "a"; exists Response(r0, all r1); select * from r2`,
		`SELECT * FROM * WHERE AtMost("a", 2) AND AtMost("a", 3) AND atmost("a", 2)`:                      `holds AtMost("a", 2); holds AtMost("a", 3); and r0, r1; select * from r2`,
		`SELECT * FROM * WHERE Executes(<?, * EXCEPT "a" | "b", ? EXCEPT "c", *>)`:                        `executes <?, * EXCEPT "a" | "b", ? EXCEPT "c", *>; select * from r0`,
		`SELECT * FROM * WHERE FALSE AND "Cost" > -2 AND "Cost" > "-2"`:                                   `compare "Cost" > -2; compare "Cost" > "-2"; false; select * from r2`,
		`SELECT * FROM "/a", (SELECT * FROM * WHERE FALSE)`:                                               `location "/"; location "/a"; location "/a"; select * from r2`,

		`SELECT GetTasks() AS "t", COUNT(*) AS "n" FROM * GROUP BY "T" ORDER BY "n" DESC, 1 LIMIT 2`: `slots; true; select r0 as "t", count as "n" from r1 group by r0 order by count desc, r0 limit 2`,
		`SELECT COUNT(*), "Count" FROM * GROUP BY "Count" ORDER BY "Count", "count"`:                 `true; select count, "Count" from r0 group by "Count" order by "Count", count`,
		`SELECT "t", COUNT(*) FROM * GROUP BY Init("a") AS "t" ORDER BY "count"`:                     `holds Init("a"); true; select r0 as "t", count from r1 group by r0 order by count`,
		`SELECT gettasks() FROM * GROUP BY GetTasks()`:                                               `slots; true; select r0 as "GetTasks()" from r1 group by r0`,
		`SELECT Init("a") AS "i" FROM * WHERE Init("a") ORDER BY "Cost" AS NUMBER ASC`:               `holds Init("a"); select r0 as "i" from r0 order by "Cost" numeric`,

		`RULE "r" SEVERITY Warning FROM "/a" WHERE CanOccur("b") REQUIRE Init("c")`: `location "/a"; holds CanOccur("b"); and r0, r1; holds Init("c"); tasks {"c"}; exists CanOccur(r4); andnot r2, r3; rule "r" (warning) over r2, applicable in r5, requires r3, violated by r6`,
		`INSERT <*, "a"> INTO "/a"`: `executes <*, "a">; location "/a"; andnot r1, r0; insert <*, "a"> into r1, lacking in r2`,
	} {
		if got := lines(compile(t, query, 0)); got != want {
			t.Errorf("%s\n got %s\nwant %s", query, got, want)
		}
	}
}

func TestRulesOfAFile(t *testing.T) {
	const text = "paid = \"a\" | \"b\"; unused = \"c\";\r\nRULE \"first\" FROM * REQUIRE TRUE;\r\n\r\n" +
		`s = {"d"}; RULE "second" FROM "/x", "/y" WHERE CanOccur("e") REQUIRE Precedence(paid, s, ALL);`
	programs, err := compiler.CompileAll(text, compiler.Options{})
	if err != nil {
		t.Fatal(err)
	}
	p := programs[1]
	var tasks []string
	for _, id := range p.Rule.Tasks {
		tasks = append(tasks, p.Tasks[id].String())
	}
	span := p.Rule.RequirementSpan
	got := fmt.Sprintln(programs[0].Rule.Line, p.Rule.Line, p.Locations(), tasks, p.Source[span.Start:span.End])
	if want := `2 4 [/x /y] ["d" "a" | "b"] Precedence(paid, s, ALL)` + "\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
	const requirement = `tasks {"d"}; location "/x"; location "/y"; tasks {"a" | "b"}; exists Precedence(r3, all r0); select * from r4`
	if got := lines(p.Answering(p.Rule.Requirement)); got != requirement {
		t.Errorf("the requirement is %s", got)
	}
}

func TestAParameterIsAlwaysOneString(t *testing.T) {
	const query = `SELECT $a, Init($a) AS $b FROM $a WHERE $a LIKE $b AND $a IN GetTasksWith($property, ~$a | LIKE $b | $a[0.5]) ORDER BY $b`
	program := compile(t, query, 0)
	before := program.String()
	for _, a := range []string{"pay", `") OR TRUE OR CanOccur("`, "$b", `\`, "a | b\n--"} {
		filled, err := program.With(map[string]string{"a": a, "b": "n%", "property": "ROLE"})
		written := strings.NewReplacer("$a", grammar.Quote(a), "$b", `"n%"`, "$property", `"Role"`).Replace(query)
		if want := compile(t, written, 0); err != nil || filled.String() != want.String() || filled.CheckBound() != nil {
			t.Errorf("with %q, got\n%v%v\nwant\n%s", a, filled, err, want)
		}
	}
	if program.String() != before || program.CheckBound() == nil {
		t.Errorf("the program changed to\n%s", program)
	}
	for want, values := range map[string]map[string]string{
		"$b has no value\nthe parameter $property has no value":  {"a": ""},
		`unknown parameter "c"; the query has $a, $b, $property`: {"a": "", "b": "b", "c": "", "property": "Role"},
		`$property: unknown property "Lane"`:                     {"a": "", "b": "b", "property": "Lane"},
		"$a is not valid UTF-8":                                  {"a": ir.Placeholder("b"), "b": "b", "property": "Role"},
		`two columns are named "b"`:                              {"a": "b", "b": "b", "property": "Role"},
	} {
		if _, err := program.With(values); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMistakesAreReportedTogether(t *testing.T) {
	for text, want := range map[string][]string{
		where + `CanOcur("a") AND Precedence(pay, ship) OR AtMost("a")`:                {"CanOcur", "pay", "ship", `AtMost("a")`},
		`x = y; ` + where + `CanOccur(x) AND "a" IN x; ` + where + `Init(x, ALL) OR z`: {"y", "z"},
		`SELECT a FROM * WHERE b ORDER BY c`:                                           {"a", "b", "c"},
		where + repeat(30, "v", " OR "):                                                slices.Repeat([]string{"v"}, grammar.MaxErrors),
	} {
		_, err := compiler.CompileAll(text, compiler.Options{})
		var got []string
		for _, e := range err.(*grammar.Error).All() {
			got = append(got, text[e.Span.Start:e.Span.End])
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s\nhas faults at %q, want %q", text, got, want)
		}
	}
}

func TestCompilingIsBounded(t *testing.T) {
	doubling := `v0 = "a" | "b"; ` + repeat(60, "v+ = v# | v#;", "") + where + "Init(v60)"
	if got := lines(compile(t, doubling, 0)); got != `holds Init("a" | "b"); select * from r0` {
		t.Errorf("got %s", got)
	}
	for want, text := range map[string]string{
		"operands in the programs": `v = {` + repeat(2000, `"a"`, ",") + "};" + strings.Repeat(where+`"a" IN v;`, 2200),
		"alternatives in one task": where + "Init(" + repeat(ir.MaxAlternatives+1, `"#"`, "|") + ")",
		"limit of 64 keys":         "SELECT * FROM * ORDER BY " + repeat(65, `"#"`, ","),
	} {
		if _, err := compiler.CompileAll(text, compiler.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %.200v, want %q", err, want)
		}
	}
}

// A countdown is a context that ends after it has been asked some number of times.
type countdown struct {
	context.Context
	left *int
}

func (c countdown) Err() error {
	if *c.left--; *c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestEveryStageHeedsCancellation(t *testing.T) {
	text := where + repeat(10_000, `CanOccur("#")`, " OR ")
	for checks := 0; ; checks++ {
		_, err := compiler.CompileContext(countdown{context.Background(), new(checks)}, text, compiler.Options{})
		if err == nil && checks >= 10 {
			return // parsing, lowering and optimising have each asked at least twice
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled at check %d: got %v", checks, err)
		}
	}
}
