package blocks

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/scratch"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// A Recognizer finds process trees, and keeps its memory for the next net.
type Recognizer struct {
	source *statespace.Source
	meter  *statespace.Meter

	// nodes are the places, then one place for all ends, then the transitions, and
	// last a transition that starts the net and one that ends it. At first node n
	// has the ports 2n and 2n+1, and is part n.
	nodes []node
	ports []port
	arcs  []arc
	alive int

	parts []part
	// branches has, for an input of an OR-join, the part that leads to it from the OR-split.
	branches []int32
	// between finds a node with one input and one output by the ports that those are.
	between map[arc]int32
	queue   []int32

	gadgets []turns
	tree    Tree
	chain   []int32
}

// A node is a place or a transition of the shrinking net. It runs its part
// between getting its tokens and passing them on.
type node struct{ entry, exit, part int32 }

// A port is the side of a node that arcs enter or leave. Arcs join ports, so
// that two nodes become one without any arc being moved.
type port struct {
	// node is the owner, or gone.
	node, arcs int32
	// others is the XOR of the ports at the far ends, and so names the far end of a sole arc.
	others int32
	// isInclusive marks the exit of an OR-split and the entry of an OR-join.
	isInclusive bool
}

type arc struct{ from, to int32 }

// gone stands for a node, or the part of one, that a rule has removed.
const gone = -1

// Recognize returns the process tree of the net, if it has one. The next call overwrites it.
func (r *Recognizer) Recognize(source *statespace.Source, meter *statespace.Meter) (Tree, bool) {
	r.source, r.meter, r.gadgets = source, meter, nil
	if !r.load() {
		return nil, false
	}
	for r.shrink(); r.alive > 1 && r.shrinkGadgets(); {
		r.shrink()
	}
	if r.alive > 1 || !r.joinsWaitForTheirBranches() || meter.Err() != nil {
		return nil, false
	}
	r.tree = r.tree[:0]
	r.emit(r.nodes[r.ports[2*(len(r.nodes)-1)+1].node].part)
	return r.tree, true
}

func (r *Recognizer) transitionNode(t int) int32 { return int32(r.source.Places + 1 + t) }
func (r *Recognizer) isPlace(n int32) bool       { return int(n) <= r.source.Places }

// load copies the net, and reports whether it uses only what a tree can.
func (r *Recognizer) load() bool {
	s := r.source
	first, isOneToken := startPlace(s)
	if !isOneToken || len(s.Finals) > 1 || len(s.Finals) == 1 && !isOne(s.Finals[0]) || slices.ContainsFunc(s.Transitions, isBeyondTrees) {
		return false
	}
	start, end := r.transitionNode(len(s.Transitions)), r.transitionNode(len(s.Transitions)+1)
	size := int(end) + 1
	if !r.meter.Work(64 * size) {
		return false
	}
	r.nodes, r.ports, r.parts = slices.Grow(r.nodes[:0], size), slices.Grow(r.ports[:0], 2*size), slices.Grow(r.parts[:0], 2*size)
	r.arcs, r.queue = slices.Grow(r.arcs[:0], size), slices.Grow(r.queue[:0], size)
	for n := range end + 1 {
		r.nodes, r.parts = append(r.nodes, node{2 * n, 2*n + 1, n}), append(r.parts, part{})
		r.ports, r.queue = append(r.ports, port{node: n}, port{node: n}), append(r.queue, n)
	}
	r.alive, r.branches = len(r.nodes), scratch.Zeroed(r.branches, s.Places)
	clear(r.between)
	if r.between == nil {
		r.between = map[arc]int32{}
	}
	for i := range s.Transitions {
		t, n := &s.Transitions[i], r.transitionNode(i)
		r.ports[2*n].isInclusive, r.ports[2*n+1].isInclusive = len(t.Upstream) > 0, t.AnyOut
		if t.Label != statespace.Silent {
			r.parts[n] = part{Block{Operator: Task, Left: int32(i)}, true}
		}
		for _, a := range t.In {
			r.connect(a.Place, n)
		}
	}
	return r.loadOutputs(start, first, end)
}

// loadOutputs adds the arcs to places. Without a declared final marking, all
// sinks become one: if the net then has a tree, just one token ever comes there.
func (r *Recognizer) loadOutputs(start, first, end int32) bool {
	s, ends := r.source, int32(r.source.Places)
	feed := func(from, p int32) {
		if len(s.Finals) == 0 && r.ports[2*p+1].arcs == 0 {
			r.branches[p], p = gone, ends // notes that something leads to the sink
		}
		r.connect(from, p)
	}
	feed(start, first)
	for i := range s.Transitions {
		for _, a := range s.Transitions[i].Out {
			feed(r.transitionNode(i), a.Place)
		}
		if len(s.Transitions[i].Out) == 0 && s.Translated && len(s.Finals) == 0 {
			r.connect(r.transitionNode(i), ends)
		}
	}
	if len(s.Finals) > 0 {
		r.connect(s.Finals[0][0].Place, end)
		r.remove(ends)
		return true
	}
	r.connect(ends, end)
	for p := range ends {
		if r.ports[2*p+1].arcs == 0 {
			r.remove(p)
			if r.branches[p] != gone && !s.Translated {
				return false
			}
		}
	}
	return true
}

func startPlace(s *statespace.Source) (p int32, isOneToken bool) {
	switch {
	case len(s.Starts) == 1:
		return s.Starts[0], true
	case isOne(s.Initial):
		return s.Initial[0].Place, true
	}
	return 0, false
}

func isOne(tokens []statespace.Arc) bool { return len(tokens) == 1 && tokens[0].Weight == 1 }

func isBeyondTrees(t statespace.Transition) bool {
	isWeighted := func(a statespace.Arc) bool { return a.Weight > 1 }
	return len(t.Inhibitors)+len(t.Resets) > 0 || slices.ContainsFunc(t.In, isWeighted) || slices.ContainsFunc(t.Out, isWeighted)
}

func (r *Recognizer) connect(from, to int32) {
	a := arc{2*from + 1, 2 * to}
	r.arcs = append(r.arcs, a)
	r.count(a, 1)
}

func (r *Recognizer) count(a arc, change int32) {
	from, to := &r.ports[a.from], &r.ports[a.to]
	from.arcs, from.others = from.arcs+change, from.others^a.to
	to.arcs, to.others = to.arcs+change, to.others^a.from
}

// remove takes a node out of the net. The caller must update the ports of its neighbours.
func (r *Recognizer) remove(n int32) {
	r.ports[r.nodes[n].entry].node, r.ports[r.nodes[n].exit].node = gone, gone
	r.nodes[n].part = gone
	r.alive--
}
