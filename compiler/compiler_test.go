package compiler_test

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

func ExampleCompile() {
	program, err := compiler.Compile(`
		SELECT "ID" FROM "/sales"
		WHERE AlwaysOccurs({"pay", ~"ship goods"}, ALL) AND NOT CanOccur("refund");`,
		compiler.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Print(program)
	// Output:
	// r0  models   = location "/sales"
	// r1  literals = tasks {"pay", ~"ship goods"}
	// r2  models   = forall AlwaysOccurs(r1)
	// r3  models   = holds CanOccur("refund")
	// r4  models   = andnot r2, r3
	// r5  models   = and r0, r4
	// select "ID" from r5
}

func TestLowering(t *testing.T) {
	for query, want := range map[string]string{
		`SELECT * FROM *`:                     `true`,
		`cANoCCUR("a")`:                       `a`,
		`$a IS TRUE`:                          `a; not r0; not r1`,
		`$a IS NOT TRUE`:                      `a; not r0`,
		`CanOccur((*), ALL)`:                  `slots; keep CanOccur(r0); except r0, r1; nonempty r2; not r3`,
		`$s NOT EQUALS $t`:                    `slots; t; except r0, r1; nonempty r2; except r1, r0; nonempty r4; or r3, r5`,
		`$s IS PROPER SUBSET OF $t`:           `slots; t; except r0, r1; nonempty r2; not r3; except r1, r0; nonempty r5; and r4, r6`,
		`"t" IN $s EXCEPT {"u"} EXCEPT {"v"}`: `t; slots; tasks {"u"}; tasks {"v"}; except r2, r3; except r1, r4; intersect r0, r5; nonempty r6`,

		`x = $s; x = x UNION $t; SELECT * FROM * WHERE x OVERLAPS WITH x`:                `slots; t; union r0, r1; intersect r2, r2; nonempty r3`,
		`SELECT * FROM "/x", (SELECT "ID" FROM "/y" WHERE $a;) WHERE $b`:                 `location "/x"; location "/y"; a; and r1, r2; or r0, r3; b; and r4, r5`,
		`x = $s; SELECT * FROM (x = x UNION $t; SELECT * FROM *) WHERE CanOccur(x, ANY)`: `slots; t; union r0, r1; true; keep CanOccur(r0); nonempty r4; and r3, r5`,
	} {
		if got := plan(t, query, compiler.AllRules); got != want {
			t.Errorf("%s\n got %s\nwant %s", query, got, want)
		}
	}
}

func TestEachConditionHasItsOwnSpan(t *testing.T) {
	conditions := []string{
		`CanOccur("a")`,
		`CanOccur("a") IS TRUE`,
		`Conflict({"a"}, (*), EACH)`,
		`{"a"} EQUALS {}`,
		`Executes(<*>)`,
		`{"a"} EQUALS {} OR Executes(<*>)`,
		`NOT ({"a"} EQUALS {} OR Executes(<*>))`,
	}
	whole := conditions[1] + " AND " + conditions[2] + " AND " + conditions[6]
	programs, err := compiler.CompileAll("SELECT * FROM *; -- first\n"+where+whole+";\n", compiler.Options{Without: compiler.AllRules})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, in := range programs[1].Instructions {
		if !in.Op.IsSet() {
			got = append(got, programs[1].Source[in.Span.Start:in.Span.End])
		}
	}
	if got, want := slices.Compact(got), append(conditions, whole); !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestColumns(t *testing.T) {
	if p := compile(t, `SELECT "ID", *, "" FROM *`, 0); p.Count || !slices.Equal(p.Columns, []ir.Column{{Name: "ID"}, {All: true}, {}}) {
		t.Errorf("got %+v", p)
	}
	if p := compile(t, `select count(*) from *`, 0); !p.Count || p.Columns != nil {
		t.Errorf("got %+v", p)
	}
}

func TestErrors(t *testing.T) {
	// "@" marks the place of the fault.
	for _, c := range []struct{ text, message, hint string }{
		{"@-- nothing", `there is no query`, `the shortest is`},
		{`SELECT * FROM *; @SELECT * FROM *`, `expected one query, found 2`, ``},
		{`SELECT * FROM (SELECT @COUNT(*) FROM *)`, `a query after FROM gives models, not a count`, `SELECT *`},
		{`SELECT * FROM (x = {}; SELECT * FROM *) WHERE "a" IN @x`, `unknown variable x`, `assign it before`},
		{`x = @x; SELECT * FROM *`, `unknown variable x`, `assign it before`},
		{`x = "a"; ` + where + `"b" IN @x`, `expected a set of tasks, found a task`, `did you mean {x}?`},
		{`SELECT @Author FROM *`, `unknown variable Author`, `an attribute goes in double quotes: "Author"`},
		{`SELECT @~"a" FROM *`, `expected an attribute, a set or a condition, found a task`, `{~"a"}`},
		{`SELECT @"a", COUNT(*) FROM *`, `"a" may differ within a group; add it to GROUP BY`, ``},
		{`SELECT "a" FROM * GROUP BY "a" ORDER BY @"b" DESC`, `"b" may differ within a group; add it to GROUP BY`, ``},
		{`SELECT @* FROM * GROUP BY "a"`, `* stands for many attributes; name those that you mean`, ``},
		{`SELECT COUNT(*) FROM * GROUP BY @1`, `models cannot be grouped by their count`, ``},
		{`SELECT "a" FROM * ORDER BY @COUNT(*)`, `there are no groups to count; add GROUP BY`, ``},
		{`SELECT *, "a" FROM * ORDER BY @2`, `SELECT does not say which column is number 2`, `name the column`},
		{`SELECT "a" FROM * ORDER BY @TRUE AS NUMBER`, `only an attribute can be sorted as a number`, ``},
		{`SELECT "a", @TRUE AS "a" FROM *`, `two columns are named "a"; rename one with AS`, ``},
		{`SELECT TRUE AS @"" FROM *`, `the name of a column is empty`, ``},
		{`SELECT * FROM * LIMIT @-1`, `expected a whole number from 0 to 2147483647, found -1`, ``},
		{`SELECT * FROM (SELECT * FROM * @LIMIT 1)`, `a query after FROM has no GROUP BY and no LIMIT`, `outer query`},
		{where + `AtLeast("a", @1.5)`, `expected a whole number from 0 to 2147483647, found 1.5`, ``},
		{where + `@AtLeast({"a"}, ANY)`, `wrong arguments for AtLeast`, `AtLeast(task, number)`},
		{where + `"a" IN @GetTasksAtMost({"a"})`, `AtMost counts one task, so there is no GetTasksAtMost`, ``},
		{where + `"a" IN GetTasksWith(@"Lane", "x")`, `unknown property "Lane"; the properties are Role, Pool, Kind, Type, Reads, Writes, Calls, Throws, Catches, Implementation`, ``},
		{where + `"a" IN @GetTasksWith("x")`, `wrong arguments for GetTasksWith`, `GetTasksWith("Role", task)`},
		{where + `@(TRUE) | (FALSE)`, `expected a condition, found a task`, `joined with OR`},
		{`payments = {}; ` + where + `"a" IN @payment`, `unknown variable payment`, `did you mean payments?`},
		{where + `@CanOcur("a")`, `unknown predicate CanOcur`, `did you mean CanOccur?`},
		{where + `"a" IN @GetTaskAlwaysOccur({})`, `unknown predicate GetTaskAlwaysOccur`, `did you mean GetTasksAlwaysOccurs?`},
		{where + `@Before("a", "b")`, `unknown predicate Before`, `the predicates are CanOccur, `},
		{where + `"a" IN @GetTasks`, `GetTasks needs its arguments in parentheses`, `write GetTasks()`},
		{where + `@ture`, `unknown variable ture`, `did you mean TRUE?`},
		{where + `CanOccur(@pay)`, `unknown variable pay`, `double quotes: "pay"`},
		{where + `CanOccur(@~"a" EXCEPT "b")`, `EXCEPT takes sets of tasks, and ~"a" is one task`, `--glossary`},
		{`x = @~"a" EXCEPT "b"; ` + where + `CanOccur(x)`, `EXCEPT takes sets of tasks, and ~"a" is one task`, `--glossary`},
		{where + `Precedence("c", @LIKE "a%" EXCEPT "b", ALL)`, `EXCEPT takes sets of tasks, and LIKE "a%" is one task`, `--glossary`},
		{where + `CanOccur(@{"a"})`, `CanOccur over a set needs a quantifier, such as ANY or ALL`, `CanOccur(set, ANY|ALL)`},
		{where + `@CanOccur("a", "b")`, `wrong arguments for CanOccur`, `CanOccur(task)`},
		{where + `@Conflict("a")`, `wrong arguments for Conflict`, `Conflict(task, task)`},
		{where + `CanOccur({}, @EACH)`, `EACH belongs to a predicate over two sets`, `ANY or ALL`},
		{where + `Conflict("a", {}, @SOME)`, `SOME belongs to a predicate over two sets`, `ANY or ALL`},
		{where + `Conflict({}, @"a", ANY)`, `expected a set of tasks, found a task`, `{"a"}`},
		{where + `Conflict({}, {}, @EAHC)`, `unknown quantifier EAHC`, `did you mean EACH?`},
		{where + `"a" IN @GetTasksConflict({}, {})`, `wrong arguments for GetTasksConflict`, `(set, set, ANY|ALL)`},
		{where + `"a" IN @GetTasksCanOccur({}, ANY)`, `wrong arguments for GetTasksCanOccur`, `GetTasksCanOccur(set)`},
		{where + `"a" IN @GetTasks({})`, `wrong arguments for GetTasks`, `GetTasks()`},
		{where + `"a" IN @CanOccur("a")`, `expected a set of tasks, found a condition`, `GetTasksCanOccur`},
		{where + `@Executes("a")`, `wrong arguments for Executes`, `Executes(<`},
		{where + `@<"a", *>`, `expected a condition, found a trace`, `Executes(<"a", *>)`},
		{where + `TRUE AND @"a"`, `expected a condition, found a task`, `CanOccur("a")`},
		{where + `NOT @GetTasks()`, `expected a condition, found a set of tasks`, `test a set with`},
		{where + `@{"a"} IN {}`, `expected a task, found a set of tasks`, `IS SUBSET OF`},
	} {
		_, err := compiler.Compile(strings.Replace(c.text, "@", "", 1), compiler.Options{Name: "q.pql"})
		var e *grammar.Error
		if !errors.As(err, &e) || e.Name != "q.pql" || int(e.Span.Start) != strings.Index(c.text, "@") ||
			e.Message != c.message || !strings.Contains(e.Hint, c.hint) {
			t.Errorf("%s\n got %v\nwant %s; %s", c.text, err, c.message, c.hint)
		}
	}
}

func TestFormat(t *testing.T) {
	got, err := compiler.Format("", `select * from * where "a" in gettaskscanoccur(GETTASKS()) or executes(<>) -- why`)
	if want := where + `"a" IN GetTasksCanOccur(GetTasks()) OR Executes(<>); -- why` + "\n"; got != want || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := compiler.Format("", where+`Unknown("a")`); err == nil {
		t.Error("an unknown predicate was formatted")
	}
}

// repeat joins n copies of a format in which "#" counts from 0 and "+" from 1.
func repeat(n int, format, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = strings.NewReplacer("#", fmt.Sprint(i), "+", fmt.Sprint(i+1)).Replace(format)
	}
	return strings.Join(parts, separator)
}

func TestProgramsAreLinearInTheQuery(t *testing.T) {
	variables := func(n int, step string) string {
		return "v0 = GetTasks(); " + repeat(n, "v+ = "+step+";", "") + where + fmt.Sprintf("CanOccur(v%d, ALL)", n)
	}
	for name, text := range map[string]string{
		"a large set":       where + "CanOccur({" + repeat(10_000, `"label #"`, ",") + "}, ALL)",
		"a long chain":      where + repeat(5000, `NOT CanOccur("#")`, " AND "),
		"a long difference": where + `"a" IN ` + repeat(5000, `{"#"}`, " EXCEPT "),
		"parentheses":       where + repeat(400, `(CanOccur("#") AND NOT `, "") + "TRUE" + strings.Repeat(")", 400),
		"doubling":          variables(40, "v# UNION v#"),
		"doubling through":  variables(40, "GetTasksConflict(v#, v#, ALL)"),
		"growing":           variables(2000, `v# UNION {"#"}`),
		"growing opaquely":  variables(2000, `v# INTERSECT GetTasksCanOccur({"#"})`),
	} {
		for _, without := range []compiler.RuleSet{0, compiler.AllRules, compiler.DeadCode, compiler.Absorption | compiler.Sharing} {
			size := 0
			for _, in := range compile(t, text, without).Instructions {
				size += 1 + len(in.Args) + len(in.Tasks)
			}
			if size > 3*len(text) {
				t.Errorf("%s without %q: %d bytes make %d instructions and operands", name, without, len(text), size)
			}
		}
	}
}

func TestProgramsShareNoScratchMemory(t *testing.T) {
	const first = `x = {"a", "b"}; SELECT "ID" FROM "/x" WHERE Conflict("c", x, ALL) OR Executes(<"a", *>)`
	program := compile(t, first, 0)
	printed := program.String()
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for i := range 200 {
				other, err := compiler.Compile(where+repeat(1+i%5, `CanOccur("#")`, " OR "), compiler.Options{})
				if err != nil || len(other.Tasks) != 1+i%5 {
					t.Errorf("got %v, %v", other, err)
				}
			}
		})
	}
	group.Wait()
	if program.String() != printed || !reflect.DeepEqual(program, compile(t, first, 0)) {
		t.Errorf("the program changed from\n%sto\n%s", printed, program)
	}
}
