package stored

import "github.com/pqlc/pqlc/nets/facts"

// The stored facts are about single labels. This file lifts them to tasks of
// several labels. A fact that one event or one pair of events shows holds for
// two tasks exactly when it does for a label of each. A fact about every run,
// or about every pair in a run, does not split so: "every run has a or b" can
// hold though neither label always occurs. For those the labels give a
// sufficient and a necessary condition, and what lies between them is Open.
// A bound costs one bit for each pair of the tasks' labels in the model.

// A Bound is what the stored facts say about tasks of several labels. The
// least of two bounds is their conjunction, and the greatest their disjunction.
type Bound uint8

// The bounds.
const (
	False Bound = iota
	Open
	True
)

func exactly(holds bool) Bound {
	if holds {
		return True
	}
	return False
}

// trueIf is the bound that a sufficient condition gives.
func trueIf(sufficient bool) Bound { return max(Open, exactly(sufficient)) }

func (b Bound) not() Bound { return True - b }

// Bound judges a fact about the tasks whose occurring labels are in the slots
// xs and ys. A unary fact gets its task twice.
func (v *View) Bound(fact facts.Fact, xs, ys Slots) Bound {
	switch pairs := xs.Len() * ys.Len(); {
	case pairs == 0:
		return False
	case pairs == 1 && !fact.Derived() || fact.HoldsForSomePair():
		return exactly(v.some(fact, xs, ys))
	}
	switch fact {
	case facts.Always:
		return v.always(xs)
	case facts.Complementary: // its one use is in Choice, which it may then stand for
		both := append(scratch(), xs...)
		for i, word := range ys {
			both[i] |= word
		}
		return v.always(both)
	case facts.AlwaysStarts:
		return v.borders(&back, xs)
	case facts.AlwaysEnds:
		return v.borders(&ahead, xs)
	case facts.Precedes:
		return v.sees(&back, ys, xs)
	case facts.Responds:
		return v.sees(&ahead, xs, ys)
	case facts.AlternatelyPrecedes:
		return v.alternates(&back, ys, xs)
	case facts.AlternatelyResponds:
		return v.alternates(&ahead, xs, ys)
	case facts.ChainPrecedes:
		return exactly(v.touches(&back, ys, xs))
	case facts.ChainResponds:
		return exactly(v.touches(&ahead, xs, ys))
	case facts.Exclusive:
		return exactly(!v.some(facts.Together, xs, ys))
	case facts.Requires:
		return v.requires(xs, ys)
	case facts.Inseparable:
		if always := v.flags(facts.Always); xs.meets(always) && ys.meets(always) {
			return True
		}
		return min(v.requires(xs, ys), v.requires(ys, xs))
	case facts.AllCausalRun:
		return v.runWithout(fact, facts.NonCausalPair, xs, ys)
	case facts.AllConcurrentRun:
		return v.runWithout(fact, facts.NonConcurrentPair, xs, ys)
	case facts.NoCausalRun:
		return v.runWithout(fact, facts.CausalPair, xs, ys)
	case facts.NoConcurrentRun:
		return v.runWithout(fact, facts.ConcurrentPair, xs, ys)
	}
	panic("runtime: no bound for the fact " + fact.String())
}

// some reports whether a fact holds for a slot of xs and a slot of ys.
func (v *View) some(fact facts.Fact, xs, ys Slots) bool {
	if fact.Unary() {
		return xs.meets(v.flags(fact))
	}
	m := v.matrix(fact)
	for x := range xs.All() {
		if m.meets(x, ys) {
			return true
		}
	}
	return false
}

// always judges whether every run has one of the labels. Up to two, it is stored.
func (v *View) always(xs Slots) Bound {
	switch {
	case v.some(facts.Always, xs, xs):
		return True
	case xs.Len() <= 1:
		return False
	case !v.Segment.Stores(facts.Complementary):
		return Open // searching this one net is far less work than deriving the column
	case v.some(facts.Complementary, xs, xs):
		return True
	}
	// A label that requires another adds no run to those of the other.
	needed, requires := append(scratch(), xs...), v.matrix(facts.Requires)
	for x := range xs.All() {
		needed.remove(x)
		if !requires.meets(x, needed) {
			needed.Add(x)
		}
	}
	if needed.Len() <= 2 || v.someAvoids(v.flags(facts.Occurs), needed) {
		return False
	}
	return Open
}

// someAvoids reports whether one of the witnesses is in a run that has none of some
// labels. So it is if it can occur with just one of them, and does not require that one.
func (v *View) someAvoids(witnesses, avoided Slots) bool {
	for witness := range witnesses.All() {
		if v.toward(scratch(), &ahead, facts.Together, witness, avoided).Len() <= 1 && !v.matrix(facts.Requires).meets(witness, avoided) {
			return true
		}
	}
	return false
}

// requires judges whether every run with one of xs has one of ys.
func (v *View) requires(xs, ys Slots) Bound {
	outcome, m := True, v.matrix(facts.Requires)
	for x := range xs.All() {
		if outcome != False && !m.meets(x, ys) {
			outcome = min(outcome, v.requiresOneOf(x, ys))
		}
	}
	return outcome
}

// requiresOneOf is [View.requires] for one label, which requires no single one of ys.
func (v *View) requiresOneOf(x int, ys Slots) Bound {
	partners := v.toward(scratch(), &ahead, facts.Together, x, ys)
	if partners.Len() <= 1 {
		return False
	}
	always := v.always(partners)
	switch {
	case always == True || v.flags(facts.Always).has(x):
		return always
	case v.someAvoids(v.toward(scratch(), &back, facts.Requires, x, v.flags(facts.Occurs)), partners):
		return False // that witness requires x
	}
	return Open
}

// maxWitnesses is the most pairs of labels that are tried as those of a run. Each try reads all pairs again.
const maxWitnesses = 1024

// runWithout judges a fact that says: some run has both tasks, and no pair of a certain kind.
// Such a run shows the same fact for each two labels of the tasks that it has.
func (v *View) runWithout(fact, pair facts.Fact, xs, ys Slots) Bound {
	switch {
	case !v.some(fact, xs, ys):
		return False
	case !v.some(pair, xs, ys):
		return True
	case xs.Len()*ys.Len() > maxWitnesses:
		return Open
	}
	outcome := False
	for x := range xs.All() {
		for y := range v.toward(scratch(), &ahead, fact, x, ys).All() {
			if !v.every(fact, v.requiredBy(scratch(), x, y, xs), v.requiredBy(scratch(), x, y, ys)) {
				continue
			}
			// If no label that can go with x and y has such a pair, any run with the two will do.
			if !v.some(pair, v.possibleWith(scratch(), x, y, xs), v.possibleWith(scratch(), x, y, ys)) {
				return True
			}
			outcome = Open
		}
	}
	return outcome
}

// every reports whether a fact holds for each slot of xs and each of ys.
func (v *View) every(fact facts.Fact, xs, ys Slots) bool {
	for x := range xs.All() {
		if v.toward(scratch(), &ahead, fact, x, ys).Len() < ys.Len() {
			return false
		}
	}
	return true
}

// requiredBy appends to room those of some labels that x or y requires.
func (v *View) requiredBy(room Slots, x, y int, labels Slots) Slots {
	m := v.matrix(facts.Requires)
	for i, word := range labels {
		room = append(room, word&(m.word(x, i)|m.word(y, i)))
	}
	return room
}

// possibleWith appends to room those of some labels that can occur with x, and can with y.
func (v *View) possibleWith(room Slots, x, y int, labels Slots) Slots {
	m := v.matrix(facts.Together)
	for i, word := range labels {
		room = append(room, word&m.word(x, i)&m.word(y, i))
	}
	return room
}
