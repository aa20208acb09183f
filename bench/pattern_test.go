package bench

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// A marking is that of a safe net of up to 128 places, as the synthetic nets are.
type marking [2]uint64

func markingOf(arcs []nets.Arc) (m marking) {
	for _, arc := range arcs {
		m[arc.Place/64] |= 1 << (arc.Place % 64)
	}
	return m
}

// A game plays a net without any reduction.
type game struct {
	initial  marking
	moves    []move
	markings int
}

type move struct {
	label   string
	in, out marking
}

func (m move) from(at marking) (next marking, enabled bool) {
	return marking{at[0]&^m.in[0] | m.out[0], at[1]&^m.in[1] | m.out[1]}, at[0]&m.in[0] == m.in[0] && at[1]&m.in[1] == m.in[1]
}

func newGame(net *nets.Net) *game {
	g := &game{initial: markingOf(net.Initial)}
	for _, transition := range net.Transitions {
		g.moves = append(g.moves, move{transition.Label, markingOf(transition.In), markingOf(transition.Out)})
	}
	seen := map[marking]bool{g.initial: true}
	for queue := []marking{g.initial}; len(queue) > 0; queue = queue[1:] {
		for _, m := range g.moves {
			if next, enabled := m.from(queue[0]); enabled && !seen[next] {
				seen[next], queue = true, append(queue, next)
			}
		}
	}
	g.markings = len(seen)
	return g
}

// trace returns the quoted labels of a random run. In a sound net a run ends only when it is complete.
func (g *game) trace(random *rand.Rand) (labels []string) {
	for at := g.initial; ; {
		enabled := slices.DeleteFunc(slices.Clone(g.moves), func(m move) bool { _, ok := m.from(at); return !ok })
		if len(enabled) == 0 {
			return labels
		}
		m := enabled[random.IntN(len(enabled))]
		at, _ = m.from(at)
		if m.label != "" {
			labels = append(labels, grammar.Quote(m.label))
		}
	}
}

type pattern struct {
	text    string
	swapped bool
}

// drawPatterns returns ten queries for each of the ten nets with the most markings.
func drawPatterns(b *testing.B, ix *index.Index) (patterns []pattern) {
	var games []*game
	for model := range ix.Models("/") {
		net := must(model.Net())(b)
		if model.Verdict() != nets.Sound || len(net.Places) > 64*len(marking{}) {
			b.Fatalf("%s is not a small sound net", model.Path())
		}
		games = append(games, newGame(net))
	}
	slices.SortStableFunc(games, func(a, b *game) int { return b.markings - a.markings })
	games = games[:min(len(games), 10)]
	b.Logf("the nets have from %d to %d markings", games[len(games)-1].markings, games[0].markings)
	random := rand.New(rand.NewPCG(1, 1))
	for _, g := range games {
		for i := range 10 {
			// From a tenth to nine tenths of the events give way to wildcards.
			steps, swapped := hide(random, g.trace(random), 0.1+0.2*float64(i/2)), i%2 == 1
			if swapped {
				swapTwo(random, steps)
			}
			patterns = append(patterns, pattern{"SELECT * FROM * WHERE Executes(<" + strings.Join(steps, ",") + ">)", swapped})
		}
	}
	return patterns
}

// hide replaces a share of the events by wildcards, and leaves at least two.
func hide(random *rand.Rand, events []string, share float64) []string {
	hidden := min(int(share*float64(len(events)))+1, max(len(events)-2, 0))
	for _, at := range random.Perm(len(events))[:hidden] {
		events[at] = "*"
	}
	return slices.CompactFunc(events, func(a, b string) bool { return a == "*" && b == "*" })
}

func swapTwo(random *rand.Rand, steps []string) {
	if events := slices.DeleteFunc(random.Perm(len(steps)), func(at int) bool { return steps[at] == "*" }); len(events) >= 2 {
		steps[events[0]], steps[events[1]] = steps[events[1]], steps[events[0]]
	}
}
