package findings

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
)

const sarifSchema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

// WriteSARIF writes a SARIF 2.1.0 log of one run. A violation points at the line of the
// element at fault, and has its counterexample as a code flow. A waiver is a suppression.
// It warns of a log that GitHub's code scanning would not take whole.
func WriteSARIF(ctx context.Context, c *console.Console, report *audit.Report, version string) error {
	tool, err := json.Marshal(sarifTool{Driver: sarifDriver{Name: toolName(report.Kind), Version: version, Rules: sarifRules(report)}})
	if err != nil {
		return err
	}
	invocation, err := json.Marshal(sarifInvocation{ExecutionSuccessful: true, Notifications: notifications(report)})
	if err != nil {
		return err
	}
	s := &sarifWriter{out: c.Out, policy: report.Policy, upload: newUpload(), defects: map[index.Model][]*audit.Counterexample{}}
	s.write(fmt.Appendf(nil, `{"$schema":%q,"version":"2.1.0","runs":[{`+"\n"+`"tool":%s,`+"\n"+`"invocations":[%s],`+"\n"+`"results":[`, sarifSchema, tool, invocation))
	for number, result := range report.Results {
		if err := s.writeRule(ctx, number, result); err != nil {
			return err
		}
	}
	if err := s.write([]byte("\n]}]}\n")); err != nil {
		return err
	}
	for _, warning := range s.upload.warnings() {
		c.Warnf("%s", warning)
	}
	return nil
}

// toolName tells the commands apart, since GitHub lets a tool's new log replace its earlier one.
func toolName(kind audit.Kind) string {
	if kind == audit.RuleAudit {
		return "pqlc"
	}
	return "pqlc " + string(kind)
}

type sarifWriter struct {
	out    *bufio.Writer
	policy audit.Policy
	upload *upload
	// defects spares each further rule the analysis of an unchecked model.
	defects map[index.Model][]*audit.Counterexample
}

// write may be called without a check of its error, which the next call returns again.
func (s *sarifWriter) write(text []byte) error {
	s.upload.weigh(text)
	_, err := s.out.Write(text)
	return err
}

func (s *sarifWriter) writeResult(result sarifResult) error {
	encoded, err := json.Marshal(result)
	if err != nil {
		return err
	}
	if s.upload.results > 0 {
		s.write([]byte(","))
	}
	s.upload.count(result)
	s.write([]byte("\n"))
	return s.write(encoded)
}

func (s *sarifWriter) writeRule(ctx context.Context, number int, result *audit.Result) error {
	for _, label := range unknown(result) {
		if err := s.writeResult(labelResult(number, result, label)); err != nil {
			return err
		}
	}
	for finding := range result.FindingsOf(s.policy.Listed(result)) {
		faults, err := s.faults(ctx, result, finding)
		for i := 0; i < len(faults) && err == nil; i++ {
			err = s.writeResult(s.modelResult(number, result, finding, faults[i]))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// maxKeptDefects bounds the memory of [sarifWriter.defects], each of which holds a net.
const maxKeptDefects = 1000

// faults returns what each result of a model says. An outcome without a fault gets one that only names it.
func (s *sarifWriter) faults(ctx context.Context, result *audit.Result, finding audit.Finding) ([]*audit.Counterexample, error) {
	if !finding.HasCounterexample() {
		summary := finding.Outcome.String()
		if len(finding.Doubts) > 0 {
			summary += ", but in doubt"
		}
		return []*audit.Counterexample{{Summary: summary}}, ctx.Err()
	}
	isDefect := finding.Outcome == audit.Unchecked && !finding.Model.Queryable()
	if faults, kept := s.defects[finding.Model]; kept && isDefect {
		return faults, ctx.Err()
	}
	faults, err := result.Faults(ctx, finding.Model)
	if isDefect && len(s.defects) < maxKeptDefects {
		s.defects[finding.Model] = faults
	}
	return faults, err
}

func sarifRules(report *audit.Report) []sarifRule {
	rules := make([]sarifRule, len(report.Results))
	for i, result := range report.Results {
		properties := sarifRuleProperties{Counts: map[string]int{}, Tasks: map[string][]string{}}
		for _, count := range countsForPrograms(result) {
			properties.Counts[count.state] = count.models
		}
		for _, task := range result.Tasks {
			properties.Tasks[display.Label(task.Text)] = displayed(spellings(task.Labels))
		}
		name, text := display.Label(result.Name), display.Block(result.Text)
		rules[i] = sarifRule{
			ID: name, ShortDescription: description(name), FullDescription: description(text), Help: message(text),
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

// gitHubKey names the only fingerprint that GitHub reads. Its own hash of the line would merge the models that share a line.
const gitHubKey = "primaryLocationLineHash"

// fingerprint identifies a finding from one run to the next, whatever lines have moved. The subject is a path or a label.
func fingerprint(result *audit.Result, subject string) string {
	hash := sha256.Sum256([]byte(result.Name + "\x00" + subject))
	return hex.EncodeToString(hash[:16])
}

// newResult returns a failure of a rule.
func newResult(number int, result *audit.Result, subject string) sarifResult {
	identity := fingerprint(result, subject)
	return sarifResult{
		RuleID: display.Label(result.Name), RuleIndex: number, Kind: failKind, Level: result.Severity.String(),
		Suppressions: []sarifSuppression{}, // The standard wants the list on all results or on none.
		Fingerprints: map[string]string{"ruleAndSubject/v1": identity, gitHubKey: identity},
	}
}

func labelResult(number int, result *audit.Result, label audit.UnknownLabel) sarifResult {
	r := newResult(number, result, label.Text)
	r.Message = message(describeUnknown(label))
	r.Locations = []sarifLocation{{Physical: newSource(result.File).at(result.Line)}}
	return r
}

func (s *sarifWriter) modelResult(number int, result *audit.Result, finding audit.Finding, c *audit.Counterexample) sarifResult {
	path := finding.Model.Path()
	r := newResult(number, result, path+c.Subject)
	if finding.Outcome != audit.Violated && finding.Outcome != audit.Waived {
		// GitHub keeps an alert dismissed while its key stays, so a dismissed doubt must not hide a later violation.
		r.Fingerprints[gitHubKey] = fingerprint(result, path+c.Subject+"\x00"+finding.Outcome.String())
	}
	r.Message = message(display.Text(path) + ": " + strings.Join(slices.Concat(describeCounterexample(c), describeContext(finding)), "\n"))
	r.Locations = []sarifLocation{locate(finding.Model, c.Element)}
	r.Properties = sarifResultProperties{Outcome: finding.Outcome.String(), Lacks: finding.Lacks, Notes: finding.Model.Notes()}
	for _, doubt := range finding.Doubts {
		r.Properties.Doubts = append(r.Properties.Doubts, sarifDoubt{doubt.Kind.String(), doubt.Message})
	}
	if kind := s.kindOf(finding); kind != r.Kind {
		r.Kind, r.Level = kind, "none" // The standard gives a level only to a failure.
	}
	if finding.Outcome == audit.Waived {
		r.Suppressions = []sarifSuppression{{Kind: "external", Status: "accepted", Justification: display.Label(finding.Reason)}}
	}
	r.CodeFlows = codeFlows(finding.Model, c)
	return r
}

// kindOf returns the standard's term for an outcome.
func (s *sarifWriter) kindOf(finding audit.Finding) sarifKind {
	switch inDoubt := len(finding.Doubts) > 0; {
	case finding.Outcome == audit.Violated, inDoubt && s.policy.FailOnDoubt:
		return failKind
	case finding.Outcome == audit.Waived && finding.Model.Queryable():
		return failKind
	case finding.Outcome == audit.Waived, finding.Outcome == audit.Unchecked:
		return openKind
	case inDoubt:
		return reviewKind
	case finding.Outcome == audit.Satisfied:
		return passKind
	}
	return notApplicableKind
}

// codeFlows leaves out a run that is so long that GitHub would refuse the whole log for it.
func codeFlows(model index.Model, c *audit.Counterexample) (flows []sarifCodeFlow) {
	steps := 0
	for _, run := range c.Runs {
		if steps += len(run.Trace); steps > maxFlowSteps {
			break
		}
		var flow sarifThreadFlow
		for i, transition := range c.Visible(run.Run) {
			step := locate(model, c.ElementOf(transition))
			step.Message = message(display.Label(run.Trace[i]))
			flow.Locations = append(flow.Locations, sarifThreadFlowLocation{Location: step})
		}
		if len(flow.Locations) > 0 {
			flows = append(flows, sarifCodeFlow{ThreadFlows: []sarifThreadFlow{flow}})
		}
	}
	return flows
}

// locate returns the place of an element, or of the whole model if that is empty.
func locate(model index.Model, element audit.Element) sarifLocation {
	logical := sarifLogicalLocation{FullyQualifiedName: display.Text(model.Path())}
	if node := element.Node; node != nil && node.ID != "" {
		logical.Name = display.Text(node.ID)
		logical.FullyQualifiedName += "/" + logical.Name
	}
	file, ok := sourceOf(model)
	if !ok {
		// GitHub refuses a result without a file, so the path in the index stands in for it.
		name, _, _ := strings.Cut(strings.TrimPrefix(model.Path(), "/"), "#")
		file = source{path: name, isRelative: true}
	}
	return sarifLocation{Physical: file.at(element.Line), Logical: []sarifLogicalLocation{logical}}
}
