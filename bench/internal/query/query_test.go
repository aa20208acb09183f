package query

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
)

// program compiles a text without the optimiser, so that only parentheses and spacing are lost.
func program(t *testing.T, text string) string {
	t.Helper()
	compiled, err := compiler.Compile(text, compiler.Options{Without: compiler.AllRules})
	if err != nil {
		t.Fatal(err)
	}
	compiled.Source = ""
	return compiled.String()
}

func numbered(shape *Shape) Query {
	q := Query{Shape: shape}
	for i := range shape.Placeholders {
		q.Labels = append(q.Labels, fmt.Sprint("L", i+1))
	}
	return q
}

func TestTemplatesAreThePapers(t *testing.T) {
	table, err := os.ReadFile("../../../../shared/cases/templates.tsv")
	if err != nil {
		t.Skip("the paper's templates are absent: ", err)
	}
	rows, shapes := strings.Split(strings.TrimSpace(string(table)), "\n")[1:], Templates()
	if len(shapes) != len(rows) {
		t.Fatalf("%d shapes, want %d", len(shapes), len(rows))
	}
	for i, row := range rows {
		fields, text := strings.Split(row, "\t"), numbered(shapes[i]).PQL()
		if shapes[i].ID != fields[1] || program(t, text) != program(t, fields[2]) {
			t.Errorf("got %s %s\nwant %s %s", shapes[i].ID, text, fields[1], fields[2])
		}
	}
}

func TestWideShapesRangeOverOwnTasks(t *testing.T) {
	for _, shape := range Wide() {
		text := numbered(shape).PQL()
		program(t, text)
		if !strings.Contains(text, "GetTasks()") || (shape.Placeholders > 0) != strings.HasSuffix(shape.Category, ".task") {
			t.Errorf("%s does not fit its category: %s", shape.ID, text)
		}
	}
}

func TestLabelsStayText(t *testing.T) {
	got := Query{Shape: Templates()[0], Labels: []string{"say \"no\"\n"}, Similar: true}.PQL()
	if want := `SELECT * FROM * WHERE CanOccur(~"say \"no\"\n");`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
