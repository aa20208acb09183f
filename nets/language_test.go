package nets

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// A naiveLanguage reads traces by the subset construction over every marking of
// every start set that counts. It uses no reduction.
type naiveLanguage struct {
	net    *Net
	final  []bool
	steps  [][]labelledStep
	starts []int
}

type labelledStep struct {
	label string
	to    int
}

func newNaiveLanguage(v *naive) *naiveLanguage {
	l := &naiveLanguage{net: v.net}
	for _, s := range v.counted {
		base := len(l.final)
		l.starts = append(l.starts, base)
		for at, steps := range s.steps {
			var out []labelledStep
			for _, step := range steps {
				if s.completes[step.to] {
					out = append(out, labelledStep{v.net.Transitions[step.event.Transition].Label, base + step.to})
				}
			}
			l.final, l.steps = append(l.final, v.net.isFinal(s.markings[at])), append(l.steps, out)
		}
	}
	l.starts = l.closure(l.starts)
	return l
}

func (l *naiveLanguage) closure(states []int) []int {
	seen := make([]bool, len(l.steps))
	var all []int
	for len(states) > 0 {
		at := states[len(states)-1]
		states = states[:len(states)-1]
		if seen[at] {
			continue
		}
		seen[at], all = true, append(all, at)
		for _, step := range l.steps[at] {
			if step.label == "" {
				states = append(states, step.to)
			}
		}
	}
	slices.Sort(all)
	return all
}

func (l *naiveLanguage) after(states []int, label string) (next []int) {
	for _, at := range states {
		for _, step := range l.steps[at] {
			if step.label == label {
				next = append(next, step.to)
			}
		}
	}
	return l.closure(next)
}

func (l *naiveLanguage) accepts(states []int) bool {
	return slices.ContainsFunc(states, func(at int) bool { return l.final[at] })
}

func (l *naiveLanguage) has(trace []string) bool {
	states := l.starts
	for _, label := range trace {
		states = l.after(states, label)
	}
	return l.accepts(states)
}

// These end the listing of traces.
const (
	maxListedPrefixes = 400
	maxListedLength   = 12
)

// list returns traces, shortest first. It has all that are shorter than its last.
func (l *naiveLanguage) list() (listed [][]string) {
	type prefix struct {
		trace  []string
		states []int
	}
	queue := []prefix{{nil, l.starts}}
	for i := 0; i < min(len(queue), maxListedPrefixes) && len(queue[i].trace) <= maxListedLength; i++ {
		p := queue[i]
		if l.accepts(p.states) {
			listed = append(listed, p.trace)
		}
		for _, label := range alphabet {
			if next := l.after(p.states, label); len(next) > 0 {
				queue = append(queue, prefix{append(slices.Clip(p.trace), label), next})
			}
		}
	}
	return listed
}

// forRandomNets calls check for seeded nets that can be queried, one for every so many seeds.
func forRandomNets(test *testing.T, share uint64, check func(*trial, *naiveLanguage, *rand.Rand)) {
	for seed := *firstSeed; seed < *firstSeed+*seeds/share; seed++ {
		n := randomNet(seed)
		if v := newNaive(n); !v.overflowed && len(v.counted) > 0 {
			t := &trial{T: test, seed: seed, net: n, naive: v, explorer: NewExplorer(n, smallBudget)}
			check(t, newNaiveLanguage(v), rand.New(rand.NewPCG(seed, 3)))
		}
	}
}
