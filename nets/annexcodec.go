package nets

// The binary form of what only audits read, in the terms of encode.go. It
// follows the diagram from version 3 on, and is left out if both lists are empty.
//
//	annex           list of routings, list of simplifications
//	routing         transition, pool, instance, list of variables set, list of branches
//	branch          edge, place
//	simplification  kind, note, remedy, [node], list of other nodes, list of keys

func (n *Net) routedTransitions() (routed []int) {
	for i := range n.Transitions {
		if n.Transitions[i].Routing != nil {
			routed = append(routed, i)
		}
	}
	return routed
}

func (e *encoder) annex(n *Net, routed []int) {
	encodeList(e, routed, func(transition int) {
		routing := n.Transitions[transition].Routing
		e.number(transition)
		e.number(int(routing.Pool))
		e.number(int(routing.Instance))
		encodeList(e, routing.Sets, e.text)
		encodeList(e, routing.Branches, func(b Branch) {
			e.number(int(b.Edge))
			e.number(int(b.Place))
		})
	})
	encodeList(e, n.Simplifications, func(s Simplification) {
		e.number(int(s.Kind))
		e.text(s.Note)
		e.text(s.Remedy)
		e.node(s.Node)
		encodeList(e, s.Others, e.node)
		encodeList(e, s.Keys, e.text)
	})
}

func (d *decoder) annex(n *Net) {
	branch := func() Branch { return Branch{Edge: int32(d.number()), Place: int32(d.number())} }
	for range d.below(len(n.Transitions)+1, "a number of routings") {
		transition := d.below(len(n.Transitions), "a transition")
		n.Transitions[transition].Routing = &Routing{
			Pool: int32(d.number()), Instance: int32(d.number()), Sets: d.textList(), Branches: decodeList(d, d.number(), branch),
		}
	}
	n.Simplifications = decodeList(d, d.number(), func() Simplification {
		return Simplification{
			Kind: SimplificationKind(d.below(int(lastSimplificationKind)+1, "a kind of simplification")),
			Note: d.text(), Remedy: d.text(), Node: d.node(), Others: decodeList(d, d.number(), d.node), Keys: d.textList(),
		}
	})
}
