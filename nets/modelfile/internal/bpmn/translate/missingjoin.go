package translate

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/resolve"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file finds missing joins, which show as a second token along one flow
// into an end. Such a process is unsound, and yet its runs count as completed.
// So the second token has a choice. It can end like the first, or end and leave
// two tokens on a sink, which the analysis reports as it would for any net.

// A joinCheck follows the tokens that come to an end along one flow.
type joinCheck struct {
	// flow is nil for the way out of a node that is no end event.
	flow *resolve.Flow
	// noTokenYet is a flag that the first token removes, and secondToken the sink that a second one overfills.
	noTokenYet, secondToken int32
	// excuses are the non-interrupting handlers that, once they have fired, may have started a second token.
	excuses []*node
}

func (p *places) addJoinCheck(n *node, f *resolve.Flow) {
	check := joinCheck{flow: f, noTokenYet: p.addFlag(n.Scope, "no token has come to %s", n)[0], secondToken: p.graph.AddSink("at "+n.Title, n.ID)}
	p.in(n.Scope).setFromStart(check.noTokenYet)
	p.at(n).joinChecks = append(p.at(n).joinChecks, check)
}

// addJoinChecks finds the flows into ends where a join may be missing.
func (p *places) addJoinChecks(s *scope) {
	if !s.Forks() || s.IsAdHoc() {
		return
	}
	ordinary := resolve.Set(s.Reachable(slices.Concat(s.Starts, s.Sources, resolve.Those(s.EventSubprocesses, interrupts)), interrupts))
	hasChecks := false
	for _, n := range s.Nodes {
		switch {
		case !n.EndsPath():
		case n.IsEnd():
			for _, f := range n.In {
				if ordinary[f.From] && f.MayLackJoin() {
					p.addJoinCheck(n, f)
					p.graph.Separate(n.ID)
				}
			}
		case ordinary[n] && n.MayLackJoin():
			p.addJoinCheck(n, nil)
		}
		hasChecks = hasChecks || p.at(n).joinChecks != nil
	}
	for _, h := range s.Nodes {
		if hasChecks && h.IsNonInterrupting() && h.SerialPath == nil {
			p.addExcuse(h)
		}
	}
}

// addExcuse lists a handler with the checks that its tokens can get to.
func (p *places) addExcuse(handler *node) {
	path, _ := handler.Path()
	on := resolve.Set(path)
	for _, n := range path {
		for i := range p.at(n).joinChecks {
			if check := &p.at(n).joinChecks[i]; check.flow == nil || on[check.flow.From] {
				check.excuses = append(check.excuses, handler)
				p.addOccurrenceFlag(handler)
			}
		}
	}
}

// checkingJoins returns the ways for a token to come to an end, given those that know of no check.
func (t transitions) checkingJoins(n *node, takes []flow.Take) []flow.Take {
	checks := t.at(n).joinChecks
	var all []flow.Take
	for _, take := range takes {
		i := slices.IndexFunc(checks, func(c joinCheck) bool { return c.flow == nil || t.graph.Place(c.flow.ID) == take.Places[0] })
		if i < 0 || !t.graph.Spend(i) {
			all = append(all, take)
			continue
		}
		c := checks[i]
		first := effect{resets: []int32{c.noTokenYet}}
		second := effect{marks: []int32{c.secondToken, c.secondToken}, inhibitors: []int32{c.noTokenYet, c.secondToken}}
		for _, h := range c.excuses {
			second.inhibitors = append(second.inhibitors, t.at(h).hasOccurred...)
		}
		all = append(all, first.on([]flow.Take{take})[0], second.on([]flow.Take{take})[0])
	}
	return all
}
