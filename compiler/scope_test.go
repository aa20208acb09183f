package compiler_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
)

func TestLaterQueriesSeeEarlierVariables(t *testing.T) {
	const (
		other = ` SELECT * FROM "/other"; `
		useX  = where + `CanOccur(x, ANY);`
	)
	// The last query of each file must compile just as the text beside it does alone.
	for file, alone := range map[string]string{
		`x = {"a"}; y = {"b"};` + other + other + useX:                              "x = {\"a\"};\n" + useX,
		`x = {"a"};` + other + `x = {"b"};` + other + useX:                          "x = {\"b\"};\n" + useX,
		`x = {"a"};` + other + `x = {"b"}; ` + useX:                                 `x = {"b"}; ` + useX,
		`x = {"a"};` + other + `x = x UNION {"b"}; ` + useX:                         "x = {\"a\"};\n" + `x = x UNION {"b"}; ` + useX,
		`y = {"a"}; x = y UNION y;` + other + `y = {"b"};` + other + useX:           "y = {\"a\"};\nx = y UNION y;\n" + useX,
		`x = {"a"}; SELECT * FROM (x = {"b"}; x = {"c"}; SELECT * FROM *); ` + useX: "x = {\"a\"};\n" + useX,
		`x = {"a"};` + other + `SELECT * FROM (` + useX + `)`:                       "x = {\"a\"};\n" + `SELECT * FROM (` + useX + `)`,
		`x = {"a"};` + other + `SELECT * FROM (x = {}; ` + useX + `)`:               `SELECT * FROM (x = {}; ` + useX + `)`,
		`all = {"a"};` + other + where + `CanOccur(all, all)`:                       "all = {\"a\"};\n" + where + `CanOccur(all, all)`,
	} {
		options := compiler.Options{Without: compiler.AllRules}
		programs, err := compiler.CompileAll(file, options)
		if err != nil {
			t.Fatal(err)
		}
		want, err := compiler.Compile(alone, options)
		if got := programs[len(programs)-1]; err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %v\n got %#v\nwant %#v", file, err, got, want)
		}
		if _, err := compiler.Format("", file); err != nil {
			t.Error(err)
		}
	}
}

func TestFaultsOfVariablesAcrossQueries(t *testing.T) {
	const useX = where + `"a" IN x;`
	large := `x = {"` + strings.Repeat("a", 1<<20) + `"};`
	for _, c := range []struct{ file, want string }{
		{"SELECT * FROM (x = {}; SELECT * FROM *);\n" + useX, "query:2:30: unknown variable x"},
		{useX + "x = {}; SELECT * FROM *", "query:1:30: unknown variable x"},
		{"paid = {}; SELECT * FROM *;" + where + `"a" IN payd`, "did you mean paid?"},
		{large + strings.Repeat(useX, 70), "limit of 64 MiB of assignments"},
	} {
		if _, err := compiler.CompileAll(c.file, compiler.Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}
