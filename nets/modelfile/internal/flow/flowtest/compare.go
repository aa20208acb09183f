package flowtest

import (
	"errors"
	"fmt"
	"maps"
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
	occurs, anyValid := map[*piece]bool{}, false
	for _, marked := range starts {
		game, seen := b.explore(b.start(nodeIDs(net, marked)...), limit)
		if game == nil {
			return false, errTooLarge
		}
		played := exploreNet(net, marked, 4*limit)
		limit -= len(game)
		if played == nil {
			return false, errTooLarge
		}
		if sequences {
			if err := sameSequences(game, played, 4*len(game)); err != nil {
				return false, err
			}
		}
		valid := game.alwaysCompletes() && !seen.faulty
		if valid != played.alwaysCompletes() {
			return false, fmt.Errorf("only one of the diagram and the net can always complete (the diagram: %t)", valid)
		}
		anyValid = anyValid || valid
		if valid {
			maps.Copy(occurs, seen.occurred)
		}
	}
	for _, handler := range b.pieces { // one that never runs is no defect
		if handler.compensates && len(handler.in) == 0 && !occurs[handler] {
			b.excuse(handler, occurs)
		}
	}
	isDead := func(p *piece) bool { return !occurs[p] && !p.silent && !(b.isEPC && p.isGateway()) }
	return anyValid && !slices.ContainsFunc(b.pieces, isDead), nil
}

// excuse counts the pieces of a compensation handler as having occurred, but for those that it shares with the normal flow.
func (b *board) excuse(handler *piece, occurs map[*piece]bool) {
	path, meets := b.path(handler)
	for _, p := range path {
		isShared := slices.ContainsFunc(p.in, func(s int) bool { return !slices.Contains(path, b.slots[s].from) })
		for queue := []*piece{p}; len(queue) > 0 && (p == handler || !meets && !isShared); queue = queue[1:] {
			occurs[queue[0]], queue = true, append(queue, queue[0].inside...)
		}
	}
}

// hasEndlessNode reports whether no path of flows leads from some node to an end.
// A process with such a node may complete, by a terminate end, and yet be unsound.
func (b *board) hasEndlessNode() bool {
	return slices.ContainsFunc(b.pieces, func(p *piece) bool {
		path, _ := b.path(p)
		return !slices.ContainsFunc(path, func(q *piece) bool { return len(q.out) == 0 && !q.compensates })
	})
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
