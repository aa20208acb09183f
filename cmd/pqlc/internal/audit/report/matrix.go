package report

import (
	"slices"
	"strconv"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/page"
	"github.com/pqlc/pqlc/index"
)

// A mark shows an outcome in a small cell. Its sign is enough on a printout without colour.
type mark struct{ sign, class, meaning string }

var (
	marks = [...]mark{
		audit.Violated:      {"✗", "violated", "violated"},
		audit.Waived:        {"W", "waived", "waived"},
		audit.Satisfied:     {"✓", "satisfied", "satisfied"},
		audit.NotApplicable: {"–", "idle", "not applicable"},
		audit.Unchecked:     {"U", "unchecked", "unchecked"},
		audit.OutOfScope:    {"·", "idle", "out of scope"},
	}
	lackingMark = mark{"(✓)", "lacking", "satisfied, but lacks a task"}
	doubtMark   = mark{"?", "doubt", "in doubt"}
)

func markOf(f audit.Finding) mark {
	if f.Outcome == audit.Satisfied && len(f.Lacks) > 0 {
		return lackingMark
	}
	return marks[f.Outcome]
}

const (
	// matrixRows is the length of the blocks that stand side by side. One row of blocks fits on the first page.
	matrixRows = 24
	// matrixRules is the most columns that fit across a page, and narrowRules the most with which blocks fit side by side.
	matrixRules = 30
	narrowRules = 8
)

// matrix writes the table of models by rules.
func (w *writer) matrix() {
	r := w.report
	if len(r.Results) > matrixRules {
		w.Write(page.Text("p", "muted", "There are too many rules for a table of models by rules. The CSV report with --all has every outcome."))
		return
	}
	w.Write(page.Text("h2", "minor", "Models by rules"))
	shown := r.Union((*audit.Result).InScope).Or(r.Union((*audit.Result).InDoubt))
	if shown.Count() > maxListed {
		findingsOnly := audit.Policy{OmitWaived: r.OmitWaived}
		shown = r.Union(findingsOnly.Listed)
		w.Write(page.Text("p", "muted", "Only the models with a finding or a doubt are listed."))
	}
	blocks, used := page.Tag("div", "matrix"), map[mark]bool{}
	if len(r.Results) > narrowRules {
		blocks.Set("class", "matrix wide")
	}
	for models := range slices.Chunk(firstModels(shown), matrixRows) {
		blocks.Add(w.matrixBlock(models, used))
	}
	w.Write(legend(used), blocks, more(shown.Count(), "model"))
}

func firstModels(models audit.ModelSet) (first []index.Model) {
	for model := range models.All() {
		if first = append(first, model); len(first) == maxListed {
			break
		}
	}
	return first
}

// matrixBlock returns a table of some models, and records the marks that it uses.
func (w *writer) matrixBlock(models []index.Model, used map[mark]bool) *page.Element {
	head, body := page.Tag("tr", "", page.Text("th", "", "Model")), page.Tag("tbody", "")
	for i, result := range w.report.Results {
		head.Add(page.Text("th", "", strconv.Itoa(i+1)).Set("title", display.Label(result.Name)))
	}
	for _, model := range models {
		row := page.Tag("tr", "", page.Text("td", "", display.Label(model.Path())))
		for i, result := range w.report.Results {
			finding := result.Finding(model)
			m := markOf(finding)
			used[m] = true
			if len(finding.Doubts) > 0 {
				used[doubtMark] = true
				m = mark{m.sign + doubtMark.sign, m.class + " doubted", m.meaning + ", " + doubtMark.meaning}
			}
			sign := page.Text("span", "", m.sign)
			if finding.HasCounterexample() && !(finding.Outcome == audit.Waived && w.report.OmitWaived) {
				sign = page.Text("a", "", m.sign).Set("href", "#"+findingAnchor(i, finding))
			}
			row.Add(page.Tag("td", m.class, sign).Set("title", m.meaning))
		}
		body.Add(row)
	}
	return page.Tag("table", "", page.Tag("thead", "", head), body)
}

func legend(used map[mark]bool) *page.Element {
	line := page.Tag("p", "legend small")
	for _, m := range []mark{
		marks[audit.Violated], marks[audit.Waived], marks[audit.Satisfied], lackingMark,
		marks[audit.NotApplicable], marks[audit.Unchecked], marks[audit.OutOfScope], doubtMark,
	} {
		if used[m] {
			line.Add(page.Tag("span", "", page.Text("b", m.class, m.sign), page.Text("span", "", m.meaning)))
		}
	}
	return line
}
