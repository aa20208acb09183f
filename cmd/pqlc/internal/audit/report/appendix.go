package report

import (
	"fmt"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/page"
	"github.com/pqlc/pqlc/index"
)

func (w *writer) unusedWaivers() {
	if len(w.report.UnusedWaivers) == 0 {
		return
	}
	list := page.Tag("ul", "")
	for _, waiver := range w.report.UnusedWaivers {
		list.Add(page.Text("li", "", fmt.Sprintf("%s:%d: %s, at %s", waiver.File, waiver.Line, waiver.Rule, waiver.Location)))
	}
	w.Write(page.Text("h2", "", "Waivers that cover nothing"), list)
}

// rules writes what each rule says, what its tasks took in, and the models without a finding.
func (w *writer) rules() {
	w.Write(page.Text("h2", "", "The rules"))
	for i, r := range w.report.Results {
		heading := page.Tag("h3", "", page.Text("span", "", ruleTitle(i, r)), stateOf(w.report.Policy, r).pill())
		source := "severity " + r.Severity.String()
		if r.File != "" {
			source += ", " + r.Place()
		}
		text := page.Text("pre", "code", r.Text)
		if w.report.Kind != audit.RuleAudit {
			text = page.Text("p", "", r.Text)
		}
		w.Write(heading.Add(page.Text("span", "muted", source)).Set("id", ruleAnchor(i)), text, tasks(r.Tasks))
		w.Write(page.Notices(append(describeUnknown(r.Unknown), r.Warnings...))...)

		complete := r.Complete()
		w.Write(
			w.modelList("Satisfied", r, complete),
			w.modelList("Satisfied, but lacks a task", r, r.Models(audit.Satisfied).AndNot(complete)),
			w.modelList("Not applicable, as it has none of the tasks", r, r.Models(audit.NotApplicable)),
		)
	}
}

func tasks(tasks []audit.Task) *page.Element {
	if len(tasks) == 0 {
		return nil
	}
	list := page.Tag("dl", "tasks")
	for _, task := range tasks {
		labels := page.Tag("dd", "")
		for _, match := range task.Labels[:min(len(task.Labels), maxListed)] {
			labels.Add(page.Text("span", "", display.Label(match.Spelling)))
		}
		switch {
		case len(task.Labels) == 0:
			labels.Say("takes in no label")
		case len(task.Labels) > maxListed:
			labels.Add(page.Text("i", "", "and "+display.Number(len(task.Labels)-maxListed)+" more"))
		}
		if len(task.Wordings) > 0 {
			labels.Add(page.Text("i", "", "and by the glossary: "+display.Labels(task.Wordings, maxListed)))
		}
		list.Add(page.Text("dt", "code", task.String()), labels)
	}
	return list
}

func describeUnknown(labels []audit.UnknownLabel) (lines []string) {
	for _, label := range labels {
		line := "No model has " + label.Text + "."
		if len(label.Nearest) > 0 {
			line += " The nearest labels are " + display.Labels(label.Nearest, len(label.Nearest)) + "."
		}
		if label.Allowed {
			line += " This was allowed."
		}
		lines = append(lines, line)
	}
	return lines
}

// modelList names models without a finding. It is folded unless the audit was asked for all outcomes.
func (w *writer) modelList(title string, r *audit.Result, models audit.ModelSet) *page.Element {
	if models.Count() == 0 {
		return nil
	}
	list := page.Tag("ul", "models small")
	for _, model := range firstModels(models) {
		item := page.Text("li", "", display.Label(model.Path()))
		if f := r.Finding(model); f.Outcome == audit.Satisfied {
			item.Add(lacks(f))
		}
		list.Add(item)
	}
	details := folded("list", page.Text("summary", "", title+": "+display.Count(models.Count(), "model")), list, more(models.Count(), "model"))
	if w.report.All {
		details.Set("open", "")
	}
	return details
}

// notes writes what had to be assumed in reading each model, also of those that have no finding.
func (w *writer) notes() {
	var noted []index.Model
	for model := range w.report.Union((*audit.Result).InScope).All() {
		if len(model.Notes()) > 0 {
			noted = append(noted, model)
		}
	}
	if len(noted) == 0 {
		return
	}
	list := page.Tag("dl", "small")
	for _, model := range noted[:min(len(noted), maxListed)] {
		list.Add(page.Text("dt", "", display.Label(model.Path())), page.Tag("dd", "", noteList(model.Notes())))
	}
	summary := page.Text("summary", "", "Reading "+display.Count(len(noted), "model")+" needed an assumption or a simplification")
	w.Write(page.Text("h2", "", "Notes on the models"), folded("list aside", summary, list, more(len(noted), "model")))
}
