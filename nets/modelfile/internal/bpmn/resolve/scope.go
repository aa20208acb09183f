package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// A Scope is a pool's process, or the body of a node.
type Scope struct {
	// ID is the position in [Model.Scopes].
	ID int
	// Owner is nil for a pool. Pool is the outermost scope, which may be this one.
	Owner *Node
	Pool  *Scope
	Nodes []*Node
	// EventSubprocesses are those of the nodes that cover the scope. Compensation handlers are not among them.
	EventSubprocesses []*Node

	// Starts are alternatives. With none, all of the Sources begin together.
	Starts, Sources []*Node
	// StartsOnMessage says that a pool runs once for each message to one of its starts.
	StartsOnMessage bool
	// HasCompensation says that a pool must remember which activities have completed.
	HasCompensation bool
	// Compensable are the activities, in subprocesses too, that a compensation in an instance of this scope looks at.
	Compensable []*Node
	// HasBranches says that the scope's own nodes may hold several tokens at once,
	// and IsConcurrent that they or the subprocesses among them may.
	HasBranches, IsConcurrent bool

	budget *flow.Budget
}

func (m *Model) newScope(owner *Node) *Scope {
	s := &Scope{Owner: owner, budget: m.Budget}
	s.Pool = s
	if owner != nil {
		s.Pool, owner.Body = owner.Scope.Pool, s
	}
	m.Scopes = append(m.Scopes, s)
	return s
}

// Forks reports whether the scope's own nodes, without its event subprocesses, can hold several tokens.
func (s *Scope) Forks() bool {
	return len(s.Sources) > 1 || s.IsAdHoc() || s.HoldsInstances() || slices.ContainsFunc(s.Nodes, (*Node).Forks)
}

// findConcurrency sets HasBranches and IsConcurrent, in the scopes inside this one too.
func (s *Scope) findConcurrency() {
	s.HasBranches = s.Forks() || len(s.EventSubprocesses) > 0 || slices.ContainsFunc(s.Nodes, (*Node).Synchronises)
	s.IsConcurrent = s.HasBranches || s.HasCompensation
	for _, n := range s.Nodes {
		s.IsConcurrent = s.IsConcurrent || n.Count > 1 // the count of a loop is tokens too
		if n.Body != nil {
			n.Body.findConcurrency()
			s.IsConcurrent = s.IsConcurrent || n.Body.IsConcurrent
		}
	}
}
