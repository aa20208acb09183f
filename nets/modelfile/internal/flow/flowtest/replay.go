package flowtest

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// replay plays the witness of an unsound verdict on the diagram, node by node,
// and fails unless it leads to the defect that the analysis names. With queues,
// a token of the net may wait for a stuck instance, and the diagram's goes on.
func (b *board) replay(net *nets.Net, analysis nets.Analysis, queues bool, limit int) error {
	run := analysis.Witness
	reached, err := b.follow(net, []*instance{b.start(nodeIDs(net, run.Start)...)}, run.Events)
	if err != nil {
		return err
	}
	switch analysis.Defect {
	case nets.Deadlock, nets.LeftOver:
		if slices.ContainsFunc(reached, func(x *instance) bool { return x.faulty || b.isStuck(x) }) {
			return nil
		}
		if !queues {
			break
		}
		fallthrough
	case nets.Livelock:
		for _, x := range reached {
			rest, seen := b.explore(x, limit)
			if rest == nil {
				err = errTooLarge
			} else if seen.faulty || !rest.hopeful()[0] {
				return nil
			}
		}
	case nets.Unbounded:
		for i := range run.Events {
			if pumps, err := b.pumps(net, reached, run.Events[i:]); pumps || errors.Is(err, errTooLarge) {
				return err
			}
		}
	}
	if err != nil {
		return err
	}
	return fmt.Errorf("the witness does not lead to the defect %q in the diagram", analysis.Defect)
}

// isStuck overlooks an event subprocess that could start beside the tokens, since it would move none.
func (b *board) isStuck(x *instance) bool {
	helps := func(m move) bool { return m.piece == nil || !m.piece.handler || m.piece.interrupts }
	return !b.isComplete(x) && !slices.ContainsFunc((&turn{board: b}).play(x), helps)
}

// pumps reports whether events can be played again and again, leaving more tokens each time.
func (b *board) pumps(net *nets.Net, states []*instance, events []nets.Occurrence) (bool, error) {
	most := func(states []*instance) int {
		return slices.MaxFunc(states, func(x, y *instance) int { return x.size() - y.size() }).size()
	}
	// The game forgets a token that has ended, and the net may keep it for a while.
	ends := slices.ContainsFunc(events, func(event nets.Occurrence) bool {
		node := net.Diagram.Node(net.Transitions[event.Transition].Node)
		return node != nil && slices.ContainsFunc(b.pieces, func(p *piece) bool { return p.id == node.ID && len(p.out) == 0 && !b.isEPC })
	})
	const rounds = 3
	for range rounds {
		next, err := b.follow(net, states, events)
		if err != nil || most(next) <= most(states) && !ends {
			return false, err
		}
		states = next
	}
	return true, nil
}

func (x *instance) size() int {
	size := len(x.tokens)
	for _, c := range x.children {
		size += 1 + c.size()
	}
	return size
}

// follow returns every state that the nodes of the events can lead to.
func (b *board) follow(net *nets.Net, states []*instance, events []nets.Occurrence) ([]*instance, error) {
	for i, event := range events {
		transition := &net.Transitions[event.Transition]
		node := net.Diagram.Node(transition.Node)
		if node == nil {
			continue
		}
		settled, err := b.settle(states)
		if err != nil {
			return nil, err
		}
		var next []*instance
		for _, x := range settled {
			for _, m := range (&turn{board: b, only: node.ID, targets: targets(net, transition, event)}).play(x) {
				if m.piece != nil && m.piece.id == node.ID {
					next = append(next, m.next)
				}
			}
		}
		if states = next; len(states) == 0 {
			return nil, fmt.Errorf("event %d of the witness, %s, cannot occur in the diagram", i, transition.Name)
		}
	}
	return b.settle(states)
}

// targets returns the IDs of the nodes that an event sends tokens to.
func targets(net *nets.Net, t *nets.Transition, event nets.Occurrence) []string {
	var places []int32
	for _, a := range t.Out {
		if !t.AnyOut || slices.Contains(event.Out, a.Place) {
			places = append(places, a.Place)
		}
	}
	return nodeIDs(net, places)
}

// maxSettled stops a search among silent moves, which an unbounded model need not end.
const maxSettled = 500

// settle returns the distinct states that silent moves lead to, the given ones first.
func (b *board) settle(states []*instance) ([]*instance, error) {
	var settled []*instance
	seen := map[string]bool{}
	for queue := slices.Clone(states); len(queue) > 0; queue = queue[1:] {
		x := queue[0]
		key := x.key()
		if seen[key] {
			continue
		}
		if len(settled) == maxSettled {
			return nil, errTooLarge
		}
		seen[key], settled = true, append(settled, x)
		if b.isEPC {
			continue
		}
		for _, m := range (&turn{board: b}).play(x) {
			if m.piece == nil {
				queue = append(queue, m.next)
			}
		}
	}
	return settled, nil
}
