package pnml

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// An arc joins a place and a transition. Its element is nil if the translation added the arc.
type arc struct {
	scoped
	place, transition, weight int32
	kind                      arcKind
}

type arcKind uint8

const (
	input arcKind = iota
	output
	inhibitor
	reset
	arcKinds = iota
)

func (r *reader) readArcs() *reading.Refusal {
	for _, e := range r.arcElements {
		from, to := r.ids[e.Attr("source")], r.ids[e.Attr("target")]
		a := arc{scoped: e, place: from.index, transition: to.index, weight: 1, kind: input}
		switch {
		case from.kind == 0:
			return broken(e.Element, "starts at %q, which is not a node of this net", e.Attr("source"))
		case to.kind == 0:
			return broken(e.Element, "ends at %q, which is not a node of this net", e.Attr("target"))
		case from.kind == to.kind:
			return broken(e.Element, "does not join a place and a transition")
		case from.kind == transitionNode:
			a.place, a.transition, a.kind = to.index, from.index, output
		}
		if len(e.Children) == 0 && len(e.Attrs) == 3 && e.Attrs[0].Name == "id" && e.Name == "arc" {
			r.arcs = append(r.arcs, a)
		} else if refusal := r.readArc(a); refusal != nil {
			return refusal
		}
	}
	return nil
}

// readArc applies an arc's weight and type, and adds it.
func (r *reader) readArc(a arc) (refusal *reading.Refusal) {
	e := a.Element
	kind, inscription := cmp.Or(e.Attr("type"), strings.TrimSuffix(e.Name, "Arc")), e.Attr("inscription")
	// In TAPAAL, an arc's inscription gives the ages of the tokens that it applies to.
	timed := false
	if strings.HasPrefix(inscription, "[") && inscription != "[]" || strings.HasPrefix(inscription, "(") {
		timed, inscription = !strings.EqualFold(strings.ReplaceAll(inscription, " ", ""), "[0,inf)"), ""
	}
	if timed {
		r.ignore(ignoredTime)
	}
	if a.weight, refusal = r.count(e, "weight", cmp.Or(e.Attr("weight"), inscription), 1); refusal != nil {
		return refusal
	}
	for _, label := range e.Children {
		switch label.Name {
		case "name", "graphics", "toolspecific", "arcpath":
		case "inscription", "hlinscription", "weight", "multiplicity":
			a.weight, refusal = r.tokens(e, label, 1)
		case "type", "arctype", "arcType":
			kind = textOf(label)
		default:
			refusal = r.readOtherLabel(e, label)
		}
		if refusal != nil {
			return refusal
		}
	}
	switch strings.ToLower(kind) {
	case "", "arc", "timed", "normal", "ordinary", "regular", "standard", "input", "output":
		if a.weight == 0 {
			r.note("arcs of weight 0 move no tokens and are left out")
			return nil
		}
	case "reset", "clear":
		a.kind = reset
	case "inhibitor", "inhibition", "tapninhibitor":
		if timed {
			return unsupported(e, "is an inhibitor arc that applies only to tokens of a certain age")
		}
		if a.weight != 1 {
			return unsupported(e, "is an inhibitor arc of weight %d", a.weight)
		}
		a.kind = inhibitor
	case "biflow", "both", "double":
		if a.weight == 0 {
			return broken(e, "has weight 0")
		}
		a.kind = input
		r.arcs = append(r.arcs, a)
		a.kind = output
	default:
		// This includes read arcs. Replacing one by an arc each way would order events
		// that the read arc leaves concurrent.
		return unsupported(e, "has type %.40q", kind)
	}
	r.arcs = append(r.arcs, a)
	return nil
}

// connect gives each transition its arcs, all cut from one allocation. It groups
// them by transition and kind with a counting sort, which keeps the file's order.
func (r *reader) connect() *reading.Refusal {
	// ends[g] is where group g ends in order, the sorted numbers of the arcs.
	// listedAt[p] is the latest position of place p in the slice of all arcs, counted from one.
	groups := len(r.net.Transitions) * arcKinds
	scratch := r.zeroed(groups + 1 + len(r.arcs) + len(r.net.Places))
	ends, order, listedAt := scratch[:groups+1], scratch[groups+1:][:len(r.arcs)], scratch[groups+1+len(r.arcs):]
	group := func(a *arc) int32 { return a.transition*arcKinds + int32(a.kind) }
	for i := range r.arcs {
		ends[group(&r.arcs[i])+1]++
	}
	for g := range groups {
		ends[g+1] += ends[g]
	}
	for i := range r.arcs {
		g := group(&r.arcs[i])
		order[ends[g]] = int32(i)
		ends[g]++
	}

	all := make([]nets.Arc, 0, len(r.arcs))
	for len(order) > 0 {
		first, start := &r.arcs[order[0]], len(all)
		size := int(ends[group(first)]) - (len(r.arcs) - len(order))
		for _, i := range order[:size] {
			a := &r.arcs[i]
			if at := int(listedAt[a.place]) - 1; at < start {
				all = append(all, nets.Arc{Place: a.place, Weight: a.weight})
				listedAt[a.place] = int32(len(all))
			} else if refusal := r.addParallel(&all[at], a, order[:size]); refusal != nil {
				return refusal
			}
		}
		attach(&r.net.Transitions[first.transition], first.kind, slices.Clip(all[start:]))
		order = order[size:]
	}
	return nil
}

// addParallel adds an arc to an earlier one between the same nodes, unless it
// is that arc written twice.
func (r *reader) addParallel(sum *nets.Arc, a *arc, group []int32) *reading.Refusal {
	if a.kind == inhibitor || a.kind == reset || r.isRepeated(a, group) {
		return nil
	}
	r.note("arcs between the same two nodes are read as one, with their weights added")
	if sum.Weight += a.weight; sum.Weight > maxTokens {
		return reading.Refuse(nets.Unsupported, "arcs at place %q weigh more than the limit of %d", r.net.Places[a.place].Name, maxTokens)
	}
	return nil
}

// An arcIdentity is what two copies of one arc have in common.
type arcIdentity struct {
	id                        string
	place, transition, weight int32
	kind                      arcKind
}

func (r *reader) isRepeated(a *arc, group []int32) bool {
	identity := func(a *arc) arcIdentity { return arcIdentity{a.Attr("id"), a.place, a.transition, a.weight, a.kind} }
	if a.Attr("id") == "" {
		return false
	}
	if r.firstCopy[identity(a)] == nil {
		if r.firstCopy == nil {
			r.firstCopy = map[arcIdentity]*xmltree.Element{}
		}
		for _, i := range slices.Backward(group) {
			r.firstCopy[identity(&r.arcs[i])] = r.arcs[i].Element
		}
	}
	return r.firstCopy[identity(a)] != a.Element
}

func attach(t *nets.Transition, kind arcKind, arcs []nets.Arc) {
	switch kind {
	case input:
		t.In = arcs
	case output:
		t.Out = arcs
	case inhibitor:
		t.Inhibitors = placesOf(arcs)
	case reset:
		t.Resets = placesOf(arcs)
	}
}

func placesOf(arcs []nets.Arc) []int32 {
	places := make([]int32, len(arcs))
	for i, a := range arcs {
		places[i] = a.Place
	}
	return places
}
