package compiler_test

import (
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/ir"
)

const where = "SELECT * FROM * WHERE "

func compile(t testing.TB, text string, without compiler.RuleSet) *ir.Program {
	t.Helper()
	program, err := compiler.Compile(text, compiler.Options{Without: without})
	if err == nil {
		err = program.Validate()
	}
	if err != nil {
		t.Fatalf("%.2000s\nwithout %s: %v", text, without, err)
	}
	return program
}

// In a case, $a, $b and $c are conditions and $s and $t are sets that no rule
// can look into.
var (
	expand = strings.NewReplacer(
		"$a", `CanOccur("a")`, "$b", `CanOccur("b")`, "$c", `CanOccur("c")`,
		"$s", `GetTasks()`, "$t", `{"t"}`)
	abbreviate = strings.NewReplacer(
		`holds CanOccur("a")`, "a", `holds CanOccur("b")`, "b", `holds CanOccur("c")`, "c", `tasks {"t"}`, "t")
)

// plan compiles a condition or a query, and prints the program on one line.
func plan(t *testing.T, text string, without compiler.RuleSet) string {
	t.Helper()
	if !strings.Contains(text, "SELECT") {
		text = where + text
	}
	program := compile(t, expand.Replace(text), without)
	lines := make([]string, len(program.Instructions))
	for i := range lines {
		lines[i] = abbreviate.Replace(program.Format(ir.Register(i)))
	}
	return strings.Join(lines, "; ")
}

type ruleCase struct{ query, plan string }

// checkRule checks each plan, and that switching the rule off changes the plans
// where it fires and leaves the near misses alone.
func checkRule(t *testing.T, rule compiler.RuleSet, fires, nearMisses []ruleCase) {
	t.Helper()
	for i, c := range append(fires, nearMisses...) {
		got := plan(t, c.query, 0)
		if got != c.plan {
			t.Errorf("%s\n got %s\nwant %s", c.query, got, c.plan)
		}
		if fired := got != plan(t, c.query, rule); fired != (i < len(fires)) {
			t.Errorf("%s: %s fired: %v", c.query, rule, fired)
		}
	}
}

func TestFolding(t *testing.T) {
	checkRule(t, compiler.Folding, []ruleCase{
		{`$a AND TRUE AND $b`, `a; b; and r0, r1`},
		{`$a AND FALSE`, `false`},
		{`$a OR NOT FALSE`, `true`},
		{`FALSE OR $a`, `a`},
		{`CanOccur({}, ALL)`, `true`},
		{`CanOccur({}, ANY)`, `false`},
		{`Conflict("t", {}, ALL)`, `true`},
		{`Conflict($s, {}, SOME)`, `slots; nonempty r0`},
		{`Conflict($s, {}, EACH)`, `slots; nonempty r0; not r1`},
		{`"t" IN {} UNION $s EXCEPT {}`, `t; slots; intersect r0, r1; nonempty r2`},
		{`$s OVERLAPS WITH {}`, `false`},
		{`{} EQUALS $t`, `false`},
	}, []ruleCase{
		// Each pair of tasks may be equal on some index.
		{`"t" IN {"T"}`, `t; tasks {"T"}; intersect r0, r1; nonempty r2`},
		{`$t IS SUBSET OF {~"u"}`, `t; tasks {~"u"}; except r0, r1; nonempty r2; not r3`},
		// A model may have no visible label.
		{`$s OVERLAPS WITH $s`, `slots; nonempty r0`},
	})
}

func TestNegation(t *testing.T) {
	checkRule(t, compiler.Negation, []ruleCase{
		{`NOT NOT $a`, `a`},
		{`$a IS NOT FALSE`, `a`},
		{`NOT $a AND $b`, `a; b; andnot r1, r0`},
		{`$a AND NOT $b AND $c`, `a; b; c; and r0, r2; andnot r3, r1`},
		{`NOT $a AND NOT $b`, `a; b; or r0, r1; not r2`},
		{`NOT $a OR $b IS FALSE`, `a; b; and r0, r1; not r2`},
	}, []ruleCase{
		{`NOT $a`, `a; not r0`},
		{`$a OR NOT $b`, `a; b; not r1; or r0, r2`},
	})
}

func TestFlattening(t *testing.T) {
	checkRule(t, compiler.Flattening, []ruleCase{
		{`($a AND $b) AND $c`, `a; b; c; and r0, r1, r2`},
		{`$a OR ($b OR $c)`, `a; b; c; or r0, r1, r2`},
		{`SELECT * FROM "/x" WHERE $a AND $b`, `location "/x"; a; b; and r0, r1, r2`},
		{`CanOccur({"x"} UNION ($s UNION {"y"}), ANY)`, `slots; tasks {"x", "y"}; union r0, r1; exists CanOccur(r2)`},
	}, []ruleCase{
		{`($a OR $b) AND $c`, `a; b; or r0, r1; c; and r2, r3`},
		{`CanOccur(($s EXCEPT $t) EXCEPT {"u"}, ANY)`, `slots; t; except r0, r1; tasks {"u"}; except r2, r3; exists CanOccur(r4)`},
	})
}

func TestSharing(t *testing.T) {
	checkRule(t, compiler.Sharing, []ruleCase{
		{`$a AND $b OR $a AND $c`, `a; b; and r0, r1; c; and r0, r3; or r2, r4`},
		{`$a AND $b OR $b AND $a`, `a; b; and r0, r1`},
		{`Conflict({"x", "y"}, {"y", "x", "y"}, ANY)`, `tasks {"x", "y"}; exists Conflict(r0, any r0)`},
	}, []ruleCase{
		{`$a OR AlwaysOccurs("a")`, `a; holds AlwaysOccurs("a"); or r0, r1`},
		{`CanOccur(~"a") OR CanOccur("a"[0.75])`, `holds CanOccur(~"a"); holds CanOccur("a"[0.75]); or r0, r1`},
		{`Executes(<"x", "y">) OR Executes(<"y", "x">)`, `executes <"x", "y">; executes <"y", "x">; or r0, r1`},
		{`x = $s; SELECT * FROM * WHERE Conflict(x, x, ANY) OR Conflict(x, x, SOME)`, `slots; exists Conflict(r0, any r0); exists Conflict(r0, all r0); or r1, r2`},
	})
}

func TestAbsorption(t *testing.T) {
	checkRule(t, compiler.Absorption, []ruleCase{
		{`$a AND $b AND $a`, `a; b; and r0, r1`},
		{`$a AND ($b OR $a)`, `a`},
		{`$a AND $b OR $a`, `a`},
		{`$a AND $b AND NOT $a`, `false`},
		{`NOT $a OR $a`, `true`},
		{`$s EQUALS $s`, `true`},
		{`CanOccur($s UNION $t INTERSECT $s, ANY)`, `slots; exists CanOccur(r0)`},
	}, []ruleCase{
		{`$a AND ($b OR $c)`, `a; b; c; or r1, r2; and r0, r3`},
		{`$a OR NOT CanOccur(~"a")`, `a; holds CanOccur(~"a"); not r1; or r0, r2`},
	})
}

func TestFusion(t *testing.T) {
	checkRule(t, compiler.Fusion, []ruleCase{
		{`AlwaysOccurs($s, ANY)`, `slots; exists AlwaysOccurs(r0)`},
		{`AlwaysOccurs($s, ALL)`, `slots; forall AlwaysOccurs(r0)`},
		{`Conflict("t", $s, ALL)`, `t; slots; exists Conflict(r0, all r1)`},
		{`Conflict($t, $s, ANY)`, `t; slots; exists Conflict(r0, any r1)`},
		{`Conflict($t, $s, SOME)`, `t; slots; exists Conflict(r0, all r1)`},
		{`Conflict($t, $s, EACH)`, `t; slots; forall Conflict(r0, any r1)`},
		{`Conflict($t, $s, ALL)`, `t; slots; forall Conflict(r0, all r1)`},
		{`$s IS SUBSET OF GetTasksCanOccur($s)`, `slots; forall CanOccur(r0)`},
		{`"t" IN GetTasksCanOccur($s)`, `t; slots; intersect r0, r1; exists CanOccur(r2)`},
	}, []ruleCase{
		{`$t IS SUBSET OF GetTasksCanOccur($s)`, `t; slots; keep CanOccur(r1); except r0, r2; nonempty r3; not r4`},
		{`$s OVERLAPS WITH GetTasksCanOccur($t)`, `slots; t; keep CanOccur(r1); intersect r0, r2; nonempty r3`},
	})
}

func TestDeadCode(t *testing.T) {
	checkRule(t, compiler.DeadCode, []ruleCase{
		{`x = $s; SELECT * FROM * WHERE $a`, `a`},
		{`SELECT * FROM "/x" WHERE $a AND FALSE`, `location "/x"; false`},
		{`SELECT * FROM *, "/x"`, `location "/"; location "/x"; true`},
	}, []ruleCase{
		{`SELECT * FROM "/x", "/y"`, `location "/x"; location "/y"; or r0, r1`},
	})
}

func TestRuleNames(t *testing.T) {
	for rules := range compiler.AllRules + 1 {
		if got, err := compiler.ParseRules(rules.String()); got != rules || err != nil {
			t.Fatalf("%q reads back as %q, %v", rules, got, err)
		}
	}
	if got, err := compiler.ParseRules("Fusion, all"); got != compiler.AllRules || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := compiler.ParseRules("fusing"); err == nil || !strings.Contains(err.Error(), "fusion") {
		t.Errorf("got %v, want a list of the rules", err)
	}
}
