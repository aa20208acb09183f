package statespace

import (
	"math"

	"github.com/pqlc/pqlc/nets/internal/bdd"
	"github.com/pqlc/pqlc/nets/internal/intern"
)

// A Behaviour holds the reduced graph of one net, and the memory to find it.
// It may be reused for another net, but not copied.
type Behaviour struct {
	Meter   Meter
	Net     Net
	Reducer Reducer

	// Runs is the graph of the runs that count, and StartSets are the sets of
	// start places that they begin with. For a net with one initial marking,
	// StartSets is only ever None or All.
	Runs      RunGraph
	StartSets bdd.Family

	structure structure
	reachable reachability
	// trimmed is Runs before it is put in order. Its keys are a state and a family of start sets.
	trimmed struct {
		Graph
		nodes intern.Table[int32]
	}

	// families holds sets of positions in [Source.Starts].
	families bdd.Store
	// completes and fails give, for each state, the choices of its undecided
	// starts under which it can complete, and can come to a state that cannot.
	completes, fails []bdd.Family
}

// A RunGraph is the part of the reduced graph that lies on the runs that count.
// Every path from node 0 can be extended to a node that ends a run.
type RunGraph struct {
	Graph
	states []int32 // each node's state in the reachability graph
	final  []bool
}

const unlimited = math.MaxInt

// Prepare lowers the source, which must not change while b is in use. The
// meter must be set first.
func (b *Behaviour) Prepare(source *Source) {
	b.Net.lower(source, &b.Meter)
	if b.Meter.Work(64 * len(b.Net.Moves)) {
		b.structure.analyze(&b.Net)
		b.Reducer.reset(&b.structure, &b.Meter)
		b.Meter.Work(64 * len(b.Net.Moves))
	}
	b.families = bdd.Store{}
}

// BeThorough makes searches spend more on each marking, in order to meet fewer.
func (b *Behaviour) BeThorough() {
	if len(b.structure.rank) > 0 {
		return
	}
	b.structure.rankNodes()
	b.structure.boundCapacities()
	if b.Net.HasObservers {
		b.structure.findUnobserved(&b.Meter)
	}
	for _, join := range b.Net.joins {
		join.mayGather = b.Meter.Work(len(b.structure.rank)*len(join.in)) && join.canGather(&b.Net)
	}
}

// FindValidRuns builds the reduced graph, and leaves in Runs the runs from the
// valid starts: those from which the net can complete whatever happens.
func (b *Behaviour) FindValidRuns() {
	b.clearRuns()
	if len(b.Net.Initial) == 0 {
		return
	}
	b.explore()
	if b.Meter.Err() != nil || b.reachable.covering >= 0 && len(b.Net.Source.Starts) == 0 {
		return
	}
	b.solveStartSets()
	b.keepRuns(b.validStartSets())
}

// FindAllRuns follows [Behaviour.FindValidRuns] for an unsound net. It finishes
// the graph, and leaves in Runs the completed runs from any start. It leaves
// none if the graph shows the net to be unbounded.
func (b *Behaviour) FindAllRuns() {
	b.clearRuns()
	if len(b.Net.Initial) == 0 || b.reachable.covering >= 0 {
		return
	}
	if !b.IsWhole() {
		b.reachable.explore(unlimited)
		if b.Meter.Err() != nil || b.reachable.covering >= 0 {
			return
		}
		b.solveStartSets()
	}
	b.keepRuns(b.anyStartSet())
}

// fullNodeBytes is about what a marking of a dense graph costs, with its edges
// and the passes over it. It keeps a graph that would not fit from being begun.
const fullNodeBytes = 2 << 10

// WithFullGraph calls use with a behaviour whose Runs has every firing sequence
// that completes, and reports whether it did. It does not if the net has start
// places or more markings than the limit. The work counts against b's meter.
func (b *Behaviour) WithFullGraph(limit int, use func(full *Behaviour)) bool {
	if len(b.Net.Source.Starts) > 0 {
		return false
	}
	full, held := &Behaviour{Meter: b.Meter}, b.Meter.Held()
	defer func() {
		b.Meter = full.Meter
		b.Meter.Release(held)
	}()
	full.Prepare(b.Net.Source)
	if full.Meter.Err() != nil {
		return false
	}
	limit = int(min(int64(limit), (b.Meter.limit-held)/fullNodeBytes))
	full.reachable.begin(&full.Reducer, allPaths, full.Net.Initial, nil)
	if !full.reachable.explore(limit) || full.Meter.Err() != nil || full.reachable.covering >= 0 {
		return false
	}
	full.solveStartSets()
	full.keepRuns(bdd.All)
	if full.Meter.Err() != nil {
		return false
	}
	use(full)
	return true
}

// explore builds the reachability graph. Most nets have about as many reduced
// markings as moves, so it tries the quick way first.
func (b *Behaviour) explore() {
	n, held := &b.Net, b.Meter.Held()
	if len(n.pending) == 0 {
		b.reachable.begin(&b.Reducer, allRuns, n.Initial, nil)
		if b.reachable.explore(4*len(n.Moves) + 64) {
			return
		}
		b.Meter.Release(held)
	}
	b.BeThorough()
	b.reachable.begin(&b.Reducer, allRuns, n.Initial, nil)
	b.reachable.exploreUntilFailure()
}

// IsWhole reports whether the reduced graph is finished. The search for valid
// runs does not look beyond a marking that is sure to fail.
func (b *Behaviour) IsWhole() bool { return b.reachable.isWhole() }

func (b *Behaviour) clearRuns() {
	b.Runs.Clear()
	b.Runs.states, b.Runs.final, b.StartSets = b.Runs.states[:0], b.Runs.final[:0], bdd.None
}

// HasRun reports whether any run counts.
func (b *Behaviour) HasRun() bool { return len(b.Runs.states) > 0 }

// EndsRun reports whether the marking at a node of Runs is final.
func (b *Behaviour) EndsRun(node int32) bool { return b.Runs.final[node] }

// MarkingAt returns the marking at a node of Runs.
func (b *Behaviour) MarkingAt(node int32) Marking {
	return b.reachable.markings.Key(b.Runs.states[node])
}

// PlacePaths reports whether arcs lead from the start to the place, and from it to an end.
func (b *Behaviour) PlacePaths(p int32) (fromStart, toEnd bool) {
	return b.structure.fromStart[p], b.structure.toEnd[p]
}

// TransitionPaths is [Behaviour.PlacePaths] for a transition.
func (b *Behaviour) TransitionPaths(t int32) (fromStart, toEnd bool) {
	return b.PlacePaths(b.structure.node(t))
}
