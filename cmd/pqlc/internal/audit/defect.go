package audit

import (
	"context"
	"regexp"
	"strconv"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// Faults explains a finding for a report that points at lines or draws. Unlike
// [Result.Counterexample] it also finds where the defect of an unchecked model lies,
// which takes a new analysis of its net. Only a check has several faults in one model.
func (r *Result) Faults(ctx context.Context, model index.Model) ([]*Counterexample, error) {
	if r.check != nil {
		return r.check.faults(ctx, model)
	}
	c, err := r.Counterexample(ctx, model)
	if err == nil && !model.Queryable() {
		err = c.locateDefect(ctx, model)
	}
	return []*Counterexample{c}, err
}

// namedLine finds the place in the reason why a file is unreadable. The index stores only those words.
var namedLine = regexp.MustCompile(`\bline (\d+)[,:]`)

// locateDefect adds the run that leads to a model's defect, and the element at which it shows.
func (c *Counterexample) locateDefect(ctx context.Context, model index.Model) error {
	if c.Net == nil {
		if match := namedLine.FindStringSubmatch(model.Reason()); match != nil {
			c.Line, _ = strconv.Atoi(match[1]) // A number too large for a line leaves the line unknown.
		}
		return nil
	}
	if model.Verdict() != nets.Unsound {
		return nil
	}
	analysis := nets.Analyze(ctx, c.Net, nets.Budget{Work: nets.DefaultWork})
	c.Site = analysis.Site
	if len(analysis.Witness.Events) > 0 {
		c.Runs = []runtime.Evidence{{Run: analysis.Witness, Trace: c.Net.Trace(analysis.Witness), Culprit: -1}}
	}
	c.Element = c.siteElement()
	return ctx.Err()
}

// siteElement prefers the element at which tokens are stuck to those that wait for them or repeat.
func (c *Counterexample) siteElement() Element {
	var candidates []Element
	for _, tokens := range c.Site.Tokens {
		candidates = append(candidates, c.elementAt(c.Net.Places[tokens.Place].Node))
	}
	for _, place := range c.Site.Places {
		candidates = append(candidates, c.elementAt(c.Net.Places[place].Node))
	}
	for _, transition := range c.Site.Transitions {
		candidates = append(candidates, c.ElementOf(transition))
	}
	for _, element := range candidates {
		if element != (Element{}) {
			return element
		}
	}
	return Element{}
}
