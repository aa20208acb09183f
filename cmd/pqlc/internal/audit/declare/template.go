package declare

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/ir"
)

// A template is one of PQL's order rules, with its number if it counts.
type template struct {
	predicate ir.Predicate
	times     int
}

func (t template) counts() bool { return t.predicate.Definition().Family == ir.Counting }
func (t template) arity() int   { return t.predicate.Definition().Arity }

func (t template) condition(tasks []string) string {
	arguments := slices.Clone(tasks)
	if t.counts() {
		arguments = append(arguments, strconv.Itoa(t.times))
	}
	return fmt.Sprintf("%s(%s)", t.predicate, strings.Join(arguments, ", "))
}

// synonym returns PQL's name for a template, or else the name itself. Without
// data conditions, the negative templates of one strength all forbid the same traces.
func synonym(name string) string {
	switch name {
	case "existence", "participation":
		return "atleast"
	case "uniqueness":
		return "atmost"
	case "notresponse", "notprecedence":
		return "notsuccession"
	case "notchainresponse", "notchainprecedence":
		return "notchainsuccession"
	case "notrespondedexistence":
		return "notcoexistence"
	}
	return name
}

func isTemplate(written string) bool {
	_, err := lookupTemplate(written)
	return err == nil
}

// lookupTemplate finds a name such as "Not Co-Existence", "Absence2" or
// "AtMostOne", in any letter case and with or without spaces.
func lookupTemplate(written string) (template, error) {
	name := strings.ToLower(strings.NewReplacer(" ", "", "-", "", "_", "").Replace(written))
	for i, word := range []string{"one", "two", "three"} {
		if before, ok := strings.CutSuffix(name, word); ok {
			name = before + strconv.Itoa(i+1)
		}
	}
	stem := strings.TrimRight(name, "0123456789")
	t, digits := template{times: 1}, name[len(stem):]
	if digits != "" {
		times, err := strconv.ParseUint(digits, 10, 16)
		if err != nil {
			return t, fmt.Errorf("the number %s is too large", digits)
		}
		t.times = int(times)
	}
	if stem == "absence" { // Absence n forbids the nth occurrence
		if stem, t.times = "atmost", t.times-1; t.times < 0 {
			return t, fmt.Errorf("no trace satisfies %s; Absence1 forbids an activity", written)
		}
	}
	var ok bool
	t.predicate, ok = ir.LookupPredicate(synonym(stem))
	if !ok || !t.counts() && (digits != "" || t.predicate.Definition().Family != ir.OrderRule) {
		return t, fmt.Errorf("there is no Declare template %q", written)
	}
	return t, nil
}
