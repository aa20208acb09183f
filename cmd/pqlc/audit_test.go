package main

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/testdata/draws"
)

const (
	payFirst = `RULE "Pay first" FROM * REQUIRE Precedence(~"Receive payment", "Ship goods");`
	// threeRules have a violation, an unchecked model, a waiver and an unknown label between them.
	threeRules = payFirst + `
		RULE "Hire" SEVERITY warning FROM "/paid.bpmn" REQUIRE CanOccur("Hire clerk");
		RULE "Typo" FROM "/hiring.bpmn" REQUIRE NOT CanOccur("Hire clark");`
)

func writeFile(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o777); err != nil {
		t.Fatal(err)
	}
	return path
}

func auditThreeRules(t *testing.T, flags ...string) []byte {
	waivers := writeFile(t, filepath.Join(t.TempDir(), "waivers.csv"), "rule,location,reason\nHire,/,not ours\n")
	return []byte(pqlcExits(t, exitFindings, threeRules, append([]string{"audit", "-", "--models", payment, "--waivers", waivers}, flags...)...))
}

func TestJUnitTotalsAgreeWithItsCases(t *testing.T) {
	type totals struct {
		Tests    int `xml:"tests,attr"`
		Failures int `xml:"failures,attr"`
		Errors   int `xml:"errors,attr"`
		Skipped  int `xml:"skipped,attr"`
	}
	for flag, want := range map[string]totals{"--strict=false": {5, 2, 0, 2}, "--strict": {5, 2, 1, 1}} {
		var suites struct {
			totals
			Cases []struct {
				Name     string   `xml:"name,attr"`
				Failures []string `xml:"failure"`
				Errors   []string `xml:"error"`
				Skipped  []string `xml:"skipped"`
			} `xml:"testsuite>testcase"`
		}
		if err := xml.Unmarshal(auditThreeRules(t, "--format", "junit", flag), &suites); err != nil {
			t.Fatal(err)
		}
		var counted totals
		for _, c := range suites.Cases {
			counted = totals{counted.Tests + 1, counted.Failures + len(c.Failures), counted.Errors + len(c.Errors), counted.Skipped + len(c.Skipped)}
			if c.Name == "/skipped.bpmn" && !strings.HasSuffix(c.Failures[0], "Take <b>order {0} → Ship goods") {
				t.Errorf("the counterexample is %q", c.Failures[0])
			}
		}
		if suites.totals != want || counted != want {
			t.Errorf("%s: the totals are %v and the cases %v, want %v", flag, suites.totals, counted, want)
		}
	}
}

func TestSARIFPointsAtTheElement(t *testing.T) {
	type location struct {
		PhysicalLocation struct {
			ArtifactLocation struct{ URI string }
			Region           struct{ StartLine int }
		}
		Message struct{ Text string }
	}
	var log struct {
		Version string
		Runs    [1]struct {
			Tool struct {
				Driver struct{ Rules []struct{ ID string } }
			}
			Results []struct {
				RuleID, Kind, Level string
				RuleIndex           int
				Locations           [1]location
				PartialFingerprints struct{ PrimaryLocationLineHash string }
				Suppressions        []struct{ Justification string }
				CodeFlows           []struct {
					ThreadFlows [1]struct{ Locations []struct{ Location location } }
				}
			}
		}
	}
	if err := json.Unmarshal(auditThreeRules(t, "--format", "sarif"), &log); err != nil || log.Version != "2.1.0" {
		t.Fatal(log.Version, err)
	}
	got, fingerprints := "", map[string]bool{"": true}
	for _, r := range log.Runs[0].Results {
		if fingerprints[r.PartialFingerprints.PrimaryLocationLineHash] {
			t.Errorf("a result of %s has no fingerprint of its own", r.RuleID)
		}
		fingerprints[r.PartialFingerprints.PrimaryLocationLineHash] = true
		at := r.Locations[0].PhysicalLocation
		got += fmt.Sprintf("%s: %s %s %s:%d %v", log.Runs[0].Tool.Driver.Rules[r.RuleIndex].ID, r.Kind, r.Level, at.ArtifactLocation.URI, at.Region.StartLine, r.Suppressions)
		for _, flow := range r.CodeFlows {
			for _, step := range flow.ThreadFlows[0].Locations {
				got += fmt.Sprintf(" %d:%s", step.Location.PhysicalLocation.Region.StartLine, step.Location.Message.Text)
			}
		}
		got += "\n"
	}
	const want = `Pay first: open none testdata/payment/drafts/stuck.bpmn:6 [] 5:Ship goods
Pay first: fail error testdata/payment/skipped.bpmn:6 [] 3:Take <b>order {{0}} 6:Ship goods
Hire: fail warning testdata/payment/paid.bpmn:7 [{not ours}]
Typo: fail error stdin:3 []
`
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// A doubt is worth reading only if it is rare where things are plain.
func TestExactLabelsLeaveFewModelsInDoubt(t *testing.T) {
	t.Parallel()
	draws.SkipUnlessLong(t)
	dir := indexOf(t, sharedFile(t, "models/sap"))
	ix, err := index.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()
	// Each pair is the first and the last label of a model, so the commoner labels come up more often.
	var rules strings.Builder
	predicates := []string{"Precedence", "Response", "NotCoExistence", "NotSuccession"}
	for i, model := range slices.Collect(ix.Models("/")) {
		if relations := model.Relations(); i%75 == 0 && relations != nil && len(relations.Labels) > 1 {
			first, last := relations.Labels[0], relations.Labels[len(relations.Labels)-1]
			fmt.Fprintf(&rules, "RULE \"%d\" SEVERITY warning FROM * REQUIRE %s(%s, %s);\n", i, predicates[i%4], grammar.Quote(first), grammar.Quote(last))
		}
	}
	rules.WriteString(`RULE "commonest" SEVERITY warning FROM * REQUIRE Precedence("Goods receipt", "Invoice verification");` + "\n")
	rules.WriteString(`RULE "stock phrases" SEVERITY warning FROM * REQUIRE CoExistence("Planned order created automatically", "Archiving carried out");`)
	// Each rule has an audit of its own, since the tasks of other rules could explain a label away.
	for rule := range strings.Lines(rules.String()) {
		rows := pqlc(t, rule, "audit", "-", "-i", dir, "--all", "--format", "jsonl")
		if all, doubted := strings.Count(rows, "\n"), strings.Count(rows, `"doubts":`); all != ix.Len() || 6*doubted > all {
			t.Errorf("%s puts %d of %d models in doubt", strings.TrimSpace(rule), doubted, all)
		}
	}
}
