package runtime_test

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

func TestQueryUnderAGlossaryEqualsItsWordingsSpeltOut(t *testing.T) {
	c := collect(t, *seed, 70, 1, &collection{vocabulary: 14})
	q := c.queries(*seed)

	// Some terms are labels of the models, and some are not.
	rows, spelt := "term,label,decision\n", map[string]string{}
	labels := slices.DeleteFunc(slices.Clone(c.labels), func(label string) bool { return len(label) > 3 && label[0] == 'x' })
	q.Shuffle(len(labels), func(i, j int) { labels[i], labels[j] = labels[j], labels[i] })
	for i, group := range slices.Collect(slices.Chunk(labels, 3)) {
		if i%2 == 0 {
			group = append([]string{fmt.Sprint("term ", i)}, group[1:]...)
		}
		for _, label := range group {
			rows += group[0] + "," + label + ",yes\n"
			spelt[label] = `"` + strings.Join(group, `" | "`) + `"`
		}
	}
	reworded, report, err := c.index.WithGlossary(t.Context(), must(index.ParseGlossary("", []byte(rows))), index.Options{})
	if err != nil || report.Stored < len(c.models)/2 {
		t.Fatalf("the glossary touched %d models; error %v", report.Stored, err)
	}
	defer reworded.Close()

	literal, notLiteral := regexp.MustCompile(`"[^"]*"`), regexp.MustCompile(`GetTasks|LIKE|~|\[`)
	options, changed := runtime.Options{Unsound: true}, 0
	answer := func(ix *index.Index, condition string) []string {
		return paths(must(bind(t, ix, "SELECT * FROM * WHERE "+condition, options).Run(t.Context())))
	}
	for asked := 0; asked < 600; {
		condition := q.condition(q.IntN(2)).text
		if notLiteral.MatchString(condition) {
			continue
		}
		asked++
		speltOut := literal.ReplaceAllStringFunc(condition, func(quoted string) string {
			return cmp.Or(spelt[nets.Normalize(strings.Trim(quoted, `"`))], quoted)
		})
		got, want := answer(reworded, condition), answer(c.index, speltOut)
		if !slices.Equal(got, want) {
			t.Fatalf("%s\n%s\n got %q\nwant %q", condition, speltOut, got, want)
		}
		if !slices.Equal(got, answer(c.index, condition)) {
			changed++
		}
	}
	if changed < 200 {
		t.Errorf("the glossary changed only %d answers", changed)
	}
}
