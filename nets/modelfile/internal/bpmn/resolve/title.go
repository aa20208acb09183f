package resolve

import (
	"strings"

	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

var neighbourhood = flow.Neighbourhood[*Node]{
	Before: func(nodes []*Node, of *Node) []*Node {
		for _, f := range of.In[:min(len(of.In), flow.MaxNeighbours)] {
			nodes = append(nodes, f.From)
		}
		return nodes
	},
	After: func(nodes []*Node, of *Node) []*Node {
		for _, f := range of.Out[:min(len(of.Out), flow.MaxNeighbours)] {
			nodes = append(nodes, f.To)
		}
		return nodes
	},
	Name: func(n *Node) string { return n.Name },
}

// titleUnnamedNodes describes each node without a name by its neighbours. The flows must be connected.
func (p *process) titleUnnamedNodes() {
	for _, n := range p.nodes {
		if strings.TrimSpace(n.Name) != "" {
			continue
		}
		if title, found := neighbourhood.Title(n.Kind.String(), n); found {
			n.Title = title
		}
	}
}
