package nets

import (
	"fmt"
	"slices"
	"strings"
)

// A Routing says what the firing of a transition has to do with the choices and conditions of its diagram.
type Routing struct {
	// Sets are the variables of conditions that the firing may change. It does so before it takes its branches.
	Sets []string
	// Branches are the flows that it takes, out of one node that has a choice or a condition.
	Branches []Branch
	// Pool and Instance say whose variables these are. Each pool has its own, and so has each of the
	// instances of an activity that run side by side. Instance is zero outside such an activity.
	// What is set there is set for every instance of the pool.
	Pool, Instance int32
}

// A Branch is a flow that a transition takes.
type Branch struct {
	// Edge is a position in [Diagram.Edges].
	Edge int32
	// Place gets the flow's token. An OR-split takes the flow only if it chooses that place.
	Place int32
}

// A Decision is what one event of a run chooses at a split.
type Decision struct {
	// Taken are the flows that it takes. They leave one node.
	Taken []Edge
	// Refused are the other flows of that node whose conditions must be false for it to do so.
	Refused []Edge
}

// Decisions returns those of a run, in its order.
func (n *Net) Decisions(run Run) (decisions []Decision) {
	for _, event := range run.Events {
		if d := n.decision(event); len(d.Taken) > 0 {
			decisions = append(decisions, d)
		}
	}
	return decisions
}

func (n *Net) decision(event Occurrence) (d Decision) {
	t := &n.Transitions[event.Transition]
	if t.Routing == nil {
		return d
	}
	var taken []int32
	for _, b := range t.Routing.Branches {
		if !t.AnyOut || slices.Contains(event.Out, b.Place) {
			taken, d.Taken = append(taken, b.Edge), append(d.Taken, n.Diagram.Edges[b.Edge])
		}
	}
	// An exclusive gateway takes one flow even if the conditions of others hold too.
	if len(taken) == 0 || n.Diagram.Node(d.Taken[0].From).Shape == XorGateway && !n.Diagram.isLastResort(taken[0]) {
		return d
	}
	for i := range n.Diagram.Edges {
		if e := &n.Diagram.Edges[i]; e.From == d.Taken[0].From && e.Condition != "" && !slices.Contains(taken, int32(i)) {
			d.Refused = append(d.Refused, *e)
		}
	}
	return d
}

// isLastResort reports whether an exclusive gateway takes a flow only if no condition holds. That is so
// for its default flow. Engines try the flows in order, so it is also so for a last one without a condition.
func (d *Diagram) isLastResort(edge int32) bool {
	e := &d.Edges[edge]
	return e.Kind == DefaultFlow || e.Condition == "" && !slices.ContainsFunc(d.Edges[edge+1:], func(later Edge) bool { return later.From == e.From })
}

// Describe names the branches of a decision and their split, as in `"yes" (${ok}) at "Approved?"`.
func (n *Net) Describe(d Decision) string {
	var branches []string
	for _, e := range d.Taken {
		branches = append(branches, n.branchName(e))
	}
	text := strings.Join(branches, " and ") + " " + n.whereSplit(d.Taken[0].From)
	var refused []string
	for _, e := range d.Refused {
		refused = append(refused, printable(e.Condition))
	}
	if len(refused) > 0 {
		text += ", and not " + listed(refused)
	}
	return text
}

func (n *Net) branchName(e Edge) string {
	switch {
	case e.Name != "" && e.Condition != "":
		return quoted(e.Name) + " (" + printable(e.Condition) + ")"
	case e.Name != "":
		return quoted(e.Name)
	case e.Condition != "":
		return printable(e.Condition)
	case e.Kind == DefaultFlow:
		return "the default flow"
	}
	return "the flow to " + quoted(n.nodeName(e.To))
}

// whereSplit places a split without a name by the node before it, or by its line. IDs are mostly made up by tools.
func (n *Net) whereSplit(id NodeID) string {
	split := n.Diagram.Node(id)
	if split.Name != "" {
		return "at " + quoted(split.Name)
	}
	for i := range n.Diagram.Edges {
		if e := &n.Diagram.Edges[i]; e.To == id && n.Diagram.Node(e.From).Name != "" {
			return "after " + quoted(n.Diagram.Node(e.From).Name)
		}
	}
	if split.Line > 0 && split.File == "" {
		return fmt.Sprintf("at the split on line %d", split.Line)
	}
	return "at " + quoted(split.ID)
}
