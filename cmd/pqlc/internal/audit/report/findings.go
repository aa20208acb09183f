package report

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/page"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// A section starts unfolded if it has at most this many findings. An unchecked model
// has no trace in words, so its drawing is needed more.
const (
	fewFindings  = 3
	fewUnchecked = 12
)

// printedViolations is how many of each rule a printout draws even if they are folded.
const printedViolations = 2

// findings writes a section with the models of one outcome, rule by rule.
func (w *writer) findings(title string, outcome audit.Outcome) {
	total := 0
	for _, result := range w.report.Results {
		total += result.Counts[outcome]
	}
	if total == 0 {
		return
	}
	w.Write(page.Text("h2", "", title), openingHint(total))
	for i, result := range w.report.Results {
		if result.Counts[outcome] == 0 {
			continue
		}
		w.Write(ruleHeading(i, result, result.Counts[outcome]))
		written := 0
		for finding := range result.FindingsOf(result.Models(outcome)) {
			if w.Failed() {
				return
			}
			card := w.card(result, finding, total <= fewFindings)
			if outcome == audit.Violated && written < printedViolations {
				card.Set("class", "finding printed")
			}
			w.Write(card.Set("id", findingAnchor(i, finding)))
			written++
		}
	}
}

func openingHint(findings int) *page.Element {
	if findings <= fewFindings {
		return nil
	}
	return page.Text("p", "muted hint", "Open a finding to see it drawn on its model. A printout has the drawings that are open, and those of each rule's first two violations.")
}

func ruleHeading(rule int, result *audit.Result, models int) *page.Element {
	return page.Tag("h3", "", page.Text("a", "", ruleTitle(rule, result)).Set("href", "#"+ruleAnchor(rule)), page.Text("span", "muted", display.Count(models, "model")))
}

// unchecked writes each unchecked model once, however many rules it is unchecked for.
func (w *writer) unchecked() {
	models := w.report.Unchecked()
	if models.Count() == 0 {
		return
	}
	w.Write(page.Text("h2", "", "Unchecked models"), page.Text("p", "muted", "These models could not be judged, so any of them may violate a rule."))
	for model := range models.All() {
		if w.Failed() {
			return
		}
		first := slices.IndexFunc(w.report.Results, func(r *audit.Result) bool { return r.Outcome(model) == audit.Unchecked })
		result := w.report.Results[first]
		finding := result.Finding(model)
		w.Write(w.card(result, finding, models.Count() <= fewUnchecked).Set("id", findingAnchor(first, finding)))
	}
}

// card returns one finding. Its summary has all the words that an auditor needs, and the rest is folded.
func (w *writer) card(result *audit.Result, f audit.Finding, open bool) *page.Element {
	faults, err := result.Faults(w.ctx, f.Model)
	summary := page.Tag("summary", "", modelTitle(f.Model))
	card := folded("finding", summary)
	if err != nil {
		w.Fail(err)
		return card
	}
	if open {
		card.Set("open", "")
	}
	if f.Outcome == audit.Waived {
		summary.Add(line("", "Waived", f.Reason))
	}
	for _, fault := range faults {
		summary.Add(page.Text("span", "line brief", brief(fault)))
		for _, run := range fault.Runs {
			if f.Outcome != audit.Unchecked {
				summary.Add(steps(run.Trace, run.Marked))
			}
			if len(run.Branches) > 0 {
				card.Add(page.Tag("p", "", line("muted", "The run takes", strings.Join(run.Branches, "; "))))
			}
		}
	}
	if w.report.Kind == audit.RuleAudit && f.Model.Queryable() && f.Model.Verdict() == nets.Unsound {
		summary.Add(line("muted", "Unsound", "the model was judged on the runs that complete."))
		card.Add(page.Text("p", "notice", "The model is unsound: "+f.Model.Reason()))
	}
	summary.Add(lacks(f)).Add(doubtLines(f.Doubts)...)
	return card.Add(w.figures(faults)...).Add(noteList(f.Model.Notes()))
}

// brief leaves out the claim where the heading above has already said which rule fails.
func brief(c *audit.Counterexample) string {
	if len(c.Claims) == 1 && len(c.Runs) == 1 && c.Runs[0].Remark != "" && !strings.HasPrefix(c.Runs[0].Remark, "with") {
		return display.Label(c.Runs[0].Remark)
	}
	return c.Summary
}

func modelTitle(model index.Model) *page.Element {
	path := display.Label(model.Path())
	title := page.Tag("span", "model", page.Text("b", "", path))
	if name, _ := model.Attribute("Name"); !strings.Contains(path, display.Label(name)) {
		title.Add(page.Text("span", "muted", display.Label(name)))
	}
	return title
}

// line returns a line of a summary, which may hold only inline elements.
func line(class, heading, text string) *page.Element {
	return page.Tag("span", "line "+class, page.Text("b", "", heading+": "), page.Text("span", "", display.Label(text)))
}

func lacks(f audit.Finding) *page.Element {
	if len(f.Lacks) == 0 {
		return nil
	}
	return line("muted", "Lacks", display.Labels(f.Lacks, maxListed))
}

// steps returns a trace as running text, in which the rule's tasks stand out.
func steps(labels []string, marked []int) *page.Element {
	if len(labels) == 0 {
		return page.Text("span", "line muted", "The run has no visible step.")
	}
	trace := page.Tag("span", "line steps")
	for i, label := range labels {
		name := "span"
		if slices.Contains(marked, i) {
			name = "mark"
		}
		if i > 0 {
			trace.Add(page.Text("span", "", " → "))
		}
		trace.Add(page.Text(name, "", display.Label(label)))
	}
	return trace
}

// figures draws each run of a model's faults. The faults without a run share one drawing.
func (w *writer) figures(faults []*audit.Counterexample) (figures []*page.Element) {
	var still drawing.Marks
	for _, fault := range faults {
		for _, claim := range fault.Claims {
			for _, task := range claim.Tasks {
				still.Labels = append(still.Labels, task.Labels...)
			}
		}
		still.Site.Places = append(still.Site.Places, fault.Site.Places...)
		still.Site.Tokens = append(still.Site.Tokens, fault.Site.Tokens...)
		still.Site.Transitions = append(still.Site.Transitions, fault.Site.Transitions...)
		for i, run := range fault.Runs {
			if i > 0 {
				figures = append(figures, page.Text("p", "", run.Remark))
			}
			marks := drawing.MarksOf(run)
			marks.Labels, marks.Site = still.Labels, fault.Site
			figures = append(figures, w.Figure(fault.Net, marks))
		}
	}
	if len(figures) > 0 {
		return figures
	}
	if faults[0].Net == nil {
		return []*page.Element{page.Text("p", "muted", "There is no drawing, because reading the model stopped at this fault.")}
	}
	return []*page.Element{w.Figure(faults[0].Net, still)}
}

func noteList(notes []string) *page.Element {
	if len(notes) == 0 {
		return nil
	}
	list := page.Tag("ul", "notes small")
	for _, note := range notes {
		list.Add(page.Text("li", "", "Note: "+display.Label(note)))
	}
	return list
}
