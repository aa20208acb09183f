package traces

import (
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/nets/internal/statespace"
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

	// The awaited classes advance, or may stay here and not in the next stage.
	awaited *bitset.BitSet
	// The usable classes fit this stage or a later one.
	usable *bitset.BitSet
	// The pinned classes may be needed later, so their events cannot be brought forward to here.
	pinned *bitset.BitSet
	// The ignored classes stay in this and every later stage, and never advance.
	ignored *bitset.BitSet
	// greedy says that an event which can advance need never stay.
	greedy bool
	// moreIsHarmless says that an advancing event may also stay, so that a higher count is never worse.
	moreIsHarmless bool
}

const (
	// setsPerStage is the number of sets in a stage, and setBytes what each takes beside its bits.
	setsPerStage, setBytes = 6, 40
	// labelBytes is what a label takes in a map, and labelWork what it costs to look it up.
	labelBytes, labelWork = 32, 64
)

// Compile returns the automaton of the patterns. It counts only if the meter has no error.
func Compile(patterns []Pattern, meter *statespace.Meter) *Automaton {
	c := compiler{new(Automaton), meter}
	c.classify(slices.Concat(patterns...))
	for _, pattern := range patterns {
		start := len(c.stages)
		c.starts = append(c.starts, int32(start))
		c.addStages(pattern)
		c.lookAhead(c.stages[start:])
	}
	return c.Automaton
}

type compiler struct {
	*Automaton
	meter *statespace.Meter
}

// Class returns the class of a normalised label.
func (a *Automaton) Class(label string) int32 { return a.classOf[label] }

// Listed returns the class of each label that some step lists. The caller must not change it.
func (a *Automaton) Listed() map[string]int32 { return a.classOf }

// classify lets each step split every class into the labels that it lists and the others.
func (c compiler) classify(steps []Step) {
	c.classOf = map[string]int32{}
	next := int32(1)
	for _, step := range steps {
		firstNew, split := next, map[int32]int32{}
		for _, label := range step.Listed {
			old := c.classOf[label]
			if old == 0 && !c.meter.Hold(labelBytes) || !c.meter.Work(labelWork) {
				return
			}
			if old >= firstNew {
				continue // listed twice
			}
			if split[old] == 0 {
				split[old] = next
				next++
			}
			c.classOf[label] = split[old]
		}
	}
	// A class whose labels were all listed is now empty. Number the others without gaps.
	numbers := make([]int32, next)
	for _, class := range c.classOf {
		numbers[class] = 1
	}
	for class := 1; class < len(numbers); class++ {
		numbers[class] += numbers[class-1]
	}
	for label, class := range c.classOf {
		c.classOf[label] = numbers[class]
	}
	c.classes = uint(numbers[next-1]) + 1
}

func (c compiler) classesOf(set Set) *bitset.BitSet {
	classes := bitset.New(c.classes)
	for _, label := range set.Listed {
		if !c.meter.Work(labelWork) {
			break
		}
		classes.Set(uint(c.classOf[label]))
	}
	if set.Outside {
		return classes.Complement()
	}
	return classes
}

func (c compiler) addStages(pattern Pattern) {
	none := c.classesOf(Set{})
	gap := none
	for i, step := range pattern {
		// The meter counts twice, for slices that grow, and these do not.
		if !c.meter.Hold(setsPerStage * (setBytes + int(c.classes/8)) / 2) {
			break
		}
		switch classes := c.classesOf(step.Set); {
		case !step.Gap:
			c.stages = append(c.stages, stage{stays: gap, advances: classes, times: max(step.Times, 1), step: i, optional: step.OrFewer})
			gap = none
		case classes.IsSuperSet(gap):
			gap = classes
		case !gap.IsSuperSet(classes): // neither of two neighbouring gaps takes in the other
			c.stages = append(c.stages, stage{stays: gap, advances: none, optional: true})
			gap = classes
		}
	}
	c.stages = append(c.stages, stage{stays: gap, advances: none, last: true})
}

// lookAhead fills in what the stages of one pattern need to know of those after them.
func (c compiler) lookAhead(stages []stage) {
	last := &stages[len(stages)-1]
	advancing := last.advances
	last.awaited, last.usable, last.pinned, last.ignored = advancing, last.stays, advancing, last.stays
	for i := len(stages) - 2; i >= 0 && c.meter.Work(int(c.classes/8)); i-- {
		s, next := &stages[i], &stages[i+1]
		fitting := s.stays.Union(s.advances)
		advancing = advancing.Union(s.advances)
		s.awaited = s.stays.Difference(next.stays).Union(s.advances)
		s.usable = next.usable.Union(fitting)
		s.pinned = s.usable.Difference(s.stays).Union(advancing)
		s.ignored = next.ignored.Intersection(s.stays).Difference(s.advances)
		s.moreIsHarmless = s.stays.IsSuperSet(s.advances)
		s.greedy = next.stays.IsSuperSet(fitting) && (s.times == 1 || s.stays.IsSuperSet(fitting)) && !s.optional
	}
}
