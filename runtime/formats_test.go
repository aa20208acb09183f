package runtime_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

// An index of an older format answers each question about order as one made of the same nets now does.
func TestFirstFormat(t *testing.T)  { checkFormat(t, 1) }
func TestSecondFormat(t *testing.T) { checkFormat(t, 2) }

func checkFormat(t *testing.T, version int) {
	old := must(index.Open(fmt.Sprint("../index/testdata/v", version)))
	defer old.Close()
	var sources []index.Source
	for model := range old.Models("/") {
		if model.Queryable() {
			sources = append(sources, index.Source{Path: model.Path(), Net: must(model.Net())})
		}
	}
	fresh, labels := indexOf(t, sources...), slices.Sorted(old.Labels())
	check := func(format string, slow bool) {
		t.Helper()
		sizes := map[int]bool{}
		for i, x := range labels {
			text := "SELECT * FROM * WHERE " + fmt.Sprintf(format, x, labels[(i+1)%len(labels)], labels[(i*7+2)%len(labels)])
			plan := bind(t, old, text, runtime.Options{})
			got, want := paths(must(plan.Run(t.Context()))), paths(must(bind(t, fresh, text, runtime.Options{}).Run(t.Context())))
			if caveats := must(plan.Caveats(t.Context())); !slices.Equal(got, want) || (len(caveats) > 0) != slow {
				t.Fatalf("%s: got %q and %q, want %q", text, got, caveats, want)
			}
			sizes[len(got)] = true
		}
		if len(sizes) < 2 {
			t.Errorf("%s has one size of answer", format)
		}
	}
	check(`Executes(<*, %q, *, %q | %q, *>)`, false)
	check(`AlwaysOccurs(%q | %q | %q)`, false)
	check(`Precedence(%q | %q, %q)`, version == 1)
	check(`ChainResponse(%q, GetTasks(), ANY) AND AtMost(%q | %q, 2)`, version == 1)
	if version > 1 {
		return
	}

	for _, condition := range []string{`SameRole("a", "b")`, `"a" IN GetTasksWith("Role", "b")`} {
		if _, err := runtime.Bind(compile(t, "SELECT * FROM * WHERE "+condition, 0), old, runtime.Options{}); err == nil || !strings.Contains(err.Error(), "index the files again") {
			t.Errorf("%s: got %v", condition, err)
		}
	}
}
