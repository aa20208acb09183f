package condition

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func canHold(texts ...string) bool {
	var conditions []*Condition
	for _, text := range texts {
		conditions = append(conditions, Parse(text))
	}
	return len(NewSpace(conditions...).Ways(All(conditions...))) > 0
}

func TestConditionsThatExcludeEachOther(t *testing.T) {
	for _, pair := range [][2]string{
		{"${ok}", "${!ok}"}, {"${ok == true}", "#{ not ok }"}, {"=ok", "= not(ok)"}, {"ok", "ok = false"},
		{`#{execution.getVariable("a") == true}`, "${execution.getVariable('a') eq false}"},
		{`${!execution.getVariable("a")}`, "${a}"},
		{"=amount > 100", "=amount <= 100"}, {"${100 < amount}", "${amount lt 100.0}"}, {"${n >= -1.5}", "${n < -2}"},
		{`${s == "a"}`, "${s == 'b'}"}, {`${s != "a"}`, `${"a" == s}`}, {`s <> "a"`, `s = "a"`},
		{`Vacation Approval = "Approved"`, `Vacation Approval = "Refused"`},
		{"${a && b}", "${!a || !b}"}, {"=a and (b or c)", "=not(b or c)"}, {"a OR b", "NOT a AND NOT b"},
		{"${x == null}", "${x != null}"}, {"${x == null}", "${x >= 3}"}, {"${order.total > 5}", "${order.total < 5}"},
		{"${ok && service.check(a, b && c)}", "${!ok}"}, {"return n > 1;", "return n == 1;"},
		{"a === 1", "a !== 1"}, {"${ok && n / 2 > 3}", "${!ok}"}, {"${yes}", "${!yes}"},
	} {
		if canHold(pair[:]...) || !canHold(pair[0]) || !canHold(pair[1]) {
			t.Errorf("%s and %s should each be possible, and not together", pair[0], pair[1])
		}
	}
}

func TestConditionsThatMayHoldTogether(t *testing.T) {
	for _, pair := range [][2]string{
		{"${a}", "${!b}"}, {"${a}", "${!A}"}, {"=n > 100", "=n > 1000"}, {"${n > 1}", "${n < 2}"}, {"${n >= 1}", "${n <= 1}"},
		{`${s != "a"}`, `${s != "b"}`}, {`${n == "1"}`, "${n == 1}"}, {`${a == "true"}`, "${a}"}, {"${x == null}", "${!x}"},
		{"${f(x)}", "${!f(x)}"}, {"${a == b}", "${a != b}"}, {"${a + 1 > 2}", "${a < 0}"}, {"${ok || f()}", "${!ok}"},
		{"${a && b ? c : d}", "${!a}"}, {"=x between 1 and y", "=not(y)"}, {"=some r in rs satisfies r and ok", "=not(ok)"},
		{"${a} && ${b}", "${!a}"}, {"${empty a}", "${!empty a}"}, {`${s < "b"}`, `${s > "c"}`}, {"${!a == false}", "${!a}"},
		{"yes", "not yes"}, {"b // && a", "!a"}, {"${false}", "${true}"}, {"n > 1,000", "n < 1"}, {"${a &&", "${!a}}"}, {"(a) + (b)", "!a"},
		{"${id == 9007199254740993}", "${id != 9007199254740992}"}, {"${n > 5 && n < 3}", "${n == 4}"},
		{strings.Repeat("(", 100) + "a" + strings.Repeat(")", 100), "!a"},
	} {
		if !canHold(pair[:]...) {
			t.Errorf("%s and %s should be possible together", pair[0], pair[1])
		}
	}
}

func TestIsNamedIn(t *testing.T) {
	for text, want := range map[string]bool{`set("ok", 1)`: true, "ok": true, "token okay ok=1": true, "token": false, "ok_2": false, "": false} {
		if IsNamedIn("ok", text) != want || IsNamedIn("ok.field", text) != want {
			t.Errorf("IsNamedIn(ok, %q) is not %t", text, want)
		}
	}
}

// A sample is a random condition on the boolean b and the numbers m and n, with a direct way to evaluate it.
type sample struct {
	text  string
	holds func(b bool, numbers [2]int) bool
}

func randomSample(r *rand.Rand, depth int) sample {
	if depth == 0 || r.IntN(3) == 0 {
		if r.IntN(3) == 0 {
			return sample{"b", func(b bool, _ [2]int) bool { return b }}
		}
		variable, literal, sign := r.IntN(2), 2*r.IntN(3), r.IntN(6)
		text := fmt.Sprint("mn"[variable:variable+1], " ", []string{"==", "!=", "<", "<=", ">", ">="}[sign], " ", literal)
		return sample{text, func(_ bool, numbers [2]int) bool {
			n := numbers[variable]
			return []bool{n == literal, n != literal, n < literal, n <= literal, n > literal, n >= literal}[sign]
		}}
	}
	x, y := randomSample(r, depth-1), randomSample(r, depth-1)
	return []sample{
		{"!(" + x.text + ")", func(b bool, n [2]int) bool { return !x.holds(b, n) }},
		{"(" + x.text + " && " + y.text + ")", func(b bool, n [2]int) bool { return x.holds(b, n) && y.holds(b, n) }},
		{"(" + x.text + " or " + y.text + ")", func(b bool, n [2]int) bool { return x.holds(b, n) || y.holds(b, n) }},
	}[r.IntN(3)]
}

func TestTogetherAgreesWithTryingEveryValue(t *testing.T) {
	r, compared := rand.New(rand.NewPCG(1, 2)), 0
	for range 500 {
		samples := []sample{randomSample(r, 3), randomSample(r, 2), randomSample(r, 1)}
		conditions := []*Condition{Parse(samples[0].text), Parse(samples[1].text), Parse(samples[2].text)}
		sets, _ := Together(conditions, 8)
		if slices.Contains(conditions, nil) || sets == nil {
			continue
		}
		var got, want [8]bool
		for _, set := range sets {
			members := 0
			for _, i := range set {
				members |= 1 << i
			}
			got[members] = true
		}
		for values := range 2 * 7 * 7 {
			members := 0
			for i, s := range samples {
				if s.holds(values%2 == 1, [2]int{values/2%7 - 1, values/14 - 1}) {
					members |= 1 << i
				}
			}
			want[members] = true
		}
		compared++
		if got != want {
			t.Fatalf("%s; %s; %s: sets %v, want %v", samples[0].text, samples[1].text, samples[2].text, got, want)
		}
	}
	if compared < 200 {
		t.Errorf("only %d splits were compared", compared)
	}
}

func TestTogetherHasALimit(t *testing.T) {
	var exclusive, loose []*Condition
	for i := range 30 {
		exclusive, loose = append(exclusive, Parse(fmt.Sprint("kind == ", i))), append(loose, Parse(fmt.Sprint("a or b", i)))
	}
	if sets, isExact := Together(exclusive, 100); len(sets) != 31 || !isExact {
		t.Errorf("30 values of one variable give %d sets", len(sets))
	}
	if sets, isExact := Together(loose, 100); sets != nil || isExact {
		t.Errorf("30 nearly independent conditions give %d sets", len(sets))
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{`${a && !(b || n >= -1.5)}`, `=not(x y = "a") or z != null`, `#{execution.getVariable('a') eq true}`, "f(a[1]) ? 'x"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		c := Parse(text)
		sets, _ := Together([]*Condition{c, Not(c)}, 4)
		if sets != nil && !slices.ContainsFunc(sets, func(set []int) bool { return slices.Contains(set, 0) }) {
			t.Errorf("a flow with the condition %q is never taken", text)
		}
	})
}
