package execute

import (
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/register"
)

// A Machine is a scanner that can also run the graph of one atom in between its
// other work, for generated Go. Its zero value is ready for Start.
type Machine struct{ machine }

// Eval returns a set of its own that is right about the candidates.
func (m *Machine) Eval(g *graph.Graph, candidates register.Set) register.Set {
	m.load(g)
	defer m.unload()
	return m.Own(m.eval(g.Root, candidates))
}
