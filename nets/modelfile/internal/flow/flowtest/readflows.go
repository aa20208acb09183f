package flowtest

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

func (r *boardReader) readFlow(e *xmltree.Element, flows []*xmltree.Element, own map[string]*piece, executable bool) {
	s := slot{from: own[e.Attr("sourceRef")], to: own[e.Attr("targetRef")]}
	if s.from == nil {
		s.from = r.docked(e, own, true, s.to)
	}
	if s.to == nil {
		s.to = r.docked(e, own, false, s.from)
	}
	beside := func(test func(*xmltree.Element) bool) bool {
		return slices.ContainsFunc(flows, func(f *xmltree.Element) bool { return f.Attr("sourceRef") == s.from.id && test(f) })
	}
	isDefault := func(f *xmltree.Element) bool {
		return f.Attr("id") != "" && r.byID[s.from.id].Attr("default") == f.Attr("id")
	}
	hasCondition := func(f *xmltree.Element) bool { return f.Child("conditionExpression") != nil }
	if s.from.kind != "parallelGateway" {
		bare := (s.from.kind == "inclusiveGateway" || s.from.kind == "complexGateway") && !executable && !beside(hasCondition)
		s.fallback = isDefault(e)
		s.conditional = !s.fallback && (hasCondition(e) || beside(isDefault) || bare)
		if s.conditional && s.from.kind != "eventBasedGateway" {
			s.hasCondition, s.test = hasCondition(e), readTest(e.Child("conditionExpression").Content())
		}
	}
	r.connect(s)
}

// docked returns the piece that is drawn nearest to a loose end.
func (r *boardReader) docked(flow *xmltree.Element, own map[string]*piece, atSource bool, other *piece) *piece {
	drawn := func(id string) *xmltree.Element {
		i := slices.IndexFunc(r.all, func(e *xmltree.Element) bool { return e.Attr("bpmnElement") == id })
		return r.all[max(i, 0)]
	}
	number := func(e *xmltree.Element, name string) float64 {
		value, _ := strconv.ParseFloat(e.Attr(name), 64)
		return value
	}
	points := slices.Collect(drawn(flow.Attr("id")).All("waypoint"))
	if atSource {
		slices.Reverse(points)
	}
	gap := func(p *piece, position, extent string) float64 {
		box, at := drawn(p.id).Child("Bounds"), number(points[len(points)-1], position)
		return max(number(box, position)-at, at-number(box, position)-number(box, extent), 0)
	}
	distance := func(p *piece) float64 {
		if p == other || len(p.inside) > 0 && other != nil && other.parent == p || drawn(p.id).Child("Bounds") == nil {
			return math.Inf(1)
		}
		return math.Hypot(gap(p, "x", "width"), gap(p, "y", "height"))
	}
	return slices.MinFunc(slices.Collect(maps.Values(own)), func(p, q *piece) int { return cmp.Compare(distance(p), distance(q)) })
}

func (r *boardReader) readLink(throw *piece) {
	if throw.kind != "intermediateThrowEvent" || !throw.is("link") || len(throw.out) > 0 {
		return
	}
	sameLink := func(p *piece) bool { return p.events[0].code != "" && p.events[0].code == throw.events[0].code }
	sameName := func(p *piece) bool { return p.label != "" && nets.Normalize(p.label) == nets.Normalize(throw.label) }
	nameless := func(p *piece) bool { return p.events[0].code == "" && throw.events[0].code == "" }
	for _, matches := range [...]func(*piece) bool{sameLink, sameName, nameless} {
		for _, p := range throw.parent.inside {
			if p.kind == "intermediateCatchEvent" && p.is("link") && matches(p) {
				r.connect(slot{from: throw, to: p})
				return
			}
		}
	}
}

// markEntrances makes a start of each link that comes from outside a process which has other starts.
func markEntrances(process *piece, pieces []*piece) {
	if !slices.ContainsFunc(process.inside, func(p *piece) bool { return p.starts }) {
		return
	}
	name := func(p *piece) string {
		link := p.events[slices.IndexFunc(p.events, func(e event) bool { return e.kind == "link" })]
		return cmp.Or(link.code, nets.Normalize(p.label))
	}
	for _, p := range process.inside {
		throws := func(q *piece) bool { return q.isThrow() && q.is("link") && name(q) == name(p) }
		if p.kind == "intermediateCatchEvent" && p.is("link") && p.isSource() && !slices.ContainsFunc(pieces, throws) {
			p.starts = true
		}
	}
}

func (r *boardReader) readMessages(inPools map[string]*piece) {
	for _, e := range r.named("messageFlow") {
		from, to := inPools[unprefixed(e.Attr("sourceRef"))], inPools[unprefixed(e.Attr("targetRef"))]
		if to == nil {
			continue
		}
		if to.kind == "startEvent" && to.parent.handler {
			to = to.parent
		}
		if from == nil || from.pool() == to.pool() {
			to.served = true
			continue
		}
		flow := &messageFlow{to: to, slot: len(r.slots)}
		r.slots = append(r.slots, slot{to: to})
		from.sends, to.gets, to.receives = append(from.sends, flow), append(to.gets, flow), true
		to.served = to.served || len(to.events) > 1 && slices.ContainsFunc(to.events, func(e event) bool { return e.kind != "message" })
	}
}
