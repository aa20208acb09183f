package drawing

import (
	"maps"
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// A Trail is the part of a drawing that a run passes, as positions of nodes and edges.
type Trail struct {
	// Steps has the node of each event that has a label, in the order of the run.
	Steps []int `json:"steps"`
	Nodes []int `json:"nodes"`
	Edges []int `json:"edges"`
}

// Trail follows a run of the net.
func (g *Graph) Trail(run nets.Run) Trail {
	steps, nodes, edges := []int{}, map[int]bool{}, map[int]bool{}
	pass := func(from, to int) {
		if edge, ok := g.edgeAt[[2]int{from, to}]; ok {
			edges[edge], nodes[from], nodes[to] = true, true, true
		}
	}
	// lastDrawn holds, for each event, its node, or for a helper the drawn nodes that led to it.
	lastDrawn := make([][]int, len(run.Events))
	for i, event := range run.Events {
		t, node := &g.net.Transitions[event.Transition], g.transitionNode(event.Transition)
		if nets.Normalize(t.Label) != "" {
			steps = append(steps, node)
		}
		for _, cause := range event.Causes {
			lastDrawn[i] = append(lastDrawn[i], lastDrawn[cause]...)
		}
		slices.Sort(lastDrawn[i])
		lastDrawn[i] = slices.Compact(lastDrawn[i])
		if node == none {
			continue
		}
		for _, from := range lastDrawn[i] {
			for ; from != none; from = parentOf(g.nodes[from]) { // the token may leave subprocesses
				pass(from, node)
			}
		}
		lastDrawn[i], nodes[node] = []int{node}, true
		if g.net.Notation == nets.PetriNet {
			for _, a := range t.In {
				pass(g.placeNode(a.Place), node)
			}
			for _, a := range t.Out {
				if !t.AnyOut || slices.Contains(event.Out, a.Place) {
					pass(node, g.placeNode(a.Place))
				}
			}
		}
	}
	return Trail{Steps: steps, Nodes: sortedKeys(nodes), Edges: sortedKeys(edges)}
}

func sortedKeys(set map[int]bool) []int {
	keys := slices.AppendSeq([]int{}, maps.Keys(set))
	slices.Sort(keys)
	return keys
}
