package index_test

import (
	"testing"

	"github.com/pqlc/pqlc/index"
)

func TestSelectionAgreesWithAttribute(t *testing.T) {
	ix, _, err := index.Load(t.Context(), []string{"../testdata/orders", "../testdata/orders/sales/express.bpmn"}, index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()
	for _, names := range [][]string{ix.AttributeNames(), {"path"}, {"Location", "SOUND"}, {"owner", "id", "Colour", "OWNER", "ID", "name"}} {
		selection, row, rows := ix.Select(names), make([]string, len(names)), 0
		for model := range ix.Models("/") {
			selection.Read(model, row)
			for i, name := range names {
				if want, _ := model.Attribute(name); row[i] != want {
					t.Errorf("%s of %s is %q, want %q", name, model.Path(), row[i], want)
				}
			}
			rows++
		}
		if rows < 10 {
			t.Fatalf("read only %d models", rows)
		}
	}
}
