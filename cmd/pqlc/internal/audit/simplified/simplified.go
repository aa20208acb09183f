// Package simplified says which outcomes of an audit the simplifications of a model can change.
//
// An outcome rests on premises: predicates that hold, or fail, in the model's net. A premise rests
// either on all runs, as "Precedence holds" does, or on one, as "Precedence fails" does. A simplification
// that only drops runs can overturn the first sort, and one that only adds runs the second. Beyond that
// it must touch the premise, in a way that its predicate can see. Each reader gives its own
// simplifications their kinds; [Case.Doubts] has a rule for each kind.
package simplified

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// A Case is one model under one rule.
type Case struct {
	*Model
	Premises []Premise
	// IsScope says that the premises are those of the rule's WHERE, and not of its requirement.
	IsScope bool
	// Net is nil until the premises have their runs.
	Net *nets.Net
	// Find returns the model that another one means by some keys. The zero Neighbour is none.
	// From is nil for the model of the case.
	Find func(from *Neighbour, keys []string) Neighbour
}

// MayDependOnRuns reports whether [Case.Doubts] may find more once the premises have their runs.
func (c *Case) MayDependOnRuns() bool {
	return slices.ContainsFunc(c.Premises, func(p Premise) bool {
		return p.RestsOnARun() && slices.ContainsFunc(c.sites, func(s site) bool {
			switch s.Kind {
			case nets.FewerOverlaps, nets.FewerRepeats, nets.OtherPool:
				return false
			case nets.MaySkip, nets.MayRepeat, nets.AnyOrder:
				return p.touches(s.labels)
			}
			return true
		})
	})
}

// Doubts returns a message for each kind of construct whose simplification could overturn a premise.
func (c *Case) Doubts() (messages []string) {
	var told []string
	for i := range c.sites {
		s := &c.sites[i]
		for j := 0; j < len(c.Premises) && !slices.Contains(told, s.Note); j++ {
			if detail, could := c.couldOverturn(s, &c.Premises[j]); could {
				messages, told = append(messages, s.message(detail)), append(told, s.Note)
			}
		}
	}
	return messages
}

func (c *Case) couldOverturn(s *site, p *Premise) (detail string, could bool) {
	someRun := func(test func(runtime.Evidence) bool) bool { return slices.ContainsFunc(p.runs, test) }
	passes := func(e runtime.Evidence) bool { return s.Node == 0 || c.count(e.Run, s.Node) > 0 }
	switch s.Kind {
	case nets.MaySkip:
		could = p.touches(s.labels) && someRun(func(e runtime.Evidence) bool { return c.skips(e.Run, s) })
	case nets.MayRepeat:
		// A run with a single round is one of the model too, unless the rounds are what is counted.
		could = p.seesRepeats && p.touches(s.labels) && someRun(func(e runtime.Evidence) bool {
			return c.repeats(e.Run, s) || passes(e) && (p.predicate == "AtLeast" || p.predicate == "Exactly")
		})
	case nets.MayOccur:
		could = someRun(passes)
	case nets.DoesNotWait:
		could = someRun(func(e runtime.Evidence) bool { return c.comesEarly(e.Run, s, p) })
	case nets.AnyOrder:
		isOutside := func(task Labels) bool { return !task.meets(s.labels) }
		could = p.seesOrder() && len(s.labels) > 1 && !slices.ContainsFunc(p.tasks, isOutside) && someRun(func(e runtime.Evidence) bool {
			return passes(e) && c.hasEachTask(e.Run, p)
		})
	case nets.FewerOverlaps:
		could = p.restsOnAllRuns() && p.seesOverlaps && p.touches(s.labels)
	case nets.FewerRepeats:
		// A second round may take another branch than the first, and so bring two tasks together.
		bringsTogether := len(p.tasks) == 2 && !p.composes && p.tasks[0].meets(s.labels) && p.tasks[1].meets(s.labels)
		could = p.restsOnAllRuns() && (bringsTogether || p.seesRepeats && p.predicate != "AtLeast" && p.touches(s.labels))
	case nets.HiddenSteps:
		return c.hidesFrom(s, p)
	case nets.OtherPool:
		return c.partnerBearsOn(s, p)
	case nets.Guessed:
		could = p.touches(s.labels) || someRun(passes)
	}
	return "", could
}

func (c *Case) nodeOf(event nets.Occurrence) nets.NodeID {
	return c.Net.Transitions[event.Transition].Node
}

// count returns how often a node occurs in a run. One that takes time has two events each time, of which one has its label.
func (c *Case) count(run nets.Run, node nets.NodeID) int {
	all, labelled := 0, 0
	for _, event := range run.Events {
		if c.nodeOf(event) == node {
			all++
			if c.Net.Transitions[event.Transition].Label != "" {
				labelled++
			}
		}
	}
	if labelled > 0 {
		return labelled
	}
	return all
}

func (c *Case) hasEachTask(run nets.Run, p *Premise) bool {
	occurring := spellings{}
	for _, event := range run.Events {
		occurring[nets.Normalize(c.Net.Transitions[event.Transition].Label)] = ""
	}
	return !slices.ContainsFunc(p.tasks, func(task Labels) bool { return !task.meets(occurring) })
}

func (c *Case) repeats(run nets.Run, s *site) bool {
	for node := range s.nodes {
		if c.count(run, node) > 1 {
			return true
		}
	}
	return false
}

// skips reports whether a token comes to the site's node, and that node, or one of the others, never occurs.
func (c *Case) skips(run nets.Run, s *site) bool {
	isAtNode := func(arc nets.Arc) bool { return c.Net.Places[arc.Place].Node == s.Node }
	arrives := slices.ContainsFunc(run.Events, func(e nets.Occurrence) bool {
		return slices.ContainsFunc(c.Net.Transitions[e.Transition].In, isAtNode)
	})
	isMissing := func(node nets.NodeID) bool { return c.count(run, node) == 0 }
	return arrives && (isMissing(s.Node) || slices.ContainsFunc(s.Others, isMissing))
}

// comesEarly reports whether the site's node occurs without one of the others before it. A rule about
// traces takes any earlier event for that. A predicate about causes takes only one that causes it.
func (c *Case) comesEarly(run nets.Run, s *site, p *Premise) bool {
	isAfter, anyEarlier := make([]bool, len(run.Events)), false
	for i, event := range run.Events {
		isAfter[i] = slices.ContainsFunc(event.Causes, func(cause int32) bool { return isAfter[cause] }) || anyEarlier && !p.seesCauses()
		if c.nodeOf(event) == s.Node && !isAfter[i] {
			return true
		}
		if slices.Contains(s.Others, c.nodeOf(event)) {
			isAfter[i], anyEarlier = true, true
		}
	}
	return false
}
