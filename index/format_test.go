package index_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/runtime"
)

var newFixture = flag.String("new-fixture", "", "write the fixture of the present format to this folder, such as testdata/v3")

// sampleFiles are those that the fixture of version 1 was made from.
func sampleFiles() files {
	content := files{
		"returns.pnml":   pnml("refund:Receive_goods Refund_payment", "replace:Receive_goods Ship_goods"),
		"unsound.pnml":   pnml("Archive ! Größe_prüfen"),
		"cut.pnml":       "<pnml",
		"attributes.csv": "File,Team\nreturns.pnml,Service\n",
	}
	for i := range 34 {
		content[fmt.Sprintf("orders/%02d.pnml", i)] = pnml([]string{"Ship_goods Send_invoice", "Ship_goods&Send_invoice"}[i%2])
	}
	return content
}

// sampleIndex has a base with deletions and a tail, frequent and rare labels, parts, attributes, and a moved model.
func sampleIndex(t *testing.T) project { return sampleIndexOf(t, sampleFiles(), defaults) }

func sampleIndexOf(t *testing.T, content files, options index.Options) project {
	p := newProject(t, content)
	to := index.Target{Folder: store.Disk(p.dir), Limits: store.DefaultLimits, Dir: p.dir}
	to.Limits.SmallModels = 1
	_, err := to.Update(options, p.models)
	must(t, err)
	_, err = to.Move("/orders/00.pnml", "/archive/")
	must(t, err)
	return p
}

// TestVersion1Fixture reads an index that is never written again. A change of
// format gets a new version and a new fixture beside this one.
func TestVersion1Fixture(t *testing.T) {
	p := fixture(t, "v1", nil)
	stats, err := index.Verify(p.dir)
	must(t, err)
	expect(t, "stats", fmt.Sprint(stats.Verdicts, stats.Labels, stats.Segments, stats.Deleted), "[36 1 0 0 1] 6 2 1")
	whole := dump(t, p.open())
	expectText(t, whole, "Path=/archive/00.pnml", "ID=refund Name=refund Location=/ Format=pnml Sound=true Team=Service", "Größe prüfen")

	for range 2 {
		for query, want := range map[string]int{
			`TotalConcurrent("ship goods", "send invoice") AND CanOccur("send invoice")`: 17,
			`ExistCausal("ship goods", "send invoice")`:                                  17,
			`ExistCausal("receive goods", ~"refunded payments")`:                         1,
			`Precedence("ship goods", "send invoice") AND CanOccur("send invoice")`:      17,
			`"Team" = "service"`:                       2,
			`AlwaysOccurs("ship goods")`:               35,
			`AlwaysOccurs(GetTasks(), ANY)`:            36,
			`Executes(<"send invoice", "ship goods">)`: 17,
		} {
			expect(t, query, countMatches(t, p.open(), query), want)
		}
		_, err = index.Move(t.Context(), p.dir, "/archive", "/elsewhere") // rewrites it all
		must(t, err)
		_, err = index.Move(t.Context(), p.dir, "/elsewhere", "/archive")
		must(t, err)
		expect(t, "the rewritten index", dump(t, p.open()), whole)
	}
}

// TestVersion2Fixture is the same for version 2, which adds order facts, properties,
// attribute columns, reading options and links.
func TestVersion2Fixture(t *testing.T) {
	content := sampleFiles()
	content["claim.bpmn"], content["payout.bpmn"] = bpmn("claim", "Clerk.check Clerk.approve >payout"), bpmn("payout", "Cashier.pay")
	p := fixture(t, "v2", content)
	stats, err := index.Verify(p.dir)
	must(t, err)
	expect(t, "stats", fmt.Sprint(stats.Version, stats.Verdicts, stats.Segments, stats.Deleted), "2 [38 1 0 0 1] 2 1")
	ix := p.open()
	expect(t, "options", ix.Reading(), index.EndToEnd)
	expect(t, "left out", pathsOf(ix.LeftOutWith([]string{"archive"}, false)), "[/unsound.pnml]")
	checkColumns(t, ix)
	status, err := ix.Status(t.Context())
	must(t, err)
	expect(t, "the origins match the files", status.Current(), true)
	for query, want := range map[string]int{
		`Precedence("ship goods", "send invoice") AND CanOccur("send invoice")`: 17,
		`Init("ship goods")`: 17,
		`Response("approve", "pay") AND CanOccur("approve")`: 1,
		`SameRole("check", "approve")`:                       1,
		`SameRole("approve", "pay")`:                         0,
		`"pay" IN GetTasksWith("Role", "cashier")`:           2,
		`"Team" = "service"`:                                 2,
		`Executes(<*, "check", "approve", *, "pay", *>)`:     1,
	} {
		expect(t, query, countMatches(t, ix, query), want)
	}
}

// TestVersion3Fixture is the same for version 3, which adds a glossary, references, and facts that decide longer patterns.
func TestVersion3Fixture(t *testing.T) {
	content := sampleFiles()
	content["claim.bpmn"] = bpmn("claim", "Clerk.check Clerk.sign >payout")
	if *newFixture != "" {
		glossary, err := index.ParseGlossary("", []byte("term,label,decision\nApprove,sign,yes\nSend goods,Ship goods,no\n"))
		must(t, err)
		must(t, os.CopyFS(*newFixture, os.DirFS(sampleIndexOf(t, content, index.Options{Glossary: glossary}).dir)))
		must(t, os.Remove(filepath.Join(*newFixture, "pqlc.lock")))
	}
	p := fixture(t, "v3", content)
	stats, err := index.Verify(p.dir)
	must(t, err)
	expect(t, "stats", fmt.Sprint(stats.Version, stats.Verdicts, stats.Segments, stats.Deleted), "3 [37 1 0 0 1] 2 1")
	ix := p.open()
	checkColumns(t, ix)
	for query, want := range map[string]int{
		`Precedence("check", "approve") AND CanOccur("sign")`:                 1,
		`CanOccur("send goods"[0.5]) AND NOT CanOccur("send invoice")`:        0, // "Ship goods" is refused
		`GetTasksWith("Calls", "payout") OVERLAPS WITH GetTasks()`:            1,
		`Executes(<*, "check", *, "approve", *, ?>)`:                          1,
		`Precedence("ship goods" | "receive goods", "send invoice")`:          20,
		`AtMost("ship goods" | "send invoice", 1) AND CanOccur("ship goods")`: 1,
	} {
		expect(t, query, countMatches(t, ix, query), want)
	}
}

func countMatches(t testing.TB, ix *index.Index, condition string) int {
	program, err := compiler.Compile("SELECT * FROM * WHERE "+condition, compiler.Options{})
	must(t, err)
	plan, err := runtime.Bind(program, ix, runtime.Options{})
	must(t, err)
	count, err := plan.Count(t.Context())
	must(t, err)
	return count
}

func TestArrowForJavaScriptReadsEveryTable(t *testing.T) {
	if exec.Command("node", "-e", `require("apache-arrow")`).Run() != nil {
		t.Skip("needs node, and the npm package apache-arrow in NODE_PATH")
	}
	p := sampleIndex(t)
	names, err := filepath.Glob(filepath.Join(p.dir, "*.arrow"))
	must(t, err)
	node := exec.Command("node", append([]string{"testdata/read-arrow.cjs"}, names...)...)
	node.Stderr = os.Stderr
	output, err := node.Output()
	must(t, err)
	var read map[string]map[string][]string
	must(t, json.Unmarshal(output, &read))
	expect(t, "tables", len(read), 2*segment.TableCount)

	manual, err := os.ReadFile("../docs/internals/index-format.md")
	must(t, err)
	for _, name := range names {
		for column := range read[name] {
			expect(t, "the manual has the column "+column, strings.Contains(string(manual), "`"+column+"`"), true)
		}
		if id, ok := strings.CutSuffix(name, ".models.arrow"); ok {
			compareTables(t, id, read)
		}
	}
}

// compareTables compares what JavaScript read of a segment with what we read.
func compareTables(t *testing.T, id string, read map[string]map[string][]string) {
	var data [segment.TableCount]segment.File
	var tables [segment.TableCount]map[string][]string
	for table := range segment.Table(segment.TableCount) {
		name := id + "." + table.String() + ".arrow"
		content, err := os.ReadFile(name)
		must(t, err)
		data[table].Data, tables[table] = content, read[name]
	}
	s, err := segment.Open(data, segment.Version)
	must(t, err)
	compare := func(table segment.Table, column string, row int, want any) {
		t.Helper()
		expect(t, fmt.Sprint(table, ".", column, " ", row), tables[table][column][row], fmt.Sprint(want))
	}
	for model := range s.Len() {
		compare(segment.ModelTable, "path", model, s.Path(model))
		compare(segment.ModelTable, "verdict", model, uint8(s.Verdict(model)))
		compare(segment.ModelTable, "attribute_names", model, slices.Collect(maps.Keys(maps.Collect(s.OwnAttributes(model)))))
		compare(segment.ModelTable, "net", model, s.Net(model))
		compare(segment.RelationTable, "sound", model, s.Sound()[model/64]>>(model%64)&1 != 0)
		compare(segment.RelationTable, "labels", model, s.Slots(model))
		for fact := range segment.Fact(segment.FactCount) {
			compare(segment.RelationTable, fact.String(), model, s.FactColumn(fact).At(model))
		}
	}
	for label := range uint32(s.LabelCount()) {
		compare(segment.LabelTable, "label", int(label), s.Label(label))
		posting := s.Models(label)
		if list, rare := posting.List(); rare {
			compare(segment.LabelTable, "models", int(label), list)
		} else {
			key := uint64(label)<<35 | uint64(label)<<6 | 63
			compare(segment.PostingTable, "count", slices.Index(tables[segment.PostingTable]["key"], fmt.Sprint(key)), posting.Len())
		}
	}
	expect(t, "there are terms", len(tables[segment.TermTable]["term"]) > 0, true)
	for row, term := range tables[segment.TermTable]["term"] {
		compare(segment.TermTable, "labels", row, s.StemLabels(term))
	}
}
