package compiler_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
)

// wholeLanguage extends queryForms, which has few atoms so that rules often apply.
func wholeLanguage() map[byte][]string {
	forms := maps.Clone(queryForms)
	forms['u'], forms['b'] = nil, nil
	for _, p := range ir.AllPredicates() {
		if d := p.Definition(); d.Family != ir.Counting {
			forms[" ub"[d.Arity]] = append(forms[" ub"[d.Arity]], d.Name)
		}
	}
	forms['t'] = []string{`"a"`, `"b"`, `"c"`, `"A"`, `"d e"`, `"d f"`, `"rare 1"`, `"rare 2"`, `"absent"`, `"mid 1"`, `"mid 2"`, `"wide 3"`, `"a"`, `"b"`, `"c"`,
		`~"a"`, `"d"[0.5]`, `"a" | "b"`, `"c" | "mid 1" | "rare 1"`, `LIKE "rare%" | "c"`, `LIKE "z%"`, `#p`}
	forms['s'] = append(slices.Clone(forms['s']), `GetTasks()`, `{$t, $t, $t}`, `GetTasksWith("Role", $r)`, `GetTasks$b((*), $s, $a)`)
	forms['r'] = []string{`"clerk"`, `"auditor"`, `LIKE "%r%"`, `"nobody" | "auditor"`}
	forms['c'] = append(slices.Clone(forms['c']), `AtLeast($t, $n)`, `AtMost($t, $n)`, `Exactly($t, $n)`, `Executes(<$e, $e, $e>)`, `Executes(<$z>)`, `Executes(<$z>)`,
		`"Size" $o $n`, `"Owner" $o #p`, `"ID" LIKE "%1%"`, `$b($s, $s, EACH)`, `$b($t, $t)`)
	forms['n'], forms['o'] = []string{"0", "1", "2", "3"}, []string{"=", "<>", "<", ">="}
	forms['e'] = []string{`*`, `$t`, `?`, `* EXCEPT $t`, `? EXCEPT $t`, `*`, `$t`}
	// The patterns that have bounds of their own.
	forms['z'] = []string{
		`$t`, `$t, *`, `*, $t`, `* EXCEPT $t`, `$t, *, $t`, `$t, *, $t, *`, `*, $t, *, $t`, `$t, $t, *`, `*, $t, $t`, `*, $t, $t, *`,
		`*, $t, *, $t, *`, `*, $t, * EXCEPT $t, $t, *`, `*, $t, *, $t, *, $t, *`, `*, $t, $e, *`, `*, $e, $t, *`, `*, $t, ? EXCEPT $t, *`,
	}
	forms['w'] = []string{`$q`, `$q`, `$q`, `$q`, `$q`, `$q`, `RULE "r" FROM $l WHERE $c REQUIRE $c`,
		`SELECT "ID", $s AS "s", $c AS "c" FROM * ORDER BY 3 DESC, "Size" AS NUMBER LIMIT 40`,
		`SELECT $s AS "s", COUNT(*) FROM * WHERE $c GROUP BY "s", "Owner" ORDER BY 2`}
	return forms
}

var allForms = wholeLanguage()

func anyStatement(random *rand.Rand) string {
	return strings.ReplaceAll(derive(random, allForms, `x = GetTasks(); x = $s; $w;`), "#p", "$p")
}

// randomModel has frequent and rare labels, loops and roles. Some are unsound, and the first has more than a word of labels.
func randomModel(t *testing.T, random *rand.Rand, number int) index.Source {
	var behaviour func(size int) string
	behaviour = func(size int) string {
		if size > 1 {
			first := 1 + random.IntN(size-1)
			operator := []string{"seq", "seq", "seq", "xor", "xor", "and", "loop"}[random.IntN(7)]
			return operator + "(" + behaviour(first) + ", " + behaviour(size-first) + ")"
		}
		if random.IntN(150) == 0 {
			return fmt.Sprintf(`"rare %d"`, random.IntN(5))
		}
		if random.IntN(12) == 0 {
			return fmt.Sprintf(`"mid %d"`, random.IntN(4)) // too few share a model for their pairs to have postings
		}
		return []string{`"a"`, `"a"`, `"b"`, `"b"`, `"c"`, `"d e"`, `"d f"`, `""`}[random.IntN(8)]
	}
	text := behaviour(1 + random.IntN(6))
	if number == 0 {
		text = "seq(" + repeat(70, `"wide #"`, ", ") + ", " + text + ")"
	} else if number%9 == 0 {
		text = "xor(" + text + ", stuck(" + behaviour(1) + ", " + behaviour(1) + "))"
	}
	net := buildNet(t, text)
	giveRoles(net, func(string) string {
		return append(slices.Repeat([]string{"clerk", "boss"}, 30), "auditor")[random.IntN(61)]
	})
	return index.Source{Path: fmt.Sprintf("/%c/%d", 'a'+number%2, number), Net: net, Attributes: []index.Attribute{
		{Name: "Owner", Value: []string{"", "A", "b", "c"}[random.IntN(4)]}, {Name: "Size", Value: fmt.Sprint(random.IntN(60) - 25)},
	}}
}

// storedIndex has random models and, in a later write that replaces one of them, the manual's.
func storedIndex(t *testing.T, random *rand.Rand) (dir string, ix *index.Index) {
	first := make([]index.Source, 2100) // a smaller segment would be merged with the next
	for i := range first {
		first[i] = randomModel(t, random, i)
	}
	later := append(manualModels(t), randomModel(t, random, 1),
		index.Source{Path: "/a/awkward", Net: buildNet(t, fmt.Sprintf("seq(%q, `a`)", awkwardLabel))})
	dir = t.TempDir()
	for _, sources := range [][]index.Source{first, later} {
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
