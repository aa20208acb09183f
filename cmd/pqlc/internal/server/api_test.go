package server

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

func threeModels(t *testing.T, config Config) *Server {
	stuck := sequence("pay", "never")
	stuck.Transitions[1].In[0].Weight = 2
	return serveNets(t, config,
		index.Source{Path: "/a/1", Net: sequence("Pay", "Ship goods"), Attributes: []index.Attribute{{Name: "Owner", Value: "=1+1"}}},
		index.Source{Path: "/a/b/2", Net: sequence("Ship goods", "Pay")},
		index.Source{Path: "/c/3", Net: sequence("Ship the goods")},
		index.Source{Path: "/c/stuck", Net: stuck},
	)
}

func TestQuery(t *testing.T) {
	s := threeModels(t, Config{})
	got := call[queryResponse](t, s, "/api/query", ask(`SELECT "ID", "Owner" FROM * WHERE TotalCausal("pay", "ship goods")`))
	got.Seconds = 0
	equal(t, "the answer", got, queryResponse{
		Revision: 1, Count: 2, Columns: []string{"ID", "Owner"}, Paths: []string{"/a/1", "/c/3"}, LeftOut: 1, Vacuous: 1, Warnings: []string{},
		Total: 2, Rows: []byte(`[{"ID":"1","Owner":"=1+1"},{"ID":"3","Owner":""}]`), LeftOutWithLabels: []string{"/c/stuck"},
	})
	counted := call[queryResponse](t, s, "/api/query", ask(`SELECT COUNT(*) FROM * WHERE NOT CanOccur("pey")`))
	if counted.Count != 3 || string(counted.Rows) != "[]" || len(counted.Warnings) != 1 || !strings.Contains(counted.Warnings[0], `nearest: "Pay"`) {
		t.Errorf("counting gives %+v", counted)
	}
}

func TestPagesMakeUpTheAnswer(t *testing.T) {
	s := serveOrders(t, Config{})
	whole := call[queryResponse](t, s, "/api/query", ask(`SELECT * FROM *`))
	var paths []string
	for offset := 0; offset < whole.Count+6; offset += 3 {
		page := call[queryResponse](t, s, "/api/query", ask(`SELECT * FROM *`, fmt.Sprintf(`"offset":%d,"limit":3,"revision":1`, offset)))
		equal(t, "the count", page.Count, whole.Count)
		equal(t, "the number of rows", strings.Count(string(page.Rows), "{"), max(0, min(3, whole.Count-offset)))
		paths = append(paths, page.Paths...)
	}
	if len(paths) < 7 || !slices.IsSorted(paths) || !slices.Equal(paths, whole.Paths) {
		t.Errorf("the pages have %q, and the whole %q", paths, whole.Paths)
	}
}

func TestSettingsReplaceTheDefaults(t *testing.T) {
	s := serveOrders(t, Config{Options: runtime.Options{Unsound: true, Similarity: index.Levenshtein, Threshold: new(1.0)}})
	count := func(query string, fields ...string) int {
		return call[queryResponse](t, s, "/api/query", ask(query, fields...)).Count
	}
	if all, sound := count(`SELECT * FROM *`), count(`SELECT * FROM *`, `"unsound":false`); all <= sound {
		t.Errorf("there are %d models with the unsound ones, and %d without", all, sound)
	}
	const reworded = `SELECT * FROM * WHERE CanOccur(~"goods shipped")`
	if count(reworded) != 0 || count(reworded, `"similarity":"words"`) == 0 || count(reworded, `"threshold":0.3`) == 0 {
		t.Error("the engine or the threshold of a request is not used")
	}
	equal(t, "the defaults", call[collectionResponse](t, s, "/api/collection", "").Defaults, settings{"levenshtein", new(1.0), new(true)})
}

func TestFaultsInQueriesHavePositions(t *testing.T) {
	s := threeModels(t, Config{})
	for query, want := range map[string]failure{
		"SELECT \"😀é\" FROM *\nWHERE CanOcur(\"a\")": {Hint: "did you mean CanOccur?", Position: &position{2, 7, 25, 32}},
		"-- é\nSELECT * FROM \"/zzzz\"":              {Position: &position{2, 15, 19, 26}},
		"SELECT * FROM":                              {Position: &position{1, 14, 13, 13}},
	} {
		for _, route := range []string{"query", "check", "explain", "export", "why"} {
			w := record(s, newRequest("/api/"+route, ask(query)))
			var got failure
			if err := json.Unmarshal(w.Body.Bytes(), &got); err != nil || w.Code != http.StatusBadRequest || got.Message == "" ||
				got.Position == nil || *got.Position != *want.Position || want.Hint != "" && got.Hint != want.Hint {
				t.Errorf("%s of %q: status %d, %s; want position %v", route, query, w.Code, w.Body, want.Position)
			}
		}
	}
}

func TestBadRequests(t *testing.T) {
	s := threeModels(t, Config{})
	const all = "SELECT * FROM *"
	for _, test := range []struct {
		target, body string
		status       int
		message      string
	}{
		{"/api/query", " ", 400, "must be a JSON object"},
		{"/api/query", `"SELECT"`, 400, "must be a JSON object"},
		{"/api/query", all, 400, "JSON cannot be read"},
		{"/api/query", `{}`, 400, "query"},
		{"/api/query", `{"qeury":""}`, 400, `unknown field "qeury"`},
		{"/api/query", `{"query":1}`, 400, `"query" cannot be number`},
		{"/api/query", "{\"query\":\"\xff\"}", 400, "UTF-8"},
		{"/api/query", ask(all) + ask(all), 400, "goes on"},
		{"/api/query", ask(all + ";" + all), 400, "one query"},
		{"/api/query", ask(all, `"offset":-1`), 400, "offset"},
		{"/api/query", ask(all, `"limit":10001`), 400, "limit must be from 0 to 10000"},
		{"/api/query", ask(all, `"threshold":2`), 400, "threshold"},
		{"/api/query", ask(all, `"similarity":"sound"`), 400, "choose words"},
		{"/api/query", ask(all, `"revision":7`), 409, "has changed"},
		{"/api/query", ask(all + ` WHERE CanOccur(~"` + strings.Repeat("a", 20_000) + `")`), 400, "limit"},
		{"/api/query", ask(all + strings.Repeat(" ", maxBody)), 413, "1 MiB"},
		{"/api/query", "", 405, "takes POST"},
		{"/api/labels", "{}", 405, "takes GET"},
		{"/", "{}", 405, "takes GET"},
		{"/api/nothing", "", 404, "no route"},
		{"/jsconfig.json", "", 404, "no page"},
		{"/api/why", ask(all), 400, "path"},
		{"/api/why", ask(all, `"path":"/c/stuk"`), 404, `"/c/stuck"`},
		{"/api/why", ask(all, `"path":"/c/stuck"`), 400, "unsound"},
		{"/api/complete", ask("é", `"cursor":2`), 400, "from 0 to 1"},
		{"/api/labels", "", 400, "parameter q"},
		{"/api/labels?q=a&limit=few", "", 400, "whole number"},
		{"/api/labels?q=a&offset=9223372036854775807", "", 400, "offset"},
		{"/api/labels?q=%zz", "", 400, "cannot be read"},
		{"/api/folders?path=/nowhere", "", 404, "no folder"},
		{"/api/model?path=/a", "", 404, "no model"},
		{"/api/model?path=/a/1&layout=round", "", 400, "layered"},
		{"/api/relation?path=/a/1&predicate=CanOccur", "", 400, "two tasks"},
		{"/api/relation?path=/c/stuck&predicate=Conflict", "", 422, "unsound"},
	} {
		w := record(s, newRequest(test.target, test.body))
		var got failure
		if err := json.Unmarshal(w.Body.Bytes(), &got); err != nil || w.Code != test.status || !strings.Contains(got.Message+got.Hint, test.message) {
			t.Errorf("%s %.60s: status %d, %.200s; want %d, %q", test.target, test.body, w.Code, w.Body, test.status, test.message)
		}
	}
}

func TestExport(t *testing.T) {
	s := threeModels(t, Config{})
	for query, want := range map[string]string{
		`SELECT "Path", "Owner" FROM "/a"`: "Path,Owner\n/a/1,'=1+1\n/a/b/2,\n",
		`SELECT COUNT(*) FROM *`:           "count\n3\n",
	} {
		w := record(s, newRequest("/api/export", ask(query)))
		equal(t, query, w.Body.String(), want)
		equal(t, "the type", w.Header().Get("Content-Type"), "text/csv; charset=utf-8")
	}
}

func TestExplain(t *testing.T) {
	s := threeModels(t, Config{})
	const query = `SELECT * FROM * WHERE CanOccur(~"ship goods")`
	plain := call[explainResponse](t, s, "/api/explain", ask(query))
	equal(t, "the plan", plain.Instructions, []instruction{{Register: "r0", Type: ir.Models.String(), Text: `holds CanOccur(~"ship goods")`}})
	equal(t, "the tasks", plain.Tasks, []task{{`~"ship goods"`, true, 2, []match{{"Ship goods", 1}, {"Ship the goods", 1}}, []string{}}})
	analysed := call[explainResponse](t, s, "/api/explain", ask(query, `"analyze":true`))
	if m := analysed.Instructions[0].Measure; *analysed.Count != 3 || m.In != 3 || m.Out != 3 || plain.Count != nil {
		t.Errorf("the measure is %+v", m)
	}
}

// drawn is the part of a model's answer that tests read.
type drawn struct {
	Verdict string
	Drawing struct {
		Notation, Layout string
		Nodes            []struct{ Shape, Name string }
	}
}

func TestWhyPointsIntoTheDrawing(t *testing.T) {
	s := serveOrders(t, Config{})
	const path = "/sales/express.bpmn"
	why := call[whyResponse](t, s, "/api/why", ask(`SELECT * FROM * WHERE ExistConcurrent("pick goods", "Send invoice") AND CanOccur("absent")`, `"path":"`+path+`"`))
	equal(t, "the labels", why.Labels, []string{"pick goods", "send invoice"})
	if why.Matches || len(why.Conditions) != 3 || !why.Conditions[1].Holds || why.Conditions[2].Holds {
		t.Fatalf("the explanation is %+v", why)
	}
	run := why.Conditions[1].Claims[0].Runs[0]
	for _, layout := range []string{"file", "layered"} {
		d := call[drawn](t, s, "/api/model?layout="+layout+"&path="+path, "").Drawing
		equal(t, "the kind of drawing", d.Notation+" "+d.Layout, "bpmn "+layout)
		var names []string
		for _, node := range run.Steps {
			names = append(names, d.Nodes[node].Name)
		}
		equal(t, "the nodes of the steps", names, run.Trace)
	}
}

func TestRelationsAgreeWithQueries(t *testing.T) {
	s := serveOrders(t, Config{})
	const path = "/sales/webshop.bpmn"
	seen := map[byte]bool{}
	for _, p := range ir.Predicates() {
		if p.Definition().Arity == 1 {
			continue
		}
		matrix := call[relationResponse](t, s, "/api/relation?path="+path+"&predicate="+p.String(), "")
		for i, x := range matrix.Labels {
			for k, y := range matrix.Labels {
				query := fmt.Sprintf("SELECT COUNT(*) FROM %q WHERE %s(%s, %s)", path, p, grammar.Quote(x.Spelling), grammar.Quote(y.Spelling))
				answer := call[queryResponse](t, s, "/api/query", ask(query))
				want := []byte{'0', '1', 'v'}[answer.Count+answer.Vacuous]
				equal(t, query, string(matrix.Cells[i][k]), string(want))
				seen[want] = true
			}
		}
	}
	equal(t, "the number of kinds of cell", len(seen), 3)
	equal(t, "the order of a sequence", call[relationResponse](t, threeModels(t, Config{}), "/api/relation?path=/a/b/2&predicate=existcausal", ""),
		relationResponse{1, "ExistCausal", []label{{"ship goods", "Ship goods"}, {"pay", "Pay"}}, []string{"01", "00"}})
}

func TestBrowsing(t *testing.T) {
	s := threeModels(t, Config{})
	equal(t, "the root", call[foldersResponse](t, s, "/api/folders", ""), foldersResponse{2, []folder{{"/a", 2, false}, {"/c", 2, true}}})
	equal(t, "its second page", call[foldersResponse](t, s, "/api/folders?offset=1&limit=1", "").Folders, []folder{{"/c", 2, true}})
	equal(t, "a folder", call[foldersResponse](t, s, "/api/folders?path=/a", "").Folders, []folder{{"/a/b", 1, true}})
	equal(t, "the best label", call[labelsResponse](t, s, "/api/labels?limit=1&q="+url.QueryEscape("ship gods"), "").Labels[0].Label, "Ship goods")
	left := call[modelsResponse](t, s, "/api/left-out", "")
	if left.Count != 1 || left.Models[0].Path != "/c/stuck" || left.Models[0].Verdict != "unsound" || !strings.Contains(left.Models[0].Reason, "deadlock") {
		t.Errorf("left out are %+v", left)
	}
	equal(t, "the drawing of a left-out model", len(call[drawn](t, s, "/api/model?path=/c/stuck", "").Drawing.Nodes), 5)
}

func TestCompletion(t *testing.T) {
	s := threeModels(t, Config{})
	const before = `SELECT "é" FROM * WHERE Conflict("pa`
	start, cursor := len([]rune(before))-3, len([]rune(before))
	for after, replaced := range map[string]int{``: 0, `, "x")`: 0, `y\"é", "x")`: 5} {
		got := call[completeResponse](t, s, "/api/complete", ask(before+after, fmt.Sprintf(`"cursor":%d`, cursor)))
		equal(t, "the completion before "+after, got, completeResponse{start, cursor + replaced, []suggestion{{`"Pay"`, "label"}}})
	}
}

func TestEachExampleHasAnAnswer(t *testing.T) {
	for s, want := range map[*Server]int{
		serveOrders(t, Config{}): len(templates()) + 2,
		serveNets(t, Config{}, index.Source{Path: "/m", Net: sequence("100%d \"sure\"", "a\\\nb")}): 3,
		serveNets(t, Config{}, index.Source{Path: "/m", Net: sequence("a", "t12", "Task 3")}):       2,
	} {
		examples := call[collectionResponse](t, s, "/api/collection", "").Examples
		equal(t, "the number of examples", len(examples), want)
		for _, e := range examples {
			if answer := call[queryResponse](t, s, "/api/query", ask(e.Query)); answer.Count == 0 || answer.Vacuous > 0 || strings.Contains(e.Title, "%!") {
				t.Errorf("%+v gives %+v", e, answer)
			}
		}
	}
}

func TestEmptyIndex(t *testing.T) {
	s := serveNets(t, Config{})
	for _, target := range []string{"/api/collection", "/api/folders", "/api/left-out", "/api/labels?q=a"} {
		if w := record(s, newRequest(target, "")); w.Code != http.StatusOK || strings.Contains(w.Body.String(), "null") {
			t.Errorf("%s: status %d, %s", target, w.Code, w.Body)
		}
	}
	equal(t, "the sound models", call[collectionResponse](t, s, "/api/collection", "").Verdicts[nets.Sound.String()], 0)
}

// FuzzRequest checks that no body makes a route fail on the server's side.
func FuzzRequest(f *testing.F) {
	s := serveOrders(f, Config{})
	f.Add(ask(`SELECT * FROM "/sales" WHERE Executes(<*, ~"pay", *>)`, `"path":"/sales/webshop.bpmn"`))
	f.Add(ask(`x = {"é"}; SELECT "a" FROM (SELECT * FROM *) WHERE CanOccur(x, ANY)`, `"offset":1`))
	f.Add(ask(`SELECT * FROM "/s`, `"cursor":16`))
	f.Fuzz(func(t *testing.T, body string) {
		for _, route := range []string{"query", "check", "explain", "why", "complete", "export"} {
			if w := record(s, newRequest("/api/"+route, body)); w.Code >= 500 {
				t.Errorf("%s: status %d, %s", route, w.Code, w.Body)
			}
		}
	})
}
