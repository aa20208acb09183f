package runtime_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// frequentShop has "Pay" and "Ship" in so many models that their pair is transposed, and "Wire" and "Hire" in one each.
func frequentShop(t testing.TB) *index.Index {
	sources := []index.Source{{Path: "/wire", Net: choices("Wire,Ship")}, {Path: "/hire", Net: choices("Hire")}}
	for i := range 40 {
		sources = append(sources, index.Source{Path: fmt.Sprint("/shop/", i), Net: choices([]string{"Pay,Ship", "Pay,Ship", "Ship,Pack,Pay,Ship"}[i%3])})
	}
	return indexOf(t, sources...)
}

func describe(t *testing.T, ix *index.Index, condition string, without runtime.Rewrites) string {
	plan := bind(t, ix, "SELECT * FROM * WHERE "+condition, runtime.Options{Without: without})
	_, tree, _ := strings.Cut(must(plan.Describe(t.Context())), "\n")
	return tree
}

func TestDescribe(t *testing.T) {
	ix := frequentShop(t)
	for condition, want := range map[string]string{
		`Executes(<*, "pay", *, "ship", *>)`: `
  follows("pay", "ship"): posting of 40
`,
		`CanOccur("ship") AND Precedence("pay", "ship") AND NOT CanOccur("fax")`: `
  and
    or
      precedes("pay", "ship"): posting of 27
      not has "ship": posting of 41
    has "ship": posting of 41
  folded: r2, CanOccur("fax"), to no model
`,
		`AtLeast("ship", 2) OR ExistCausal("wire", "ship")`: `
  or
    causal_pair("wire", "ship"): one bit in each of a rare label's 1
    and
      and
        follows("ship", "ship"): posting of 13
        always("ship"): posting of 41
      AtLeast 2 times: each undecided model's matrices, or a search of its net
`,
		`ExistCausal("pack", GetTasksAlwaysOccurs(GetTasks()), ANY)`: `
  has 1 or more of s4: slot program
    s1 = flags always
    s2 = slots of "pack"
    s3 = row s2 of causal_pair
    s4 = s1 and s3
    among
      has "pack": posting of 13
`,
	} {
		if got := "\n" + describe(t, ix, condition, 0); got != want {
			t.Errorf("%s is bound as%s", condition, got)
		}
	}
}

// Each rewrite has a query whose plan it changes, and the property tests show that none changes an answer.
func TestEachRewriteFires(t *testing.T) {
	ix, conditions := frequentShop(t), map[string]string{
		"constants":     `CanOccur("pay") OR CanOccur("fax")`,
		"merging":       `CanConflict("pay", "ship") AND CanOccur("pack")`,
		"factoring":     `Precedence({"pay", "pack"}, {"ship"}, ALL)`,
		"operand-order": `CanOccur("pay") AND CanOccur("wire")`,
		"transposition": `ExistCausal("pay", "ship")`,
		"rare-labels":   `CanCooccur("wire", "hire")`,
		"main-label":    `Cooccur("pay" | "wire", "ship")`,
		"anchors":       `ExistCausal("wire", GetTasks(), ANY)`,
		"long-lists":    `ExistCausal(GetTasks(), ` + list(`"t%d"`, 20) + ` UNION {"pay", "ship"}, ANY)`,
		"pattern-facts": `Executes(<"pay", *>)`,
	}
	for _, rewrite := range runtime.AllRewrites() {
		condition := conditions[rewrite.String()]
		if found, ok := runtime.LookupRewrite(strings.ToUpper(rewrite.String())); !ok || found != rewrite || rewrite.Purpose() == "" || condition == "" {
			t.Fatalf("%s lacks a name, a purpose or a case", rewrite)
		}
		if with := describe(t, ix, condition, 0); with == describe(t, ix, condition, rewrite) {
			t.Errorf("without %s, %s is still\n%s", rewrite, condition, with)
		}
	}
}

func TestRulesAboutSingleLabelsSearchNoNet(t *testing.T) {
	ix := frequentShop(t)
	for _, p := range ir.AllPredicates() {
		arguments := []string{`"pay"`, `"pay", "ship"`}[p.Definition().Arity-1]
		if p.Definition().Family == ir.Counting {
			arguments += ", 1"
		}
		if plan := describe(t, ix, fmt.Sprintf("%s(%s)", p, arguments), 0); strings.Contains(plan, "net") {
			t.Errorf("%s is bound as\n%s", p, plan)
		}
	}
}
