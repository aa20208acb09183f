package server

import (
	"context"
	"net/http"
	"time"

	"github.com/pqlc/pqlc/index"
)

type queryRequest struct {
	question
	window
	// Revision, if given, is that of an earlier page, which this one must continue.
	Revision *int `json:"revision"`
}

type queryResponse struct {
	Revision int      `json:"revision"`
	Count    int      `json:"count"`
	Offset   int      `json:"offset"`
	Columns  []string `json:"columns"`
	// Rows and Paths have an entry for each model of the page.
	Rows     []map[string]string `json:"rows"`
	Paths    []string            `json:"paths"`
	LeftOut  int                 `json:"leftOut"`
	Vacuous  int                 `json:"vacuous"`
	Warnings []string            `json:"warnings"`
	// Seconds is the time to compile, bind and run the query.
	Seconds float64 `json:"seconds"`
}

// maxCells bounds a page of a query that selects very many attributes.
const maxCells = 100 * maxLimit

func (s *Server) query(ctx context.Context, ix *snapshot, request *queryRequest) (*queryResponse, error) {
	if err := request.window.validate(); err != nil {
		return nil, err
	}
	if request.Revision != nil && *request.Revision != ix.revision {
		return nil, failf(http.StatusConflict, "the index has changed from revision %d to %d; start again at the first page", *request.Revision, ix.revision)
	}
	start := time.Now()
	q, err := s.bind(ix, request.question, 0)
	if err != nil {
		return nil, err
	}
	answer, err := q.plan.Run(ctx)
	if err != nil {
		return nil, q.blame(err)
	}
	response := &queryResponse{
		Seconds: time.Since(start).Seconds(), Revision: ix.revision, Count: answer.Count(), Offset: request.Offset,
		Columns: list(answer.Columns()), Rows: []map[string]string{}, Paths: []string{}, LeftOut: q.plan.LeftOut(),
	}
	if !q.program.Count {
		models, err := within(ctx, request.window, answer.Models())
		if err != nil {
			return nil, err
		}
		if err := response.fill(models); err != nil {
			return nil, err
		}
	}
	if response.Vacuous, err = answer.Vacuous(ctx); err != nil {
		return nil, q.blame(err)
	}
	warnings, err := q.plan.Warnings()
	response.Warnings = list(warnings)
	return response, err
}

func (r *queryResponse) fill(models []index.Model) error {
	if len(models)*len(r.Columns) > maxCells {
		return badRequest("%d rows of %d columns are more than the limit of %d cells; ask for a lower limit", len(models), len(r.Columns), maxCells)
	}
	for _, m := range models {
		row := make(map[string]string, len(r.Columns))
		for _, name := range r.Columns {
			row[name], _ = m.Attribute(name)
		}
		r.Rows, r.Paths = append(r.Rows, row), append(r.Paths, m.Path())
	}
	return nil
}

type checkResponse struct {
	Tasks    []task   `json:"tasks"`
	Warnings []string `json:"warnings"`
}

// check finds a query's faults, and resolves its tasks, without running it.
func (s *Server) check(_ context.Context, ix *snapshot, request *question) (checkResponse, error) {
	q, err := s.bind(ix, *request, 0)
	if err != nil {
		return checkResponse{}, err
	}
	return q.checked()
}

func (q *bound) checked() (checkResponse, error) {
	tasks, err := q.tasks()
	if err != nil {
		return checkResponse{}, err
	}
	warnings, err := q.plan.Warnings()
	return checkResponse{tasks, list(warnings)}, err
}
