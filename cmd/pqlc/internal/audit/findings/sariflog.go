package findings

import (
	"net/url"
	"strings"
)

// The objects of SARIF 2.1.0 that an audit needs, named as in the OASIS standard.
type (
	sarifTool struct {
		Driver sarifDriver `json:"driver"`
	}
	sarifDriver struct {
		Name    string      `json:"name"`
		Version string      `json:"version,omitempty"`
		Rules   []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID                   string              `json:"id"`
		ShortDescription     sarifMessage        `json:"shortDescription"`
		FullDescription      sarifMessage        `json:"fullDescription"`
		Help                 sarifMessage        `json:"help"`
		DefaultConfiguration sarifConfiguration  `json:"defaultConfiguration"`
		Properties           sarifRuleProperties `json:"properties"`
	}
	sarifConfiguration struct {
		Level string `json:"level"`
	}
	sarifRuleProperties struct {
		Counts map[string]int      `json:"counts"`
		Tasks  map[string][]string `json:"tasks"`
	}
	sarifInvocation struct {
		ExecutionSuccessful bool                `json:"executionSuccessful"`
		Notifications       []sarifNotification `json:"toolConfigurationNotifications,omitempty"`
	}
	sarifNotification struct {
		Level   string       `json:"level"`
		Message sarifMessage `json:"message"`
	}
	sarifResult struct {
		RuleID       string                `json:"ruleId"`
		RuleIndex    int                   `json:"ruleIndex"`
		Kind         sarifKind             `json:"kind"`
		Level        string                `json:"level"`
		Message      sarifMessage          `json:"message"`
		Locations    []sarifLocation       `json:"locations"`
		CodeFlows    []sarifCodeFlow       `json:"codeFlows,omitempty"`
		Suppressions []sarifSuppression    `json:"suppressions"`
		Fingerprints map[string]string     `json:"partialFingerprints"`
		Properties   sarifResultProperties `json:"properties,omitzero"`
	}
	sarifResultProperties struct {
		Outcome string       `json:"outcome"`
		Doubts  []sarifDoubt `json:"doubts,omitempty"`
		Lacks   []string     `json:"lacks,omitempty"`
		Notes   []string     `json:"notes,omitempty"`
	}
	sarifDoubt struct {
		Kind    string `json:"kind"`
		Message string `json:"message"`
	}
	sarifMessage struct {
		Text string `json:"text"`
	}
	sarifSuppression struct {
		Kind          string `json:"kind"`
		Status        string `json:"status"`
		Justification string `json:"justification"`
	}
	sarifCodeFlow struct {
		ThreadFlows []sarifThreadFlow `json:"threadFlows"`
	}
	sarifThreadFlow struct {
		Locations []sarifThreadFlowLocation `json:"locations"`
	}
	sarifThreadFlowLocation struct {
		Location sarifLocation `json:"location"`
	}
	sarifLocation struct {
		Physical *sarifPhysicalLocation `json:"physicalLocation,omitempty"`
		Logical  []sarifLogicalLocation `json:"logicalLocations,omitempty"`
		Message  sarifMessage           `json:"message,omitzero"`
	}
	sarifPhysicalLocation struct {
		Artifact sarifArtifactLocation `json:"artifactLocation"`
		Region   sarifRegion           `json:"region"`
	}
	sarifArtifactLocation struct {
		URI string `json:"uri"`
	}
	sarifRegion struct {
		StartLine int `json:"startLine"`
	}
	sarifLogicalLocation struct {
		Name               string `json:"name,omitempty"`
		FullyQualifiedName string `json:"fullyQualifiedName"`
	}
)

// A sarifKind says whether a result is a problem.
type sarifKind string

const (
	failKind          sarifKind = "fail"
	openKind          sarifKind = "open"   // The tool could not decide.
	reviewKind        sarifKind = "review" // A person must decide.
	passKind          sarifKind = "pass"
	notApplicableKind sarifKind = "notApplicable"
)

// literal keeps a label from being read as a placeholder, "{0}", or as a link, "[text](target)".
var literal = strings.NewReplacer("{", "{{", "}", "}}", "](", "] (")

func message(text string) sarifMessage { return sarifMessage{Text: literal.Replace(text)} }

// description is a message that is cut to the length that GitHub allows for that of a rule.
func description(text string) sarifMessage {
	m := message(text)
	if runes := []rune(m.Text); len(runes) > maxDescription {
		// Half of a doubled brace would start a placeholder.
		m.Text = strings.TrimRight(string(runes[:maxDescription-1]), "{}") + "…"
	}
	return m
}

// at returns a line of the file. GitHub needs one, so an unknown line, which is zero, becomes the first.
func (s source) at(line int) *sarifPhysicalLocation {
	uri := url.URL{Path: s.path}
	if !s.isRelative {
		uri.Scheme, uri.Path = "file", "/"+strings.TrimPrefix(s.path, "/") // a drive letter needs the slash
	}
	return &sarifPhysicalLocation{Artifact: sarifArtifactLocation{URI: uri.String()}, Region: sarifRegion{StartLine: max(line, 1)}}
}
