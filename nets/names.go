package nets

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// maxListed is how many names a sentence of a diagnosis lists.
const maxListed = 8

// transitionName returns the modeller's name for a transition, quoted.
func (n *Net) transitionName(i int32) string {
	t := &n.Transitions[i]
	return quoted(cmp.Or(t.Label, t.Name, n.nodeName(t.Node)), "transition", i)
}

// placeName returns the modeller's name for a place, quoted.
func (n *Net) placeName(i int32) string {
	p := &n.Places[i]
	return quoted(cmp.Or(p.Name, n.nodeName(p.Node)), "place", i)
}

func (n *Net) nodeName(id NodeID) string {
	if node := n.Diagram.Node(id); node != nil {
		return cmp.Or(node.Name, node.ID)
	}
	return ""
}

func quoted(name, kind string, position int32) string {
	name = strings.Join(strings.Fields(name), " ")
	if name == "" {
		return fmt.Sprintf("%s %d", kind, position)
	}
	return strconv.Quote(name)
}

// listed joins names with commas, leaving out the middle of a long list.
func listed(names []string) string {
	if len(names) <= maxListed {
		return strings.Join(names, ", ")
	}
	const head = 2
	tail := names[len(names)-(maxListed-head):]
	return fmt.Sprintf("%s, (%d more), %s", listed(names[:head]), len(names)-maxListed, listed(tail))
}
