package runtime

import "github.com/pqlc/pqlc/ir"

// compactOf binds a set with its long lists of literal tasks turned into slots,
// so that relating two lists costs their sum and not their product. The tasks
// that a model lacks become one absent task, so the result is fit only to be
// quantified over. Constructions and unions commute with that; the other set
// operations must tell absent tasks apart, and are done first.
func (b *binder) compactOf(r ir.Register) taskSet {
	if compact := b.values[r].compact; compact != nil {
		return *compact
	}
	var set taskSet
	switch in := &b.plan.program.Instructions[r]; {
	case len(b.plan.tasks) <= fewTasks:
		return b.setOf(r)
	case in.Op == ir.OpKeep:
		set = b.kept(in, b.compactOf(in.Args[0]))
	case in.Op == ir.OpUnion:
		set = b.union(in.Args, b.compactOf)
	default:
		if set = b.setOf(r); len(set.members) > fewTasks {
			set = b.compact(set)
		}
	}
	b.values[r].compact = new(set)
	return set
}

func (b *binder) compact(set taskSet) taskSet {
	start, absent := len(b.members), b.beginOr()
	for _, m := range set.members {
		switch t := b.task(m.task); {
		case len(t.labels) == 0:
			b.push(&absent, m.in)
		case len(t.labels) > 1 || m.in != everyModel:
			b.members = append(b.members, m)
		}
	}
	slots, labels := b.constantSlots(set.members, func(t *localTask) bool { return len(t.labels) == 1 })
	if labels > 0 {
		b.push(&absent, b.countSlots(slots, labels).not())
	}
	b.members = append(b.members, member{b.absentTask(), b.end(absent)})
	return b.collect(start, b.orSlots(set.slots, slots))
}
