package bind

import (
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/graph"
)

// longList is the number of literal tasks above which a list is related as slots, and not task by task.
const longList = 16

// quantifiableOf binds a set with its long lists of literal tasks turned into
// slots, so that relating two lists costs their sum and not their product. The
// tasks that a model lacks become one absent task, so the result is fit only to
// be quantified over. Constructions and unions commute with that; the other
// set operations must tell absent tasks apart, and are done first.
func (b *binder) quantifiableOf(r ir.Register) taskSet {
	if set := b.values[r].quantifiable; set != nil {
		return *set
	}
	var set taskSet
	switch in := b.instruction(r); {
	case len(b.query.Tasks) <= longList || !b.uses(LongLists) || !b.allowed():
		return b.setOf(r)
	case in.Op == ir.OpKeep:
		set = b.kept(in, b.quantifiableOf(in.Args[0]))
	case in.Op == ir.OpUnion:
		set = b.union(in.Args, b.quantifiableOf)
	default:
		if set = b.setOf(r); len(set.members) > longList {
			set = b.listAsSlots(set)
		}
	}
	b.values[r].quantifiable = new(set)
	return set
}

func (b *binder) listAsSlots(set taskSet) taskSet {
	start, absent := len(b.members), b.BeginOr()
	for _, m := range set.members {
		switch t := b.task(m.task); {
		case len(t.labels) == 0:
			b.Push(&absent, m.in)
		case len(t.labels) > 1 || m.in != graph.All:
			b.members = append(b.members, m)
		}
	}
	listed, labels := b.constantSlots(set.members, func(t *localTask) bool { return len(t.labels) == 1 })
	if labels > 0 {
		b.Push(&absent, b.countSlots(listed, labels).Not())
	}
	b.members = append(b.members, member{b.absentTask(), b.End(absent)})
	return b.collect(start, b.orSlots(set.slots, listed))
}
