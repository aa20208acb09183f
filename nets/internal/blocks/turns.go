package blocks

// A turn is the way in which one branch of a gadget takes the token of the hub.
type turn struct {
	// head is the place that is marked until one of the transitions has taken the turn.
	head        int32
	transitions []int32
	part        int32
}

// The turns of one gadget.
type turns struct {
	operator Operator
	branches []turn
}

func (f *gadgetFinder) noteTurns(g gadget, operator Operator) {
	all := turns{operator: operator}
	for i, part := range g.branches {
		takers := g.bodies[i : i+1]
		if operator == Inclusive {
			takers = g.decisions[3*i+1 : 3*i+3] // any branch may still be the first
		}
		t := turn{head: f.nodes[g.heads[i]].exit / 2, part: part}
		for _, n := range takers {
			t.transitions = append(t.transitions, f.nodes[n].entry/2-f.transitionNode(0))
		}
		all.branches = append(all.branches, t)
	}
	f.gadgets = append(f.gadgets, all)
}

// FixTurns names inhibitor arcs that make the branches of the last tree's gadgets
// take their turns in one order, where a question about the wanted transitions
// cannot tell. That leaves a few markings for each branch, in place of one for
// each subset. Every run of the restricted net is one of the net, and every run
// of the net has one there whose wanted events stand in the same causal order.
func (r *Recognizer) FixTurns(wanted func(transition int32) bool, inhibit func(transition, place int32)) {
	for _, g := range r.gadgets {
		var free, fixed []turn
		for _, t := range g.branches {
			matters := false
			if g.operator == Interleaved { // the turns of an inclusive choice order nothing visible
				r.eachLeaf(t.part, func(n int32) { matters = matters || r.parts[n].isVisible && wanted(r.parts[n].Left) })
			}
			if matters {
				free = append(free, t)
			} else {
				fixed = append(fixed, t)
			}
		}
		order := append(free, fixed...)
		for i := len(free); i < len(order) && r.meter.Hold(8*i); i++ {
			for _, earlier := range order[:i] {
				for _, transition := range order[i].transitions {
					inhibit(transition, earlier.head)
				}
			}
		}
	}
}
