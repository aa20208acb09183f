package runtime

import (
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// A modelView reads the stored facts of one model.
type modelView struct {
	segment *index.Segment
	model   uint32
	slots   []uint32
}

func (w *worker) view(model uint32) modelView {
	offsets, labels := w.graph.segment.Slots()
	return modelView{w.graph.segment, model, labels[offsets[model]:offsets[model+1]]}
}

func (v *modelView) bits(fact index.Fact) bitmap {
	offsets, words := v.segment.Facts(fact)
	return words[offsets[v.model]:offsets[v.model+1]]
}

func (v *modelView) cell(fact index.Fact, x, y int) bool {
	if fact.Unary() {
		return v.bits(fact).has(x)
	}
	return v.bits(fact).has(x*index.Stride(len(v.slots)) + y)
}

// appendSlots appends the slots that hold one of the ascending labels.
func (v *modelView) appendSlots(found []int, labels []uint32) []int {
	if len(labels) < len(v.slots) {
		for _, label := range labels {
			if slot := rank(v.slots, label); slot < len(v.slots) && v.slots[slot] == label {
				found = append(found, slot)
			}
		}
		return found
	}
	for slot, label := range v.slots {
		if _, ok := slices.BinarySearch(labels, label); ok {
			found = append(found, slot)
		}
	}
	return found
}

// appendOccurring is appendSlots without the dead labels, which no predicate can see.
func (v *modelView) appendOccurring(found []int, labels []uint32) []int {
	occurring := v.bits(occurs)
	return slices.DeleteFunc(v.appendSlots(found, labels), func(slot int) bool { return !occurring.has(slot) })
}

// some reports whether a fact has the given value for a slot of xs and a slot of ys.
func (v *modelView) some(fact index.Fact, xs, ys []int, value bool) bool {
	for _, x := range xs {
		for _, y := range ys {
			if v.cell(fact, x, y) == value {
				return true
			}
		}
	}
	return false
}

// A bound is what the matrices of single labels say about tasks of several.
type bound uint8

const (
	isFalse bound = iota
	isOpen
	isTrue
)

func boundOf(holds bool) bound { return bound(2 * flag(holds)) }

// holdsForSomePair reports whether a fact holds for two tasks exactly when it
// does for a label of each: those that one event or one pair of events shows.
func holdsForSomePair(fact index.Fact) bool {
	switch nets.Relation(fact) {
	case nets.Together, nets.CausalPair, nets.ConcurrentPair, nets.NonCausalPair, nets.NonConcurrentPair:
		return true
	}
	return fact == occurs
}

// spoiler gives, for a fact about a whole run, the kind of pair that such a run must lack.
var spoiler = [nets.RelationCount]nets.Relation{
	nets.AllCausalRun:     nets.NonCausalPair,
	nets.AllConcurrentRun: nets.NonConcurrentPair,
	nets.NoCausalRun:      nets.CausalPair,
	nets.NoConcurrentRun:  nets.ConcurrentPair,
}

// bound judges a fact about the tasks whose occurring labels are in xs and ys.
func (v *modelView) bound(fact index.Fact, xs, ys []int) bound {
	switch relation := nets.Relation(fact); {
	case len(xs) == 0 || len(ys) == 0:
		return isFalse
	case len(xs) == 1 && len(ys) == 1, holdsForSomePair(fact):
		return boundOf(v.some(fact, xs, ys, true))
	case fact == always:
		return max(isOpen, boundOf(v.some(always, xs, ys, true)))
	case relation == nets.Exclusive:
		return boundOf(!v.some(fact, xs, ys, false))
	case relation == nets.Requires:
		return v.requires(xs, ys)
	case relation == nets.Inseparable:
		return min(v.requires(xs, ys), v.requires(ys, xs))
	case !v.some(fact, xs, ys, true):
		return isFalse // a run that shows it for the tasks would show it for two of their labels
	default:
		return max(isOpen, boundOf(!v.some(index.Fact(spoiler[relation]), xs, ys, true)))
	}
}

// requires judges whether every run with one of xs has one of ys.
func (v *modelView) requires(xs, ys []int) bound {
	outcome := isTrue
	for i := range xs {
		switch x := xs[i : i+1]; {
		case v.some(index.Fact(nets.Requires), x, ys, true):
		case len(ys) == 1 || !v.some(together, x, ys, true):
			return isFalse
		default:
			outcome = isOpen
		}
	}
	return outcome
}

// decide settles a fact about two tasks: from the matrices if they suffice, or else on the net.
func (w *worker) decide(v *modelView, fact index.Fact, xs, ys []int) (bool, error) {
	if outcome := v.bound(fact, xs, ys); outcome != isOpen {
		return outcome == isTrue, nil
	}
	explorer, err := w.explore(v.model)
	if err != nil {
		return false, err
	}
	var holds bool
	if fact == always {
		var avoidable bool
		_, avoidable, err = explorer.RunWithout(w.ctx, v.texts(xs))
		holds = !avoidable
	} else {
		holds, _, err = explorer.Decide(w.ctx, nets.Relation(fact), v.texts(xs), v.texts(ys))
	}
	if err != nil {
		return false, undecided(v.segment.Model(int(v.model)), err)
	}
	return holds, nil
}

func (v *modelView) texts(slots []int) []string {
	texts := make([]string, len(slots))
	for i, slot := range slots {
		texts[i] = v.segment.Label(v.slots[slot])
	}
	return texts
}
