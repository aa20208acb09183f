package findings

import (
	"cmp"
	"context"
	"encoding/xml"
	"io"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
)

// The elements of JUnit's format, as Jenkins and GitLab read it.
type (
	junitCase struct {
		XMLName   xml.Name      `xml:"testcase"`
		ClassName string        `xml:"classname,attr"`
		Name      string        `xml:"name,attr"`
		File      string        `xml:"file,attr,omitempty"`
		Line      int           `xml:"line,attr,omitempty"`
		Failure   *junitProblem `xml:"failure"`
		Error     *junitProblem `xml:"error"`
		Skipped   *junitProblem `xml:"skipped"`
	}
	junitProblem struct {
		Message string `xml:"message,attr"`
		Type    string `xml:"type,attr,omitempty"`
		Text    string `xml:",chardata"`
	}
	junitProperties struct {
		XMLName xml.Name        `xml:"properties"`
		List    []junitProperty `xml:"property"`
	}
	junitProperty struct {
		Name  string `xml:"name,attr"`
		Value string `xml:"value,attr"`
	}
)

// junitTotals are the attributes of a suite, or of them all.
type junitTotals struct{ tests, failures, errors, skipped int }

func (t *junitTotals) add(result *audit.Result, strict bool) {
	counts, labels := result.Counts, len(unknown(result))
	t.tests += counts[audit.Satisfied] + counts[audit.Violated] + counts[audit.Waived] + counts[audit.Unchecked] + labels
	t.failures += counts[audit.Violated] + labels
	if t.skipped += counts[audit.Waived]; strict {
		t.errors += counts[audit.Unchecked]
	} else {
		t.skipped += counts[audit.Unchecked]
	}
}

func (t junitTotals) start(element, name string) xml.StartElement {
	attribute := func(name, value string) xml.Attr { return xml.Attr{Name: xml.Name{Local: name}, Value: value} }
	return xml.StartElement{Name: xml.Name{Local: element}, Attr: []xml.Attr{
		attribute("name", name), attribute("tests", strconv.Itoa(t.tests)), attribute("failures", strconv.Itoa(t.failures)),
		attribute("errors", strconv.Itoa(t.errors)), attribute("skipped", strconv.Itoa(t.skipped)),
	}}
}

// WriteJUnit writes a test suite for each rule, with a test case for each model
// that the rule applies to. An unchecked model is skipped, or with strict an error.
func WriteJUnit(ctx context.Context, w io.Writer, report *audit.Report) error {
	strict := report.Strict
	var totals junitTotals
	for _, result := range report.Results {
		totals.add(result, strict)
	}
	if _, err := io.WriteString(w, xml.Header); err != nil {
		return err
	}
	// The encoder flushes after each element, and would flush a bufio.Writer that it was given.
	j := junitWriter{encoder: xml.NewEncoder(struct{ io.Writer }{w}), strict: strict}
	j.encoder.Indent("", "  ")
	suites := totals.start("testsuites", "pqlc audit")
	if err := j.encoder.EncodeToken(suites); err != nil {
		return err
	}
	for _, result := range report.Results {
		if err := j.writeSuite(ctx, result); err != nil {
			return err
		}
	}
	if err := cmp.Or(j.encoder.EncodeToken(suites.End()), j.encoder.Close()); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n")
	return err
}

type junitWriter struct {
	encoder *xml.Encoder
	strict  bool
}

func (j junitWriter) writeSuite(ctx context.Context, result *audit.Result) error {
	var totals junitTotals
	totals.add(result, j.strict)
	name := display.Label(result.Name)
	suite := totals.start("testsuite", name)
	if err := cmp.Or(j.encoder.EncodeToken(suite), j.encoder.Encode(properties(result))); err != nil {
		return err
	}
	for _, label := range unknown(result) {
		failure := &junitProblem{Message: describeUnknown(label), Type: result.Severity.String()}
		test := junitCase{ClassName: name, Name: "label " + display.Label(label.Text), File: result.File, Line: result.Line, Failure: failure}
		if err := j.encoder.Encode(test); err != nil {
			return err
		}
	}
	for finding := range result.Findings() {
		test, err := j.testCase(ctx, result, finding)
		if err == nil {
			err = j.encoder.Encode(test)
		}
		if err != nil {
			return err
		}
	}
	for model := range result.Models(audit.Satisfied).All() {
		if err := cmp.Or(ctx.Err(), j.encoder.Encode(junitCase{ClassName: name, Name: display.Text(model.Path())})); err != nil {
			return err
		}
	}
	return j.encoder.EncodeToken(suite.End())
}

func properties(result *audit.Result) junitProperties {
	list := []junitProperty{{"severity", result.Severity.String()}}
	for _, outcome := range counted {
		list = append(list, junitProperty{outcome.String(), strconv.Itoa(result.Counts[outcome])})
	}
	for _, task := range result.Tasks {
		list = append(list, junitProperty{"task " + display.Label(task.Text), display.Labels(spellings(task.Labels), len(task.Labels))})
	}
	for _, warning := range result.Warnings {
		list = append(list, junitProperty{"warning", display.Text(warning)})
	}
	return junitProperties{List: list}
}

func (j junitWriter) testCase(ctx context.Context, result *audit.Result, finding audit.Finding) (junitCase, error) {
	test := junitCase{ClassName: display.Label(result.Name), Name: display.Text(finding.Model.Path())}
	if file, ok := sourceOf(finding.Model); ok {
		test.File = display.Text(file.path)
	}
	if finding.Outcome != audit.Violated {
		problem := &junitProblem{Message: finding.Outcome.String() + ": " + display.Label(finding.Reason)}
		if finding.Outcome == audit.Unchecked && j.strict {
			test.Error = problem
		} else {
			test.Skipped = problem
		}
		return test, ctx.Err()
	}
	counterexample, err := result.Counterexample(ctx, finding.Model)
	if err != nil {
		return test, err
	}
	test.Line = counterexample.Line
	lines := describeCounterexample(counterexample)
	test.Failure = &junitProblem{Message: lines[0], Type: result.Severity.String(), Text: strings.Join(lines, "\n")}
	return test, nil
}
