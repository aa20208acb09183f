package findings

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
)

const sarifSchema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

// WriteSARIF writes a SARIF 2.1.0 log of one run. A violation points at the line of the
// element at fault, and has its counterexample as a code flow. A waiver is a suppression.
func WriteSARIF(ctx context.Context, w *bufio.Writer, report *audit.Report, version string) error {
	tool, err := json.Marshal(sarifTool{Driver: sarifDriver{Name: "pqlc", Version: version, Rules: sarifRules(report)}})
	if err != nil {
		return err
	}
	invocation, err := json.Marshal(sarifInvocation{ExecutionSuccessful: true, Notifications: notifications(report)})
	if err != nil {
		return err
	}
	fmt.Fprintf(w, `{"$schema":%q,"version":"2.1.0","runs":[{`+"\n"+`"tool":%s,`+"\n"+`"invocations":[%s],`+"\n"+`"results":[`, sarifSchema, tool, invocation)

	separator := "\n"
	write := func(result sarifResult) error {
		encoded, err := json.Marshal(result)
		if err == nil {
			w.WriteString(separator)
			_, err = w.Write(encoded)
		}
		separator = ",\n"
		return err
	}
	for number, result := range report.Results {
		for _, label := range unknown(result) {
			if err := write(labelResult(number, result, label)); err != nil {
				return err
			}
		}
		for finding := range result.Findings() {
			counterexample, err := result.Counterexample(ctx, finding.Model)
			if err == nil {
				err = write(modelResult(number, result, finding, counterexample))
			}
			if err != nil {
				return err
			}
		}
	}
	_, err = w.WriteString("\n]}]}\n")
	return err
}

func sarifRules(report *audit.Report) []sarifRule {
	rules := make([]sarifRule, len(report.Results))
	for i, result := range report.Results {
		properties := sarifRuleProperties{Counts: map[string]int{}, Tasks: map[string][]string{}}
		for _, outcome := range counted {
			properties.Counts[outcome.String()] = result.Counts[outcome]
		}
		for _, task := range result.Tasks {
			properties.Tasks[display.Label(task.Text)] = displayed(spellings(task.Labels))
		}
		name, text := display.Label(result.Name), message(display.Block(result.Text))
		rules[i] = sarifRule{
			ID: name, ShortDescription: message(name), FullDescription: text, Help: text,
			DefaultConfiguration: sarifConfiguration{Level: result.Severity.String()}, Properties: properties,
		}
	}
	return rules
}

func displayed(labels []string) []string {
	for i, label := range labels {
		labels[i] = display.Label(label)
	}
	return labels
}

func notifications(report *audit.Report) (list []sarifNotification) {
	warnings := slices.Concat(report.Notes, describeUnused(report))
	for _, result := range report.Results {
		for _, warning := range result.Warnings {
			warnings = append(warnings, result.Name+": "+warning)
		}
	}
	for _, warning := range warnings {
		list = append(list, sarifNotification{Level: "warning", Message: message(display.Label(warning))})
	}
	return list
}

// newResult returns a failure of a rule. The subject, a path or a label, makes
// it the same finding from one run to the next, whatever lines have moved.
func newResult(number int, result *audit.Result, subject string) sarifResult {
	fingerprint := sha256.Sum256([]byte(result.Name + "\x00" + subject))
	return sarifResult{
		RuleID: display.Label(result.Name), RuleIndex: number, Kind: "fail", Level: result.Severity.String(),
		Suppressions: []sarifSuppression{}, // the standard wants the list on all results or on none
		Fingerprints: map[string]string{"ruleAndSubject/v1": fmt.Sprintf("%x", fingerprint[:16])},
	}
}

func labelResult(number int, result *audit.Result, label audit.UnknownLabel) sarifResult {
	r := newResult(number, result, label.Text)
	r.Message = message(describeUnknown(label))
	r.Locations = []sarifLocation{{Physical: newSource(result.File).at(result.Line)}}
	return r
}

func modelResult(number int, result *audit.Result, finding audit.Finding, c *audit.Counterexample) sarifResult {
	path := finding.Model.Path()
	r := newResult(number, result, path)
	r.Message = message(display.Text(path) + ": " + strings.Join(describeCounterexample(c), "\n"))
	r.Locations = []sarifLocation{locate(finding.Model, c.Element)}
	if !finding.Model.Queryable() {
		r.Kind, r.Level = "open", "none" // the standard's terms for "could not be decided"
	}
	if finding.Outcome == audit.Waived {
		r.Suppressions = []sarifSuppression{{Kind: "external", Status: "accepted", Justification: display.Label(finding.Reason)}}
	}
	for _, run := range c.Runs {
		var flow sarifThreadFlow
		for i, transition := range c.Visible(run.Run) {
			step := locate(finding.Model, c.ElementOf(transition))
			step.Message = message(display.Label(run.Trace[i]))
			flow.Locations = append(flow.Locations, sarifThreadFlowLocation{Location: step})
		}
		if len(flow.Locations) > 0 {
			r.CodeFlows = append(r.CodeFlows, sarifCodeFlow{ThreadFlows: []sarifThreadFlow{flow}})
		}
	}
	return r
}

// locate returns the place of an element, or of the whole model if that is empty.
func locate(model index.Model, element audit.Element) sarifLocation {
	logical := sarifLogicalLocation{FullyQualifiedName: display.Text(model.Path())}
	if node := element.Node; node != nil && node.ID != "" {
		logical.Name = display.Text(node.ID)
		logical.FullyQualifiedName += "/" + logical.Name
	}
	location := sarifLocation{Logical: []sarifLogicalLocation{logical}}
	if file, ok := sourceOf(model); ok {
		location.Physical = file.at(element.Line)
	}
	return location
}
