package relations

import (
	"slices"

	"github.com/bits-and-blooms/bitset"
	"github.com/pqlc/pqlc/nets/internal/scratch"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// This file finds the labels that can occur after an event, or after the start,
// with no blocking event ordered between.
//
// Tokens that descend from the event are unblocked, until they pass a blocking
// event. Fewer colours can only let more labels through, so of two states at one
// node the walk drops the one whose colours include the other's. It takes the
// nodes in the order of the graph, so that the better state tends to come first.
// That keeps n optional branches at n states, where there would be 2ⁿ.

// anyLabel makes every visible event block.
const anyLabel = -2

// A walker searches the product of the run graph with unblocked and blocked tokens.
type walker struct {
	*follower
	// rank is each node's position in the order of the graph.
	rank []int32

	blocker int32
	// isFromStart says that the tokens without a colour are the unblocked ones.
	isFromStart bool
	reached     *bitset.BitSet
	// isWorthwhile, if not nil, says whether a label of interest may follow a node.
	isWorthwhile func(node int32) bool

	states []walkState
	tokens []token
	// latest is, for each node, one more than the number of its latest state.
	latest []int32
	open   rankedQueue
}

type walkState struct {
	node int32
	// previous is one more than the number of the node's state before this one.
	previous int32
	tokens   statespace.Span
	dropped  bool
}

func (w *walker) reset(f *follower) {
	order := f.b.Runs.Order
	f.b.Meter.Hold(4 * len(order))
	w.follower, w.rank, w.latest = f, scratch.Zeroed(w.rank, len(order)), scratch.Zeroed(w.latest, len(order))
	for i, node := range order {
		w.rank[node] = int32(len(order) - i)
	}
}

// fromStart adds to reached the labels of the events that no blocker precedes.
func (w *walker) fromStart(blocker int32, reached *bitset.BitSet, isWorthwhile func(node int32) bool) {
	defer w.b.Meter.Release(w.b.Meter.Held())
	w.blocker, w.isFromStart, w.reached, w.isWorthwhile = blocker, true, reached, isWorthwhile
	w.add(0, nil)
	w.walk()
}

// fromEvents adds to reached the labels that succeed one of the events with no
// blocker between. It may add labels that are unordered with one.
func (w *walker) fromEvents(events []event, blocker int32, reached *bitset.BitSet) {
	defer w.b.Meter.Release(w.b.Meter.Held())
	w.blocker, w.isFromStart, w.reached = blocker, false, reached
	for i := 0; i < len(events) && w.b.Meter.Err() == nil; i++ {
		w.add(events[i].edge.To, w.fire(events[i].from, events[i].edge, nil, nil, succeeds))
	}
	w.walk()
}

func (w *walker) walk() {
	for len(w.open) > 0 && w.b.Meter.Err() == nil {
		if s := w.states[w.open.pop()]; !s.dropped && (w.isWorthwhile == nil || w.isWorthwhile(s.node)) {
			w.expand(s.node, w.tokens[s.tokens.From:s.tokens.To])
		}
	}
	for _, s := range w.states {
		w.latest[s.node] = 0
	}
	w.states, w.tokens, w.open, w.reached, w.isWorthwhile = w.states[:0], w.tokens[:0], w.open[:0], nil, nil
}

func (w *walker) expand(node int32, tokens []token) {
	for _, edge := range w.b.Runs.Out(node) {
		label := w.b.Net.Moves[edge.Move].Label
		for _, picked := range w.choose(node, edge, tokens) {
			paint := picked.past
			if label != statespace.Silent && paint&blocked == 0 {
				w.reached.Set(uint(label))
				if (w.blocker == anyLabel || w.blocker == label) && (w.isFromStart || paint == succeeds) {
					paint = succeeds | blocked
				}
			}
			w.add(edge.To, w.fire(node, edge, tokens, picked.kept, paint))
		}
	}
}

// add opens a state, unless nothing in it is unblocked or the node has one that is as good.
func (w *walker) add(node int32, tokens []token) {
	isUnblocked := func(t token) bool { return t.colour() == succeeds }
	if w.isFromStart && w.coloursAll(tokens, node) || !w.isFromStart && !slices.ContainsFunc(tokens, isUnblocked) {
		return
	}
	for link := &w.latest[node]; *link != 0 && w.b.Meter.Work(8+len(tokens)); {
		other := &w.states[*link-1]
		switch others := w.tokens[other.tokens.From:other.tokens.To]; {
		case hasColoursOf(tokens, others):
			return
		case hasColoursOf(others, tokens):
			other.dropped, *link = true, other.previous
		default:
			link = &other.previous
		}
	}
	span := statespace.Span{From: int32(len(w.tokens)), To: int32(len(w.tokens) + len(tokens))}
	w.open.push(w.rank[node], int32(len(w.states)))
	w.states, w.tokens = append(w.states, walkState{node: node, previous: w.latest[node], tokens: span}), append(w.tokens, tokens...)
	w.latest[node] = int32(len(w.states))
	w.b.Meter.Hold(statespace.NodeBytes/2 + 8*len(tokens))
}

// hasColoursOf reports whether each of the fewer tokens has one of its own among
// the more, on the same place and with all its colours. Both lists are sorted.
func hasColoursOf(more, fewer []token) bool {
	for _, t := range fewer {
		for len(more) > 0 && more[0] < t {
			more = more[1:]
		}
		if len(more) == 0 || more[0].place() != t.place() {
			return false
		}
		more = more[1:]
	}
	return true
}

// A rankedQueue is a binary heap of a rank and a number in one word. Unlike
// container/heap, it does not allocate for each element.
type rankedQueue []uint64

func (q *rankedQueue) push(rank, number int32) {
	h := append(*q, uint64(rank)<<32|uint64(number))
	for i := len(h) - 1; i > 0 && h[i] < h[(i-1)/2]; i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
	*q = h
}

// pop removes and returns a number of the lowest rank.
func (q *rankedQueue) pop() int32 {
	h, last := *q, len(*q)-1
	lowest := h[0]
	h[0], h = h[last], h[:last]
	for i, child := 0, 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1] < h[child] {
			child++
		}
		if h[i] <= h[child] {
			break
		}
		h[i], h[child] = h[child], h[i]
	}
	*q = h
	return int32(lowest)
}
