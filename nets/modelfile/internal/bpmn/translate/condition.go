package translate

import (
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/resolve"
)

// routing returns what a step of a node has to do with conditions, apart from the branches that it takes. That may be nothing.
func routing(n *node) *nets.Routing {
	if n.Sets == nil {
		return nil
	}
	return newRouting(n)
}

func newRouting(n *node) *nets.Routing {
	r := &nets.Routing{Sets: n.Sets, Pool: int32(n.Scope.Pool.ID)}
	if instance := n.Instance(); instance != nil {
		r.Instance = int32(instance.ID)
	}
	return r
}

// routingAlong returns the routing of a step that passes a node's token on along some of its flows.
func (t transitions) routingAlong(n *node, flows []*resolve.Flow) *nets.Routing {
	r := newRouting(n)
	for _, f := range flows {
		if f.Drawn != nil {
			r.Branches = append(r.Branches, nets.Branch{Edge: int32(f.Edge), Place: t.graph.Place(f.ID)})
		}
	}
	return r
}
