package server

import (
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/pqlc/pqlc/index"
)

func (b *browser) fill(selector, text string) {
	b.t.Helper()
	b.click(selector)
	b.press(text)
}

func (b *browser) contains(text, part string) {
	b.t.Helper()
	if !strings.Contains(text, part) {
		b.t.Errorf("no %q in %.300s", part, text)
	}
}

func testAudit(b *browser) {
	b.open("")
	b.click("#open-rule-form")
	b.await("document.querySelector('#known-labels option').value", "Order")
	b.fill("#rule-Y", "Ship")
	b.fill("#rule-X", "Pay"+kb.Enter)
	b.await(queryText, "RULE \"Every Ship needs an earlier Pay\"\nFROM * REQUIRE Precedence(~\"Pay\", ~\"Ship\");")
	b.sees(".rules button", "1", "0", "1", "1", "0", "1")
	b.sees("#results .verdict, .grid th:first-child", "failed", "Violated: 1 model")
	b.sees("#model-path, #canvas .blamed title", "/early", "Ship")
	b.contains(b.download("#download-svg", "early.svg"), `class="node transition passed task blamed"`)

	b.click("#open-rule-form")
	b.fill("#rule-X", kb.End+" twice"+kb.Enter)
	b.sees(".rules small", "1", "2")
	b.click(`.grid tr[data-path="/good"] td:nth-child(3) button`)
	b.sees("#why h3, #why .step", "“Every Ship needs an earlier Pay twice” is violated here", "1Order", "2Pay", "3Ship")
	b.sees("#why > p > .chips", "Pay twice")
	b.click(".rules tfoot [data-group=unchecked]")
	b.sees(".grid td:first-child, #model-path", "/stuck", "/stuck")
	b.contains(b.download("#download", "audit.html"), "Failed: 2 of 2 rules")
}

func testGaps(b *browser) {
	b.open(url.Values{"q": {`RULE "ordered" FROM * REQUIRE CanOccur("Order")`}}.Encode())
	b.sees("#results [role=status]", "passed with gaps 1 model is unchecked")
}

func testBranches(b *browser) {
	b.open(url.Values{"q": {`RULE "r" FROM "/sales/webshop.bpmn" REQUIRE Response("Send invoice", "Receive payment")`}}.Encode())
	b.sees("#why .branches", `It takes "yes" at "In stock?"`)
}

func testTables(b *browser) {
	const groups = "-- Owners\nSELECT \"Owner\", COUNT(*) FROM * GROUP BY \"Owner\""
	b.open(url.Values{"q": {groups}}.Encode())
	b.sees("#results b, #results td", "3 models in 2 groups", "Ann", "2", "Bob", "1")

	b.click("#new-document")
	b.await("(document.getElementById('query').focus(), document.execCommand('insertText', false, 'SELECT \"ID\" FROM *; SELECT GetTasks() AS \"t\" FROM * WHERE CanOccur($task)'))", "true")
	b.fill("#parameters input", "<img class='parsed' src=x> & <b>Pay</b>")
	b.run()
	b.sees("#results .chip", markup, "Order")
	b.finds(".parsed", 0)

	b.do(chromedp.Reload())
	b.sees("#results .chip", markup, "Order")
	b.click("#documents button")
	b.await(queryText, groups)
	b.click("#documents .close")
	b.finds("#documents span", 1)
	b.await("JSON.parse(localStorage.documents).length", "1")
}

func testComparing(b *browser) {
	b.open("")
	b.click("#tab-models")
	b.finds("#model-list tbody tr", 4)
	b.fill("#model-search", "goo")
	b.finds("#model-list tbody tr", 1)
	b.click("#model-list tbody tr")
	b.click("#tab-nearest")
	b.sees("#nearest .muted", "/early", "/other")
	b.click("#nearest button")
	b.sees("#changes .step", "1Order", "2Pay", "3Ship", "1Order", "2Ship", "3Pay")
	b.sees("#old-path, #new-path", "/good", "/early")
	b.finds("#panes .passed.reordered", 4)
	b.click("#changes li button")
	b.sees("#other-canvas .pointed title", "Ship", "Pay")
	b.click("#tab-why")
	b.finds("#panes .edited", 0)
}

// twoYears has a model that was edited, one that was renamed, and one that is new.
func twoYears(t testing.TB) *Server {
	return serveNets(t, Config{},
		index.Source{Path: "/2025/order", Net: sequence("Order", "Ship goods", "Bill", "Call")},
		index.Source{Path: "/2025/hire", Net: sequence("Hire")},
		index.Source{Path: "/2026/order", Net: sequence(markup, "Order", "Ship order", "Bill")},
		index.Source{Path: "/2026/hiring", Net: sequence("Hire")},
		index.Source{Path: "/2026/return", Net: sequence("Refund")},
	)
}

func testFolders(b *browser) {
	b.open("")
	b.sees("#summary", "5 models, 5 sound")
	b.click("#tab-compare")
	b.fill("#old-folder", "/2025")
	b.fill("#new-folder", "/2026"+kb.Enter)
	b.sees("#change-list .pill", "renamed", "changed", "added")
	b.click(`#change-list tr[data-path="/2025/order"]`)
	b.sees("#panes .node.reworded title", "Ship goods", "Ship order")
	b.sees("#canvas .removed title, #other-canvas .added title", "Call", markup)
	b.contains(b.download("#download-changes", "changes.html"), "2 models to review")
	b.finds(".parsed", 0)
}

// serveLong has a model too long to read whole, and many that are left out.
func serveLong(t *testing.T) *Server {
	labels := []string{"Order"}
	for i := range 30 {
		labels = append(labels, "Step "+strconv.Itoa(i))
	}
	sources := []index.Source{{Path: "/long", Net: sequence(append(labels, "Ship")...)}}
	for i := range 25 {
		stuck := sequence("Ship", "never")
		stuck.Transitions[1].In[0].Weight = 2
		sources = append(sources, index.Source{Path: "/a folder with a long name/stuck " + strconv.Itoa(i), Net: stuck})
	}
	return serveNets(t, Config{}, sources...)
}

// testRoom checks that no part of the page hides another, or pushes it out of sight.
func testRoom(b *browser, width, height int64) {
	box := func(selector string) string {
		return "document.querySelector(" + strconv.Quote(selector) + ").getBoundingClientRect()"
	}
	b.do(chromedp.EmulateViewport(width, height))
	b.open(url.Values{"q": {`SELECT "Name" FROM * WHERE CanOccur("Ship")`}}.Encode())
	b.sees("#canvas .task title", "Ship")
	b.await(box("#results tbody tr")+".bottom < innerHeight * 0.6", "true")
	b.await(box("#canvas .scene")+".width < "+box("#canvas")+".width", "true")
	b.await("document.documentElement.scrollWidth <= innerWidth", "true")

	b.await("(window.before = "+box("#results")+".height) > 0", "true")
	b.click("#open-rule-form")
	b.fill("#rule-X", "Check the customer's creditworthiness")
	b.await("document.getElementById('rule-X').scrollWidth <= document.getElementById('rule-X').clientWidth", "true")
	b.await(box("#results")+".height === window.before", "true")
	b.press(kb.Escape)

	b.click("#why .step")
	b.await(box("#overview.shown")+".top >= "+box("#canvas")+".bottom", "true")
}

const withCall = `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">
<process id="main"><callActivity id="call" name="Billing" calledElement="billing"/></process>
<process id="billing"><task id="pay" name="Pay"/></process>
<BPMNDiagram><BPMNPlane><BPMNShape bpmnElement="call"><Bounds x="0" y="0" width="100" height="80"/></BPMNShape></BPMNPlane></BPMNDiagram>
</definitions>`

func serveCall(t *testing.T) *Server {
	file := filepath.Join(t.TempDir(), "m.bpmn")
	must(0, os.WriteFile(file, []byte(withCall), 0o666))
	ix, _, err := index.Load(t.Context(), []string{file}, index.Options{With: index.EndToEnd})
	return serveIndex(t, must(ix, err), Config{})
}

func testCall(b *browser) {
	b.open(url.Values{"model": {"/m.bpmn#main"}}.Encode())
	b.finds("#canvas .sheet.closed", 1)
	b.click("#canvas .collapsed .body")
	b.sees("#canvas .sheet:not(.closed) title", "Pay")
}
