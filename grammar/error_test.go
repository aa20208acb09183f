package grammar_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/grammar"
)

func TestMessages(t *testing.T) {
	// "@" marks the place of the fault.
	for _, c := range []struct{ text, message, hint string }{
		{`@SELCT * FROM *`, `expected SELECT or an assignment, found SELCT`, `did you mean SELECT?`},
		{`@delete FROM *`, `DELETE is not supported: a query reads models and never changes them`, ``},
		{`INSERT @"a" INTO *`, `expected a pattern, found "a"`, `write INSERT <"first", *, "last"> INTO *;`},
		{`SELECT * FROM (@RULE "r" FROM * REQUIRE TRUE)`, `a query after FROM is a SELECT, not RULE`, ``},
		{`RULE "r" SEVERITY @warn FROM * REQUIRE TRUE`, `expected error or warning, found warn`, ``},
		{`RULE "r" FROM * @REQUIRES TRUE`, `expected REQUIRE, found REQUIRES`, `did you mean REQUIRE?`},
		{`RULE "r" FROM * REQUIRE TRUE @WHERE TRUE`, `expected AND, OR or ";", found WHERE`, `REQUIRE is the last clause of a rule`},
		{`SELECT * FROM * LIMIT 3 @ORDER BY "a"`, `expected ";", found ORDER`, `the clauses go in the order WHERE, GROUP BY, ORDER BY, LIMIT`},
		{`SELECT * FROM * ORDER @"a"`, `expected BY, found "a"`, ``},
		{`SELECT * FROM * LIMIT @$n`, `expected a number, found $n`, ``},
		{where + `"Owner" = @Sales`, `expected a text in double quotes or a number, found Sales`, `did you mean "Sales"?`},
		{where + `"Date" < @1.2.2020`, `1.2.2020 is not a number`, `a text goes in double quotes`},
		{where + `"Owner" NOT @LIKE "a"`, `expected EQUALS, found LIKE`, `NOT goes before the whole comparison: NOT "Owner" LIKE "S%"`},
		{where + `F("a") @| F("b")`, `expected AND, OR or ";", found "|"`, `did you mean OR? "|" joins the labels of one task`},
		{where + `F("a"[@-0])`, `a threshold is a number from 0 to 1`, `write it like "label"[0.8]`},
		{`RULE "a" @REQUIRE CanOccur("a")`, `expected FROM, found REQUIRE`, `say first which models are meant: FROM * for all of them, or FROM "/folder"`},
		{`SELECT * @FORM *`, `expected FROM, found FORM`, `did you mean FROM?`},
		{`SELECT * FROM * @WERE TRUE`, `expected WHERE or ";", found WERE`, `did you mean WHERE?`},
		{`SELECT * FROM * @SELECT * FROM *`, `expected WHERE or ";", found SELECT`, `end each query with ";"`},
		{`SELECT * FROM (SELECT * FROM *@`, `expected WHERE or ")", found the end of the query`, ``},
		{`SELECT COUNT(@"ID") FROM *`, `expected "*", found "ID"`, ``},
		{`x = {}; @myTasks = {};`, `a variable's name has only lower-case letters, digits and _`, `did you mean mytasks?`},
		{"x = {}\n@SELECT * FROM *", `expected ";", found SELECT`, ``},
		{"x = {};@\n\n", `expected SELECT or an assignment, found the end of the query`, `a query looks like SELECT * FROM * WHERE CanOccur("label");`},
		{where + `a @ADN b`, `expected AND, OR or ";", found ADN`, `did you mean AND?`},
		{where + `a @&& b`, `expected AND, OR or ";", found the character '&'`, `did you mean AND?`},
		{where + `"a" IN pr@üfen`, `expected AND, OR or ";", found the character 'ü'`, `a name has only the letters a to z, and a label goes in double quotes`},
		{where + `Owner @= "Sales"`, `expected AND, OR or ";", found "="`, `an attribute goes first and in double quotes: "Owner" = "Sales". Sets are compared with EQUALS`},
		{`SELECT @distinct "a" FROM *`, `PQL has no DISTINCT`, `GROUP BY gives each value once`},
		{`SELECT "a" FROM * GROUP BY "a" @having TRUE`, `expected ";", found having`, `PQL has no HAVING; ORDER BY and LIMIT keep the first rows`},
		{where + `a @= {}`, `expected AND, OR or ";", found "="`, `sets are compared with EQUALS, and variables are assigned before SELECT`},
		{where + `(a)@)`, `expected AND, OR or ";", found ")"`, `this ")" closes nothing`},
		{where + `(a OR b@;`, `expected ")", found ";"`, `the "(" at 1:23 is still open`},
		{where + `F("a" @"b")`, `expected "," or ")", found "b"`, `is a comma missing?`},
		{where + `F(pay @bill)`, `expected "," or ")", found bill`, `the "(" at 1:24 is still open; a label goes in double quotes`},
		{where + `F("a, "@b")`, `expected "," or ")", found b`, `is a closing " missing earlier? Within a label, write \"`},
		{where + `F(@'a')`, `expected a condition, a set or a task, found the character '\''`, `text goes in double quotes: "like this"`},
		{where + `F(@"a)`, `the string is not closed`, `end it with "`},
		{where + `F(@"a”)`, `the string is not closed`, `it opens with a straight quote, so a curly one does not close it: use "`},
		{where + `F("a@\d")`, `unknown escape \d`, `write a backslash as \\`},
		{where + `F("@\u12")`, `the escape \u takes four hexadecimal digits`, ``},
		{where + `F("@\uD83D!")`, `the escape \uD83D is half of a surrogate pair`, ``},
		{where + `F("a"[@1.5])`, `a threshold is a number from 0 to 1`, `write it like "label"[0.8]`},
		{where + `F("a"[0@,8])`, `a threshold has a decimal point, not a comma`, ``},
		{where + `F(~"a"@[0.8])`, `a task has either "~" or a threshold`, `leave out the "~"`},
		{where + `{"a",@} EQUALS x`, `expected a label in double quotes, found "}"`, ``},
		{where + `"a" NOT @IN x`, `expected EQUALS, found IN`, `NOT goes before the whole comparison: NOT "label" IN x`},
		{where + `x IS NOT @SUBSET OF y`, `expected TRUE or FALSE, found SUBSET`, `NOT goes before the whole comparison: NOT x IS SUBSET OF y`},
		{where + `x OVERLAPS @y`, `expected WITH, found y`, ``},
		{where + `x EQUALS y @EQUALS z`, `expected AND, OR or ";", found EQUALS`, ``},
		{where + `"a" IN @*`, `expected a condition, a set or a task, found "*"`, `all tasks of a model are GetTasks() or (*)`},
		{where + "F(@\x93a\x94)", `the byte 0x93 is not UTF-8`, `the text may be in Windows-1252 or Latin-1; save the file as UTF-8`},
	} {
		_, err := grammar.Parse("", strings.Replace(c.text, "@", "", 1))
		var e *grammar.Error
		if !errors.As(err, &e) {
			t.Errorf("%s: got %v", c.text, err)
			continue
		}
		got := fmt.Sprintf("%d: %s; %s", e.Span.Start, e.Message, e.Hint)
		if want := fmt.Sprintf("%d: %s; %s", strings.Index(c.text, "@"), c.message, c.hint); got != want {
			t.Errorf("%s\n got %s\nwant %s", c.text, got, want)
		}
	}
}

func TestRendering(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"three kinds of line break", "-- a\r\n-- b\r-- c\nSELECT * FORM *\r\n;", `
q.pql:4:10: expected FROM, found FORM
  SELECT * FORM *
           ^~~~
  did you mean FROM?`},
		{"tabs, wide and combining characters", "SELECT\t\"注文e\u0301\" \"名\"", `
q.pql:1:15: expected FROM, found "名"
  SELECT    "注文e` + "\u0301" + `" "名"
                    ^~~~`},
		{"terminal escapes", "SELECT \"\x1b[2J\" \"\u202e\"", `
q.pql:1:15: expected FROM, found "\u202e"
  SELECT "\x1b[2J" "\u202e"
                   ^~~~~~~~`},
		{"a long line", "SELECT " + strings.Repeat(`"abc",`, 50) + " ;" + strings.Repeat(" x", 50), `
q.pql:1:309: expected an attribute in double quotes, a set or a condition, found ";"
  ...abc","abc","abc","abc","abc","abc","abc","abc","abc","abc", ; x x x x x x x x x x x x x x x x x x x ...
                                                                 ^`},
		{"the end", "\uFEFFSELECT *\n\n", `
q.pql:1:9: expected FROM, found the end of the query
  SELECT *
          ^`},
	} {
		if _, err := grammar.Parse("q.pql", c.text); err == nil || err.Error() != c.want[1:] {
			t.Errorf("%s: got\n%v\nwant%s", c.name, err, c.want)
		}
	}
}

func TestEachStatementReportsItsFault(t *testing.T) {
	for text, want := range map[string]string{
		"SELECT * FORM *;\nSELECT * FROM *;\nRULE \"r\" FROM * REQUIRE (a;\nx = {;\n" + where + "a b": "1 3 4 5",
		"SELECT * FORM (x = {}; SELECT * FROM *);\nSELECT *":                                          "1 2",
		// After these two it is not clear where a statement starts.
		"SELECT * FROM (x = {; SELECT * FROM *);\nSELECT *": "1",
		where + "F(\"a);\n" + where + "F(\"b\");\nSELECT *": "2",
		strings.Repeat("SELECT *;\n", 20):                   "1 2 3 4 5 6 7 8 9 10",
	} {
		_, err := grammar.Parse("", text)
		var lines, messages []string
		for _, fault := range err.(*grammar.Error).All() {
			lines, messages = append(lines, fmt.Sprint(fault.Line)), append(messages, fault.Error())
		}
		if got := strings.Join(lines, " "); got != want || err.Error() != strings.Join(messages, "\n") {
			t.Errorf("%s\nhas faults in lines %s, want %s:\n%v", text, got, want, err)
		}
	}
}
