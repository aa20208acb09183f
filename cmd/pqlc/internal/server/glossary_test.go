package server

import (
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/pqlc/pqlc/index"
)

const paidFirst = `RULE "paid" FROM * REQUIRE Precedence("Receive payment", "Ship goods");`

// wordyShop has three models that seem to break paidFirst, of which two only word the payment otherwise.
func wordyShop(t testing.TB, config Config) (s *Server, glossary string) {
	config.Glossary = filepath.Join(t.TempDir(), "glossary.csv")
	return serveNets(t, config,
		index.Source{Path: "/plain", Net: sequence("Order", "Receive payment", "Ship goods")},
		index.Source{Path: "/plural", Net: sequence("Order", "Receive payments", "Ship goods")},
		index.Source{Path: "/typo", Net: sequence("Order", "Recieve payment", "Ship goods")},
		index.Source{Path: "/reminder", Net: sequence("Order", "Receive payment <b class=parsed>reminder", "Ship goods")},
	), config.Glossary
}

func decisionOn(label, decision string) string {
	return fmt.Sprintf(`{"decisions":[{"term":"Receive payment","label":%q,"decision":%q}]}`, label, decision)
}

func decisionRequest(body string) *http.Request {
	r := newRequest("/api/decisions", body)
	r.Header.Set("Content-Type", "application/json")
	return r
}

func violations(t testing.TB, s *Server) int {
	return call[auditResponse](t, s, "/api/audit", ask(paidFirst)).Groups[violatedGroup]
}

func TestDecisionsReachTheFileAndTheAudit(t *testing.T) {
	s, file := wordyShop(t, Config{})
	decide := func(body string, status int) {
		t.Helper()
		if w := record(s, decisionRequest(body)); w.Code != status {
			t.Errorf("%s: status %d, want %d: %s", body, w.Code, status, w.Body)
		}
	}
	review := func(rules string) *reviewedTerm {
		return call[reviewResponse](t, s, "/api/suggestions", ask(rules)).Terms[0]
	}
	equal(t, "the suggestions", len(review(paidFirst).Suggestions), 3)
	doubts := call[counterexampleResponse](t, s, "/api/counterexample", ask(paidFirst, `"rule":"paid","path":"/typo"`)).Doubts
	equal(t, "the doubt", []any{doubts[0].Kind, strings.Contains(doubts[0].Message, "Recieve payment")}, []any{"wording", true})

	decide(decisionOn("Recieve payment", "yes"), http.StatusOK)
	equal(t, "the violations after yes", violations(t, s), 2)
	term := review("")
	equal(t, "the review without rules", []any{term.Accepted, len(term.Suggestions)}, []any{[]string{"recieve payment"}, 2})

	saved := string(must(os.ReadFile(file)))
	decide(`{"decisions":[{"term":"Order","label":"Buy","decision":"yes"},{"term":"Order","label":"Recieve payment","decision":"yes"}]}`, http.StatusConflict)
	equal(t, "the file after a contradiction", string(must(os.ReadFile(file))), saved)

	decide(decisionOn("recieve payment", ""), http.StatusOK)
	equal(t, "the violations after taking it back", violations(t, s), 3)
}

func TestServerFollowsEditsOfTheGlossary(t *testing.T) {
	s, file := wordyShop(t, Config{})
	equal(t, "the violations without a file", violations(t, s), 3)
	const edited = "term;label;decision;note\r\nReceive payment;Receive payments;yes;asked Sales\r\n"
	must(0, os.WriteFile(file, []byte(edited), 0o666))
	equal(t, "the violations after an edit", violations(t, s), 2)

	var saving sync.WaitGroup
	for _, label := range []string{"Recieve payment", "=1+1", "Get paid"} {
		saving.Go(func() {
			equal(t, "the status", record(s, decisionRequest(decisionOn(label, "yes"))).Code, http.StatusOK)
			violations(t, s)
		})
	}
	saving.Wait()
	equal(t, "the violations after saves at once", violations(t, s), 1)
	if saved := string(must(os.ReadFile(file))); !strings.HasPrefix(saved, edited) || strings.Count(saved, ";yes") != 4 || strings.Contains(saved, ";=1") {
		t.Errorf("the file has %q", saved)
	}

	must(0, os.WriteFile(file, []byte("term,label,decision\na,b,perhaps\n"), 0o666))
	equal(t, "the violations under a faulty file", violations(t, s), 1)
	equal(t, "the audit's notes on it", len(call[auditResponse](t, s, "/api/audit", ask(paidFirst)).Notes), 1)
	if problem := call[reviewResponse](t, s, "/api/suggestions", ask(paidFirst)).Problem; !strings.Contains(problem, "glossary.csv:2") {
		t.Errorf("the problem is %q", problem)
	}
}

func TestOnlyAnAdmittedRequestWrites(t *testing.T) {
	valid := decisionOn("Recieve payment", "yes")
	for _, test := range []struct {
		token, body, header string
		status              int
	}{
		{"", valid, "", 200},
		{"", valid, "Origin: http://127.0.0.1:8080", 200},
		{token, valid, "Authorization: Bearer " + token, 200},
		{token, valid, "", 401},
		{token, valid, "Authorization: Bearer " + token[1:], 401},
		{"", valid, "Host: models.example", 403},
		{"", valid, "Origin: https://models.example", 403},
		{"", valid, "Origin: http://127.0.0.1:8081", 403},
		{"", valid, "Origin: null", 403},
		{"", valid, "Sec-Fetch-Site: same-site", 403},
		{"", valid, "Content-Type: text/plain", 415},
		{"", "", "", 405},
		{"", `{"decisions":[]}`, "", 400},
		{"", `{"file":"other.csv",` + valid[1:], "", 400},
		{"", `{"decisions":[{"term":"a","label":"b"}]}`, "", 400},
		{"", decisionOn(" ", "yes"), "", 400},
		{"", decisionOn("b", "perhaps"), "", 400},
		{"", decisionOn(strings.Repeat("b", maxBody), "yes"), "", 413},
	} {
		s, file := wordyShop(t, Config{Token: test.token})
		r := decisionRequest(test.body)
		if name, value, ok := strings.Cut(test.header, ": "); name == "Host" {
			r.Host = value
		} else if ok {
			r.Header.Set(name, value)
		}
		w := record(s, r)
		if _, err := os.Stat(file); w.Code != test.status || errors.Is(err, fs.ErrNotExist) != (test.status != 200) {
			t.Errorf("%.80s with %q: status %d, want %d; the file: %v", test.body, test.header, w.Code, test.status, err)
		}
	}
	equal(t, "the status without a glossary", record(shop(t, Config{}), decisionRequest(valid)).Code, http.StatusForbidden)
}

func testReview(b *browser, glossary string) {
	b.open(url.Values{"q": {paidFirst}}.Encode())
	b.finds(".grid .violated.doubted", 3)
	b.await("document.querySelector('#why .doubt').textContent.endsWith('the rule.Review wordings')", "true")
	b.click("#why .doubt button")
	b.finds("#wordings tbody tr", 3)
	b.sees("#glossary-audit", "Audit: failed 3 violated, 3 in doubt")
	b.await("document.querySelector('#canvas .task title').textContent === document.querySelector('#wordings [aria-current=true] b').textContent", "true")

	b.press("nu" + kb.ArrowDown + "a")
	b.finds("#wordings tr.yes", 2)
	b.finds("#accepted .chip", 2)
	b.sees("#glossary-audit", "Audit: failed 1 violated, 1 in doubt")
	b.sees("#model-path", "/reminder")
	b.press("y")
	b.sees("#glossary-audit", "Audit: passed 0 violated, 0 in doubt")
	b.press("un")
	b.sees("#glossary-audit, #saved", "Audit: failed 1 violated, 0 in doubt", "Saved to glossary.csv")
	b.contains(string(must(os.ReadFile(glossary))), "reminder,no")
	b.finds(".parsed", 0)

	b.click("#tab-results")
	b.sees(".grid td:first-child", "/reminder")
	b.click("#open-rule-form")
	b.fill("#rule-X", "receive payment")
	b.sees("#rule-X + .preview p:first-child", "In 3 models, as Receive paymentreceive paymentsrecieve payment")
}
