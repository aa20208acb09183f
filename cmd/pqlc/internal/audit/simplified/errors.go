package simplified

// This file judges a call that is read as one step, though its process can end in an error.
// If the caller does not catch that error, it ends at the call, and no run of its net shows that.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
)

// errorName returns the name of the first error among some triggers, or "" if none has a name.
func errorName(triggers []nets.Trigger) string {
	if at := slices.IndexFunc(triggers, func(t nets.Trigger) bool { return t.Kind == nets.ErrorTrigger }); at >= 0 {
		return nets.Normalize(triggers[at].Name)
	}
	return ""
}

// An outline is what remains of a diagram for following errors and flows.
type outline struct {
	parent         map[nets.NodeID]nets.NodeID
	next, previous map[nets.NodeID][]nets.NodeID
	// catches has the names of the errors that are caught on or in each activity. The process itself is under zero.
	catches map[nets.NodeID][]string
}

// newOutline also returns the names of the errors that the diagram throws and does not catch.
func newOutline(d *nets.Diagram) (o *outline, uncaught []string) {
	o = &outline{map[nets.NodeID]nets.NodeID{}, map[nets.NodeID][]nets.NodeID{}, map[nets.NodeID][]nets.NodeID{}, map[nets.NodeID][]string{}}
	link := func(from, to nets.NodeID) {
		o.next[from], o.previous[to] = append(o.next[from], to), append(o.previous[to], from)
	}
	for _, e := range d.Edges {
		link(e.From, e.To)
	}
	thrown := map[nets.NodeID]string{}
	for i := range d.Nodes {
		n, id, work := &d.Nodes[i], nets.NodeID(i+1), nets.Work{}
		if n.Parent != 0 {
			o.parent[id] = n.Parent
		}
		if n.Host != 0 {
			link(n.Host, id)
		}
		if n.Work != nil {
			work = *n.Work
		}
		switch {
		case n.Markers&nets.ErrorTrigger == 0:
		case n.Shape == nets.EndEvent:
			thrown[id] = errorName(work.Throws)
		case n.Host != 0:
			o.catches[n.Host] = append(o.catches[n.Host], errorName(work.Catches))
		case n.Shape == nets.StartEvent && n.Parent != 0:
			scope := d.Node(n.Parent).Parent
			o.catches[scope] = append(o.catches[scope], errorName(work.Catches))
		}
	}
	for id, name := range thrown {
		if !o.isCaught(name, id) {
			uncaught = append(uncaught, name)
		}
	}
	return o, uncaught
}

// isCaught reports whether something around a node catches an error from it. An error or a catcher without a name fits any.
func (o *outline) isCaught(name string, from nets.NodeID) bool {
	fits := func(caught string) bool { return caught == name || caught == "" || name == "" }
	return slices.ContainsFunc(o.catches[from], fits) || from != 0 && o.isCaught(name, o.parent[from])
}

// labelsAlong returns the labels of the nodes that some links lead to from a node or from the subprocesses around it.
func (m *Model) labelsAlong(links map[nets.NodeID][]nets.NodeID, from nets.NodeID) spellings {
	var pending []nets.NodeID
	for ; from != 0; from = m.outline.parent[from] {
		pending = append(pending, links[from]...)
	}
	found, seen := spellings{}, map[nets.NodeID]bool{}
	for ; len(pending) > 0; pending = pending[1:] {
		if id := pending[0]; !seen[id] {
			seen[id], pending = true, append(append(pending, links[id]...), m.inside[id]...)
			if label := m.labelOf[id]; label != "" {
				found[label] = m.labels[label]
			}
		}
	}
	return found
}

// failsAt reports whether an uncaught error from a called process could overturn a premise.
// That takes a task after the call which the premise needs and, if it relates two, a task before the call which asks for it.
func (c *Case) failsAt(s *site, callees []Neighbour, p *Premise) (detail string, could bool) {
	if c.outline == nil || !p.holds || !p.restsOnAllRuns() || p.predicate == "Init" || strings.HasSuffix(p.predicate, "Precedence") {
		return "", false // a run that stops early cannot break these
	}
	escapes := func(name string) bool { return !c.outline.isCaught(name, s.Node) }
	at := slices.IndexFunc(callees, func(callee Neighbour) bool { return slices.ContainsFunc(callee.uncaught, escapes) })
	if at < 0 {
		return "", false
	}
	later, earlier := c.labelsAlong(c.outline.next, s.Node), c.labelsAlong(c.outline.previous, s.Node)
	earlier[c.labelOf[s.Node]] = ""
	isNeeded, isAsked := false, len(p.tasks) == 1 || p.brokenBy == 0
	for position, task := range p.tasks {
		isNeeded = isNeeded || p.mendedBy.has(position) && task.meets(later)
		isAsked = isAsked || p.brokenBy.has(position) && task.meets(earlier)
	}
	return fmt.Sprintf(", behind which %s can end in an error that nothing catches", callees[at].Stored.Path()), isNeeded && isAsked
}
