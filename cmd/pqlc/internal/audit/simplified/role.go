package simplified

import (
	"context"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// AsksForRoles reports whether the premise is that two tasks share no role.
func (p Premise) AsksForRoles() bool { return p.predicate == "SameRole" && !p.holds }

// MayLackRoles reports whether the premise asks for roles, and the model has a label of its tasks that has none.
func (p Premise) MayLackRoles(model index.Model) bool {
	return p.AsksForRoles() && slices.ContainsFunc(p.tasks, func(task Labels) bool {
		for label := range task {
			if properties := model.Properties(label); properties != nil && properties[index.Role] == nil {
				return true
			}
		}
		return task == nil
	})
}

// RoleDoubt returns a message if two tasks that occur together share no role, and a node of either has none.
func RoleDoubt(ctx context.Context, net *nets.Net, premises []Premise) string {
	roleless := spellings{}
	for _, t := range net.Transitions {
		if node := net.Diagram.Node(t.Node); t.Label != "" && (node == nil || node.Work == nil || len(node.Work.Roles) == 0) {
			roleless[nets.Normalize(t.Label)] = t.Label
		}
	}
	for _, p := range premises {
		var labels []string
		for _, task := range p.tasks {
			if label, found := task.find(roleless); found && p.AsksForRoles() {
				labels = append(labels, label)
			}
		}
		if rule, _, found := p.orderRule(); labels != nil && (!found || mayBe(ctx, net, rule, false)) {
			return "the model gives no role to " + strings.Join(quoted(slices.Compact(labels)), " or ") +
				", so SameRole cannot tell who does the work. To settle it, put each task in a named lane, or name its performer"
		}
	}
	return ""
}
