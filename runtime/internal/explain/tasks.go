package explain

import (
	"cmp"
	"slices"
	"strings"
	"unsafe"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/stored"
)

// A modelTask is a literal task or one of the model's labels, as the model knows it.
type modelTask struct {
	text string
	// labels are normalised and sorted.
	labels []string
	// glossary gives the normal form of the wordings that a run shows.
	glossary *index.Glossary
	// present are the slots of those labels that the model has, and occurring of those that some run has.
	present, occurring stored.Slots
	// order puts the literal tasks first, as the program lists them, and then the model's labels.
	order uint
	// identity is the same for equal tasks. It is the order of one of them.
	identity uint
}

func (t *modelTask) has(label string) bool {
	_, found := slices.BinarySearch(t.labels, t.glossary.Normalize(label))
	return found
}

// ownTasks returns the model's labels, each as a task: GetTasks().
func (e *explainer) ownTasks() taskSet {
	own := make(taskSet, len(e.model.Labels))
	for slot, label := range e.model.Labels {
		order, present := uint(len(e.tasks)+slot), e.model.NoSlots(nil)
		present.Add(slot)
		own[slot] = &modelTask{
			text: quote(e.spelling(slot)), labels: []string{e.model.Segment.Label(label)}, glossary: e.model.Segment.Glossary(),
			present: present, occurring: e.model.Occurring(slices.Clone(present)), order: order, identity: order,
		}
	}
	return own
}

// quote writes a model's label as a task of a query, on one line.
func quote(label string) string {
	return ir.Task{Label: strings.Join(strings.Fields(label), " ")}.String()
}

func (e *explainer) spelling(slot int) string {
	return string(e.model.Segment.AppendSpelling(nil, int(e.model.Model), slot))
}

func (e *explainer) literal(id ir.TaskID) *modelTask {
	if e.literals[id] != nil {
		return e.literals[id]
	}
	resolved := &e.tasks[id]
	t := &modelTask{text: e.program.Tasks[id].String(), labels: resolved.Labels, order: uint(resolved.Same), identity: uint(resolved.Same)}
	t.glossary = e.model.Segment.Glossary()
	numbers := resolved.AppendNumbers(&e.meter, nil, e.model.Segment)
	t.present = e.model.Find(nil, numbers)
	t.occurring = e.model.Occurring(slices.Clone(t.present))
	for slot := range t.present.All() {
		if len(t.labels) == 1 {
			t.identity = e.own[slot].identity
		}
	}
	e.meter.Charge((cap(t.present) + cap(t.occurring)) * int(unsafe.Sizeof(uint64(0))))
	e.literals[id] = t
	return t
}

// A Match is what a task stands for in the model.
type Match struct {
	Text          string
	Labels, Roles []string
}

func (e *explainer) match(t *modelTask) Match {
	m := Match{Text: t.text}
	for slot := range t.present.All() {
		m.Labels = append(m.Labels, e.spelling(slot))
		m.Roles = append(m.Roles, e.stored.Properties(e.own[slot].labels[0])[index.Role]...)
		if !e.meter.Charge(len(e.own[slot].text) + 2*int(unsafe.Sizeof(""))) {
			break
		}
	}
	slices.Sort(m.Roles)
	m.Roles = slices.Compact(m.Roles)
	return m
}

// A taskSet is tasks of which no two are equal, by their order. It never changes.
type taskSet []*modelTask

// union keeps, of equal tasks, the one that comes first: the query's spelling before the model's.
func union(sets ...taskSet) taskSet {
	all := slices.Concat(sets...)
	slices.SortFunc(all, func(x, y *modelTask) int { return cmp.Compare(x.order, y.order) })
	var seen bitset.BitSet
	return slices.DeleteFunc(all, func(t *modelTask) bool {
		repeated := seen.Test(t.identity)
		seen.Set(t.identity)
		return repeated
	})
}

// membership returns a test of whether a task equals one of the set.
func (s taskSet) membership() func(*modelTask) bool {
	var members bitset.BitSet
	for _, t := range s {
		members.Set(t.identity)
	}
	return func(t *modelTask) bool { return members.Test(t.identity) }
}

func (s taskSet) where(keep func(*modelTask) bool) (kept taskSet) {
	for _, t := range s {
		if keep(t) {
			kept = append(kept, t)
		}
	}
	return kept
}

// distinguishable keeps just one of the tasks that do not occur, as no predicate tells those apart.
func (s taskSet) distinguishable() taskSet {
	absent := slices.IndexFunc(s, func(t *modelTask) bool { return t.occurring.Len() == 0 })
	return s.where(func(t *modelTask) bool { return t.occurring.Len() > 0 || t == s[absent] })
}
