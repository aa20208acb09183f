// Package report writes an audit as one HTML file that an auditor can file or
// print: the scope, the rules, the counts, and each counterexample drawn on its
// model. The file has no script, and refers to nothing outside itself.
package report

import (
	"bufio"
	"context"
	_ "embed"
	"errors"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/svg"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/release/version"
	"github.com/pqlc/pqlc/ir"
)

//go:embed report.css
var style string

// A writer streams a report. It keeps the first error, and then writes no more.
type writer struct {
	ctx context.Context
	out *bufio.Writer
	err error
	// drawn is the bytes of the drawings so far.
	drawn int
}

// Write writes the report of an audit.
func Write(ctx context.Context, w io.Writer, r *audit.Report) error {
	page := &writer{ctx: ctx, out: bufio.NewWriter(w)}
	page.markup(`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Process audit</title><style>` + "\n" + style + drawing.Style + "</style></head><body>\n")
	page.write(heading(r), overview(r), unusedWaivers(r))
	for i, result := range r.Results {
		page.markup("<section>")
		page.write(describeRule(i, result)...)
		page.findings(result)
		page.markup("</section>\n")
	}
	page.markup("</body></html>\n")
	return errors.Join(page.err, page.out.Flush())
}

func (w *writer) markup(text string) {
	if w.err == nil {
		_, w.err = w.out.WriteString(text)
	}
	if w.err == nil {
		w.err = w.ctx.Err()
	}
}

func (w *writer) write(elements ...*element) {
	for _, e := range elements {
		if e != nil {
			w.markup(e.XML() + "\n")
		}
	}
}

// The page is built from the same trees as its drawings, which escape all text.
type element = svg.Element

func tag(name, class string, children ...*element) *element {
	return svg.New(name, class).Add(children...)
}

func text(name, class, content string) *element {
	return svg.New(name, class).Say(display.Block(content))
}

func heading(r *audit.Report) *element {
	failed, verdict := 0, text("p", "verdict pass", "Passed: no rule of severity error is broken.")
	for _, result := range r.Results {
		if result.Fails(false) {
			failed++
		}
	}
	if failed > 0 {
		verdict = text("p", "verdict fail", "Failed: "+strconv.Itoa(failed)+" of "+display.Count(len(r.Results), "rule")+".")
	}
	facts := tag("dl", "")
	for _, fact := range [][2]string{
		{"Models", strings.TrimSuffix(display.Count(r.Models, "model")+" from "+r.Source, " from ")},
		{"Date", time.Now().Format("2 January 2006, 15:04 MST")},
		{"Checked by", "pqlc " + version.String()},
	} {
		facts.Add(text("dt", "", fact[0]), text("dd", "", fact[1]))
	}
	return tag("header", "", text("h1", "", "Process audit"), verdict, facts).Add(notices(r.Notes)...)
}

func notices(lines []string) (elements []*element) {
	for _, line := range lines {
		elements = append(elements, text("p", "notice", line))
	}
	return elements
}

var outcomes = []audit.Outcome{audit.Violated, audit.Waived, audit.Unchecked, audit.Satisfied, audit.NotApplicable}

func classOf(outcome audit.Outcome) string { return strings.ReplaceAll(outcome.String(), " ", "-") }

func anchor(rule int) string { return "rule-" + strconv.Itoa(rule+1) }

func overview(r *audit.Report) *element {
	head := tag("tr", "", text("th", "", "Rule"), text("th", "", "Severity"))
	for _, outcome := range outcomes {
		head.Add(text("th", "count", outcome.String()))
	}
	body := tag("tbody", "")
	for i, result := range r.Results {
		name := tag("td", "", text("a", "", result.Name).Set("href", "#"+anchor(i)))
		if len(result.Unknown) > 0 {
			name.Add(text("span", "pill unchecked", "unknown label"))
		}
		row := tag("tr", "", name, text("td", "", result.Severity.String()))
		for _, outcome := range outcomes {
			class := "count none"
			if result.Counts[outcome] > 0 {
				class = "count " + classOf(outcome)
			}
			row.Add(text("td", class, strconv.Itoa(result.Counts[outcome])))
		}
		body.Add(row)
	}
	return tag("section", "", tag("table", "overview", tag("thead", "", head), body), text("p", "muted",
		"A model is not applicable if it satisfies a rule and has none of its labels. It is unchecked if its behaviour could not be worked out. "+
			"The check covers every order of steps that a model allows; data conditions and time are not evaluated."))
}

func unusedWaivers(r *audit.Report) *element {
	if len(r.UnusedWaivers) == 0 {
		return nil
	}
	list := tag("ul", "")
	for _, w := range r.UnusedWaivers {
		list.Add(text("li", "", w.File+":"+strconv.Itoa(w.Line)+": "+w.Rule+", at "+w.Location))
	}
	return tag("section", "", text("h2", "", "Waivers that cover nothing"), list)
}

// maxListed is how many labels of a task, and how many satisfied models, are named.
const maxListed = 200

func listing(names []string, total int) string {
	if total > len(names) {
		names = append(names, "and "+strconv.Itoa(total-len(names))+" more")
	}
	return strings.Join(names, "; ")
}

func describeRule(i int, r *audit.Result) []*element {
	state := text("span", "pill satisfied", "holds")
	switch {
	case r.Fails(false):
		state = text("span", "pill violated", "fails")
	case r.Fails(true) && r.Severity == ir.SeverityWarning:
		state = text("span", "pill unchecked", "warning")
	case r.Fails(true):
		state = text("span", "pill unchecked", "holds where checked")
	}
	facts := tag("dl", "", text("dt", "", "Source"), text("dd", "", r.Place()))
	for _, task := range r.Tasks {
		var labels []string
		for _, m := range task.Labels[:min(len(task.Labels), maxListed)] {
			labels = append(labels, display.Label(m.Spelling))
		}
		if len(labels) == 0 {
			labels = []string{"no label"}
		}
		facts.Add(text("dt", "code", task.Text), text("dd", "", listing(labels, len(task.Labels))))
	}
	var satisfied []string
	for model := range r.Models(audit.Satisfied).All() {
		if satisfied = append(satisfied, model.Path()); len(satisfied) == maxListed {
			break
		}
	}
	if len(satisfied) > 0 {
		facts.Add(text("dt", "", "Satisfied by"), text("dd", "", listing(satisfied, r.Counts[audit.Satisfied])))
	}
	elements := []*element{tag("h2", "", text("span", "", r.Name), state).Set("id", anchor(i)), text("pre", "code", r.Text), facts}
	for _, unknown := range r.Unknown {
		line := "No model has " + unknown.Text + "."
		if len(unknown.Nearest) > 0 {
			line += " The nearest: " + strings.Join(unknown.Nearest, "; ") + "."
		}
		if unknown.Allowed {
			line += " This was allowed."
		}
		elements = append(elements, text("p", "notice", line))
	}
	return append(elements, notices(r.Warnings)...)
}
