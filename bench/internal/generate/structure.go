package generate

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/pqlc/pqlc/nets"
)

// A net grows from one task by refinements, each of which replaces a task by a
// block with one entry and one exit. That keeps a safe net sound.
type refinement struct {
	block block
	// added is the number of tasks that the net gains.
	added int
}

type block uint8

const (
	sequence block = iota
	choice
	parallel
	loop
	// rigid is two parallel sequences of which one waits for the other: no nesting of the other blocks gives it.
	rigid
)

// blocks gives each block's mean number for each task of a model, and draws the
// tasks that it adds. The rates are fitted to the paper's table of statistics.
var blocks = [...]struct {
	block block
	rate  float64
	added func(*rand.Rand) int
}{
	{parallel, 0.091, func(r *rand.Rand) int { return 1 + extraBranches(r, 0.67) }},
	{choice, 0.036, func(r *rand.Rand) int { return 1 + extraBranches(r, 0.35) }},
	{rigid, 0.013, func(*rand.Rand) int { return 3 }},
	{loop, 0.005, func(*rand.Rand) int { return 3 }},
}

func extraBranches(random *rand.Rand, another float64) (extra int) {
	for extra < 12 && random.Float64() < another {
		extra++
	}
	return extra
}

// plan returns refinements, in random order, that lead from one task to the given number.
func plan(random *rand.Rand, tasks int) []refinement {
	steps := make([]refinement, 0, tasks)
	left := tasks - 1
	for _, kind := range blocks {
		for range int(kind.rate*float64(tasks) + random.Float64()) {
			if added := kind.added(random); added <= left {
				steps = append(steps, refinement{kind.block, added})
				left -= added
			}
		}
	}
	for range left {
		steps = append(steps, refinement{sequence, 1})
	}
	random.Shuffle(len(steps), func(i, j int) { steps[i], steps[j] = steps[j], steps[i] })
	return steps
}

// A builder is a net in growth.
type builder struct {
	transitions []nets.Transition
	places      int32
	// tasks are the transitions that get labels, and open those of them that can be refined.
	tasks, open []int
	// arcs is one allocation that the transitions' arcs are cut from.
	arcs []nets.Arc
}

// grow returns an unlabelled net and its visible transitions.
func grow(random *rand.Rand, tasks int) (*nets.Net, []int) {
	b := builder{
		transitions: make([]nets.Transition, 0, tasks+tasks/2),
		tasks:       make([]int, 0, tasks),
		open:        make([]int, 0, tasks),
		arcs:        make([]nets.Arc, 0, 4*tasks),
	}
	source, sink := b.place(), b.place()
	b.task(source, sink)
	for _, step := range plan(random, tasks) {
		b.refine(random.IntN(len(b.open)), step)
	}
	places := make([]nets.Place, b.places)
	for i := range places {
		places[i].Name = "p" + strconv.Itoa(i)
	}
	return &nets.Net{Places: places, Transitions: b.transitions, Initial: b.on(source)}, b.tasks
}

func (b *builder) refine(open int, step refinement) {
	task := b.open[open]
	entry, exit := b.transitions[task].In[0].Place, b.transitions[task].Out[0].Place
	switch step.block {
	case sequence:
		middle := b.place()
		b.move(task, entry, middle)
		b.task(middle, exit)
	case choice:
		for range step.added {
			b.task(entry, exit)
		}
	case loop:
		head, tail := b.place(), b.place()
		b.move(task, entry, head)
		b.task(head, tail)
		b.task(tail, head)
		b.task(tail, exit)
	case parallel:
		starts, ends := b.fork(entry, exit, step.added+1)
		b.move(task, starts[0].Place, ends[0].Place)
		for branch := 1; branch < len(starts); branch++ {
			b.task(starts[branch].Place, ends[branch].Place)
		}
	case rigid:
		starts, ends := b.fork(entry, exit, 2)
		left, right, link := b.place(), b.place(), b.place()
		b.transitions[task].In, b.transitions[task].Out = b.on(starts[0].Place), b.on(left, link)
		b.open = slices.Delete(b.open, open, open+1)
		b.task(left, ends[0].Place)
		b.task(starts[1].Place, right)
		b.tasks = append(b.tasks, b.transition(b.on(right, link), b.on(ends[1].Place)))
	}
}

// fork adds a silent split and join, and returns the places where their branches start and end.
func (b *builder) fork(entry, exit int32, branches int) (starts, ends []nets.Arc) {
	starts, ends = make([]nets.Arc, branches), make([]nets.Arc, branches)
	for i := range branches {
		starts[i], ends[i] = nets.Arc{Place: b.place(), Weight: 1}, nets.Arc{Place: b.place(), Weight: 1}
	}
	b.transition(b.on(entry), starts)
	b.transition(ends, b.on(exit))
	return starts, ends
}

func (b *builder) place() int32 {
	b.places++
	return b.places - 1
}

func (b *builder) transition(in, out []nets.Arc) int {
	b.transitions = append(b.transitions, nets.Transition{In: in, Out: out})
	return len(b.transitions) - 1
}

func (b *builder) task(from, to int32) {
	task := b.transition(b.on(from), b.on(to))
	b.tasks, b.open = append(b.tasks, task), append(b.open, task)
}

func (b *builder) move(task int, from, to int32) {
	b.transitions[task].In[0].Place, b.transitions[task].Out[0].Place = from, to
}

// on returns arcs of weight one on the places.
func (b *builder) on(places ...int32) []nets.Arc {
	start := len(b.arcs)
	for _, place := range places {
		b.arcs = append(b.arcs, nets.Arc{Place: place, Weight: 1})
	}
	return slices.Clip(b.arcs[start:])
}
