package ir

import (
	"fmt"
	"iter"
	"strings"
)

// A Task is a set of labels, still symbolic.
type Task struct {
	// Label is spelled as in the query. Under [Like] it is the pattern.
	Label string
	Match Match
	// Threshold is the least score under [AtThreshold], and otherwise zero.
	Threshold float64
	// Or is the rest of "a" | "b" | "c". The task has its labels too.
	Or *Task
	// Property is set if the task holds values of that property and not labels,
	// as the operand of [OpWith] does. Only the first alternative has it.
	Property Property
}

// Alternatives returns the parts of a task that "|" joins, each as a task.
func (t Task) Alternatives() iter.Seq[Task] {
	return func(yield func(Task) bool) {
		for part := &t; part != nil; part = part.Or {
			if !yield(Task{Label: part.Label, Match: part.Match, Threshold: part.Threshold, Property: t.Property}) {
				return
			}
		}
	}
}

// A Match says which labels a task has.
type Match uint8

// The ways to match.
const (
	Exact       Match = iota // "a"
	Similar                  // ~"a"
	AtThreshold              // "a"[0.8]
	Like                     // LIKE "a%", which may match no label
)

// A TaskID is a position in [Program.Tasks].
type TaskID int32

// A Property is something that a model says of a node, beside its label.
type Property string

// The properties.
const (
	Role           Property = "Role"
	Pool           Property = "Pool"
	Kind           Property = "Kind"
	TypeProperty   Property = "Type"
	Reads          Property = "Reads"
	Writes         Property = "Writes"
	Calls          Property = "Calls"
	Throws         Property = "Throws"
	Catches        Property = "Catches"
	Implementation Property = "Implementation"
)

var properties = [...]Property{Role, Pool, Kind, TypeProperty, Reads, Writes, Calls, Throws, Catches, Implementation}

// ParseProperty finds a property by its name in any letter case.
func ParseProperty(name string) (Property, error) {
	for _, property := range properties {
		if strings.EqualFold(string(property), strings.TrimSpace(name)) {
			return property, nil
		}
	}
	known := join(properties[:], func(p Property) string { return string(p) })
	return "", fmt.Errorf("unknown property %.60q; the properties are %s", name, known)
}

// These stand for the gaps among the Tasks of [OpExecutes], which
// [Instruction.Pattern] reads. The last two come before the task that they exclude.
const (
	Wildcard       TaskID = -1 - iota // *
	AnyEvent                          // ?
	WildcardExcept                    // * EXCEPT
	AnyEventExcept                    // ? EXCEPT
)

// A Step is one element of a pattern: an event of Task, or a Gap of events outside Task.
type Step struct {
	// Task is [Wildcard] for a gap that excludes nothing.
	Task TaskID
	Gap  Gap
}

// A Gap says how many events a step passes over.
type Gap uint8

// The gaps.
const (
	NoGap     Gap = iota
	OneEvent      // ?
	AnyEvents     // *
)

// Pattern returns the steps of a valid [OpExecutes].
func (in *Instruction) Pattern() []Step {
	steps := make([]Step, 0, len(in.Tasks))
	for i := 0; i < len(in.Tasks); i++ {
		step := Step{Task: Wildcard}
		switch id := in.Tasks[i]; id {
		case Wildcard, WildcardExcept:
			step.Gap = AnyEvents
		case AnyEvent, AnyEventExcept:
			step.Gap = OneEvent
		default:
			step.Task = id
		}
		if in.Tasks[i] <= WildcardExcept {
			i++
			step.Task = in.Tasks[i]
		}
		steps = append(steps, step)
	}
	return steps
}
