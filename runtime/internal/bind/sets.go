package bind

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/slots"
)

// A taskSet is a set of tasks for each model: some of the query's literal
// tasks, and some of the model's own labels. A task may be in both parts.
type taskSet struct {
	// members are sorted by task, and no two have equal tasks.
	members []member
	slots   slots.Ref
}

// A member is a literal task, and the models in which it belongs to a set.
type member struct {
	task ir.TaskID
	in   graph.Ref
}

// setOf binds an instruction that defines a set of tasks.
func (b *binder) setOf(r ir.Register) taskSet {
	if !b.values[r].bound && b.allowed() {
		set := b.bindSet(b.instruction(r))
		b.values[r].bound, b.values[r].set = true, set
	}
	return b.values[r].set
}

func (b *binder) bindSet(in *ir.Instruction) taskSet {
	switch in.Op {
	case ir.OpTasks:
		start := len(b.members)
		for _, id := range in.Tasks {
			b.members = append(b.members, member{b.query.Tasks[id].Same, graph.All})
		}
		return b.collect(start, slots.None)
	case ir.OpSlots:
		return taskSet{slots: slots.All}
	case ir.OpWith:
		return taskSet{slots: b.withValues(in.Tasks[0])}
	case ir.OpUnion:
		return b.union(in.Args, b.setOf)
	case ir.OpIntersect:
		set := b.setOf(in.Args[0])
		for _, arg := range in.Args[1:] {
			set = b.intersect(set, b.setOf(arg))
			if !b.allowed() {
				break
			}
		}
		return set
	case ir.OpExcept:
		return b.except(b.setOf(in.Args[0]), b.setOf(in.Args[1]))
	case ir.OpKeep:
		return b.kept(in, b.setOf(in.Args[0]))
	}
	panic("runtime: no binding for " + in.Op.String())
}

// collect makes a set of the members that were appended since start.
func (b *binder) collect(start int, own slots.Ref) taskSet {
	members := b.members[start:]
	slices.SortFunc(members, func(x, y member) int { return cmp.Compare(x.task, y.task) })
	kept := members[:0]
	for _, m := range members {
		if last := len(kept) - 1; last >= 0 && kept[last].task == m.task {
			kept[last].in = b.Or(kept[last].in, m.in)
		} else if m.in != graph.None {
			kept = append(kept, m)
		}
	}
	b.members = b.members[:start+len(kept)]
	return taskSet{kept, own}
}

func (b *binder) union(args []ir.Register, bind func(ir.Register) taskSet) taskSet {
	for _, arg := range args {
		bind(arg) // binding appends members too, so it must come first
	}
	start, own := len(b.members), slots.None
	for _, arg := range args {
		set := bind(arg)
		b.members, own = append(b.members, set.members...), b.orSlots(own, set.slots)
		if len(b.members)-start > 2*len(b.tasks) {
			b.collect(start, own) // repeats go before they pile up
		}
		if !b.allowed() {
			break
		}
	}
	return b.collect(start, own)
}

func (b *binder) intersect(x, y taskSet) taskSet {
	start := len(b.members)
	for _, m := range x.members {
		b.members = append(b.members, member{m.task, b.And(m.in, b.contains(y, m.task))})
	}
	for _, m := range y.members {
		b.members = append(b.members, member{m.task, b.And(m.in, b.slotsContain(x.slots, m.task))})
	}
	return b.collect(start, b.andSlots(x.slots, y.slots))
}

func (b *binder) except(x, y taskSet) taskSet {
	start := len(b.members)
	for _, m := range x.members {
		b.members = append(b.members, member{m.task, b.And(m.in, b.contains(y, m.task).Not())})
	}
	own := b.andSlots(x.slots, y.slots.Not())
	if own != slots.None {
		own = b.andSlots(own, b.slotsOfMembers(y.members).Not())
	}
	return b.collect(start, own)
}

// contains returns the models in which a literal task is in a set.
func (b *binder) contains(set taskSet, task ir.TaskID) graph.Ref {
	literal := graph.None
	if i, found := slices.BinarySearchFunc(set.members, task, func(m member, t ir.TaskID) int { return cmp.Compare(m.task, t) }); found {
		literal = set.members[i].in
	}
	if literal == graph.All || set.slots == slots.None {
		return literal
	}
	return b.Or(literal, b.slotsContain(set.slots, task))
}

func (b *binder) slotsContain(s slots.Ref, task ir.TaskID) graph.Ref {
	if s == slots.None {
		return graph.None
	}
	switch t := b.task(task); {
	case !t.single:
		return graph.None
	case s == slots.All:
		return b.present(t)
	case b.slots[s.Step()].Op == slots.OpFlag:
		return b.And(b.present(t), b.stored(b.slots[s.Step()].Fact, t, t).NotIf(s.Negated()))
	default:
		return b.anySlot(b.andSlots(s, b.ownSlots(t)))
	}
}

// slotsOfMembers returns the slots whose labels, each as a task, are among the members.
func (b *binder) slotsOfMembers(members []member) slots.Ref {
	varying := slots.None
	for _, m := range members {
		if t := b.task(m.task); t.single && m.in != graph.All {
			varying = b.orSlots(varying, b.andSlots(b.ownSlots(t), b.spread(m.in)))
		}
	}
	constant, _ := b.constantSlots(members, func(t *localTask) bool { return t.single })
	return b.orSlots(varying, constant)
}

// constantSlots returns the slots of the chosen members that are in the set in
// every model, and the number of distinct labels that those members have.
func (b *binder) constantSlots(members []member, chosen func(*localTask) bool) (slots.Ref, int) {
	all := localTask{labels: b.labelsOf(func(yield func(*localTask) bool) {
		for _, m := range members {
			if t := b.task(m.task); m.in == graph.All && chosen(t) && !yield(t) {
				return
			}
		}
	})}
	if len(all.labels) > atom.ManyLabels {
		all.present.set(graph.All) // uniting so many postings would cost more than an anchor saves
	}
	return b.ownSlots(&all), len(all.labels)
}

func (b *binder) nonEmpty(set taskSet) graph.Ref {
	j := b.BeginOr()
	for _, m := range set.members {
		if !b.Push(&j, m.in) {
			return b.End(j)
		}
	}
	b.Push(&j, b.anySlot(set.slots))
	return b.End(j)
}
