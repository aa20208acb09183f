package nets

import (
	"context"
	"slices"

	"github.com/bits-and-blooms/bitset"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// This file decides SameRole. Roles belong to nodes, and one label may stand in
// two lanes. So transitions are sorted into posts, each a label with a set of
// roles, and the question becomes whether two posts can occur in one run.

// A post is a label together with the roles of a node that has it.
type post struct {
	label int32
	roles *bitset.BitSet
}

// A staffing gives each visible transition a post.
type staffing struct {
	// posts are sorted by label, and every label has at least one.
	posts []post
	// postOf has each transition's post, or Silent.
	postOf []int32
}

// staff returns the posts of the net, and reports whether any of them has a role.
func (l *lowering) staff(n *Net) (s staffing, hasRoles bool) {
	if !slices.ContainsFunc(l.spelled, func(t spelledLabel) bool { return len(n.rolesOf(t.transition)) > 0 }) {
		return s, false
	}
	numbers := map[string]uint{}
	s.postOf = slices.Repeat([]int32{statespace.Silent}, len(n.Transitions))
	first := 0 // of the current label's posts
	for _, t := range l.spelled {
		p := post{l.source.Transitions[t.transition].Label, new(bitset.BitSet)}
		for _, spelling := range n.rolesOf(t.transition) {
			if role := Normalize(spelling); role != "" {
				if _, known := numbers[role]; !known {
					numbers[role] = uint(len(numbers))
				}
				p.roles.Set(numbers[role])
			}
		}
		if len(s.posts) > 0 && s.posts[first].label != p.label {
			first = len(s.posts)
		}
		at := slices.IndexFunc(s.posts[first:], func(other post) bool { return other.roles.SymmetricDifferenceCardinality(p.roles) == 0 })
		if at < 0 {
			at, s.posts = len(s.posts)-first, append(s.posts, p)
		}
		s.postOf[t.transition] = int32(first + at)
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
	s, hasRoles := z.staff(z.net)
	if !hasRoles {
		return
	}
	meter, ofPosts := &z.behaviour.Meter, r
	if len(s.posts) > len(r.Labels) {
		z.source.Labels = len(s.posts)
		for t, post := range s.postOf {
			z.source.Transitions[t].Label = post
		}
		ofPosts = z.calculate()
	}
	for i := 0; i < len(s.posts) && meter.Work(8*len(s.posts)); i++ {
		x := s.posts[i]
		row := bitset.From(r.PairFacts[SharesRole][int(x.label)*len(r.Occurs):][:len(r.Occurs)])
		for j, y := range s.posts {
			if (ofPosts.HoldsPair(Follows, i, j) || ofPosts.HoldsPair(Follows, j, i)) && x.roles.IntersectionCardinality(y.roles) > 0 {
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
	s, _ := x.staff(x.net)
	var roles bitset.BitSet
	for _, p := range s.posts {
		roles.InPlaceUnion(p.roles)
	}
	// withRole returns the transitions of a task whose nodes have the role.
	withRole := func(task []int32, role uint) (transitions []int32) {
		for t, at := range s.postOf {
			if at != statespace.Silent && s.posts[at].roles.Test(role) && slices.Contains(task, s.posts[at].label) {
				transitions = append(transitions, int32(t))
			}
		}
		return transitions
	}
	first, second := x.labelsOf(a), x.labelsOf(b)
	for role := range roles.EachSet() {
		run, found := x.finder.RunWithPair(withRole(first, role), withRole(second, role))
		if found || !x.behaviour.Meter.Work(len(s.postOf)) {
			return x.answer(run, found)
		}
	}
	return Run{}, false, nil
}
