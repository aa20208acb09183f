package server

import (
	"context"
	"io"
	"net/http"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit/report"
)

type auditRequest struct {
	question
	window
	// All also lists the models without a finding.
	All bool `json:"all"`
	// Group lists only the models that are in it, under Rule or, if that is empty, under any rule.
	Group group  `json:"group"`
	Rule  string `json:"rule"`
}

type auditResponse struct {
	Revision int  `json:"revision"`
	Fails    bool `json:"fails"`
	// Gaps says in words how many models are unchecked, and how many outcomes in doubt.
	Gaps string `json:"gaps"`
	// Notes are warnings about the audit as a whole.
	Notes []string `json:"notes"`
	Rules []rule   `json:"rules"`
	// Groups counts the models that any rule puts in each. Group is the one that is listed.
	Groups map[group]int `json:"groups"`
	Group  group         `json:"group,omitempty"`
	// Count is the number of models on all pages.
	Count  int            `json:"count"`
	Models []auditedModel `json:"models"`
}

type rule struct {
	Name     string         `json:"name"`
	Severity string         `json:"severity"`
	Text     string         `json:"text"`
	Counts   map[string]int `json:"counts"`
	Groups   map[group]int  `json:"groups"`
	Unknown  []unknownLabel `json:"unknown"`
	Warnings []string       `json:"warnings"`
}

type unknownLabel struct {
	Text    string   `json:"text"`
	Nearest []string `json:"nearest"`
}

type auditedModel struct {
	verdict
	// Each list has an entry for each rule.
	Outcomes []string   `json:"outcomes"`
	Doubts   [][]doubt  `json:"doubts"`
	Lacks    [][]string `json:"lacks"`
}

type doubt struct {
	Kind    string `json:"kind"`
	Message string `json:"message"`
}

func doubtsOf(f audit.Finding) []doubt {
	doubts := []doubt{}
	for _, d := range f.Doubts {
		message := d.Message
		if d.Kind == audit.WordingDoubt {
			message, _ = d.Split() // Its remedy names a flag, and the page has a button instead.
		}
		doubts = append(doubts, doubt{d.Kind.String(), message})
	}
	return doubts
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
	audited.Source = s.config.Source
	if failure := s.source.lastFailure(); failure != "" {
		audited.Stale = true
		audited.Notes = append(audited.Notes, "the audit is of an earlier state of the index or the glossary, since the present one cannot be read: "+failure)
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
	response := &auditResponse{
		Revision: ix.revision, Fails: audited.Failing() > 0, Gaps: audited.Gaps(), Notes: list(audited.Notes),
		Groups: countGroups(audited.Results), Group: request.Group, Models: []auditedModel{},
	}
	if request.Group == firstGroup {
		response.Group = firstWithModels(response.Groups)
	}
	listed, err := request.listed(audited, response.Group)
	if err != nil {
		return nil, err
	}
	response.Count = listed.Count()
	if cells := min(*request.Limit, response.Count-request.Offset) * len(audited.Results); cells > maxCells {
		return nil, badRequest("%d outcomes are more than the limit of %d cells; ask for a lower limit", cells, maxCells)
	}
	for _, result := range audited.Results {
		response.Rules = append(response.Rules, ruleOf(result))
	}
	for m := range slice(ctx, request.window, listed.All()) {
		row := auditedModel{verdict: verdictOf(m)}
		for _, result := range audited.Results {
			f := result.Finding(m)
			row.Outcomes, row.Doubts, row.Lacks = append(row.Outcomes, f.Outcome.String()), append(row.Doubts, doubtsOf(f)), append(row.Lacks, list(f.Lacks))
		}
		response.Models = append(response.Models, row)
	}
	return response, ctx.Err()
}

// listed returns the models of all pages.
func (request *auditRequest) listed(audited *audit.Report, g group) (audit.ModelSet, error) {
	results := audited.Results
	if request.Rule != "" {
		result, err := resultNamed(audited, request.Rule)
		if err != nil {
			return audit.ModelSet{}, err
		}
		results = []*audit.Result{result}
	}
	switch {
	case slices.Contains(groups, g):
		return audit.Union(results, g.models), nil
	case g != "":
		return audit.ModelSet{}, badRequest("group must be %q or one of %q, not %q", firstGroup, groups, g)
	case request.All:
		return audit.Union(results, (*audit.Result).InScope), nil
	}
	return audit.Union(results, func(r *audit.Result) audit.ModelSet { return r.Models(audit.Violated, audit.Unchecked) }), nil
}

func resultNamed(audited *audit.Report, name string) (*audit.Result, error) {
	i := slices.IndexFunc(audited.Results, func(r *audit.Result) bool { return r.Name == name })
	if i < 0 {
		return nil, badRequest("there is no rule %q", name)
	}
	return audited.Results[i], nil
}

func ruleOf(r *audit.Result) rule {
	converted := rule{r.Name, r.Severity.String(), r.Text, map[string]int{}, countGroups([]*audit.Result{r}), []unknownLabel{}, list(r.Warnings)}
	for outcome, count := range r.Counts {
		converted.Counts[audit.Outcome(outcome).String()] = count
	}
	for _, unknown := range r.Unknown {
		converted.Unknown = append(converted.Unknown, unknownLabel{unknown.Text, list(unknown.Nearest)})
	}
	return converted
}

// report streams what "pqlc audit --format html" writes.
func (s *Server) report(w http.ResponseWriter, r *http.Request) error {
	return stream(s, w, r, func(ctx context.Context, ix *snapshot, request *question) (download, error) {
		audited, err := s.runAudit(ctx, ix, *request)
		return download{"audit.html", "text/html; charset=utf-8", func(w io.Writer) error { return report.Write(ctx, w, audited) }}, err
	})
}
