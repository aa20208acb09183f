package flowtest

import (
	"errors"
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// errTooLarge says that a check would need more states than it was allowed.
var errTooLarge = errors.New("too many states to list")

// compare lists every state of the diagram and of its net, from every start,
// and returns whether the diagram is sound. It fails if the net is not, or the
// other way round, or, with sequences, if their nodes can occur in different orders.
func (b *board) compare(net *nets.Net, sequences bool, limit int) (sound bool, err error) {
	starts, err := startSets(net, limit)
	if err != nil {
		return false, err
	}
	occurs := map[string]bool{}
	for _, marked := range starts {
		game := b.explore(b.start(nodeIDs(net, marked)...), limit)
		if game == nil {
			return false, errTooLarge
		}
		played := exploreNet(net, marked, 4*limit)
		if limit -= len(game); played == nil {
			return false, errTooLarge
		}
		if sequences {
			if err := sameSequences(game, played, 4*len(game)); err != nil {
				return false, err
			}
		}
		valid := game.alwaysCompletes()
		if valid != played.alwaysCompletes() {
			return false, errors.New("only one of the diagram and the net can always complete")
		}
		for _, s := range game {
			for _, t := range s.steps {
				occurs[t.node] = occurs[t.node] || valid
			}
		}
	}
	for id, p := range b.byID {
		if !occurs[id] && !(b.isEPC && p.isGateway()) {
			return false, nil
		}
	}
	return !b.hasEndlessNode(), nil
}

// hasEndlessNode reports whether no path leads from some node to an end, even
// by an interruption of what it is in. A terminate end of the process may yet stop it.
func (b *board) hasEndlessNode() bool {
	ends := map[*piece]bool{}
	for changed := true; changed; {
		changed = false
		for _, p := range b.byID {
			goesOn := slices.ContainsFunc(p.out, func(s int) bool { return ends[b.slots[s].to] })
			if !ends[p] && (len(p.out) == 0 || goesOn || p.canFail() || p.isInterruptible()) {
				ends[p], changed = true, true
			}
		}
	}
	return len(ends) < len(b.byID)
}

func (p *piece) isInterruptible() bool {
	interrupts := func(w *piece) bool { return w.interrupts && (w.host == p || w.handler) }
	terminates := func(end *piece) bool { return p.parent != nil && end.is("terminate") }
	return p != nil && (slices.ContainsFunc(slices.Concat(p.around, p.inside), interrupts) ||
		slices.ContainsFunc(p.inside, terminates) || p.parent.isInterruptible())
}

// canFail reports whether the piece is an error end, or holds one.
func (p *piece) canFail() bool {
	return p.kind == "endEvent" && p.is("error") || slices.ContainsFunc(p.inside, (*piece).canFail)
}

func startSets(net *nets.Net, limit int) ([][]int32, error) {
	sets := [][]int32{nil}
	for _, a := range net.Initial {
		sets[0] = append(sets[0], a.Place)
	}
	if len(net.Starts) == 0 {
		return sets, nil
	}
	for _, p := range net.Starts {
		for _, set := range sets {
			sets = append(sets, append(slices.Clone(set), p))
		}
		if len(sets) > limit {
			return nil, errTooLarge
		}
	}
	return sets[1:], nil
}

// nodeIDs returns the IDs of the nodes that places lead into.
func nodeIDs(net *nets.Net, places []int32) []string {
	var ids []string
	for _, p := range places {
		if node := net.Diagram.Node(net.Places[p].Node); node != nil {
			ids = append(ids, node.ID)
		}
	}
	return ids
}
