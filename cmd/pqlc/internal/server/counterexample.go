package server

import (
	"context"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

type counterexampleRequest struct {
	whyRequest
	Rule string `json:"rule"`
}

type counterexampleResponse struct {
	Revision int    `json:"revision"`
	Outcome  string `json:"outcome"`
	// Reason says why a model is unchecked.
	Reason string   `json:"reason,omitempty"`
	Doubts []doubt  `json:"doubts"`
	Lacks  []string `json:"lacks"`
	// Labels are the normalised labels that the tasks stand for in the model: those of the claims, or else those of the rule.
	Labels []string `json:"labels"`
	Claims []claim  `json:"claims"`
	// Summary is given for a violation.
	Summary string `json:"summary,omitempty"`
}

// counterexample says all that an audit knows of one model under one rule.
func (s *Server) counterexample(ctx context.Context, ix *snapshot, request *counterexampleRequest) (*counterexampleResponse, error) {
	m, err := modelAt(ix, request.Path)
	if err != nil {
		return nil, err
	}
	audited, err := s.runAudit(ctx, ix, request.question)
	if err != nil {
		return nil, err
	}
	result, err := resultNamed(audited, request.Rule)
	if err != nil {
		return nil, err
	}
	f := result.Finding(m)
	response := &counterexampleResponse{
		Revision: ix.revision, Outcome: f.Outcome.String(), Reason: f.Reason, Doubts: doubtsOf(f), Lacks: list(f.Lacks),
		Labels: []string{}, Claims: []claim{},
	}
	if f.Outcome != audit.Violated {
		var matches []index.Match
		for _, task := range result.Tasks {
			if task.Required {
				matches = append(matches, task.Labels...)
			}
		}
		response.Labels = labelsIn(m, matches)
		return response, nil
	}
	found, err := result.Counterexample(ctx, m)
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
