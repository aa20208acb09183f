package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/condition"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
)

// This file finds which conditions of a split can hold together, and which nodes may write their variables.

// maxChoices is as many sets of flows as ten independent conditions give. Each becomes a transition.
const maxChoices = 1 << 10

// Routing is what a node has to do with conditions.
type Routing struct {
	// Choices are the sets of its conditional flows that can be taken together, as positions
	// among those flows. The empty set is one if all can fail. Choices is nil if any set can.
	Choices [][]int
	// Sets are the variables of the model's conditions that the node may write.
	Sets []string
}

// Condition returns the text of the flow's condition, or "" if there is none to go by.
func (f *Flow) Condition() string {
	if f.Kind != Conditional || f.Drawn == nil || f.Drawn.HasSkipExpression {
		return ""
	}
	return f.Drawn.Condition
}

// HasNamedChoice reports whether the flows that a run takes from the node are worth telling.
func (n *Node) HasNamedChoice() bool {
	chooses := n.IsExclusive() && len(n.Out) > 1 || slices.ContainsFunc(n.Out, func(f *Flow) bool { return f.Kind == Conditional })
	return chooses && slices.ContainsFunc(n.Out, func(f *Flow) bool { return f.Drawn != nil && f.Drawn.Name+f.Condition() != "" })
}

// Instance returns the innermost of several parallel instances that the node is, or is in. It is nil outside any.
func (n *Node) Instance() *Node {
	for n != nil && !(n.IsInstance && n.Body != nil) {
		n = n.Scope.Owner
	}
	return n
}

func (m *Model) resolveConditions() {
	var all []*condition.Condition
	for _, n := range m.Nodes {
		var own []*condition.Condition
		for _, f := range n.Flows(Conditional) {
			text := f.Condition()
			if !m.Spend(1 + len(text)) {
				return
			}
			if text != "" {
				m.Diagram.Edges[f.Edge].Condition = text
			}
			own = append(own, condition.Parse(text))
		}
		all = append(all, own...)
		if len(own) > 1 && !n.IsExclusive() {
			choices, isExact := condition.Together(own, maxChoices)
			n.Choices = choices
			m.noteIf(!isExact, noteManyChoices, n)
			m.Spend(len(own) * len(choices))
		}
	}
	if variables := condition.Variables(all...); variables != nil {
		for _, pool := range m.Pools {
			m.findWriters(pool, variables)
		}
	}
}

// findWriters gives each node of a scope its Sets, and returns them all.
func (m *Model) findWriters(s *Scope, variables []string) (written []string) {
	for _, n := range s.Nodes {
		// A pool that starts again has variables of its own.
		setsAll := n.ReturnsAllVariables && n.Body == nil && !n.IsSilent || n.IsStart && s.StartsOnMessage
		texts := n.assignments()
		for _, text := range texts {
			m.Spend(len(variables) * (1 + len(text)/8))
		}
		if !m.Spend(len(variables)) {
			return nil
		}
		n.Sets = Those(variables, func(variable string) bool {
			return setsAll || slices.ContainsFunc(texts, func(text string) bool { return condition.IsNamedIn(variable, text) })
		})
		if n.Body != nil {
			inner := m.findWriters(n.Body, variables)
			written = append(written, inner...)
			if n.HoldsInstances { // the instances have variables of their own, so the activity speaks for them
				n.Sets = distinct(append(n.Sets, inner...))
			}
		}
		written = append(written, n.Sets...)
		if n.Instance() == n { // the node runs one instance after another, and each chooses afresh
			n.Sets = variables
		}
	}
	return distinct(written)
}

// assignments returns the texts in which a node, or the way into it, may name a variable that it writes.
func (n *Node) assignments() []string {
	texts := slices.Concat(n.Assignments, n.Outputs, n.writtenData)
	if n.Body != nil { // what is passed in is seen only inside
		texts = append(texts, n.Parameters...)
	}
	if n.Loop.Kind == diagram.ParallelInstances || n.Loop.Kind == diagram.SequentialInstances {
		texts = append(texts, "loopCounter")
	}
	for _, f := range n.In {
		if f.Drawn != nil {
			texts = append(texts, f.Drawn.Assignments...)
		}
		if f.From.IsGateway() { // its listeners may run after it has chosen
			texts = append(texts, f.From.Assignments...)
		}
	}
	return texts
}
