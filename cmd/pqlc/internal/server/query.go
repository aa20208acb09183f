package server

import (
	"context"
	"encoding/json"
	"iter"
	"net/http"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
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
	// Total counts the rows of all pages, which differs from Count with GROUP BY or LIMIT.
	Total int `json:"total"`
	// Rows has the page, and Paths the model of each row that is no group.
	Rows              json.RawMessage `json:"rows"`
	Paths             []string        `json:"paths"`
	LeftOut           int             `json:"leftOut"`
	LeftOutWithLabels []string        `json:"leftOutWithLabels,omitempty"`
	Vacuous           int             `json:"vacuous"`
	Warnings          []string        `json:"warnings"`
	// Seconds is the time to compile, bind and run the query.
	Seconds float64 `json:"seconds"`
}

// maxCells and maxPage, in bytes, bound a page of a query that selects very many or very long values.
const maxCells, maxPage = 100 * maxLimit, 32 << 20

func (s *Server) query(ctx context.Context, ix *snapshot, request *queryRequest) (*queryResponse, error) {
	if err := request.window.validate(); err != nil {
		return nil, err
	}
	if request.Revision != nil && *request.Revision != ix.revision {
		return nil, failf(http.StatusConflict, "the index has changed from revision %d to %d; start again at the first page", *request.Revision, ix.revision)
	}
	start := time.Now()
	q, err := s.bind(ctx, ix, request.question, 0)
	if err != nil {
		return nil, err
	}
	result, err := q.plan.Run(ctx)
	if err != nil {
		return nil, q.blame(ctx, err)
	}
	response := &queryResponse{
		Seconds: time.Since(start).Seconds(), Revision: ix.revision, Count: result.Count(), Offset: request.Offset,
		Columns: list(result.Columns()), Rows: json.RawMessage("[]"), Paths: []string{}, LeftOut: q.plan.LeftOut(),
	}
	if !q.program.Count || !q.program.Plain() {
		table, err := answer.NewTable(ctx, ix.Index, q.program, result)
		if err != nil {
			return nil, q.blame(ctx, err)
		}
		if err := response.fill(ctx, table, request.window); err != nil {
			return nil, err
		}
	}
	hidden, err := q.plan.LeftOutWithLabels(ctx)
	if err != nil {
		return nil, err
	}
	response.LeftOutWithLabels = pathsOf(ctx, window{Limit: new(maxHidden)}, hidden.Models())
	if response.Vacuous, err = result.Vacuous(ctx); err != nil {
		return nil, q.blame(ctx, err)
	}
	warnings, err := q.plan.WarningsContext(ctx)
	response.Warnings = list(warnings)
	return response, err
}

func (r *queryResponse) fill(ctx context.Context, table *answer.Table, w window) error {
	r.Total, r.Columns = table.Count, []string{}
	for _, column := range table.Columns {
		r.Columns = append(r.Columns, column.Name)
	}
	if rows := min(*w.Limit, r.Total-w.Offset); rows*len(r.Columns) > maxCells {
		return badRequest("%d rows of %d columns are more than the limit of %d cells; ask for a lower limit", rows, len(r.Columns), maxCells)
	}
	size := 0
	r.Rows = output.AppendRows(nil, output.Rows{Columns: table.Columns, All: func(yield func([]string) bool) {
		for row := range slice(ctx, w, table.All) {
			for _, cell := range row {
				size += len(cell)
			}
			if size > maxPage || !yield(row) {
				return
			}
		}
	}})
	if size > maxPage {
		return badRequest("the rows take more than the limit of %d MiB; ask for a lower limit", maxPage>>20)
	}
	if table.Models != nil {
		r.Paths = pathsOf(ctx, w, table.Models)
	}
	return ctx.Err()
}

func pathsOf(ctx context.Context, w window, models iter.Seq[index.Model]) []string {
	paths := []string{}
	for m := range slice(ctx, w, models) {
		paths = append(paths, m.Path())
	}
	return paths
}

// maxHidden is how many of the left-out models that have the query's labels are named.
const maxHidden = 20

type checkResponse struct {
	Tasks    []task   `json:"tasks"`
	Warnings []string `json:"warnings"`
}

// check finds a query's faults, and resolves its tasks, without running it.
func (s *Server) check(ctx context.Context, ix *snapshot, request *question) (checkResponse, error) {
	q, err := s.bind(ctx, ix, *request, 0)
	if err != nil {
		return checkResponse{}, err
	}
	return q.checked(ctx)
}

func (q *bound) checked(ctx context.Context) (checkResponse, error) {
	tasks, err := q.tasks()
	if err != nil {
		return checkResponse{}, err
	}
	warnings, err := q.plan.WarningsContext(ctx)
	return checkResponse{tasks, list(warnings)}, err
}
