// Package diffpage writes a comparison as one HTML file. Each changed model has
// its two versions side by side, with the changed tasks marked, and on each a run
// that the other lacks.
package diffpage

import (
	"cmp"
	"context"
	_ "embed"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/compare"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/page"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/release/version"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

//go:embed diffpage.css
var style string

// Write writes the page for the results of comparing what the user calls old and new.
func Write(ctx context.Context, out io.Writer, old, new string, results []compare.Result) error {
	w := page.Start(ctx, out, "Changes from "+old+" to "+new, style)
	w.Write(heading(old, new, results))
	listed := slices.DeleteFunc(slices.Clone(results), func(r compare.Result) bool { return !r.IsListed() })
	if len(listed) > 1 {
		w.Write(contents(listed))
	}
	for i := 0; i < len(listed) && !w.Failed(); i++ {
		w.Write(section(ctx, w, i, listed[i]))
	}
	return w.End()
}

func heading(old, new string, results []compare.Result) *page.Element {
	findings := 0
	for _, r := range results {
		if r.IsFinding() {
			findings++
		}
	}
	var counts []string
	verdict := page.Text("p", "verdict pass", "No difference in behaviour.")
	for _, tally := range compare.Tallies(results) {
		counts = append(counts, display.Number(tally.Models)+" "+tally.Status.String())
		if tally.Status == compare.Unchecked {
			verdict = page.Text("p", "verdict", "No difference found, but "+display.Count(tally.Models, "model")+" could not be compared.")
		}
	}
	if slices.ContainsFunc(results, func(r compare.Result) bool { return len(r.Details) > 0 }) {
		verdict = page.Text("p", "verdict", "No difference found in the order of tasks, but conditions or roles have changed.")
	}
	if findings > 0 {
		verdict = page.Text("p", "verdict", display.Count(findings, "model")+" to review.")
	}
	return page.Tag("header", "", page.Text("h1", "", "Changes to process models"), verdict, page.Facts(
		[2]string{"Old", old}, [2]string{"New", new},
		[2]string{"Models", cmp.Or(strings.Join(counts, ", "), "none")},
		[2]string{"Compared by", "pqlc " + version.String()},
	))
}

func anchor(i int) string { return "model-" + strconv.Itoa(i+1) }

func pathOf(r compare.Result) string { return cmp.Or(r.Path, cmp.Or(r.New, r.Old).Path()) }

func pill(class, text string) *page.Element { return page.Text("span", "pill "+class, text) }

func contents(results []compare.Result) *page.Element {
	rows := page.Tag("tbody", "")
	for i, r := range results {
		link := page.Text("a", "", pathOf(r)).Set("href", "#"+anchor(i))
		rows.Add(page.Tag("tr", "", page.Tag("td", "", pill(r.Status.String(), r.Status.String())), page.Tag("td", "", link, page.Text("div", "muted", r.Summary()))))
	}
	return page.Tag("table", "", rows)
}

func section(ctx context.Context, w *page.Writer, i int, r compare.Result) *page.Element {
	title := page.Tag("h2", "", page.Text("span", "", pathOf(r)), pill(r.Status.String(), r.Status.String())).Set("id", anchor(i))
	s := page.Tag("section", "", title, changes(r))
	if r.Status == compare.Renamed {
		return s
	}
	old, new := side{title: "Old", model: r.Old}, side{title: "New", model: r.New}
	if r.Difference != nil {
		old.marks, new.marks = r.Marks()
		old.only, new.only = r.Remainder().OnlyOld, r.Remainder().OnlyNew
	}
	return s.Add(legend(old, new), page.Tag("div", "versions", old.card(ctx, w), new.card(ctx, w)))
}

// fewChanges is how many changed relations a model's section lists. The drawings mark the tasks of the others too.
const fewChanges = 30

// changes lists in words what has changed.
func changes(r compare.Result) *page.Element {
	list := page.Tag("dl", "")
	for _, part := range r.Parts(fewChanges, "") {
		items := page.Tag("ul", "")
		for _, line := range part.Lines {
			items.Add(page.Text("li", "", display.Label(line)))
		}
		list.Add(page.Text("dt", "", strings.ToUpper(part.Heading[:1])+part.Heading[1:]), page.Tag("dd", "", items))
	}
	return list
}

// legend explains the marks that the two drawings have.
func legend(old, new side) *page.Element {
	keys, used := page.Tag("p", "legend"), map[drawing.Edit]bool{}
	for _, s := range []side{old, new} {
		for _, edit := range s.marks.Edits {
			used[edit] = true
		}
	}
	for _, edit := range []drawing.Edit{drawing.Added, drawing.Removed, drawing.Reordered, drawing.Reworded} {
		meaning := string(edit)
		if edit == drawing.Reordered {
			meaning = "reordered, or changed in when it occurs"
		}
		if used[edit] {
			keys.Add(pill(string(edit), edit.Sign()+" "+meaning))
		}
	}
	if old.only != nil || new.only != nil {
		keys.Add(pill("run", "1 2 3 a run that only this version allows"))
	}
	return keys
}

// A side is one version of a model.
type side struct {
	title string
	// model is nil if the version has none.
	model *index.Model
	marks drawing.Marks
	// only is a trace that the other version lacks, or nil.
	only *compare.Trace
}

// readableScale is the least at which a drawing's labels can be read.
const readableScale = 0.45

func (s side) card(ctx context.Context, w *page.Writer) *page.Element {
	if s.model == nil {
		return nil
	}
	card := page.Tag("article", "", page.Tag("h3", "", page.Text("span", "", s.title), page.Text("span", "muted", s.model.Path())))
	if verdict := s.model.Verdict(); verdict != nets.Sound {
		card.Children[0].Add(pill("unchecked", verdict.String()))
	}
	net, err := s.model.Net()
	if net == nil {
		w.Fail(err)
		return card.Add(page.Text("p", "notice", s.model.Reason()))
	}
	if s.only == nil && s.model.Verdict() == nets.Unsound {
		// The index keeps only the words of a defect, so its place is found again.
		defect := drawing.MarksOfDefect(nets.Analyze(ctx, net, nets.Budget{Work: nets.DefaultWork}))
		s.marks.Run, s.marks.Site = defect.Run, defect.Site
	}
	figure := w.Figure(net, s.marks)
	if figure != nil && len(figure.Children) > 0 {
		width, _ := strconv.ParseFloat(figure.Children[0].Attributes["width"], 64)
		card.Set("style", "--readable: "+strconv.Itoa(int(max(width*readableScale, 300)))+"px")
	}
	card.Add(figure)
	if s.only == nil && s.model.Verdict() != nets.Sound {
		card.Add(page.Text("p", "notice", s.model.Reason()))
	} else if s.only != nil {
		card.Add(page.Text("p", "", "Only the "+strings.ToLower(s.title)+" version allows this run:"), page.Trace(s.only.Labels))
	}
	return card
}
