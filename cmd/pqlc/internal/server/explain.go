package server

import (
	"context"

	"github.com/pqlc/pqlc/ir"
)

type explainRequest struct {
	question
	Analyze bool `json:"analyze"`
}

type explainResponse struct {
	Revision     int           `json:"revision"`
	Instructions []instruction `json:"instructions"`
	// Bound is the plan as it will run, in words.
	Bound string `json:"bound"`
	// Count is given if the query was run.
	Count *int `json:"count,omitempty"`
	checkResponse
}

type instruction struct {
	Register string   `json:"register"`
	Type     string   `json:"type"`
	Text     string   `json:"text"`
	Measure  *measure `json:"measure,omitempty"`
}

// A measure is a runtime.Measure.
type measure struct {
	In      int     `json:"in"`
	Out     int     `json:"out"`
	Seconds float64 `json:"seconds"`
	Fused   bool    `json:"fused"`
}

func (s *Server) explain(ctx context.Context, ix *snapshot, request *explainRequest) (*explainResponse, error) {
	q, err := s.bind(ctx, ix, request.question, 0)
	if err != nil {
		return nil, err
	}
	response := &explainResponse{Revision: ix.revision}
	if response.Bound, err = q.plan.Describe(ctx); err != nil {
		return nil, err
	}
	for i, kind := range q.program.Types() {
		r := ir.Register(i)
		response.Instructions = append(response.Instructions, instruction{Register: r.String(), Type: kind.String(), Text: q.program.Format(r)})
	}
	if request.Analyze {
		answer, measures, err := q.plan.Profile(ctx)
		if err != nil {
			return nil, q.blame(ctx, err)
		}
		response.Count = new(answer.Count())
		for i, m := range measures {
			response.Instructions[i].Measure = &measure{m.In, m.Out, m.Time.Seconds(), m.Fused}
		}
	}
	response.checkResponse, err = q.checked(ctx)
	return response, err
}
