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
		Output    string        `xml:"system-out,omitempty"`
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

// junitCases returns the models that have a test case: the listed ones, and the satisfied ones.
func junitCases(result *audit.Result, policy audit.Policy) audit.ModelSet {
	return policy.Listed(result).Or(result.Models(audit.Satisfied))
}

func (t *junitTotals) add(result *audit.Result, policy audit.Policy) {
	cases, failures, labels := junitCases(result, policy), result.Models(audit.Violated), len(unknown(result))
	if policy.FailOnDoubt {
		failures = failures.Or(result.InDoubt())
	}
	t.tests += cases.Count() + labels
	t.failures += failures.Count() + labels
	t.skipped += cases.And(result.Models(audit.Waived)).Count()
	if policy.Strict {
		t.errors += result.Counts[audit.Unchecked]
	} else {
		t.skipped += result.Counts[audit.Unchecked]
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
// that the rule applies to. An unchecked model is skipped, or in a strict audit an error.
func WriteJUnit(ctx context.Context, w io.Writer, report *audit.Report) error {
	var totals junitTotals
	for _, result := range report.Results {
		totals.add(result, report.Policy)
	}
	if _, err := io.WriteString(w, xml.Header); err != nil {
		return err
	}
	// The encoder flushes after each element, and would flush a bufio.Writer that it was given.
	j := junitWriter{encoder: xml.NewEncoder(struct{ io.Writer }{w}), policy: report.Policy}
	j.encoder.Indent("", "  ")
	suites := totals.start("testsuites", "pqlc "+string(report.Kind))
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
	policy  audit.Policy
}

func (j junitWriter) writeSuite(ctx context.Context, result *audit.Result) error {
	var totals junitTotals
	totals.add(result, j.policy)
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
	for finding := range result.FindingsOf(junitCases(result, j.policy)) {
		test, err := j.testCase(ctx, result, finding)
		if err == nil {
			err = j.encoder.Encode(test)
		}
		if err != nil {
			return err
		}
	}
	return j.encoder.EncodeToken(suite.End())
}

func properties(result *audit.Result) junitProperties {
	list := []junitProperty{{"severity", result.Severity.String()}}
	for _, count := range countsForPrograms(result) {
		list = append(list, junitProperty{count.state, strconv.Itoa(count.models)})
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
	test.Output = strings.Join(describeContext(finding), "\n")
	isFailingDoubt := j.policy.FailOnDoubt && len(finding.Doubts) > 0
	if !finding.HasCounterexample() && !isFailingDoubt {
		return test, ctx.Err()
	}
	if file, ok := sourceOf(finding.Model); ok {
		test.File = display.Text(file.path)
	}
	problem := &junitProblem{Message: finding.Outcome.String() + ": " + display.Label(finding.Reason)}
	switch {
	case finding.Outcome == audit.Violated:
		faults, err := result.Faults(ctx, finding.Model)
		if err != nil {
			return test, err
		}
		var lines []string
		for _, fault := range faults {
			lines = append(lines, describeCounterexample(fault)...)
		}
		test.Line = faults[0].Line
		test.Failure = &junitProblem{Message: lines[0], Type: result.Severity.String(), Text: strings.Join(lines, "\n")}
	case isFailingDoubt:
		test.Failure = &junitProblem{Message: finding.Outcome.String() + ", but in doubt", Type: "doubt", Text: test.Output}
	case finding.Outcome == audit.Unchecked && j.policy.Strict:
		test.Error = problem
	default:
		test.Skipped = problem
	}
	return test, ctx.Err()
}
