package server

import (
	"net/http"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
)

// shop has a model that pays first, one that ships first, one that does neither, and one that gets stuck.
func shop(t testing.TB, config Config) *Server {
	owner := func(name string) []index.Attribute { return []index.Attribute{{Name: "Owner", Value: name}} }
	stuck := sequence("Pay", "Ship")
	stuck.Transitions[1].In[0].Weight = 2
	return serveNets(t, config,
		index.Source{Path: "/early", Net: sequence("Order", "Ship", "Pay"), Attributes: owner("Ann")},
		index.Source{Path: "/good", Net: sequence("Order", "Pay", "Ship"), Attributes: owner("Ann")},
		index.Source{Path: "/other", Net: sequence("Order", markup), Attributes: owner("Bob")},
		index.Source{Path: "/stuck", Net: stuck},
	)
}

const shopRules = `RULE "paid" FROM * REQUIRE Precedence("Pay", "Ship"); RULE "typo" SEVERITY warning FROM "/good" REQUIRE CanOccur("Ordr");`

func TestAudit(t *testing.T) {
	s := shop(t, Config{})
	grid := func(fields ...string) (rows []string) {
		for _, m := range call[auditResponse](t, s, "/api/audit", ask(shopRules, fields...)).Models {
			rows = append(rows, m.Path+" "+strings.Join(m.Outcomes, ","))
		}
		return rows
	}
	equal(t, "the findings", grid(), []string{"/early violated,out of scope", "/good satisfied,violated", "/stuck unchecked,out of scope"})
	equal(t, "a page of all", grid(`"all":true,"offset":2,"limit":1`), []string{"/other not applicable,out of scope"})
	equal(t, "the group that comes first", grid(`"group":"first"`), []string{"/early violated,out of scope", "/good satisfied,violated"})
	equal(t, "a group of one rule", grid(`"group":"violated","rule":"typo"`), []string{"/good satisfied,violated"})
	equal(t, "the status for no group", record(s, newRequest("/api/audit", ask(shopRules, `"group":"bad"`))).Code, http.StatusBadRequest)
	lacking := call[auditResponse](t, s, "/api/audit", ask(`RULE "r" FROM * REQUIRE NotSuccession("Order", "Pay")`, `"group":"lacking"`))
	equal(t, "what a satisfied model lacks", []any{lacking.Count, lacking.Models[0].Path, lacking.Models[0].Lacks}, []any{1, "/other", [][]string{{"Pay"}}})
	audited := call[auditResponse](t, s, "/api/audit", ask(shopRules))
	equal(t, "failing", audited.Fails, true)
	equal(t, "the unknown label", audited.Rules[1].Unknown[0].Text, `"Ordr"`)

	found := call[counterexampleResponse](t, s, "/api/counterexample", ask(shopRules, `"rule":"paid","path":"/early"`))
	equal(t, "the counterexample", found.Claims[0].Runs[0].Trace, []string{"Order", "Ship", "Pay"})
	equal(t, "the node at fault", found.Claims[0].Runs[0].Blamed, []int{1})
	if page := record(s, newRequest("/api/report", ask(shopRules))).Body.String(); strings.Count(page, "<svg") != 3 {
		t.Errorf("the report is %s", page)
	}
}

func TestTablesAndParameters(t *testing.T) {
	s := shop(t, Config{})
	for body, want := range map[string]string{
		ask(`SELECT "Owner", COUNT(*) AS "n" FROM * GROUP BY "Owner"`):                                      `{"Owner":"Ann","n":2},{"Owner":"Bob","n":1}`,
		ask(`SELECT GetTasks() AS "t", CanOccur("Pay") AS "p" FROM "/good"`):                                `{"t":["Order","Pay","Ship"],"p":true}`,
		ask(`SELECT "ID" FROM * WHERE Precedence($a, "Ship") AND CanOccur($a)`, `"parameters":{"a":"pay"}`): `{"ID":"good"}`,
		ask(`SELECT "ID" FROM * WHERE CanOccur($a)`, `"parameters":{"a":"Pay\") OR CanOccur(\"Order"}`):     ``,
		ask(`SELECT "ID" FROM "/good"; SELECT "ID" FROM "/early";`, `"cursor":25`):                          `{"ID":"good"}`,
		ask(`SELECT "ID" FROM "/good"; SELECT "ID" FROM "/early";`, `"cursor":27`):                          `{"ID":"early"}`,
	} {
		equal(t, body, string(call[queryResponse](t, s, "/api/query", body).Rows), "["+want+"]")
	}
	equal(t, "the left-out models", call[queryResponse](t, s, "/api/query", ask(`SELECT * FROM * WHERE CanOccur("Pay")`)).LeftOutWithLabels, []string{"/stuck"})
	for body, want := range map[string]string{
		ask(`SELECT * FROM * WHERE CanOccur($a)`):                      "$a",
		ask(`SELECT * FROM *`, `"parameters":{"b":"x"}`):               `unknown parameter \"b\"`,
		ask(`INSERT <"Pay"> INTO *`):                                   "only reads",
		ask(`SELECT * FROM * WHERE CanOcur("a") AND AlwaysOcurs("b")`): `"more":[{"error":"unknown predicate AlwaysOcurs"`,
	} {
		if w := record(s, newRequest("/api/query", body)); w.Code != http.StatusBadRequest || !strings.Contains(w.Body.String(), want) {
			t.Errorf("%s: status %d, %s", body, w.Code, w.Body)
		}
	}
}

func TestChanges(t *testing.T) {
	s := twoYears(t)
	equal(t, "the changes", call[changesResponse](t, s, "/api/changes?old=/2025&new=2026/", "").Models, []changedModel{
		{"/hiring", "/2025/hire", "/2026/hiring", "renamed", "was /hire"},
		{"/order", "/2025/order", "/2026/order", "changed", "1 task added; 1 task removed; 1 task reworded"},
		{"/return", "", "/2026/return", "added", ""},
	})
	d := call[differenceResponse](t, s, "/api/difference?old=/2025/order&new=/2026/order", "")
	equal(t, "the removed labels", [][]string{d.Removed, d.ApartFromWording.Removed}, [][]string{{"Call", "Ship goods"}, {"Call"}})
	equal(t, "the status for no folder", record(s, newRequest("/api/changes?old=/2025&new=/2027", "")).Code, http.StatusNotFound)
}

func TestCompareAndBrowse(t *testing.T) {
	s := shop(t, Config{})
	d := call[differenceResponse](t, s, "/api/difference?old=/good&new=/early", "")
	equal(t, "the traces", [][]string{d.OnlyOld.Trace, d.OnlyNew.Trace}, [][]string{{"Order", "Pay", "Ship"}, {"Order", "Ship", "Pay"}})
	equal(t, "the nearest", call[nearestResponse](t, s, "/api/nearest?path=/good", "").Models[0].Path, "/early")
	found := call[modelsResponse](t, s, "/api/models?q=O&limit=1", "")
	equal(t, "the search", []any{found.Count, found.Models[0].Path}, []any{2, "/good"})
	equal(t, "the status", record(s, newRequest("/api/difference?old=/good&new=/stuck", "")).Code, http.StatusUnprocessableEntity)
}
