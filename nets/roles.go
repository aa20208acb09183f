package nets

import (
	"context"
	"slices"

	"github.com/bits-and-blooms/bitset"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// This file decides SameRole. Roles belong to nodes, and one label may stand in
// two lanes. So each transition is labelled anew with its label and its set of
// roles. The question is then whether two such role labels can occur in one run.

// A roleLabel is a label together with the roles of a node that has it.
type roleLabel struct {
	label int32
	roles *bitset.BitSet
}

// A roleLabelling gives each visible transition a role label.
type roleLabelling struct {
	// roleLabels are sorted by label, and every label has at least one.
	roleLabels []roleLabel
	// ofTransition has each transition's role label, or Silent.
	ofTransition []int32
}

// labelByRoles returns the role labels of the net, and reports whether any of them has a role.
func (l *lowering) labelByRoles(n *Net) (s roleLabelling, hasRoles bool) {
	if !slices.ContainsFunc(l.spelled, func(t spelledLabel) bool { return len(n.rolesOf(t.transition)) > 0 }) {
		return s, false
	}
	numbers := map[string]uint{}
	s.ofTransition = slices.Repeat([]int32{statespace.Silent}, len(n.Transitions))
	first := 0 // the first role label of the current label
	for _, t := range l.spelled {
		p := roleLabel{l.source.Transitions[t.transition].Label, new(bitset.BitSet)}
		for _, spelling := range n.rolesOf(t.transition) {
			if role := Normalize(spelling); role != "" {
				if _, known := numbers[role]; !known {
					numbers[role] = uint(len(numbers))
				}
				p.roles.Set(numbers[role])
			}
		}
		if len(s.roleLabels) > 0 && s.roleLabels[first].label != p.label {
			first = len(s.roleLabels)
		}
		at := slices.IndexFunc(s.roleLabels[first:], func(other roleLabel) bool { return other.roles.SymmetricDifferenceCardinality(p.roles) == 0 })
		if at < 0 {
			at, s.roleLabels = len(s.roleLabels)-first, append(s.roleLabels, p)
		}
		s.ofTransition[t.transition] = int32(first + at)
	}
	return s, true
}

func (n *Net) rolesOf(transition int32) []string {
	if node := n.Diagram.Node(n.Transitions[transition].Node); node != nil && node.Work != nil {
		return node.Work.Roles
	}
	return nil
}

// findSharedRoles fills the matrix of SharesRole.
func (z *analyzer) findSharedRoles(r *Relations) {
	s, hasRoles := z.labelByRoles(z.net)
	if !hasRoles {
		return
	}
	meter, ofRoleLabels := &z.behaviour.Meter, r
	if len(s.roleLabels) > len(r.Labels) {
		z.source.Labels = len(s.roleLabels)
		for t, roleLabel := range s.ofTransition {
			z.source.Transitions[t].Label = roleLabel
		}
		ofRoleLabels = z.calculate(z.calculator.CalculateOrder)
	}
	for i := 0; i < len(s.roleLabels) && meter.Work(8*len(s.roleLabels)); i++ {
		x := s.roleLabels[i]
		row := bitset.From(r.PairFacts[SharesRole][int(x.label)*len(r.Occurs):][:len(r.Occurs)])
		for j, y := range s.roleLabels {
			if (ofRoleLabels.HoldsPair(Follows, i, j) || ofRoleLabels.HoldsPair(Follows, j, i)) && x.roles.IntersectionCardinality(y.roles) > 0 {
				row.Set(uint(y.label))
			}
		}
	}
}

// RunWithSharedRole returns a run with an event of task a and a different event
// of task b whose nodes share a role, if there is one.
func (x *Explorer) RunWithSharedRole(ctx context.Context, a, b []string) (Run, bool, error) {
	x = x.focusedOn(ctx, a, b)
	if err := x.prepare(ctx, true); err != nil {
		return Run{}, false, err
	}
	s, _ := x.labelByRoles(x.net)
	var roles bitset.BitSet
	for _, p := range s.roleLabels {
		roles.InPlaceUnion(p.roles)
	}
	// withRole returns the transitions of a task whose nodes have the role.
	withRole := func(task []int32, role uint) (transitions []int32) {
		for t, at := range s.ofTransition {
			if at != statespace.Silent && s.roleLabels[at].roles.Test(role) && slices.Contains(task, s.roleLabels[at].label) {
				transitions = append(transitions, int32(t))
			}
		}
		return transitions
	}
	first, second := x.labelsOf(a), x.labelsOf(b)
	for role := range roles.EachSet() {
		run, found := x.finder.RunWithPair(withRole(first, role), withRole(second, role))
		if found || !x.behaviour.Meter.Work(len(s.ofTransition)) {
			return x.answer(run, found)
		}
	}
	return Run{}, false, nil
}
