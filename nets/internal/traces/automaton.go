package traces

import (
	"slices"

	"github.com/bits-and-blooms/bitset"
)

// A Set is some labels, or all labels but some.
type Set struct {
	Listed []string
	// Outside makes the set all the labels that are not listed.
	Outside bool
}

// A Step of a pattern matches one event of its set.
type Step struct {
	Set
	// Gap makes it match any number of events.
	Gap bool
	// Times, if above one, repeats the step together with the gap before it.
	Times int32
	// OrFewer lets it match fewer times than that, or not at all.
	OrFewer bool
}

// A Pattern matches a whole trace.
type Pattern []Step

// An Automaton accepts the traces that match one of several patterns. It does
// not depend on a net, and is safe for concurrent use.
//
// Each pattern is a line of stages. An event either stays in the present stage
// or advances to the next, and a trace is accepted if it ends in the last.
// Labels that no step tells apart form one class.
type Automaton struct {
	classOf map[string]int32
	// classes counts the classes. Class 0 has the labels that no step lists.
	classes uint
	stages  []stage
	// starts has the first stage of each pattern.
	starts []int32
}

// A stage is a gap, which may be empty, and the step after it. Its sets hold classes.
type stage struct {
	stays, advances *bitset.BitSet
	// times is how many advancing events complete the stage.
	times int32
	// step is the position of the advancing step in its pattern.
	step int
	// optional says that the stage can be left without an event.
	optional, last bool

	// The rest follows from the later stages. See [Searcher.candidates] for its use.

	// awaited events advance, or may stay here and not in the next stage.
	awaited *bitset.BitSet
	// usable events fit this stage or a later one.
	usable *bitset.BitSet
	// pinned events may be needed later, so that they cannot be brought forward to here.
	pinned *bitset.BitSet
	// ignored events stay in this and every later stage, and never advance.
	ignored *bitset.BitSet
	// greedy says that an event which can advance need never stay.
	greedy bool
}

// setsPerStage is the number of sets in a stage.
const setsPerStage = 6

// Size returns the most bytes that the automaton of the patterns can take.
func Size(patterns []Pattern) int64 {
	var stages, classes int64
	for _, pattern := range patterns {
		stages += int64(len(pattern)) + 1
	}
	// A step at most doubles the classes, and adds no more than it lists.
	classes = 1
	for _, step := range slices.Concat(patterns...) {
		classes += min(classes, int64(len(step.Listed)))
	}
	const setHeader = 40
	return stages * setsPerStage * (setHeader + classes/8)
}

// Compile returns the automaton of the patterns.
func Compile(patterns []Pattern) *Automaton {
	a := new(Automaton)
	a.classify(slices.Concat(patterns...))
	for _, pattern := range patterns {
		start := len(a.stages)
		a.starts = append(a.starts, int32(start))
		a.addStages(pattern)
		a.lookAhead(a.stages[start:])
	}
	return a
}

// Class returns the class of a normalised label.
func (a *Automaton) Class(label string) int32 { return a.classOf[label] }

// Listed returns the class of each label that some step lists. The caller must not change it.
func (a *Automaton) Listed() map[string]int32 { return a.classOf }

// classify lets each step split every class into the labels that it lists and the others.
func (a *Automaton) classify(steps []Step) {
	a.classOf = map[string]int32{}
	next := int32(1)
	for _, step := range steps {
		firstNew, split := next, map[int32]int32{}
		for _, label := range step.Listed {
			old := a.classOf[label]
			if old >= firstNew {
				continue // listed twice
			}
			if split[old] == 0 {
				split[old] = next
				next++
			}
			a.classOf[label] = split[old]
		}
	}
	// A class whose labels were all listed is now empty. Number the others without gaps.
	numbers := make([]int32, next)
	for _, class := range a.classOf {
		numbers[class] = 1
	}
	for class := 1; class < len(numbers); class++ {
		numbers[class] += numbers[class-1]
	}
	for label, class := range a.classOf {
		a.classOf[label] = numbers[class]
	}
	a.classes = uint(numbers[next-1]) + 1
}

func (a *Automaton) classesOf(set Set) *bitset.BitSet {
	classes := bitset.New(a.classes)
	for _, label := range set.Listed {
		classes.Set(uint(a.classOf[label]))
	}
	if set.Outside {
		return classes.Complement()
	}
	return classes
}

func (a *Automaton) addStages(pattern Pattern) {
	none := a.classesOf(Set{})
	gap := none
	for i, step := range pattern {
		switch classes := a.classesOf(step.Set); {
		case !step.Gap:
			a.stages = append(a.stages, stage{stays: gap, advances: classes, times: max(step.Times, 1), step: i, optional: step.OrFewer})
			gap = none
		case classes.IsSuperSet(gap):
			gap = classes
		case !gap.IsSuperSet(classes): // neither of two neighbouring gaps takes in the other
			a.stages = append(a.stages, stage{stays: gap, advances: none, optional: true})
			gap = classes
		}
	}
	a.stages = append(a.stages, stage{stays: gap, advances: none, last: true})
}

// lookAhead fills in what the stages of one pattern need to know of those after them.
func (a *Automaton) lookAhead(stages []stage) {
	last := &stages[len(stages)-1]
	advancing := last.advances
	last.awaited, last.usable, last.pinned, last.ignored = advancing, last.stays, advancing, last.stays
	for i := len(stages) - 2; i >= 0; i-- {
		s, next := &stages[i], &stages[i+1]
		fitting := s.stays.Union(s.advances)
		advancing = advancing.Union(s.advances)
		s.awaited = s.stays.Difference(next.stays).Union(s.advances)
		s.usable = next.usable.Union(fitting)
		s.pinned = s.usable.Difference(s.stays).Union(advancing)
		s.ignored = next.ignored.Intersection(s.stays).Difference(s.advances)
		s.greedy = next.stays.IsSuperSet(fitting) && (s.times == 1 || s.stays.IsSuperSet(fitting)) && !s.optional
	}
}
