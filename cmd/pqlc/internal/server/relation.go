package server

import (
	"context"
	"net/http"
	"net/url"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/catalog"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

type relationResponse struct {
	Revision  int    `json:"revision"`
	Predicate string `json:"predicate"`
	// Labels are in the order of the model's flow.
	Labels []label `json:"labels"`
	// Cells has a row for each first task, with a letter for each second one.
	Cells []string `json:"cells"`
}

type label struct {
	Label    string `json:"label"`
	Spelling string `json:"spelling"`
}

var cellLetters = [...]byte{ir.Fails: '0', ir.Holds: '1', ir.HoldsVacuously: 'v'}

// maxRelationLabels keeps a matrix to a megabyte.
const maxRelationLabels = 1000

func relation(ctx context.Context, ix *snapshot, parameters url.Values) (*relationResponse, error) {
	p, ok := ir.LookupPredicate(parameters.Get("predicate"))
	if !ok || p.Definition().Arity != 2 {
		return nil, badRequest("predicate must name one with two tasks, such as TotalCausal, not %q", parameters.Get("predicate"))
	}
	m, err := modelAt(ix, parameters.Get("path"))
	if err != nil {
		return nil, err
	}
	r := m.Relations()
	if r == nil {
		return nil, lacking("relations", m)
	} else if len(r.Labels) > maxRelationLabels {
		return nil, failf(http.StatusUnprocessableEntity, "the model has %d labels, and a matrix at most %d", len(r.Labels), maxRelationLabels)
	}
	judge, err := catalog.Judge(ctx, m, p)
	if err != nil {
		return nil, inQuery(ctx, "", err)
	}
	order, err := flowOrder(m, r)
	response := &relationResponse{Revision: ix.revision, Predicate: p.String(), Labels: []label{}, Cells: []string{}}
	for _, x := range order {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		row := make([]byte, len(order))
		for i, y := range order {
			row[i] = cellLetters[judge(x, y)]
		}
		response.Labels, response.Cells = append(response.Labels, label{r.Labels[x], r.Spellings[x]}), append(response.Cells, string(row))
	}
	return response, err
}

// flowOrder sorts a model's labels from its start to its end, so that causality shows as a triangle.
func flowOrder(m index.Model, r *nets.Relations) ([]int, error) {
	net, err := m.Net()
	if net == nil {
		return nil, err
	}
	depths := drawing.NewGraph(net).Depths()
	order := make([]int, len(r.Labels))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(x, y int) int { return depths[r.Labels[x]] - depths[r.Labels[y]] })
	return order, nil
}
