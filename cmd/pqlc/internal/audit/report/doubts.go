package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/page"
)

// doubtLines gives the causes only. [writer.remedies] gives each remedy once.
func doubtLines(doubts []audit.Doubt) (lines []*page.Element) {
	for _, doubt := range doubts {
		cause, _ := doubt.Split()
		lines = append(lines, line("doubt", "Doubt ("+doubt.Kind.String()+")", cause))
	}
	return lines
}

// remedies writes what would settle the doubts, with the remedy that settles the most first.
func (w *writer) remedies() {
	type remedy struct {
		kind audit.DoubtKind
		text string
	}
	settled := map[remedy]int{}
	for _, result := range w.report.Results {
		for finding := range result.FindingsOf(result.InDoubt()) {
			for _, doubt := range finding.Doubts {
				if _, text := doubt.Split(); text != "" {
					settled[remedy{doubt.Kind, text}]++
				}
			}
		}
	}
	if len(settled) == 0 {
		return
	}
	list := page.Tag("ul", "remedies")
	for _, r := range slices.SortedFunc(maps.Keys(settled), func(a, b remedy) int {
		return cmp.Or(settled[b]-settled[a], cmp.Compare(a.kind, b.kind), cmp.Compare(a.text, b.text))
	}) {
		list.Add(page.Text("li", "", fmt.Sprintf("%s of the kind %s: %s.", display.Count(settled[r], "doubt"), r.kind, display.Label(r.text))))
	}
	w.Write(page.Text("h2", "minor", "What would settle the doubts"), list)
}

// doubts writes the outcomes in doubt that are not violations. A violation has its doubts beside it.
func (w *writer) doubts() {
	doubted := func(r *audit.Result) audit.ModelSet { return r.InDoubt().AndNot(r.Models(audit.Violated)) }
	if w.report.Union(doubted).Count() == 0 {
		return
	}
	w.Write(page.Text("h2", "", "Other outcomes in doubt"), page.Text("p", "muted", "No violation was found in these models, but each may have one."))
	for i, result := range w.report.Results {
		models := doubted(result)
		if models.Count() == 0 {
			continue
		}
		rows := page.Tag("tbody", "")
		for _, model := range firstModels(models) {
			f := result.Finding(model)
			rows.Add(page.Tag("tr", "", page.Text("td", "", display.Label(model.Path())), page.Text("td", "muted", f.Outcome.String()),
				page.Tag("td", "", doubtLines(f.Doubts)...)))
		}
		w.Write(ruleHeading(i, result, models.Count()), page.Tag("table", "doubts small", rows), more(models.Count(), "model"))
	}
}
