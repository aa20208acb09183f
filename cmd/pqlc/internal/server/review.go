package server

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/sheet"
)

type reviewResponse struct {
	Revision int `json:"revision"`
	// File is the glossary that decisions are saved to, if there is one.
	File string `json:"file,omitempty"`
	// Problem says why the answers do not follow the file as it now is.
	Problem string          `json:"problem,omitempty"`
	Terms   []*reviewedTerm `json:"terms"`
}

type reviewedTerm struct {
	Term string `json:"term"`
	// Label, and the labels in Accepted and Refused, are normalised.
	Label       string           `json:"label"`
	Suggestions []suggestedLabel `json:"suggestions"`
	Accepted    []string         `json:"accepted"`
	Refused     []string         `json:"refused"`
}

type suggestedLabel struct {
	Label    string  `json:"label"`
	Spelling string  `json:"spelling"`
	Score    float64 `json:"score"`
	Why      string  `json:"why"`
	// Models counts those that have the label, and Examples has the paths of the first few.
	Models   int      `json:"models"`
	Examples []string `json:"examples"`
}

const examplesOfLabel = 5

// review lists each term with its suggestions and its decisions. The terms with
// suggestions are the tasks of the rules, or without rules, those of the glossary's file.
func (s *Server) review(ctx context.Context, ix *snapshot, request *question) (*reviewResponse, error) {
	suggestions, err := s.suggestions(ctx, ix, *request)
	if err != nil {
		return nil, err
	}
	response := &reviewResponse{Revision: ix.revision, File: s.config.Glossary, Problem: s.source.lastFailure(), Terms: []*reviewedTerm{}}
	terms := map[string]*reviewedTerm{}
	termFor := func(spelling string) *reviewedTerm {
		label := nets.Normalize(spelling)
		if terms[label] == nil {
			terms[label] = &reviewedTerm{strings.Clone(spelling), strings.Clone(label), []suggestedLabel{}, []string{}, []string{}}
			response.Terms = append(response.Terms, terms[label])
		}
		return terms[label]
	}
	for _, found := range suggestions {
		term, examples := termFor(found.Term), pathsOf(ctx, window{Limit: new(examplesOfLabel)}, found.Models.All())
		term.Suggestions = append(term.Suggestions, suggestedLabel{
			strings.Clone(found.Label), strings.Clone(display.OneLine(found.Spelling)), found.Score, found.Why, found.Models.Count(), examples,
		})
	}
	for _, decided := range ix.Glossary().Terms() {
		term := termFor(decided.Spelling)
		term.Accepted, term.Refused = list(decided.Wordings), list(decided.Refused)
	}
	return response, ctx.Err()
}

func (s *Server) suggestions(ctx context.Context, ix *snapshot, asked question) (_ []audit.Suggestion, err error) {
	if strings.TrimSpace(asked.Query) == "" {
		if asked.Query, err = rulesForTerms(s.config.Glossary); err != nil || asked.Query == "" {
			return nil, err
		}
	}
	audited, err := s.runAudit(ctx, ix, asked)
	if err != nil {
		return nil, err
	}
	return audited.Suggestions(ctx)
}

// rulesForTerms returns a rule for each term of a glossary's file, decided or not,
// which makes an audit look for the term's wording in each model that lacks it.
func rulesForTerms(file string) (string, error) {
	data, err := os.ReadFile(file)
	if file == "" || errors.Is(err, fs.ErrNotExist) {
		return "", nil
	} else if err != nil {
		return "", err
	}
	table, err := sheet.Read(file, data, "term")
	if err != nil {
		return "", err
	}
	var rules strings.Builder
	var terms []string
	for _, row := range table.Rows {
		term := row.Get("term")
		if label := nets.Normalize(term); label != "" && !slices.Contains(terms, label) && len(terms) < maxRules {
			terms = append(terms, label)
			fmt.Fprintf(&rules, "RULE \"%d\" FROM * REQUIRE CanOccur(%s);\n", len(terms), ir.Task{Label: term})
		}
	}
	return rules.String(), nil
}
