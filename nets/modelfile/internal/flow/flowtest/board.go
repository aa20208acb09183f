package flowtest

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// A board is a diagram that the token game is played on.
type board struct {
	root  *piece
	byID  map[string]*piece
	slots []slot
	isEPC bool
}

// A slot is where a token can lie: on a flow, or with no from, at a node's door.
type slot struct {
	from, to              *piece
	conditional, fallback bool
}

// A piece is a node. Its kind is its BPMN element name.
type piece struct {
	id, kind, label string
	parent, host    *piece
	inside, around  []*piece // what a subprocess holds, and the boundary events
	in, out         []int
	// door is the slot of a token that starts at the node, or is thrown to it.
	door int
	// events maps each event definition, such as "error", to its code.
	events map[string]string

	starts, chooses, interrupts, handler, repeats, skippable, thrownAt bool
}

func (b *board) add(p *piece) *piece {
	p.door = len(b.slots)
	b.slots = append(b.slots, slot{to: p})
	b.byID[p.id] = p
	return p
}

func (b *board) connect(s slot) {
	s.from.out, s.to.in = append(s.from.out, len(b.slots)), append(s.to.in, len(b.slots))
	b.slots = append(b.slots, s)
}

// chainBoard returns the board of an EPC, as it is drawn.
func chainBoard(d *nets.Diagram) *board {
	b := &board{root: &piece{}, byID: map[string]*piece{}, isEPC: true}
	gateways := map[nets.Shape]string{
		nets.AndGateway: "parallelGateway", nets.OrGateway: "inclusiveGateway", nets.XorGateway: "exclusiveGateway",
	}
	for _, n := range d.Nodes {
		p := b.add(&piece{id: n.ID, kind: cmp.Or(gateways[n.Shape], "task"), parent: b.root, chooses: n.Shape == nets.XorGateway})
		if !p.isGateway() {
			p.label = n.Name
		}
		b.root.inside = append(b.root.inside, p)
	}
	for _, e := range d.Edges {
		from := b.root.inside[e.From-1]
		b.connect(slot{from: from, to: b.root.inside[e.To-1], conditional: from.kind == "inclusiveGateway"})
	}
	return b
}

// processBoard returns the board of a BPMN process, read afresh from its file.
// The process must be one that the translation accepts.
func processBoard(definitions *xmltree.Element, processID string) *board {
	r := boardReader{board: &board{root: &piece{}, byID: map[string]*piece{}}, elements: map[string]*xmltree.Element{}}
	for _, e := range definitions.Children {
		r.elements[e.Attr("id")] = e
	}
	r.readInside(r.elements[processID], r.root)
	for _, p := range r.pieces {
		if p.host = r.byID[unprefixed(r.elements[p.id].Attr("attachedToRef"))]; p.host != nil {
			p.parent, p.host.around = p.host.parent, append(p.host.around, p)
		}
		p.parent.inside = append(p.parent.inside, p)
		if p.kind == "startEvent" && p.parent.handler {
			p.parent.events, p.parent.interrupts = p.events, p.interrupts
		}
	}
	for _, e := range r.flows {
		r.readFlow(e)
	}
	for _, p := range r.pieces {
		r.readLink(p)
		if catcher := p.catcher(); catcher != nil {
			catcher.thrownAt = true
		}
	}
	return r.board
}

type boardReader struct {
	*board
	elements map[string]*xmltree.Element
	pieces   []*piece
	flows    []*xmltree.Element
}

func unprefixed(name string) string { return name[strings.LastIndex(name, ":")+1:] }

func (r *boardReader) readInside(container *xmltree.Element, parent *piece) {
	for _, e := range container.Children {
		hasSuffix := func(suffix string) bool { return strings.HasSuffix(strings.ToLower(e.Name), suffix) }
		if e.Name == "sequenceFlow" {
			r.flows = append(r.flows, e)
		}
		if !slices.ContainsFunc([]string{"task", "activity", "subprocess", "transaction", "event", "gateway"}, hasSuffix) {
			continue
		}
		loop := e.Child("standardLoopCharacteristics")
		p := r.add(&piece{
			id: e.Attr("id"), kind: e.Name, parent: parent, events: r.readEvents(e),
			starts:    e.Name == "startEvent" || e.Attr("instantiate") == "true",
			chooses:   e.Name == "exclusiveGateway" || e.Name == "eventBasedGateway" && e.Attr("eventGatewayType") != "Parallel",
			handler:   e.Attr("triggeredByEvent") == "true",
			repeats:   loop != nil || e.Child("multiInstanceLoopCharacteristics").Attr("isSequential") == "true",
			skippable: loop.Attr("testBefore") == "true",
		})
		p.interrupts = e.Attr("cancelActivity") != "false" && e.Attr("isInterrupting") != "false" || p.is("error") || p.is("cancel")
		if !p.isGateway() {
			p.label = strings.TrimSpace(e.Attr("name"))
		}
		r.elements[p.id], r.pieces = e, append(r.pieces, p)
		r.readInside(e, p)
	}
}

func (r *boardReader) readEvents(event *xmltree.Element) map[string]string {
	events := map[string]string{}
	for _, e := range event.Children {
		if referred := r.elements[unprefixed(e.Text)]; e.Name == "eventDefinitionRef" && referred != nil {
			e = referred
		}
		if kind, ok := strings.CutSuffix(e.Name, "EventDefinition"); ok {
			reference := unprefixed(e.Attr(kind + "Ref"))
			events[kind] = cmp.Or(r.elements[reference].Attr(kind+"Code"), reference)
			if kind == "link" {
				events[kind] = nets.Normalize(e.Attr("name"))
			}
		}
	}
	return events
}

func (r *boardReader) readFlow(e *xmltree.Element) {
	s := slot{from: r.byID[e.Attr("sourceRef")], to: r.byID[e.Attr("targetRef")]}
	expressed := slices.ContainsFunc(r.flows, func(f *xmltree.Element) bool {
		return f.Attr("sourceRef") == s.from.id && f.Child("conditionExpression") != nil
	})
	if s.from.kind != "parallelGateway" {
		s.fallback = e.Attr("id") != "" && r.elements[s.from.id].Attr("default") == e.Attr("id")
		labelled := s.from.kind == "inclusiveGateway" && !expressed && strings.TrimSpace(e.Attr("name")) != ""
		s.conditional = !s.fallback && (labelled || e.Child("conditionExpression") != nil)
	}
	r.connect(s)
}

func (r *boardReader) readLink(throw *piece) {
	if throw.kind != "intermediateThrowEvent" || !throw.is("link") || len(throw.out) > 0 {
		return
	}
	sameLink := func(p *piece) bool { return p.events["link"] != "" && p.events["link"] == throw.events["link"] }
	sameName := func(p *piece) bool { return nets.Normalize(p.label) == nets.Normalize(throw.label) }
	nameless := func(p *piece) bool { return p.events["link"] == "" }
	for _, matches := range [...]func(*piece) bool{sameLink, sameName, nameless} {
		for _, p := range throw.parent.inside {
			if p.kind == "intermediateCatchEvent" && p.is("link") && matches(p) {
				r.connect(slot{from: throw, to: p})
				return
			}
		}
	}
}

func (p *piece) isGateway() bool { return strings.HasSuffix(p.kind, "Gateway") }

func (p *piece) is(event string) bool {
	_, ok := p.events[event]
	return ok
}

// catcher returns the boundary event or event subprocess that takes what the piece throws.
func (p *piece) catcher() *piece {
	if p.kind != "endEvent" && p.kind != "intermediateThrowEvent" {
		return nil
	}
	for _, event := range [...]string{"error", "escalation", "cancel"} {
		for inner, scope := p, p.parent; p.is(event) && scope != nil; inner, scope = scope, scope.parent {
			handlers := slices.DeleteFunc(slices.Clone(scope.inside), func(h *piece) bool { return !h.handler || inner.handler })
			if c := cmp.Or(match(handlers, event, p.events[event]), match(scope.around, event, p.events[event])); c != nil {
				return c
			}
		}
	}
	return nil
}

func match(candidates []*piece, event, code string) *piece {
	var loose *piece
	for _, c := range candidates {
		switch {
		case !c.is(event):
		case c.events[event] == code:
			return c
		case c.events[event] == "" || code == "":
			loose = cmp.Or(loose, c)
		}
	}
	return loose
}
