package complete

import (
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
)

func orders(t testing.TB) *index.Index {
	ix, _, err := index.Load(t.Context(), []string{"../../../../../testdata/orders"}, index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { ix.Close() })
	return ix
}

func TestSuggest(t *testing.T) {
	ix := orders(t)
	// A caret marks where the suggestions go.
	for typed, want := range map[string]string{
		`^sel`:                                        `SELECT`,
		`SELECT ^"ow`:                                 `"Owner"`,
		`SELECT * FROM ^"/s`:                          `"/sales/`,
		`SELECT * FROM "/a", ^"sales/ex`:              `"/sales/export.epml" "/sales/express.bpmn"`,
		`SELECT * FROM ^"/finance/billing.e`:          `"/finance/billing.epml#Dunning" "/finance/billing.epml#Invoicing"`,
		`SELECT * FROM * WHERE ^canc`:                 `CanConflict( CanCooccur(`,
		`SELECT * FROM * WHERE CanOccur(~^"PAY`:       `"Pay invoice" "Pay seller" "Payment is booked"`,
		`x = {^"pay `:                                 `"Pay invoice" "Pay seller"`,
		`x = {^“customs`:                              `"Prepare customs papers"`,
		`paid = {}; SELECT * FROM * WHERE ^pa`:        `paid`,
		`FROM (SELECT * FROM * WHERE x), ^"/w`:        `"/warehouse/`,
		`SELECT * FROM * WHERE ^"ow`:                  `"Owner"`,
		`SELECT * FROM * WHERE "Owner" <> ^"on`:       `"Online Sales"`,
		`SELECT * FROM * WHERE CanOccur(LIKE ^"pay s`: `"Pay seller"`,
		`SELECT COUNT(*) FROM * GROUP BY ^"ow`:        `"Owner"`,
		`SELECT ^GetTasksW`:                           `GetTasksWith(`,
		`SELECT CanOccur(^"pay s`:                     `"Pay seller"`,
		`SELECT GetTasks() AS ^"ow`:                   ``,
		`SELECT GetTasksWith(^"r`:                     `"Role" "Reads"`,
		`SELECT GetTasksWith("Kind", ^"`:              `"activity" "event"`,
		`RULE "r" SEVERITY ^w`:                        `warning`,
		`RULE "r" FROM * REQUIRE ^Preced`:             `Precedence(`,
		`INSERT <"a"> INTO ^"/w`:                      `"/warehouse/`,
		`x = {$task, $^t`:                             `task`,
		`SELECT * FROM * WHERE (^"pay s`:              `"Pay seller"`,
		`SELECT * ^-- sel`:                            ``,
		`SELECT ^"Owner"`:                             ``,
	} {
		start, suggestions := Suggest(t.Context(), ix, strings.Replace(typed, "^", "", 1))
		var texts []string
		for _, s := range suggestions {
			texts = append(texts, s.Text)
		}
		if got := strings.Join(texts, " "); got != want || start != strings.Index(typed, "^") {
			t.Errorf("%s: at %d, %s; want %s", typed, start, got, want)
		}
	}
}

func FuzzSuggest(f *testing.F) {
	ix := orders(f)
	f.Add(`x = {"a\"; -- “b”` + "\n) FROM \"//sales/../\xff")
	f.Fuzz(func(t *testing.T, text string) {
		if start, suggestions := Suggest(t.Context(), ix, text); start < 0 || start > len(text) || len(suggestions) > Limit {
			t.Errorf("%q: %d suggestions at %d", text, len(suggestions), start)
		}
	})
}
