package server

import (
	"net/url"
	"os"
	"path/filepath"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/pqlc/pqlc/index"
)

func TestPage(t *testing.T) {
	chromium := launch(t)
	t.Run("from typing to the drawing", func(t *testing.T) { testTyping(newTab(t, chromium, serveMarkup(t))) })
	t.Run("faults and folders", func(t *testing.T) { testEditing(newTab(t, chromium, serveOrders(t, Config{}))) })
	t.Run("notations", func(t *testing.T) { testNotations(newTab(t, chromium, serveOrders(t, Config{}))) })
	t.Run("an audit", func(t *testing.T) { testAudit(newTab(t, chromium, shop(t, Config{}))) })
	t.Run("an audit with gaps", func(t *testing.T) { testGaps(newTab(t, chromium, shop(t, Config{}))) })
	t.Run("the branches of a run", func(t *testing.T) { testBranches(newTab(t, chromium, serveOrders(t, Config{}))) })
	t.Run("tables and saved queries", func(t *testing.T) { testTables(newTab(t, chromium, shop(t, Config{}))) })
	t.Run("browsing and comparing", func(t *testing.T) { testComparing(newTab(t, chromium, shop(t, Config{}))) })
	t.Run("reviewing the glossary", func(t *testing.T) {
		s, glossary := wordyShop(t, Config{})
		testReview(newTab(t, chromium, s), glossary)
	})
	t.Run("two folders", func(t *testing.T) { testFolders(newTab(t, chromium, twoYears(t))) })
	t.Run("on a laptop", func(t *testing.T) { testRoom(newTab(t, chromium, serveLong(t)), 1440, 900) })
	t.Run("on a phone", func(t *testing.T) { testRoom(newTab(t, chromium, serveLong(t)), 390, 844) })
	t.Run("a followed call", func(t *testing.T) { testCall(newTab(t, chromium, serveCall(t))) })
	t.Run("token and download", func(t *testing.T) { testToken(newTab(t, chromium, threeModels(t, Config{Token: token}))) })
}

// markup is a label, a folder and an attribute. If it were ever parsed, the page would have an element of class "parsed".
const markup = `<img class='parsed' src=x> & <b>Pay</b>`

func serveMarkup(t *testing.T) *Server {
	attributes := []index.Attribute{{Name: "Name", Value: markup}}
	stuck := sequence(markup, "never")
	stuck.Transitions[1].In[0].Weight = 2
	return serveNets(t, Config{},
		index.Source{Path: "/<i class=parsed>/first", Net: sequence("Order", markup, "Ship"), Attributes: attributes},
		index.Source{Path: "/second", Net: sequence(markup, "Ship")},
		index.Source{Path: "/stuck", Net: stuck},
		index.Source{Path: "/third", Net: sequence("Order")},
	)
}

func (b *browser) run() {
	b.t.Helper()
	b.do(chromedp.KeyEvent(kb.Enter, chromedp.KeyModifiers(kb.ModifierCtrl)))
}

const queryText = "document.getElementById('query').value"

func testTyping(b *browser) {
	b.open("")
	b.sees("#summary", "4 models, 3 sound")
	b.click("#query")
	b.press(`SELECT "Name" FROM * WHERE ExistCausal(~"<im`)
	b.sees("#suggestions[aria-busy=false] span", `"`+markup+`"`)
	b.press(kb.Tab + `, "Ship")`)
	b.sees("#mirror .function", "ExistCausal")
	b.run()

	b.sees("#results b", "2 models")
	b.sees("#results tr[aria-current=true], #model-name", markup, markup)
	b.sees("#canvas .task title", markup, "Ship")
	b.sees("#why .step.marked", "2"+markup, "3Ship")
	b.finds("#canvas .edge.passed", 6)
	b.await("document.querySelector('#canvas .task text').textContent.includes('<img')", "true")
	b.await("document.querySelector('#canvas .task').getBoundingClientRect().width > 40", "true")

	b.click("#tab-relations")
	b.sees("#matrix title", "Order", markup, "Ship")
	b.do(chromedp.Focus(chromedp.CSS("#matrix svg")))
	b.press(kb.ArrowRight)
	b.sees("#cell", `TotalCausal("Order", "`+markup+`") holds`)
	b.sees("#canvas .pointed title", markup, "Order")

	b.click("#results tbody tr")
	b.press(kb.ArrowDown)
	b.sees("#model-path", "/second")
	b.do(chromedp.Reload())
	b.await(queryText, `SELECT "Name" FROM * WHERE ExistCausal(~"`+markup+`", "Ship")`)
	b.sees("#model-path, #canvas .badge text", "/second", "1", "2")

	b.click("#tab-tasks")
	b.sees("#tasks li > :first-child", markup)
	b.click("#tab-plan")
	b.sees("#plan td:nth-child(2)", `holds ExistCausal(~"`+markup+`", "Ship")`)
	b.click("#tab-labels")
	b.click("#label-search")
	b.press("parsed")
	b.sees("#label-list button", markup)
	b.click("#tab-left-out")
	b.click("#left-out tbody tr")
	b.sees("#why h3", "Queries leave this model out: it is unsound")
	b.finds("#canvas .stuck", 1)
	b.sees("#folders li li label > span:not(.muted)", "<i class=parsed>")
	b.finds(".parsed", 0)
}

func testEditing(b *browser) {
	b.open(url.Values{"q": {"SELECT \"😀\" FROM *\nWHERE CanOcur(\"a\")"}}.Encode())
	b.sees("#mirror .faulty, #fault b", "CanOcur", "2:7 ")

	b.click("#open-folders")
	b.click(`#folders input[value='"/sales"']`)
	b.click(`#folders input[value='"/finance"']`)
	b.await(queryText, "SELECT \"😀\" FROM \"/sales\", \"/finance\"\nWHERE CanOcur(\"a\")")
	b.sees("#mirror .faulty", "CanOcur") // found without running
	b.click(`#folders input[value='*']`)
	b.await(queryText, "SELECT \"😀\" FROM *\nWHERE CanOcur(\"a\")")
	b.finds("#folders :checked", 1)

	b.click("#open-examples")
	b.click("#examples button")
	b.sees("#why h3", "The model matches the query")
	b.await("history.back()", "undefined")
	b.sees("#mirror .faulty", "CanOcur")

	const background = "getComputedStyle(document.body).backgroundColor"
	b.await(background, "rgb(255, 255, 255)")
	b.click("#theme")
	b.await(background+" === 'rgb(255, 255, 255)'", "false")
}

func testNotations(b *browser) {
	b.open("model=/sales/express.bpmn")
	b.finds("#canvas .bpmn .node.and .body", 2)
	const scale = "document.getElementById('canvas').getScreenCTM().a"
	b.await("(window.fitted = "+scale+") > 0.5", "true")
	b.click("#canvas")
	b.press("+")
	b.await(scale+" > window.fitted", "true")
	b.press("0")
	b.await(scale+" === window.fitted", "true")

	for path, symbol := range map[string]string{"/sales/export.epml": ".epc .event .body", "/warehouse/fulfilment.pnml": ".petri .place .solid"} {
		b.await("location.hash = 'model="+path+"'", "model="+path)
		b.await("document.querySelector('#canvas "+symbol+"') !== null", "true")
	}
}

func testToken(b *browser) {
	b.open(url.Values{"q": {`SELECT "Path", "Owner" FROM "/a"`}, "token": {"wrong"}}.Encode())
	b.sees("#sign-in[open] p", "That token was not accepted.")
	b.press(token + kb.Enter)
	b.sees("#results b", "2 models")
	b.await("location.hash.includes('token')", "false")

	equal(b.t, "the downloaded file", b.download("#download", "answer.csv"), "\uFEFFPath,Owner\n/a/1,'=1+1\n/a/b/2,\n")
}

// download clicks, and returns the file that the browser then saves. It gets its name once it is whole.
func (b *browser) download(selector, name string) string {
	dir := b.t.TempDir()
	must(chromedp.CallBrowser(b.ctx, cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: dir}))
	b.click(selector)
	var got []byte
	for deadline := time.Now().Add(patience); len(got) == 0 && time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		got, _ = os.ReadFile(filepath.Join(dir, name))
	}
	return string(got)
}
