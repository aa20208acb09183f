// Package glossary writes suggestions and decisions into a glossary's file.
// Package index reads the file, and gives it its meaning.
package glossary

import (
	"context"
	"fmt"
	"math"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/sheet"
)

// The columns that every glossary has, and those that describe a suggestion.
const (
	termColumn, labelColumn, decisionColumn = "term", "label", "decision"
	scoreColumn, modelsColumn, whyColumn    = "score", "models", "why"
)

var required = []string{termColumn, labelColumn, decisionColumn}

// A pair is a term and a label, both normalised.
type pair struct{ term, label string }

func pairOf(term, label string) pair { return pair{nets.Normalize(term), nets.Normalize(label)} }

func rowsByPair(table *sheet.Table) map[pair][]*sheet.Row {
	rows := map[pair][]*sheet.Row{}
	for _, row := range table.Rows {
		p := pairOf(row.Get(termColumn), row.Get(labelColumn))
		rows[p] = append(rows[p], row)
	}
	return rows
}

func addRow(table *sheet.Table, term, label string) *sheet.Row {
	row := table.Add(nil)
	row.Set(termColumn, display.OneLine(term))
	row.Set(labelColumn, display.OneLine(label))
	return row
}

// AddSuggestions appends a row without a decision for each suggestion that the file lacks. The file need
// not exist. It returns the number of new rows, and that of all the rows that now await a decision.
func AddSuggestions(ctx context.Context, file string, suggestions []audit.Suggestion) (added, undecided int, err error) {
	err = sheet.Edit(ctx, file, required, func(table *sheet.Table) error {
		rows := rowsByPair(table)
		for _, row := range table.Rows {
			if row.Get(decisionColumn) == "" {
				undecided++
			}
		}
		for _, s := range suggestions {
			if rows[pairOf(s.Term, s.Label)] != nil {
				continue
			}
			row := addRow(table, s.Term, s.Spelling)
			row.SetNumber(scoreColumn, min(math.Round(s.Score*100), 99)/100) // an estimate is never certain
			row.SetNumber(modelsColumn, float64(s.Models.Count()))
			row.Set(whyColumn, s.Why)
			added++
		}
		return nil
	})
	return added, added + undecided, err
}

// An Answer is the content of a row's decision.
type Answer string

// The answers.
const (
	Undecided Answer = ""
	Yes       Answer = "yes"
	No        Answer = "no"
)

// A Decision says whether a label is a wording of a term. [Undecided] takes an earlier one back.
type Decision struct {
	Term, Label string
	Answer      Answer
}

// Save writes decisions into their rows, and adds the rows that the file lacks. The file need
// not exist. If the decisions contradict others, the file stays as it was, and the error names the rows.
func Save(ctx context.Context, file string, decisions []Decision) error {
	return sheet.Edit(ctx, file, required, func(table *sheet.Table) error {
		rows := rowsByPair(table)
		for _, d := range decisions {
			p := pairOf(d.Term, d.Label)
			if p.term == "" || p.label == "" || d.Answer != Undecided && d.Answer != Yes && d.Answer != No {
				return fmt.Errorf("a decision needs a term, a label, and yes, no or nothing; found %q, %q and %q", d.Term, d.Label, d.Answer)
			}
			if rows[p] == nil {
				rows[p] = []*sheet.Row{addRow(table, d.Term, d.Label)}
			}
			for _, row := range rows[p] {
				row.Set(decisionColumn, string(d.Answer))
			}
		}
		data, err := table.Bytes()
		if err == nil {
			_, err = index.ParseGlossary(file, data)
		}
		return err
	})
}
