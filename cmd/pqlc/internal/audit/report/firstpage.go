package report

import (
	"slices"
	"strings"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/page"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/release/version"
	"github.com/pqlc/pqlc/nets"
)

func (w *writer) firstPage() {
	r := w.report
	w.Write(page.Text("h1", "", titles[r.Kind]), verdict(r), page.Facts(facts(r)...))
	w.Write(page.Notices(r.Notes)...)
	w.Write(overview(r), page.Text("p", "muted small", limits[r.Kind]), signature())
	if r.Kind == audit.RuleAudit {
		w.matrix()
	}
}

var limits = map[audit.Kind]string{
	audit.RuleAudit: "The audit covers every order of steps in which a model can complete. It does not evaluate time, or the data of a case. " +
		"An outcome is also counted as in doubt if it rests on an undecided wording, a simplified construct or conditions that contradict each other.",
	audit.ReferenceCheck: "The check knows only the files that it read. A process or a receiver in another system is unknown to it.",
	audit.ModelCheck:     "The check covers every order of steps that a model allows. It does not evaluate time, or the data of a case.",
}

func verdict(r *audit.Report) *page.Element {
	failing, gaps := r.Failing(), r.Gaps()
	class, sentence := "pass", "Passed."
	switch {
	case failing > 0:
		class, sentence = "fail", "Failed: "+r.Failures()+"."
	case gaps != "":
		class, sentence = "gaps", "Passed with gaps."
	}
	line := page.Tag("p", "verdict "+class, page.Text("strong", "", sentence))
	if gaps != "" {
		line.Add(page.Text("span", "", " "+gaps+"."))
	}
	warned, waived := 0, 0
	for _, result := range r.Results {
		waived += result.Counts[audit.Waived]
		if stateOf(r.Policy, result) == warnsState {
			warned++
		}
	}
	if warned > 0 {
		line.Add(page.Text("span", "", " There are findings under "+display.Count(warned, "rule")+" of severity warning."))
	}
	if waived > 0 {
		line.Add(page.Text("span", "", " Waivers cover "+display.Count(waived, "finding")+"."))
	}
	return line
}

func facts(r *audit.Report) [][2]string {
	models := display.Count(r.Models, "model")
	if r.Source != "" {
		models += " from " + r.Source
	}
	list := [][2]string{{"Models", models}, {"Coverage", coverage(r)}}
	var files []string
	for _, result := range r.Results {
		if result.File != "" && !slices.Contains(files, result.File) {
			files = append(files, result.File)
		}
	}
	if len(files) > 0 {
		list = append(list, [2]string{"Rules", display.Count(len(r.Results), "rule") + " from " + strings.Join(files, ", ")})
	}
	for _, setting := range r.Settings {
		list = append(list, [2]string{setting.Name, setting.Value})
	}
	if r.Kind == audit.RuleAudit {
		list = append(list, [2]string{"Fails on", failsOn(r.Policy)})
	}
	return append(list, [2]string{"Made", time.Now().Format("2 January 2006, 15:04 MST") + ", by pqlc " + version.String()})
}

// coverage sorts the models into groups that do not overlap, so that the numbers add up to all of them.
func coverage(r *audit.Report) string {
	inScope, unchecked := r.Union((*audit.Result).InScope), r.Unchecked()
	judged := r.Union((*audit.Result).Judged).AndNot(unchecked)
	applied := r.Union(func(result *audit.Result) audit.ModelSet { return result.Models(audit.Violated, audit.Satisfied) }).AndNot(unchecked)
	parts := []string{display.Number(applied.Count()) + " checked against a rule that applies"}
	if r.Kind != audit.RuleAudit {
		parts[0] = display.Number(applied.Count()) + " checked"
	} else if unsound := countUnsound(applied); unsound > 0 {
		parts[0] += " (" + display.Number(unsound) + " of them unsound, and judged only on the runs that complete)"
	}
	add := func(count int, state string) {
		if count > 0 {
			parts = append(parts, display.Number(count)+" "+state)
		}
	}
	add(judged.Count()-applied.Count(), "to which no rule applies")
	add(inScope.Count()-judged.Count()-unchecked.Count(), "waived")
	add(unchecked.Count(), "unchecked")
	add(r.Models-inScope.Count(), "outside every rule's scope")
	return strings.Join(parts, "; ")
}

func countUnsound(models audit.ModelSet) (count int) {
	for model := range models.All() {
		if model.Verdict() == nets.Unsound {
			count++
		}
	}
	return count
}

func failsOn(policy audit.Policy) string {
	causes := "a violation or an unknown label in a rule of severity error"
	if policy.Strict {
		causes = "a violation or an unknown label in any rule; an unchecked model"
	}
	if policy.FailOnDoubt {
		causes += "; an outcome in doubt"
	}
	return causes
}

// A state is how a rule fared over all its models.
type state struct{ text, class string }

var (
	failsState   = state{"fails", "violated"}
	warnsState   = state{"warns", "unchecked"}
	emptyState   = state{"checks nothing", "unchecked"}
	partialState = state{"holds with gaps", "unchecked"}
	waivedState  = state{"holds with waivers", "waived"}
	holdsState   = state{"holds", "satisfied"}
)

func stateOf(policy audit.Policy, r *audit.Result) state {
	switch {
	case policy.Rejects(r):
		return failsState
	case r.IsBroken():
		return warnsState
	case r.ChecksNothing:
		return emptyState
	case r.Counts[audit.Unchecked] > 0 || r.InDoubt().Count() > 0:
		return partialState
	case r.Counts[audit.Waived] > 0:
		return waivedState
	}
	return holdsState
}

func (s state) pill() *page.Element { return page.Text("span", "pill "+s.class, s.text) }

// A column of the overview counts the models that have one mark.
type column struct {
	mark
	count func(*audit.Result) int
}

func outcomeColumn(outcome audit.Outcome) column {
	return column{marks[outcome], func(r *audit.Result) int { return r.Counts[outcome] }}
}

// overviewColumns leaves out the rarer columns where they would hold only zeros.
func overviewColumns(r *audit.Report) []column {
	columns := []column{
		outcomeColumn(audit.Violated), outcomeColumn(audit.Waived),
		{marks[audit.Satisfied], func(r *audit.Result) int { return r.Counts[audit.Satisfied] - r.Lacking }},
		{lackingMark, func(r *audit.Result) int { return r.Lacking }},
		outcomeColumn(audit.NotApplicable), outcomeColumn(audit.Unchecked),
		{doubtMark, func(r *audit.Result) int { return r.InDoubt().Count() }},
	}
	return slices.DeleteFunc(columns, func(c column) bool {
		isAlwaysShown := c.mark == marks[audit.Violated] || c.mark == marks[audit.Satisfied] || c.mark == marks[audit.Unchecked]
		return !isAlwaysShown && !slices.ContainsFunc(r.Results, func(result *audit.Result) bool { return c.count(result) > 0 })
	})
}

func overview(r *audit.Report) *page.Element {
	columns := overviewColumns(r)
	head, body := page.Tag("tr", "", page.Text("th", "", "Rule")), page.Tag("tbody", "")
	for _, c := range columns {
		head.Add(page.Text("th", "count", c.meaning))
	}
	for i, result := range r.Results {
		name := page.Tag("td", "", page.Text("a", "", ruleTitle(i, result)).Set("href", "#"+ruleAnchor(i)), stateOf(r.Policy, result).pill())
		if len(result.Unknown) > 0 {
			name.Add(page.Text("span", "pill unchecked", "unknown label"))
		}
		if r.Kind == audit.RuleAudit {
			name.Add(page.Text("div", "muted small", result.Requirement()))
		}
		row := page.Tag("tr", "", name)
		for _, c := range columns {
			class, models := "count none", c.count(result)
			if models > 0 {
				class = "count " + c.class
			}
			// On a phone the table has no head, and each cell shows this label instead.
			row.Add(page.Text("td", class, display.Number(models)).Set("data-label", c.meaning))
		}
		body.Add(row)
	}
	return page.Tag("table", "overview", page.Tag("thead", "", head), body)
}

func signature() *page.Element {
	return page.Tag("div", "signature", page.Text("span", "", "Reviewed by"), page.Text("span", "", "Date"), page.Text("span", "", "Signature"))
}
