package report

import (
	"errors"
	"slices"
	"strconv"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/layout"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// maxDrawn bounds the bytes of a report's drawings, at what a browser still opens:
// some two thousand of them. Later findings have their traces in words alone.
const maxDrawn = 48 << 20

func (w *writer) findings(r *audit.Result) {
	for f := range r.Findings() {
		if w.err != nil {
			return
		}
		title := tag("h3", "", text("span", "", f.Model.Path()))
		if name, _ := f.Model.Attribute("Name"); name != "" {
			title = tag("h3", "", text("span", "", display.Label(name)), text("span", "muted", f.Model.Path()))
		}
		card := tag("article", "", title.Add(text("span", "pill "+classOf(f.Outcome), f.Outcome.String())))
		switch f.Outcome {
		case audit.Waived:
			card.Add(text("p", "", "Waived: "+f.Reason))
		case audit.Unchecked:
			w.write(card.Add(text("p", "", "The model is "+f.Reason)))
			continue
		}
		if f.Model.Verdict() == nets.Unsound && f.Model.Queryable() {
			card.Add(text("p", "notice", "The model is unsound, and was judged on the runs that complete: "+f.Model.Reason()))
		}
		c, err := r.Counterexample(w.ctx, f.Model)
		if err != nil {
			w.err = err
			return
		}
		w.write(card.Add(w.counterexample(c)...).Add(notices(f.Model.Notes())...))
	}
}

func (w *writer) counterexample(c *audit.Counterexample) []*element {
	elements := []*element{text("p", "", c.Summary)}
	var labels []string
	for _, claim := range c.Claims {
		for _, task := range claim.Tasks {
			labels = append(labels, task.Labels...)
		}
	}
	for i, run := range c.Runs {
		if i > 0 {
			elements = append(elements, text("p", "", run.Remark))
		}
		marks := drawing.MarksOf(run)
		marks.Labels = labels
		elements = append(elements, trace(run), w.figure(c.Net, marks))
	}
	if len(c.Runs) == 0 && c.Net != nil {
		elements = append(elements, w.figure(c.Net, drawing.Marks{Labels: labels}))
	}
	return elements
}

func trace(run runtime.Evidence) *element {
	if len(run.Trace) == 0 {
		return text("p", "muted", "The run has no visible step.")
	}
	steps := tag("ol", "trace")
	for i, label := range run.Trace {
		class := ""
		if slices.Contains(run.Marked, i) {
			class = "marked"
		}
		steps.Add(tag("li", class, text("b", "", strconv.Itoa(i+1)), text("span", "", display.Label(label))))
	}
	return steps
}

func (w *writer) figure(net *nets.Net, marks drawing.Marks) *element {
	if w.drawn > maxDrawn {
		return text("p", "muted", "The report has no room for more drawings; pqlc why --draw makes this one.")
	}
	picture, err := drawing.Picture(w.ctx, net, marks)
	if errors.Is(err, layout.ErrTooLarge) {
		return text("p", "muted", "The model is too large to draw.")
	} else if err != nil {
		w.err = err
		return nil
	}
	w.drawn += len(picture.XML())
	return tag("figure", "", picture)
}
