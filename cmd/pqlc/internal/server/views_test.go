package server

import (
	"net/url"
	"os"
	"path/filepath"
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
	b.sees(".rules .pill", "1 violated", "1 unchecked", "1 satisfied", "1 not applicable")
	b.sees("#model-path, #canvas .blamed title", "/early", "Ship")
	b.contains(b.download("#download-svg", "early.svg"), `class="node transition passed task blamed"`)

	b.fill("#rule-X", kb.End+" twice"+kb.Enter)
	b.sees(".rules h3 small", "1", "2")
	b.click(`.grid tr[data-path="/good"] td:nth-child(3) button`)
	b.sees("#why h3, #why .step", "“Every Ship needs an earlier Pay twice” is violated here", "1Order", "2Pay", "3Ship")
	b.click("#every-model")
	b.finds(".grid tbody tr", 4)
	b.contains(b.download("#download", "audit.html"), "Failed: 2 of 2 rules")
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
	b.click("#changes .run + .run input")
	b.sees("#drawn-path", "/early")
	b.click("#changes li button")
	b.sees("#canvas .pointed title", "Ship", "Pay")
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
