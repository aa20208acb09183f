package resolve

import (
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
)

// IsExclusive reports whether the node takes exactly one of its outgoing flows.
func (n *Node) IsExclusive() bool {
	return n.Kind == diagram.ExclusiveGateway || n.Kind == diagram.EventBasedGateway && !n.IsParallel
}

// Synchronises reports whether the node is a gateway that can wait for tokens on several flows.
func (n *Node) Synchronises() bool {
	return len(n.In) > 1 && (n.Kind == diagram.ParallelGateway || n.Kind.Shape() == nets.OrGateway)
}

// settleSplit makes flows without a condition conditional where the modeller must
// have meant that: beside a default flow, and at an inclusive gateway that has no
// condition at all, in a process that is not executable.
func (p *process) settleSplit(n *Node) {
	plain := n.Flows(Unconditional)
	isBare := n.Kind.Shape() == nets.OrGateway && len(plain) > 1 && n.Flows(Conditional) == nil
	switch {
	case n.IsExclusive() || plain == nil:
		return
	case n.Flows(Default) != nil:
		p.note(noteDefault, n)
	case isBare && !p.drawn.IsExecutable:
		p.note(noteBareSplit, n)
	default:
		p.noteIf(isBare, noteAllBranches, n)
		return
	}
	for _, f := range plain {
		f.Kind = Conditional
	}
}
