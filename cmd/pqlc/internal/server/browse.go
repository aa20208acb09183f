package server

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

type collectionResponse struct {
	Revision   int            `json:"revision"`
	Models     int            `json:"models"`
	Verdicts   map[string]int `json:"verdicts"`
	Attributes []string       `json:"attributes"`
	Defaults   settings       `json:"defaults"`
	Examples   []example      `json:"examples"`
	// Labels are some of the commonest that read as names.
	Labels     []string    `json:"labels"`
	Keywords   []string    `json:"keywords"`
	Functions  []string    `json:"functions"`
	Predicates []predicate `json:"predicates"`
	// Rules are those that the server was started with.
	Rules string `json:"rules,omitempty"`
}

type predicate struct {
	Name    string `json:"name"`
	Arity   int    `json:"arity"`
	Meaning string `json:"meaning"`
	// Counts says that a number follows the task.
	Counts bool `json:"counts,omitempty"`
}

func (s *Server) collection(ctx context.Context, ix *snapshot, _ url.Values) (*collectionResponse, error) {
	options, sampled := s.config.Options, sampleOf(ctx, ix.Index)
	response := &collectionResponse{
		Revision: ix.revision, Models: ix.Len(), Verdicts: map[string]int{}, Attributes: ix.AttributeNames(),
		Defaults: settings{Similarity: fmt.Sprint(index.Words), Threshold: new(runtime.DefaultThreshold), Unsound: &options.Unsound},
		Examples: sampled.examples(), Labels: sampled.commonLabels(), Keywords: grammar.Keywords(), Functions: compiler.Functions(),
		Rules: s.config.Rules,
	}
	if options.Similarity != nil {
		response.Defaults.Similarity = fmt.Sprint(options.Similarity)
	}
	if options.Threshold != nil {
		response.Defaults.Threshold = options.Threshold
	}
	for verdict, models := range ix.Verdicts() {
		response.Verdicts[nets.Verdict(verdict).String()] = models
	}
	for _, p := range ir.AllPredicates() {
		d := p.Definition()
		response.Predicates = append(response.Predicates, predicate{d.Name, d.Arity, d.Meaning, d.Family == ir.Counting})
	}
	return response, ctx.Err()
}

// A match is a label as a model spells it, and its score against another.
type match struct {
	Label string  `json:"label"`
	Score float64 `json:"score"`
}

func matchesOf(found []index.Match) []match {
	matches := make([]match, len(found))
	for i, m := range found {
		matches[i] = match{m.Spelling, m.Score}
	}
	return matches
}

type labelsResponse struct {
	Labels []match `json:"labels"`
}

func labels(ctx context.Context, ix *snapshot, parameters url.Values) (*labelsResponse, error) {
	w, err := windowOf(parameters)
	if err != nil {
		return nil, err
	}
	if nets.Normalize(parameters.Get("q")) == "" {
		return nil, badRequest("give the text to search for as the parameter q")
	}
	if w.Offset > maxLimit {
		return nil, badRequest("offset must be at most %d in a search", maxLimit)
	}
	found, err := ix.NearestContext(ctx, parameters.Get("q"), w.Offset+*w.Limit)
	return &labelsResponse{matchesOf(found[min(w.Offset, len(found)):])}, err
}

type foldersResponse struct {
	Count   int      `json:"count"`
	Folders []folder `json:"folders"`
}

type folder struct {
	Path   string `json:"path"`
	Models int    `json:"models"`
	// Leaf says that there is no folder inside.
	Leaf bool `json:"leaf"`
}

func folders(ctx context.Context, ix *snapshot, parameters url.Values) (*foldersResponse, error) {
	w, err := windowOf(parameters)
	if err != nil {
		return nil, err
	}
	location := parameters.Get("path")
	if !hasLocation(ix.Index, location) {
		return nil, notInIndex(ix.Index, "folder", location)
	}
	all := ix.Folders(location)
	response := &foldersResponse{Count: len(all), Folders: []folder{}}
	for f := range slice(ctx, w, slices.Values(all)) {
		response.Folders = append(response.Folders, folder{f.Path, f.Models, len(ix.Folders(f.Path)) == 0})
	}
	return response, ctx.Err()
}

func hasLocation(ix *index.Index, location string) bool {
	for range ix.Models(location) {
		return true
	}
	return location == "" || location == "/"
}

func notInIndex(ix *index.Index, kind, location string) *failure {
	f := failf(http.StatusNotFound, "the index has no %s %q", kind, location)
	if nearest := ix.NearestLocation(location); nearest != "/" && nearest != location {
		f.Hint = fmt.Sprintf("did you mean %q?", nearest)
	}
	return f
}
