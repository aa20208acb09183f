package nets

// An unsound net is judged on the runs that complete. This file looks at the others. The reduced
// graph of an [Explorer] leaves them out, so it plays the plain token game, up to a limit.

import (
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/traces"
)

// maxFirings limits the search for stuck runs to some tens of milliseconds.
const maxFirings = 50_000

var errTooManyFirings = fmt.Errorf("%w: the search for stuck runs takes more than %d firings", ErrBudget, maxFirings)

// StuckViolation returns the labels of a firing sequence after which the net can never complete, and whose
// events break the rule however it goes on. One that merely lacks a task, as under AtLeast, does not count.
// Nor does a start set from which nothing completes. The net must be valid. Each error wraps [ErrBudget].
func (n *Net) StuckViolation(rule Rule) (trace []string, found bool, err error) {
	g := &markingGraph{net: n, numbers: map[string]int{}}
	for i := range n.Transitions {
		g.labels = append(g.labels, Normalize(n.Transitions[i].Label))
	}
	patterns, _ := rule.violations() // a malformed rule has none
	isAbsent := func(s traces.Step) bool {
		return !s.Gap && !slices.ContainsFunc(g.labels, func(label string) bool { return takesIn(s, label) })
	}
	isTrigger := func(s traces.Step) bool { return !s.Gap && !s.OrFewer }
	for _, pattern := range patterns {
		if rule.Template == End || !slices.ContainsFunc(pattern, isTrigger) || slices.ContainsFunc(pattern, isAbsent) {
			continue
		}
		if g.markings == nil {
			g.explore()
		}
		if trace, found = g.stuckMatch(pattern); found {
			return trace, true, nil
		}
	}
	if g.firings > maxFirings {
		err = errTooManyFirings
	}
	return nil, false, err
}

func takesIn(step traces.Step, label string) bool {
	return label != "" && slices.Contains(step.Listed, label) != step.Outside
}

// A markingGraph has the markings that a net can reach, the first ones at the front.
type markingGraph struct {
	net      *Net
	labels   []string // of the transitions, normalised
	markings []marking
	numbers  map[string]int
	// starts counts the first markings, and firings the work done.
	starts, firings int
}

type marking struct {
	// tokens has a rune for each place.
	tokens   string
	next     []firing
	previous []int
	// mayComplete says that the marking is final, or that the limit left it unexplored.
	mayComplete bool
}

type firing struct{ transition, to int }

func (g *markingGraph) number(tokens []int64) int {
	g.firings++
	key := make([]rune, len(tokens))
	for place, count := range tokens {
		key[place] = rune(count)
	}
	number, known := g.numbers[string(key)]
	if !known {
		number, g.markings = len(g.markings), append(g.markings, marking{tokens: string(key), mayComplete: true})
		g.numbers[g.markings[number].tokens] = number
	}
	return number
}

// eachSubset visits the non-empty subsets of some places, until the limit is reached.
func (g *markingGraph) eachSubset(places, chosen []int32, visit func([]int32)) {
	for i := 0; i < len(places) && g.firings <= maxFirings; i++ {
		subset := append(slices.Clip(chosen), places[i])
		visit(subset)
		g.eachSubset(places[i+1:], subset, visit)
	}
}

func (g *markingGraph) explore() {
	n := g.net
	tokens, after := make([]int64, len(n.Places)), make([]int64, len(n.Places))
	start := func(places []int32) {
		first, _ := n.play(Run{Start: places}) // a run without events cannot fail
		g.number(first)
	}
	if len(n.Starts) == 0 {
		start(nil)
	}
	g.eachSubset(n.Starts, nil, start)
	g.starts = len(g.markings)
	for from := 0; from < len(g.markings) && g.firings <= maxFirings; from++ {
		for place, count := range []rune(g.markings[from].tokens) {
			tokens[place] = int64(count)
		}
		for i := range n.Transitions {
			t := &n.Transitions[i]
			fire := func(chosen []int32) {
				copy(after, tokens)
				_ = t.fire(after, chosen) // it is enabled, and the choice is among its outputs
				to := g.number(after)
				g.markings[from].next = append(g.markings[from].next, firing{i, to})
				g.markings[to].previous = append(g.markings[to].previous, from)
			}
			switch {
			case !t.enabled(tokens):
			case t.AnyOut:
				var places []int32
				for _, arc := range t.Out {
					places = append(places, arc.Place)
				}
				g.eachSubset(places, nil, fire)
			default:
				fire(nil)
			}
		}
		g.markings[from].mayComplete = g.firings > maxFirings || n.isFinal(tokens)
	}
}

// leadingTo reports for each marking whether one that passes a test can be reached from it.
func (g *markingGraph) leadingTo(test func(*marking) bool) []bool {
	leads := make([]bool, len(g.markings))
	var pending []int
	for i := range g.markings {
		if test(&g.markings[i]) {
			pending = append(pending, i)
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		if at := pending[0]; !leads[at] {
			leads[at], pending = true, append(pending, g.markings[at].previous...)
		}
	}
	return leads
}

// stuckMatch returns a trace that matches the pattern, and that can neither complete nor go on so as to match no more.
func (g *markingGraph) stuckMatch(pattern traces.Pattern) (trace []string, found bool) {
	last := pattern[len(pattern)-1]
	spoils := func(f firing) bool {
		return g.labels[f.transition] != "" && !(last.Gap && takesIn(last, g.labels[f.transition]))
	}
	completes := g.leadingTo(func(m *marking) bool { return m.mayComplete })
	escapes := g.leadingTo(func(m *marking) bool { return m.mayComplete || slices.ContainsFunc(m.next, spoils) })

	// A state is a marking, the step of the pattern that comes next, and how often a repeated step has matched.
	type state struct{ marking, step, count int }
	type arrival struct {
		state
		from, transition int
	}
	var queue []arrival
	seen := map[state]bool{}
	add := func(s state, from, transition int) {
		if !seen[s] {
			seen[s], queue = true, append(queue, arrival{s, from, transition})
		}
	}
	for start := range g.starts {
		if completes[start] {
			add(state{marking: start}, -1, -1)
		}
	}
	for at := 0; at < len(queue); at++ {
		s := queue[at].state
		if at > len(pattern)*maxFirings { // only a high count leads here
			g.firings += maxFirings
			break
		}
		if s.step == len(pattern) && !escapes[s.marking] {
			var run Run
			for ; at >= 0; at = queue[at].from {
				if t := queue[at].transition; t >= 0 {
					run.Events = append(run.Events, Occurrence{Transition: int32(t)})
				}
			}
			slices.Reverse(run.Events)
			return g.net.Trace(run), true
		}
		var step traces.Step // past the end of the pattern, it takes in no label
		if s.step < len(pattern) {
			step = pattern[s.step]
		}
		if step.Gap {
			add(state{s.marking, s.step + 1, s.count}, at, -1)
		}
		for _, f := range g.markings[s.marking].next {
			switch label := g.labels[f.transition]; {
			case label == "", step.Gap && takesIn(step, label):
				add(state{f.to, s.step, s.count}, at, f.transition)
			case !takesIn(step, label):
			case s.count+1 < int(step.Times):
				add(state{f.to, s.step - 1, s.count + 1}, at, f.transition)
			default:
				add(state{f.to, s.step + 1, 0}, at, f.transition)
			}
		}
	}
	return nil, false
}
