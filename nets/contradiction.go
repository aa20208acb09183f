package nets

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/condition"
)

// Contradiction returns decisions of a run that no values of their variables bring about, or nil if there are none.
// A variable keeps its value until a transition sets it, or the run comes back to a split that tests it.
func (n *Net) Contradiction(run Run) []Decision {
	if n.Diagram == nil {
		return nil
	}
	parsed := map[string]*condition.Condition{}
	var all []*condition.Condition
	for i := range n.Diagram.Edges {
		if text := n.Diagram.Edges[i].Condition; text != "" && parsed[text] == nil {
			parsed[text] = condition.Parse(text)
			all = append(all, parsed[text])
		}
	}
	space := condition.NewSpace(all...)
	if len(space.Variables) == 0 {
		return nil
	}
	owners := map[[2]int32]*knowledge{}
	for _, event := range run.Events {
		routing := n.Transitions[event.Transition].Routing
		if routing == nil {
			continue
		}
		for owner, k := range owners {
			if pool, instance := owner[0], owner[1]; pool == routing.Pool && (routing.Instance == instance || routing.Instance == 0) {
				k.forget(routing.Sets...)
			}
		}
		d := n.decision(event)
		if len(d.Taken) == 0 {
			continue
		}
		owner := [2]int32{routing.Pool, routing.Instance}
		if owners[owner] == nil {
			owners[owner] = &knowledge{space: space, ways: []condition.Way{space.Any()}, passed: map[string][]NodeID{}, reasons: map[string][]*premise{}}
		}
		if clash := owners[owner].learn(n.premise(d, parsed, space)); clash != nil {
			return clash
		}
	}
	return nil
}

// A premise is a decision, and what it says of the variables that its split tests.
type premise struct {
	Decision
	tested, constrained []string
	ways                []condition.Way
}

func (n *Net) premise(d Decision, parsed map[string]*condition.Condition, space *condition.Space) *premise {
	var all, parts []*condition.Condition
	for i := range n.Diagram.Edges {
		if e := &n.Diagram.Edges[i]; e.From == d.Taken[0].From {
			all = append(all, parsed[e.Condition])
		}
	}
	for _, e := range d.Taken {
		parts = append(parts, parsed[e.Condition])
	}
	for _, e := range d.Refused {
		parts = append(parts, condition.Not(parsed[e.Condition]))
	}
	return &premise{d, condition.Variables(all...), condition.Variables(parts...), space.WaysOfTaken(condition.All(parts...))}
}

// A knowledge is what the decisions of a run so far say of the variables of one pool or instance.
type knowledge struct {
	space *condition.Space
	ways  []condition.Way
	// passed has, for each variable, the splits that have tested it and that no loop has gone back behind.
	passed map[string][]NodeID
	// reasons has, for each variable, the decisions that have spoken of its present value.
	reasons map[string][]*premise
}

func (k *knowledge) forget(variables ...string) {
	for _, variable := range variables {
		k.ways = k.space.Forget(k.ways, variable)
		delete(k.reasons, variable)
	}
}

// learn adds a premise. If it cannot hold, learn returns the decisions that it contradicts, and then its own.
func (k *knowledge) learn(p *premise) (clash []Decision) {
	split := p.Taken[0].From
	for _, variable := range p.tested {
		if at := slices.Index(k.passed[variable], split); at >= 0 {
			k.forget(variable)
			k.passed[variable] = k.passed[variable][:at]
		}
		k.passed[variable] = append(k.passed[variable], split)
	}
	if k.ways = condition.Both(k.ways, p.ways); len(k.ways) > 0 {
		for _, variable := range p.constrained {
			k.reasons[variable] = append(k.reasons[variable], p)
		}
		return nil
	}
	var named []*premise
	for _, variable := range p.constrained {
		for _, earlier := range k.reasons[variable] {
			if len(condition.Both(earlier.ways, p.ways)) == 0 {
				return []Decision{earlier.Decision, p.Decision}
			}
			if !slices.Contains(named, earlier) {
				named, clash = append(named, earlier), append(clash, earlier.Decision)
			}
		}
	}
	return append(clash, p.Decision)
}
