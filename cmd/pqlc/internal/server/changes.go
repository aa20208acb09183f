package server

import (
	"cmp"
	"context"
	"io"
	"net/http"
	"net/url"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/catalog"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/compare"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/compare/diffpage"
)

// versions are two folders, files or models of the index.
type versions struct {
	Old string `json:"old"`
	New string `json:"new"`
}

func (v versions) compare(ctx context.Context, ix *snapshot) ([]compare.Result, error) {
	var sides [2]compare.Collection
	for i, given := range [...]string{v.Old, v.New} {
		if given == "" {
			return nil, badRequest("give two folders or two models as old and new")
		}
		location, err := catalog.Locate(ix.Index, given)
		if err != nil {
			return nil, notInIndex(ix.Index, "folder or model", given)
		}
		sides[i] = compare.Collection{Index: ix.Index, Location: location}
	}
	old, oldIsModel := ix.Model(sides[0].Location)
	new, newIsModel := ix.Model(sides[1].Location)
	pairs := []compare.Pair{{Old: &old, New: &new}}
	if !oldIsModel || !newIsModel {
		var err error
		if pairs, err = compare.Match(ctx, sides[0], sides[1]); err != nil {
			return nil, err
		}
	}
	return compare.Pairs(ctx, sides[0], sides[1], pairs, compare.Limits{})
}

type changesResponse struct {
	Revision int           `json:"revision"`
	Statuses []statusCount `json:"statuses"`
	// Count is the number of models on all pages. An unchanged one is listed only if its conditions or roles differ.
	Count  int            `json:"count"`
	Models []changedModel `json:"models"`
}

type statusCount struct {
	Status string `json:"status"`
	Models int    `json:"models"`
}

type changedModel struct {
	// Path lies below the folders. Old and New are whole paths, and are left out where a version lacks the model.
	Path    string `json:"path"`
	Old     string `json:"old,omitempty"`
	New     string `json:"new,omitempty"`
	Status  string `json:"status"`
	Summary string `json:"summary"`
}

func changes(ctx context.Context, ix *snapshot, parameters url.Values) (*changesResponse, error) {
	w, err := windowOf(parameters)
	if err != nil {
		return nil, err
	}
	results, err := versions{parameters.Get("old"), parameters.Get("new")}.compare(ctx, ix)
	if err != nil {
		return nil, err
	}
	response := &changesResponse{Revision: ix.revision, Statuses: []statusCount{}, Models: []changedModel{}}
	for _, tally := range compare.Tallies(results) {
		response.Statuses = append(response.Statuses, statusCount{tally.Status.String(), tally.Models})
	}
	results = slices.DeleteFunc(results, func(r compare.Result) bool { return !r.IsListed() })
	response.Count = len(results)
	for r := range slice(ctx, w, slices.Values(results)) {
		m := changedModel{Status: r.Status.String(), Summary: r.Summary()}
		if r.Old != nil {
			m.Old = r.Old.Path()
		}
		if r.New != nil {
			m.New = r.New.Path()
		}
		m.Path = cmp.Or(r.Path, m.New)
		response.Models = append(response.Models, m)
	}
	return response, ctx.Err()
}

// diffPage streams what "pqlc diff --format html" writes.
func (s *Server) diffPage(w http.ResponseWriter, r *http.Request) error {
	return stream(s, w, r, func(ctx context.Context, ix *snapshot, request *versions) (download, error) {
		results, err := request.compare(ctx, ix)
		write := func(w io.Writer) error { return diffpage.Write(ctx, w, request.Old, request.New, results) }
		return download{"changes.html", "text/html; charset=utf-8", write}, err
	})
}
