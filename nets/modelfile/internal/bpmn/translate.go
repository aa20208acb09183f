package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// maxListedConditions bounds a split that has conditional flows beside flows
// that are always taken. Each set of the former is a transition: 1,023 at most.
const maxListedConditions = 10

func (p *process) addTransitions() error {
	for _, n := range p.nodes {
		if err := p.graph.Err(); err != nil {
			return err
		}
		if n.body != nil && len(n.body.first) == 0 {
			return reading.Refuse(nets.Unsound, "no start: %s has no start event, and every node in it has an incoming flow", title(n.element))
		}
		puts, err := p.puts(n)
		if err != nil {
			return err
		}
		p.noteFlow(n)
		switch {
		case n.lasts():
			p.addActivity(n, puts)
		case n.ends():
			p.addEnding(n)
		default:
			p.graph.Add(p.occurrence(n), p.takes(n), puts)
		}
	}
	for _, s := range p.scopes {
		p.addGathering(s)
	}
	return nil
}

func (p *process) noteFlow(n *node) {
	out := len(p.graph.Out(n.id))
	switch {
	case n.shape == nets.OrGateway && out > 1 && len(n.conditional) == 0:
		p.note(noteAllBranches, n)
	case n.fails() && n.catcher == nil && n.scope != p.root:
		p.note(noteUncaught, n)
	case out == 0 && n.element.Name != "endEvent" && !n.isHandler() && !n.ends():
		p.note(noteImplicitEnd, n)
	}
	if n.isArmed() {
		p.note(noteOnce, n)
	}
}

// occurrence returns the transition, still without arcs, at which a node occurs.
func (p *process) occurrence(n *node) nets.Transition {
	t := nets.Transition{Name: p.graph.Title(n.id), Node: n.id}
	if !n.isGateway() {
		t.Label = p.graph.Node(n.id).Name
	}
	return t
}

// helper returns a silent transition at which no node occurs.
func (p *process) helper(what string, n *node) nets.Transition {
	return nets.Transition{Name: what + " " + p.graph.Title(n.id)}
}

// takes returns the ways for a node to get its token.
func (p *process) takes(n *node) []flow.Take {
	var takes []flow.Take
	switch {
	case n.isStart() && len(p.graph.In(n.id)) == 0:
		return flow.TakeOne(n.scope.first[0])
	case n.isStart(), n.hasInput():
		takes = p.graph.Join(n.id)
	}
	switch {
	case n.isArmed():
		takes = append(takes, flow.TakeOne(n.armed)...)
	case n.isSpontaneous() && n.host != nil:
		takes = append(takes, p.interrupt(n.host)...)
	}
	return takes
}

// puts returns the ways for a node to pass its token on.
func (p *process) puts(n *node) ([]flow.Put, error) {
	g := p.graph
	var also []int32
	if n.catcher != nil {
		also = g.Inputs(n.catcher.id)
	}
	if n.isStart() && len(g.In(n.id)) == 0 {
		also = n.scope.armed
	}
	switch {
	case len(g.Out(n.id)) == 0:
		return with(flow.PutOne(n.end), also), nil
	case n.chooses():
		return with(flow.PutOne(g.Places(g.Out(n.id))...), also), nil
	}

	always, conditional := append(g.Places(n.always), also...), g.Places(n.conditional)
	var puts []flow.Put
	if len(n.always)+len(n.fallback) > 0 {
		puts = append(puts, flow.Put{Places: slices.Concat(always, g.Places(n.fallback))})
	}
	switch {
	case len(conditional) == 0:
	case len(always) == 0:
		puts = append(puts, flow.Put{Places: conditional, Any: true})
	case len(conditional) > maxListedConditions:
		return nil, reading.Refuse(nets.Unsupported, "more than %d conditional flows beside unconditional ones: %s", maxListedConditions, title(n.element))
	default:
		// One step must mark them all, or an OR-join could see only a part.
		puts = append(puts, with(subsets(conditional), always)...)
	}
	return puts, nil
}

// subsets returns a way to put tokens for each non-empty set of the places.
func subsets(places []int32) []flow.Put {
	puts := []flow.Put{{}}
	for _, place := range places {
		puts = append(puts, with(puts, []int32{place})...)
	}
	return puts[1:]
}

// with returns the same ways to put tokens, each with further places.
func with(puts []flow.Put, places []int32) []flow.Put {
	wider := make([]flow.Put, len(puts))
	for i, put := range puts {
		wider[i].Places = slices.Concat(put.Places, places)
	}
	return wider
}

// addEnding translates an event that empties a scope: a terminate end, or a
// throw that interrupts.
func (p *process) addEnding(n *node) {
	s, next := n.scope, n.end
	var alsoEmptied []int32
	switch c := n.catcher; {
	case c != nil && c.host != nil:
		s, next, alsoEmptied = c.host.body, p.graph.Inputs(c.id)[0], c.host.armedBoundaries()
		if s.gathers() {
			alsoEmptied = append(alsoEmptied, s.alive)
		}
	case c != nil:
		s, next = c.scope, p.graph.Inputs(c.id)[0]
	case n.fails():
		s = p.root
	}
	takes := p.takes(n)
	for i, take := range takes {
		switch {
		case !s.concurrent:
		case s == p.root && n.catcher == nil:
			// Nothing follows, so the other tokens need not be causes.
			take.Resets = s.places()
		default:
			own := take.Places[0]
			take = p.graph.Sweep(s.alive, take.Places, slices.DeleteFunc(s.places(), func(place int32) bool { return place == own }))
		}
		take.Resets = slices.Concat(take.Resets, alsoEmptied)
		takes[i] = take
		if p.graph.Err() != nil {
			return
		}
	}
	p.graph.Add(p.occurrence(n), takes, flow.PutOne(next))
}
