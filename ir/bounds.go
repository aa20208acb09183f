package ir

import (
	"bytes"
	"strings"
)

// This file says what the stored facts know about Executes. They say which labels
// can start and end a trace, and which can follow which, directly or later. Every
// trace that matches a pattern bears out some of them, so those are necessary. For
// the common patterns of one or two tasks they are sufficient too, and for others
// they are in a model that leaves no choice. Only the models between the two
// bounds need a search. There are a few literals for each step of the pattern.

// A TaskLiteral is a stored fact about two tasks, or its complement. A fact of one task has it twice.
type TaskLiteral struct {
	Fact    string
	X, Y    TaskID
	Negated bool
}

// Bounds are the literals that bear on whether a model executes a pattern.
type Bounds struct {
	// Necessary literals all hold where a trace matches, and so does Neighbour unless it is nil.
	Necessary []TaskLiteral
	Neighbour *Neighbour
	// Open says that a model may meet those and still have no such trace.
	Open bool
	// It does have one if all literals of an element of Sufficient hold too. That is
	// so only if the tasks of Distinct have one label each, and different ones.
	Sufficient [][]TaskLiteral
	Distinct   []TaskID
}

// A Neighbour says that a label outside Except, which may be [Wildcard],
// can come directly after a task, or directly before it.
type Neighbour struct {
	Of, Except TaskID
	Before     bool
}

// BoundsOf returns the bounds of a pattern.
func BoundsOf(pattern []Step) Bounds {
	shape, tasks := shapeOf(pattern)
	if bounds, ok := decided(shape, tasks); ok {
		return bounds
	}
	bounds := Bounds{Necessary: necessary(shape, tasks), Open: true}
	bounds.Sufficient, bounds.Distinct = sufficient(shape, tasks)
	return bounds
}

// shapeOf gives each step a letter: t for a task, * and ? for a gap, and x and y for
// those gaps with an EXCEPT. Neighbouring stars are one. It returns each letter's task too.
func shapeOf(pattern []Step) (string, []TaskID) {
	shape, tasks := make([]byte, 0, len(pattern)), make([]TaskID, 0, len(pattern))
	for _, step := range pattern {
		letters := [...]string{NoGap: "tt", AnyEvents: "*x", OneEvent: "?y"}[step.Gap]
		letter := letters[1]
		if step.Task == Wildcard {
			letter = letters[0]
		}
		if letter != '*' || !bytes.HasSuffix(shape, []byte{'*'}) {
			shape, tasks = append(shape, letter), append(tasks, step.Task)
		}
	}
	return string(shape), tasks
}

func about(fact string, x TaskID) TaskLiteral      { return TaskLiteral{Fact: fact, X: x, Y: x} }
func between(fact string, x, y TaskID) TaskLiteral { return TaskLiteral{Fact: fact, X: x, Y: y} }

func (c TaskLiteral) not() TaskLiteral {
	c.Negated = !c.Negated
	return c
}

// decided returns the bounds of the patterns that are one fact or one order rule.
func decided(shape string, t []TaskID) (Bounds, bool) {
	where := func(literals ...TaskLiteral) (Bounds, bool) { return Bounds{Necessary: literals}, true }
	switch shape {
	case "*":
		return where() // every model in scope has a run
	case "*t*":
		return where(about("occurs", t[1]))
	case "x":
		return where(about("always", t[0]).not())
	case "t*":
		return where(about("can_start", t[0]))
	case "*t":
		return where(about("can_end", t[1]))
	case "*t*t*":
		return where(between("follows", t[1], t[3]))
	case "*tt*":
		return where(between("directly_follows", t[1], t[2]))
	case "xt*":
		return where(about("occurs", t[1]), between("precedes", t[0], t[1]).not())
	case "*tx":
		return where(about("occurs", t[1]), between("responds", t[1], t[2]).not())
	case "*t?*", "*ty*":
		return Bounds{Neighbour: &Neighbour{Of: t[1], Except: t[2]}}, true
	case "*?t*", "*yt*":
		return Bounds{Neighbour: &Neighbour{Of: t[2], Except: t[1], Before: true}}, true
	}
	return Bounds{}, false
}

// lookBack is how many earlier tasks of a pattern each task is checked against.
// Further ones seldom rule out a model that these allow.
const lookBack = 3

func necessary(shape string, tasks []TaskID) (literals []TaskLiteral) {
	var earlier []TaskID
	alone := strings.Count(shape, "t") == 1
	for i, t := range tasks {
		if shape[i] != 't' {
			continue
		}
		if alone {
			literals = append(literals, about("occurs", t))
		}
		if i == 0 {
			literals = append(literals, about("can_start", t))
		}
		if i == len(tasks)-1 {
			literals = append(literals, about("can_end", t))
		}
		if i == 1 && shape[0] == 'x' {
			literals = append(literals, between("precedes", tasks[0], t).not())
		}
		if i == len(tasks)-2 && shape[i+1] == 'x' {
			literals = append(literals, between("responds", t, tasks[i+1]).not())
		}
		for k, before := range earlier {
			if k == len(earlier)-1 && shape[i-1] == 't' {
				literals = append(literals, between("directly_follows", before, t))
			} else {
				literals = append(literals, between("follows", before, t))
			}
		}
		if earlier = append(earlier, t); len(earlier) > lookBack {
			earlier = earlier[1:]
		}
	}
	return literals
}

func sufficient(shape string, t []TaskID) (either [][]TaskLiteral, distinct []TaskID) {
	first, last := strings.IndexByte(shape, 't'), strings.LastIndexByte(shape, 't')
	if first < 0 {
		return nil, nil
	}
	x, y := t[first], t[last]
	// only says that a task is always at one end of the trace, and nowhere else.
	only := func(fact string, t TaskID) []TaskLiteral {
		return []TaskLiteral{about(fact, t), about("follows", t).not()}
	}
	switch shape {
	case "*txt*":
		// The excluded task is no obstacle if it cannot come between.
		return [][]TaskLiteral{{between("directly_follows", x, y)}, {between("follows", x, t[2]).not()}, {between("follows", t[2], y).not()}}, nil
	case "*t*tx":
		return [][]TaskLiteral{{between("follows", y, t[4]).not()}}, nil
	case "xt*t*":
		return [][]TaskLiteral{{between("follows", t[0], x).not()}}, nil
	case "*t*t*t*":
		// Where a trace has the last two in order, and each middle one has an earlier x,
		// that trace matches. The same goes for the first two, if each middle one has a later y.
		return [][]TaskLiteral{{between("precedes", x, t[3])}, {between("responds", t[3], y)}}, nil
	case "t":
		return [][]TaskLiteral{only("always_starts", x), only("always_ends", x)}, nil
	case "t*t":
		either = [][]TaskLiteral{{about("always_starts", x)}, {about("always_ends", y)}}
	case "t*t*":
		either = [][]TaskLiteral{{about("always_starts", x)}, {between("requires", x, y)}}
	case "*t*t":
		either = [][]TaskLiteral{{about("always_ends", y)}, {between("requires", y, x)}}
	case "tt*":
		either = [][]TaskLiteral{{about("one_successor", x)}, only("always_starts", x)}
	case "*tt":
		either = [][]TaskLiteral{{about("one_predecessor", y)}, only("always_ends", y)}
	default:
		return nil, nil
	}
	return either, []TaskID{x, y}
}
