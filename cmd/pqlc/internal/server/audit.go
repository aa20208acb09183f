package server

import (
	"context"
	"io"
	"net/http"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit/report"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

type auditRequest struct {
	question
	window
	// All also lists the models without a finding.
	All bool `json:"all"`
}

type auditResponse struct {
	Revision int    `json:"revision"`
	Fails    bool   `json:"fails"`
	Rules    []rule `json:"rules"`
	// Count is the number of models on all pages.
	Count  int            `json:"count"`
	Models []auditedModel `json:"models"`
}

type rule struct {
	Name     string         `json:"name"`
	Severity string         `json:"severity"`
	Text     string         `json:"text"`
	Counts   map[string]int `json:"counts"`
	Unknown  []unknownLabel `json:"unknown"`
	Warnings []string       `json:"warnings"`
}

type unknownLabel struct {
	Text    string   `json:"text"`
	Nearest []string `json:"nearest"`
}

type auditedModel struct {
	verdict
	// Outcomes has one for each rule.
	Outcomes []string `json:"outcomes"`
}

// maxRules is as many as a grid can show. The command takes more.
const maxRules = 1000

func (s *Server) runAudit(ctx context.Context, ix *snapshot, asked question) (*audit.Report, error) {
	options, err := asked.over(s.config.Options)
	if err != nil {
		return nil, err
	}
	rules, err := audit.ReadRules(ctx, "", []byte(asked.Query))
	if err != nil {
		return nil, inQuery(ctx, asked.Query, err)
	}
	if len(rules) > maxRules {
		return nil, badRequest(`there are %d rules, and the server's limit is %d; give them to "pqlc audit"`, len(rules), maxRules)
	}
	audited, err := audit.Run(ctx, ix.Index, rules, audit.Options{Runtime: options, Values: asked.Parameters})
	if err != nil {
		return nil, inQuery(ctx, asked.Query, err)
	}
	return audited, nil
}

func (s *Server) audit(ctx context.Context, ix *snapshot, request *auditRequest) (*auditResponse, error) {
	if err := request.window.validate(); err != nil {
		return nil, err
	}
	audited, err := s.runAudit(ctx, ix, request.question)
	if err != nil {
		return nil, err
	}
	page, count, err := pageOfModels(ctx, ix, request.window, uncounted, func(m index.Model) bool {
		return slices.ContainsFunc(audited.Results, func(r *audit.Result) bool {
			outcome := r.Outcome(m)
			return outcome == audit.Violated || outcome == audit.Unchecked || request.All && outcome != audit.OutOfScope
		})
	})
	if cells := len(page) * len(audited.Results); cells > maxCells {
		return nil, badRequest("%d outcomes are more than the limit of %d cells; ask for a lower limit", cells, maxCells)
	}
	response := &auditResponse{Revision: ix.revision, Fails: audited.Fails(false), Count: count, Rules: []rule{}, Models: []auditedModel{}}
	for _, result := range audited.Results {
		response.Rules = append(response.Rules, ruleOf(result))
	}
	for _, m := range page {
		row := auditedModel{verdict: verdictOf(m)}
		for _, result := range audited.Results {
			row.Outcomes = append(row.Outcomes, result.Outcome(m).String())
		}
		response.Models = append(response.Models, row)
	}
	return response, err
}

func ruleOf(r *audit.Result) rule {
	converted := rule{r.Name, r.Severity.String(), r.Text, map[string]int{}, []unknownLabel{}, list(r.Warnings)}
	for outcome, count := range r.Counts {
		converted.Counts[audit.Outcome(outcome).String()] = count
	}
	for _, unknown := range r.Unknown {
		converted.Unknown = append(converted.Unknown, unknownLabel{unknown.Text, list(unknown.Nearest)})
	}
	return converted
}

type counterexampleRequest struct {
	whyRequest
	Rule string `json:"rule"`
}

type counterexampleResponse struct {
	Revision int    `json:"revision"`
	Outcome  string `json:"outcome"`
	// Labels are the normalised labels that the claims' tasks stand for in the model.
	Labels []string `json:"labels"`
	Claims []claim  `json:"claims"`
	// Summary is given for a violation.
	Summary string `json:"summary,omitempty"`
}

func (s *Server) counterexample(ctx context.Context, ix *snapshot, request *counterexampleRequest) (*counterexampleResponse, error) {
	m, err := modelAt(ix, request.Path)
	if err != nil {
		return nil, err
	}
	audited, err := s.runAudit(ctx, ix, request.question)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(audited.Results, func(r *audit.Result) bool { return r.Name == request.Rule })
	if i < 0 {
		return nil, badRequest("there is no rule %q", request.Rule)
	}
	outcome := audited.Results[i].Outcome(m)
	response := &counterexampleResponse{Revision: ix.revision, Outcome: outcome.String(), Labels: []string{}, Claims: []claim{}}
	if outcome != audit.Violated {
		return response, nil
	}
	found, err := audited.Results[i].Counterexample(ctx, m)
	if err != nil {
		return nil, err
	}
	graph := drawing.NewGraph(found.Net)
	for _, c := range found.Claims {
		response.Claims = append(response.Claims, claimOf(c, graph))
		for _, task := range c.Tasks {
			for _, label := range task.Labels {
				response.Labels = append(response.Labels, nets.Normalize(label))
			}
		}
	}
	response.Summary = found.Summary
	return response, nil
}

// report streams what "pqlc audit --format html" writes.
func (s *Server) report(w http.ResponseWriter, r *http.Request) error {
	return stream(s, w, r, func(ctx context.Context, ix *snapshot, request *question) (download, error) {
		audited, err := s.runAudit(ctx, ix, *request)
		return download{"audit.html", "text/html; charset=utf-8", func(w io.Writer) error { return report.Write(ctx, w, audited) }}, err
	})
}
