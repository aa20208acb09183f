package server

import (
	"context"
	"net/url"
	"strings"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

type modelsResponse struct {
	Revision int       `json:"revision"`
	Count    int       `json:"count"`
	Models   []verdict `json:"models"`
}

type verdict struct {
	Path    string `json:"path"`
	Name    string `json:"name,omitempty"`
	Verdict string `json:"verdict"`
	Reason  string `json:"reason,omitempty"`
	// Queryable is also true of the unsound models that a query can ask for.
	Queryable bool `json:"queryable"`
}

func verdictOf(m index.Model) verdict {
	name, _ := m.Attribute("Name")
	return verdict{m.Path(), name, m.Verdict().String(), m.Reason(), m.Queryable()}
}

func leftOut(ctx context.Context, ix *snapshot, parameters url.Values) (*modelsResponse, error) {
	return listModels(ctx, ix, parameters, ix.Len()-ix.Verdicts()[nets.Sound], func(m index.Model) bool { return m.Verdict() != nets.Sound })
}

// models lists those whose path or name has a text.
func models(ctx context.Context, ix *snapshot, parameters url.Values) (*modelsResponse, error) {
	text := nets.Normalize(parameters.Get("q"))
	if text == "" {
		return listModels(ctx, ix, parameters, ix.Len(), func(index.Model) bool { return true })
	}
	return listModels(ctx, ix, parameters, uncounted, func(m index.Model) bool {
		name, _ := m.Attribute("Name")
		return strings.Contains(nets.Normalize(m.Path()), text) || strings.Contains(nets.Normalize(name), text)
	})
}

func listModels(ctx context.Context, ix *snapshot, parameters url.Values, count int, keep func(index.Model) bool) (*modelsResponse, error) {
	w, err := windowOf(parameters)
	if err != nil {
		return nil, err
	}
	page, count, err := pageOfModels(ctx, ix, w, count, keep)
	response := &modelsResponse{Revision: ix.revision, Count: count, Models: []verdict{}}
	for _, m := range page {
		response.Models = append(response.Models, verdictOf(m))
	}
	return response, err
}

// uncounted stands for a number of models that only a pass over all can tell.
const uncounted = -1

// pageOfModels returns a window of the models that pass a test, and the count of all that do.
func pageOfModels(ctx context.Context, ix *snapshot, w window, known int, keep func(index.Model) bool) (page []index.Model, count int, err error) {
	for m := range ix.Models("/") {
		if known != uncounted && (count == known || len(page) == *w.Limit) {
			return page, known, nil
		}
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		if !keep(m) {
			continue
		}
		if count++; count > w.Offset && len(page) < *w.Limit {
			page = append(page, m)
		}
	}
	return page, count, nil
}
