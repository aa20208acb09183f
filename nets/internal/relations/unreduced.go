package relations

import "github.com/pqlc/pqlc/nets/internal/statespace"

// This file is for nets in which nearly everything depends on everything, such as
// a BPMN scope that can be interrupted at any moment. Reduction then saves little,
// and the marks of forced.go multiply the product. But the graph of all markings
// is not much larger than the reduced one, and its paths are the traces themselves.
// So the same passes serve, with every event succeeding all before it.

const (
	// denseNodes is the size from which a graph with two edges a node is worth listing in full.
	denseNodes = 256
	// fullFactor limits the full graph to so many times the nodes of the reduced one.
	fullFactor = 16
)

// traceFacts returns facts of which those about traces are complete, if the
// graph of all markings is the better way to them.
func (c *Calculator) traceFacts() (f Facts, found bool) {
	nodes := len(c.b.Runs.Spans)
	isDense := c.b.Net.HasObservers && nodes >= denseNodes && c.b.Runs.Edges() >= 2*nodes
	if !isDense && !c.PrefersFullGraph {
		return f, false
	}
	found = c.b.WithFullGraph(fullFactor*max(nodes, denseNodes), func(full *statespace.Behaviour) {
		f = (&Calculator{order: pathOrder}).run(full, (*Calculator).findOccurrence, (*Calculator).findComplements, (*Calculator).findPairs)
	})
	return f, found
}

// An ordering is what makes one event succeed another.
type ordering uint8

const (
	// runOrder is the order that all firing sequences of a run keep.
	runOrder ordering = iota
	// tokenOrder is causality alone, and tells nothing of traces.
	tokenOrder
	// pathOrder is that of one path of the graph, and tells nothing of causality.
	// One token, which every event takes and returns, stands for all.
	pathOrder
)
