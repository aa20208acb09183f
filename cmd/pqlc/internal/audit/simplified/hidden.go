package simplified

// This file judges the steps that a net leaves out: those of a process that it calls, and of the pools that it
// talks to. Those are mostly models of the same index, so their labels are known.

import (
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// A Neighbour is a model that another one calls or talks to.
type Neighbour struct {
	*Model
	Stored index.Model
	// These give its own outcome under the rule. Neither is set if it has none.
	Satisfies, Violates bool
}

// hidesFrom reports whether the steps inside a site's node could overturn a premise.
func (c *Case) hidesFrom(s *site, p *Premise) (detail string, could bool) {
	if len(p.runs) > 0 && !slices.ContainsFunc(p.runs, func(e runtime.Evidence) bool { return c.passesInTime(e, s, p) }) && !p.restsOnAllRuns() {
		return "", false
	}
	callees, areKnown := c.callees(s)
	for _, callee := range callees {
		if label, found := c.bearsOn(callee, callees, p); found {
			return fmt.Sprintf(", behind which %s has %s", callee.Stored.Path(), quote(label)), true
		}
	}
	if detail, could := c.failsAt(s, callees, p); could {
		return detail, true
	}
	if p.seesNeighbours && (p.touches(s.labels) || s.isSilent) {
		return "", true
	}
	// Steps that nobody has drawn could be any. They are worth a doubt only where they would mend what one run shows.
	// They bring no model into a rule's scope, or every model with such a call would be in doubt under every rule.
	return ", whose steps are not known", !areKnown && !c.IsScope && !p.holds && p.mendedBy != 0 && (len(p.runs) > 0 || c.lacksTaskOf(p))
}

// passesInTime reports whether a run passes the site's node where its steps could answer the event at fault.
func (c *Case) passesInTime(e runtime.Evidence, s *site, p *Premise) bool {
	events := e.Run.Events
	switch {
	case e.Culprit < 0:
	case p.predicate == "Precedence":
		events = events[:e.Culprit+1]
	case p.predicate == "Response":
		events = events[e.Culprit:]
	}
	return c.count(nets.Run{Events: events}, s.Node) > 0
}

func (c *Case) lacksTaskOf(p *Premise) bool {
	return slices.ContainsFunc(p.tasks, func(task Labels) bool { return !task.meets(c.labels) })
}

// callees returns the models behind a site, with those that they call in turn, and whether that is all of them.
func (c *Case) callees(s *site) (callees []Neighbour, areKnown bool) {
	areKnown = true
	add := func(from *Neighbour, keys []string) {
		callee := c.Find(from, keys)
		if callee.Model == nil {
			areKnown = false
		} else if !slices.ContainsFunc(callees, func(known Neighbour) bool { return known.Model == callee.Model }) {
			callees = append(callees, callee)
		}
	}
	add(nil, s.Keys)
	for i := 0; i < len(callees); i++ {
		for _, inner := range callees[i].sites {
			if inner.Kind == nets.HiddenSteps {
				add(&callees[i], inner.Keys)
			}
		}
	}
	return callees, areKnown
}

// partnerBearsOn reports whether another pool could overturn a premise, were the two read as one model.
func (c *Case) partnerBearsOn(s *site, p *Premise) (detail string, could bool) {
	if !p.touches(c.labels) {
		return "", false // the rule is about the other pool alone, which has an outcome of its own
	}
	partner := c.Find(nil, s.Keys)
	if partner.Model == nil || p.holds && p.composes && partner.Violates {
		return "", false // the audit reports that violation
	}
	label, found := c.bearsOn(partner, []Neighbour{partner}, p)
	return fmt.Sprintf(". The pool %s, which is read apart from this one, has the task %s", partner.Stored.Path(), quote(label)), found
}

// bearsOn returns a label of another model whose events could overturn a premise. All the others would come with it.
func (c *Case) bearsOn(other Neighbour, all []Neighbour, p *Premise) (label string, found bool) {
	overturning := p.mendedBy
	if p.holds {
		isNowhere := func(task Labels) bool {
			return !task.meets(c.labels) && !slices.ContainsFunc(all, func(n Neighbour) bool { return task.meets(n.labels) })
		}
		if p.composes && other.Satisfies && len(c.Premises) == 1 || p.needsBoth && slices.ContainsFunc(p.tasks, isNowhere) {
			return "", false
		}
		overturning = p.brokenBy
	}
	for position, task := range p.tasks {
		if label, found = task.find(other.labels); found && (overturning.has(position) || p.predicate == executes) {
			return label, true
		}
	}
	return "", false
}
