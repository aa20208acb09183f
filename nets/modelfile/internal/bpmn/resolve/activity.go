package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// maxQuantity keeps markings small. Quantities in real diagrams are 2 or 3.
const maxQuantity = 100

func (n *Node) setQuantities() error {
	n.TokensIn, n.TokensOut = 1, 1
	if !n.Scope.IsAdHoc() {
		n.TokensIn, n.TokensOut = max(n.StartQuantity, 1), max(n.CompletionQuantity, 1)
	}
	if max(n.TokensIn, n.TokensOut) > maxQuantity {
		return reading.Refuse(nets.Unsupported, "a quantity above %d: %s", maxQuantity, n.Title)
	}
	return nil
}

// dropUnmetQuantities drops the quantities of each activity that could never start
// with them. Engines ignore quantities, so such diagrams are in use.
func (m *Model) dropUnmetQuantities() {
	for dropped := true; dropped && m.Spend(len(m.Nodes)); { // one activity's tokens may be what another counts on
		dropped = false
		for _, n := range m.Nodes {
			if n.TokensIn == 1 {
				continue
			}
			declared := n.TokensOut
			n.TokensOut = 1 // its own tokens cannot help it to start
			if n.In != nil && n.MayGetSeveralTokens() {
				n.TokensOut = declared
				continue
			}
			n.TokensIn, dropped = 1, true
			m.note(noteQuantity, n)
		}
	}
}

// findOverlaps finds the activities that two tokens may enter at once, though each
// instance needs state of its own. Tokens of a net do not say which instance they are of.
func (m *Model) findOverlaps() {
	for _, n := range m.Nodes {
		hasState := n.Count > 1 || slices.ContainsFunc(n.BoundaryEvents, (*Node).Subscribes) || n.Body != nil && n.Body.IsConcurrent
		n.OneAtATime = hasState && !n.IsBackground && n.Clears() == nil && n.MayOverlap()
		m.noteIf(n.OneAtATime, noteOverlap, n)
	}
}
