package layout

import "slices"

// rank turns some edges round so that no cycle is left, and gives each node a
// layer such that every edge then runs to the right.
func rank(g Graph) (reversed []bool, ranks []int) {
	reversed, order := breakCycles(g)
	before, after := make([][]int, len(g.Nodes)), make([][]int, len(g.Nodes))
	for i, e := range g.Edges {
		if reversed[i] {
			e.From, e.To = e.To, e.From
		}
		if e.From != e.To {
			after[e.From], before[e.To] = append(after[e.From], e.To), append(before[e.To], e.From)
		}
	}

	ranks = make([]int, len(g.Nodes))
	byRank := func(a, b int) int { return ranks[a] - ranks[b] }
	pullLeft := func(v int) { ranks[v] = ranks[slices.MaxFunc(before[v], byRank)] + 1 }
	for _, v := range order {
		if len(before[v]) > 0 {
			pullLeft(v)
		}
	}
	// Moving a node towards the side with more edges never makes them longer in
	// total. A pass to the right and one to the left move a late start next to the node that it joins.
	for _, v := range slices.Backward(order) {
		if len(after[v]) > 0 && len(after[v]) >= len(before[v]) {
			ranks[v] = ranks[slices.MinFunc(after[v], byRank)] - 1
		}
	}
	for _, v := range order {
		if len(before[v]) > 0 && len(before[v]) >= len(after[v]) {
			pullLeft(v)
		}
	}
	return reversed, ranks
}

// breakCycles finds the edges that close a cycle in a depth-first search from
// the sources, which are a process's loops. With those reversed, order is topological.
func breakCycles(g Graph) (reversed []bool, order []int) {
	reversed = make([]bool, len(g.Edges))
	out, entered := make([][]int, len(g.Nodes)), make([]bool, len(g.Nodes))
	for i, e := range g.Edges {
		out[e.From], entered[e.To] = append(out[e.From], i), true
	}
	seen, open := make([]bool, len(g.Nodes)), make([]bool, len(g.Nodes))
	var visit func(v int)
	visit = func(v int) {
		if seen[v] {
			return
		}
		seen[v], open[v] = true, true
		for _, i := range out[v] {
			reversed[i] = open[g.Edges[i].To]
			visit(g.Edges[i].To)
		}
		open[v], order = false, append(order, v)
	}
	for v := range g.Nodes {
		if !entered[v] {
			visit(v)
		}
	}
	for v := range g.Nodes {
		visit(v)
	}
	slices.Reverse(order)
	return reversed, order
}

// Ranks returns the layer that [Arrange] would give each node.
func Ranks(g Graph) []int {
	_, ranks := rank(g)
	return ranks
}
