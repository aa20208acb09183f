package report

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

const hostile = `</svg><script src=//example.org></script>`

func sequence(labels ...string) *nets.Net {
	net := &nets.Net{Places: make([]nets.Place, len(labels)+1), Initial: []nets.Arc{{Place: 0, Weight: 1}}}
	for i, label := range labels {
		net.Transitions = append(net.Transitions, nets.Transition{
			Label: label, In: []nets.Arc{{Place: int32(i), Weight: 1}}, Out: []nets.Arc{{Place: int32(i + 1), Weight: 1}},
		})
	}
	return net
}

func TestReportIsWholeAndStandsAlone(t *testing.T) {
	ix, _, err := index.FromNets(t.Context(), slices.Values([]index.Source{
		{Path: "/early", Net: sequence(hostile, "Ship", "Pay")}, {Path: "/good", Net: sequence("Pay", "Ship")}, {Path: "/old", Net: sequence("Ship")},
	}), index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()
	rules, err := audit.ReadRules(t.Context(), "r.pql", []byte(`RULE "`+hostile+`" FROM * REQUIRE Precedence("Pay" | "Pai", "Ship")`))
	if err != nil {
		t.Fatal(err)
	}
	waivers := []audit.Waiver{{Rule: audit.AnyRule, Location: "/old", Reason: "Retired"}, {Rule: "gone", Location: "/", File: "w.csv", Line: 3}}
	audited, err := audit.Run(t.Context(), ix, rules, audit.Options{Waivers: waivers})
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := Write(t.Context(), &out, audited); err != nil {
		t.Fatal(err)
	}
	page, err := html.Parse(strings.NewReader(out.String()))
	if err != nil {
		t.Fatal(err)
	}
	text, tags, ids, links := "", map[string]int{}, map[string]int{}, []string{}
	for n := range page.Descendants() {
		if n.Type == html.TextNode {
			text += n.Data + "|"
			continue
		}
		tags[n.Data]++
		for _, a := range n.Attr {
			if a.Key == "src" || a.Key == "href" && !strings.HasPrefix(a.Val, "#") {
				t.Errorf("the report refers to %s", a.Val)
			}
			if a.Key == "href" {
				links = append(links, a.Val)
			} else if a.Key == "id" {
				ids["#"+a.Val]++
			}
		}
	}
	for _, link := range links {
		if ids[link] != 1 {
			t.Errorf("%d elements are the target of the link %s", ids[link], link)
		}
	}
	if tags["script"] != 0 || tags["svg"] != 2 {
		t.Errorf("the report has %d scripts and %d drawings", tags["script"], tags["svg"])
	}
	for _, want := range []string{
		"Failed: 1 of 1 rule.", "3 models", "2 checked against a rule that applies; 1 waived", `unknown label|Precedence("Pay" | "Pai", "Ship")|1|1|1|0|`, "w.csv:3: gone", `No model has "Pai"`,
		"/early|✗|/good|✓|/old|W|", "Satisfied: 1 model|/good|", hostile + "| → |Ship| → |Pay|", "Waived: |Retired", `Lacks: |"Pay | Pai"`,
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text[strings.LastIndex(text, "Process audit"):])
		}
	}
}
