package nets

import (
	"math"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/bdd"
	"github.com/pqlc/pqlc/nets/internal/intern"
)

// An engine holds the behaviour of one net, and the scratch memory to find it.
type engine struct {
	meter   meter
	kernel  kernel
	shape   shape
	reducer reducer
	space   space

	// Start sets are families over positions in [Net.Starts]. For a net with
	// one initial marking they are only ever None or All.
	families bdd.Store
	// completes and fails give, for each state, the choices of its undecided
	// starts under which it can complete, and can come to a state that cannot.
	completes, fails []bdd.Family
	// startSets are those whose runs count.
	startSets bdd.Family

	runs    runGraph
	lineage lineage
	relater relater
	// met and tasks are scratch for findUnmet.
	met, tasks []bool
}

// A runGraph is the part of a space that lies on the runs that count.
// Every path from node 0 can be extended to a final node.
type runGraph struct {
	graph
	states []int32 // each node's state in the space
	nodes  intern.Table[int32]
}

const unlimited = math.MaxInt

// prepare lowers and surveys a valid net.
func (e *engine) prepare(n *Net) {
	if e.kernel.lower(n, &e.meter); e.meter.err == nil {
		e.shape.survey(&e.kernel)
		e.reducer.reset(&e.shape, &e.meter)
	}
	e.families = bdd.Store{}
}

// beThorough makes searches spend more on each marking, in order to meet fewer.
func (e *engine) beThorough() {
	if len(e.shape.rank) > 0 {
		return
	}
	e.shape.rankNodes()
	e.shape.measure()
	for _, join := range e.kernel.joins {
		join.gathers = e.meter.work(len(e.shape.rank)*len(join.in)) && join.canGather(&e.kernel)
	}
}

// explore builds the space. Most nets have about as many reduced markings as
// moves, so it tries the quick way first.
func (e *engine) explore() {
	k, held := &e.kernel, e.meter.held
	if len(k.pending) == 0 {
		e.space.begin(&e.reducer, allRuns, k.initial, nil)
		if e.space.explore(4*len(k.moves) + 64) {
			return
		}
		e.meter.release(held)
	}
	e.beThorough()
	e.space.begin(&e.reducer, allRuns, k.initial, nil)
	e.space.probe()
}

// weighStarts fills completes and fails. It hopes the best of a state that was
// not expanded, which only failed ones lead to, so that fails is exact even then.
func (e *engine) weighStarts() {
	s := &e.space
	s.sort()
	e.completes, e.fails = zeroed(e.completes, len(s.states)), zeroed(e.fails, len(s.states))
	for node, state := range s.states {
		if state.final && !state.pumping || !state.expanded {
			e.completes[node] = bdd.All
		}
	}
	e.pullBack(e.completes)
	for node, completes := range e.completes {
		e.fails[node] = e.families.AndNot(bdd.All, completes)
	}
	if slices.ContainsFunc(e.fails, func(f bdd.Family) bool { return f != bdd.None }) {
		e.pullBack(e.fails)
	}
}

// pullBack adds to each state's family the choices under which it leads to another state's.
func (e *engine) pullBack(families []bdd.Family) {
	s, store := &e.space, &e.families
	s.settle(&e.meter, func() (changed bool) {
		for _, node := range s.order {
			family, bytes := families[node], store.Bytes()
			for _, edge := range s.out(node) {
				next := families[edge.to]
				if m := &e.kernel.moves[edge.move]; m.decidesStart() {
					next = store.And(next, store.Where(m.origin, m.kind == takeStart))
				}
				family = store.Or(family, next)
			}
			changed = changed || family != families[node]
			if families[node] = family; !e.meter.hold(store.Bytes() - bytes) {
				return false
			}
		}
		return changed
	})
}

// anyStartSet returns the non-empty start sets.
func (e *engine) anyStartSet() bdd.Family {
	if len(e.kernel.net.Starts) == 0 {
		return bdd.All
	}
	family := bdd.None
	for i := range slices.Backward(e.kernel.net.Starts) {
		family = e.families.Or(family, e.families.Where(int32(i), true))
	}
	return family
}

// validStartSets returns those from which the net can complete whatever happens.
func (e *engine) validStartSets() bdd.Family { return e.families.AndNot(e.anyStartSet(), e.fails[0]) }

// afterMove returns what the family asks of the starts that the move leaves undecided.
func (e *engine) afterMove(family bdd.Family, i int32) bdd.Family {
	if m := &e.kernel.moves[i]; m.decidesStart() {
		return e.families.Given(family, m.origin, m.kind == takeStart)
	}
	return family
}

// keepRuns builds the graph of the completed runs from the start sets. It has no node if there is none.
func (e *engine) keepRuns(startSets bdd.Family) {
	s, g := &e.space, &e.runs
	e.startSets = e.families.And(startSets, e.completes[0])
	g.clear()
	g.states = g.states[:0]
	switch {
	case e.startSets == bdd.None:
	case len(e.kernel.net.Starts) == 0 && e.fails[0] == bdd.None:
		g.spans, g.edges = append(g.spans, s.spans...), append(g.edges, s.edges...)
		g.order, g.cyclic = append(g.order[:0], s.order...), s.cyclic
		for node := range int32(len(s.states)) {
			g.states = append(g.states, node)
		}
	default:
		e.trimRuns()
	}
}

// trimRuns pairs each state with what the start sets still ask of it.
func (e *engine) trimRuns() {
	g := &e.runs
	g.nodes.Reset()
	g.nodes.Add([]int32{0, int32(e.startSets)})
	for node := int32(0); node < g.nodes.Len(); node++ {
		key, bytes := g.nodes.Key(node), e.families.Bytes()
		out := e.space.out(key[0])
		for _, step := range out {
			family := e.families.And(e.afterMove(bdd.Family(key[1]), step.move), e.completes[step.to])
			if family != bdd.None {
				to, _ := g.nodes.Add([]int32{step.to, int32(family)})
				g.edges = append(g.edges, edge{step.move, to})
			}
		}
		g.states = append(g.states, key[0])
		g.closeNode()
		if !e.meter.hold(nodeBytes + edgeBytes*len(out) + e.families.Bytes() - bytes) {
			return
		}
	}
	g.sort()
}

func (e *engine) hasRun() bool { return len(e.runs.states) > 0 }

func (e *engine) endsRun(node int32) bool { return e.space.states[e.runs.states[node]].final }

func (e *engine) markingAt(node int32) marking { return e.space.markings.Key(e.runs.states[node]) }
