package audit

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
)

func load(t testing.TB) *index.Index {
	ix, _, err := index.Load(t.Context(), []string{"../../testdata/payment"}, index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { ix.Close() })
	return ix
}

func run(t testing.TB, ix *index.Index, text string, options Options) *Report {
	t.Helper()
	rules, err := ReadRules(t.Context(), "rules.pql", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	report, err := Run(t.Context(), ix, rules, options)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestEachModelHasOneOutcome(t *testing.T) {
	ix := load(t)
	// The models are drafts/stuck, hiring, paid and skipped.
	for rule, want := range map[string]string{
		`FROM * REQUIRE Precedence(~"Receive payment", "Ship goods")`:  "[unchecked not applicable satisfied violated]",
		`FROM * REQUIRE AlwaysOccurs("Ship goods")`:                    "[unchecked violated satisfied satisfied]",
		`FROM * WHERE "Owner" = "Sales" REQUIRE Init("Ship goods")`:    "[unchecked out of scope violated violated]",
		`FROM "/paid.bpmn", "/hiring.bpmn" REQUIRE "Owner" = "People"`: "[out of scope satisfied violated out of scope]",
	} {
		result := run(t, ix, `RULE "r" `+rule, Options{}).Results[0]
		var outcomes []Outcome
		var counts Counts
		for model := range ix.Models("/") {
			outcomes = append(outcomes, result.Outcome(model))
			counts[result.Outcome(model)]++
		}
		if fmt.Sprint(outcomes) != want || counts != result.Counts {
			t.Errorf("%s gives %v and the counts %v, want %s", rule, outcomes, result.Counts, want)
		}
		for finding := range result.Findings() {
			if c, err := result.Counterexample(t.Context(), finding.Model); err != nil || c.Summary == "" {
				t.Errorf("%s in %s is explained by %v, %v", rule, finding.Model.Path(), c, err)
			}
		}
	}
}

func TestRuleHasOnlyTheLabelsThatItUses(t *testing.T) {
	report := run(t, load(t), `typo = "Ship gods"; RULE "a" FROM * REQUIRE Init("Hire clerk"); RULE "b" FROM * REQUIRE Init(typo);`, Options{})
	if a, b := report.Results[0], report.Results[1]; len(a.Unknown) != 0 || len(a.Tasks) != 1 || len(b.Unknown) != 1 {
		t.Errorf("the first rule has %v and %v, and the second %v", a.Tasks, a.Unknown, b.Unknown)
	}
}

func TestEnclosing(t *testing.T) {
	got := enclosing("/C#/a#1.epml#Part")
	if want := []string{"/C#/a#1.epml#Part", "/C#/a#1.epml", "/C#", "/"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// savings returns a text as Windows programs save it.
func savings(text string) map[string][]byte {
	windows := strings.ReplaceAll(text, "\n", "\r\n")
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes([]byte(windows))
	ansi, _ := charmap.Windows1252.NewEncoder().Bytes([]byte(windows))
	return map[string][]byte{"plain": []byte(text), "marked": []byte("\uFEFF" + windows), "UTF-16": utf16, "ANSI": ansi}
}

func TestFilesAsWindowsSavesThem(t *testing.T) {
	for name, text := range map[string]string{
		"a.pql":  "-- rules\nRULE \"Init[Prüfen]\" FROM * REQUIRE Init(\"Prüfen\");\n",
		"a.DECL": "activity Prüfen\nInit[Prüfen] | |\n",
	} {
		for saving, data := range savings(text) {
			if rules, err := ReadRules(t.Context(), name, data); err != nil || rules[0].Name != "Init[Prüfen]" || rules[0].Line != 2 {
				t.Errorf("%s, %s: %v, %v", name, saving, rules, err)
			}
		}
	}
	for _, text := range []string{
		"\n\nrule,location,reason\nPrüfen,/a,\"x, \"\"y\"\"\"",
		"sep=;\nRule;Location;Reason;\n;;;\n Prüfen ;/a;\"x, \"\"y\"\"\";\n",
		"Our \"waivers\"\n\nreason\tlocation\trule\n\"x, \"\"y\"\"\"\t/a\tPrüfen\n\t\t\n",
	} {
		for saving, data := range savings(text) {
			file, err := ReadWaivers("w", data)
			if want := []Waiver{{"Prüfen", "/a", `x, "y"`, nil, "w", 4}}; err != nil || !slices.Equal(file.Waivers, want) {
				t.Errorf("%q, %s: %v, %v", text, saving, file, err)
			}
		}
	}
}

func TestFaultyWaivers(t *testing.T) {
	for rows, want := range map[string]string{
		"a,/a,\n":                          "w:2: the waiver has no reason",
		"a\n":                              "w:2: the waiver has no location",
		"a,/a,one, two\n":                  "w:2: the row has more cells",
		"a,/a,b\na,/a,\"open\nb,/b,c\n":    "w:3: ",
		strings.Repeat("x", MaxWaiverFile): "w is larger than the limit",
	} {
		if _, err := ReadWaivers("w", []byte("rule,location,reason\n"+rows)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.40q gives %v, want %s", rows, err, want)
		}
	}
}

// Whatever a rule is called, the waivers that are written for it cover its findings.
func FuzzWrittenWaivers(f *testing.F) {
	ix := load(f)
	for _, name := range []string{"=1+1", `a,"b";-c`, " x\ny ", "'=x"} {
		f.Add(name)
	}
	f.Fuzz(func(t *testing.T, name string) {
		text := "RULE " + grammar.Quote(name) + " FROM * REQUIRE FALSE"
		if _, err := ReadRules(t.Context(), "rules.pql", []byte(text)); err != nil || !isUsableName(name) {
			return
		}
		path := filepath.Join(t.TempDir(), "w")
		added, _ := AddWaivers(t.Context(), path, run(t, ix, text, Options{}))
		written, _ := os.ReadFile(path)
		file, err := ReadWaivers("w", written)
		if err != nil {
			t.Fatalf("%q: %v", written, err)
		}
		if report := run(t, ix, text, Options{Waivers: file.Waivers}); added != 4 || report.Results[0].Counts[Waived] != added || len(report.UnusedWaivers) > 0 {
			t.Errorf("%q leaves %v", written, report.Results[0].Counts)
		}
	})
}

func FuzzAudit(f *testing.F) {
	ix := load(f)
	f.Add([]byte(`x = ~"pay" | LIKE "ship%"; RULE "a" SEVERITY warning FROM * WHERE NOT Init(x) REQUIRE AtMost(x, 2) AND Executes(<?, x>)`))
	f.Add([]byte("Absence[Ship goods] | |\nChain Response[Ship goods, Ship goods]"))
	f.Fuzz(func(t *testing.T, data []byte) {
		rules, err := ReadRules(t.Context(), "rules", data)
		if err != nil {
			return
		}
		report, err := Run(t.Context(), ix, rules, Options{})
		if err != nil {
			return
		}
		for _, result := range report.Results {
			for finding := range result.Findings() {
				if c, err := result.Counterexample(t.Context(), finding.Model); err != nil || c.Summary == "" {
					t.Errorf("%q in %s is explained by %v, %v", data, finding.Model.Path(), c, err)
				}
			}
		}
	})
}
