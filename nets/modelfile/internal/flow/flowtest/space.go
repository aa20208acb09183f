package flowtest

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
)

// A space is every state that a game or a net can reach. The first is the start.
type space []state

type state struct {
	complete bool
	steps    []step
}

// A step is named after the ID of the node that occurs, or else is silent.
type step struct {
	node string
	to   int
}

// A rules value says how states of one type follow each other.
type rules[S any] struct {
	key      func(S) string
	complete func(S) bool
	next     func(from S, yield func(node string, to S))
}

// explore returns nil if there are more states than the limit.
func (r rules[S]) explore(start S, limit int) space {
	var all space
	found, numbers := []S{start}, map[string]int{r.key(start): 0}
	for i := 0; i < len(found); i++ {
		s := state{complete: r.complete(found[i])}
		r.next(found[i], func(node string, to S) {
			key := r.key(to)
			if _, known := numbers[key]; !known {
				numbers[key], found = len(found), append(found, to)
			}
			s.steps = append(s.steps, step{node, numbers[key]})
		})
		all = append(all, s)
		if len(found) > limit {
			return nil
		}
	}
	return all
}

// sightings are what a walk through the states of a game has seen: the pieces that occur, and a missing join.
type sightings struct {
	occurred map[*piece]bool
	faulty   bool
}

func (b *board) explore(start *instance, limit int) (space, sightings) {
	seen := sightings{occurred: map[*piece]bool{}}
	all := rules[*instance]{(*instance).key, b.isComplete, func(x *instance, yield func(string, *instance)) {
		seen.faulty = seen.faulty || x.faulty
		for _, m := range (&turn{board: b}).play(x) {
			seen.occurred[m.piece] = true
			if m.piece == nil {
				yield("", m.next)
			} else {
				yield(stepName(m.piece.id, m.piece.label != "" && !m.early), m.next)
			}
		}
	}}.explore(start, limit)
	return all, seen
}

// stepName tells the step that shows a node's label from one that does not.
func stepName(id string, labelled bool) string {
	if labelled {
		return id
	}
	return "(" + id + ")"
}

// exploreNet plays a net by the rules that [nets.Transition] states.
func exploreNet(net *nets.Net, marked []int32, limit int) space {
	start, consumed := make([]int, len(net.Places)), map[int32]bool{}
	for _, p := range marked {
		start[p]++
	}
	for _, t := range net.Transitions {
		for _, a := range t.In {
			consumed[a.Place] = true
		}
	}
	complete := func(tokens []int) bool {
		for p, count := range tokens {
			if count > 1 || count == 1 && consumed[int32(p)] {
				return false
			}
		}
		return true
	}
	next := func(tokens []int, yield func(string, []int)) {
		for _, t := range net.Transitions {
			var id string
			if t.Node != 0 {
				id = stepName(net.Diagram.Node(t.Node).ID, t.Label != "")
			}
			for _, after := range fire(&t, tokens) {
				yield(id, after)
			}
		}
	}
	return rules[[]int]{func(tokens []int) string { return keyOf(tokens) }, complete, next}.explore(start, limit)
}

func fire(t *nets.Transition, tokens []int) [][]int {
	marked := func(p int32) bool { return tokens[p] > 0 }
	var filled []nets.Arc
	var excused, awaited []int32
	for i, a := range t.In {
		switch {
		case marked(a.Place) && t.Upstream != nil:
			excused = append(append(excused, a.Place), t.Upstream[i]...)
			fallthrough
		case tokens[a.Place] >= int(a.Weight):
			filled = append(filled, a)
		case t.Upstream == nil:
			return nil
		default:
			awaited = append(awaited, t.Upstream[i]...)
		}
	}
	waits := slices.ContainsFunc(awaited, func(p int32) bool { return marked(p) && !slices.Contains(excused, p) })
	if len(filled) == 0 || waits || slices.ContainsFunc(t.Inhibitors, marked) {
		return nil
	}
	results := [][]int{slices.Clone(tokens)}
	for _, a := range filled {
		results[0][a.Place] -= int(a.Weight)
	}
	for _, p := range t.Resets {
		results[0][p] = 0
	}
	for _, a := range t.Out {
		for _, result := range results {
			if t.AnyOut {
				result = slices.Clone(result)
				results = append(results, result)
			}
			result[a.Place] += int(a.Weight)
		}
	}
	if t.AnyOut {
		return results[1:]
	}
	return results
}

// hopeful reports for each state whether a complete one can be reached from it.
func (s space) hopeful() []bool {
	hopeful := make([]bool, len(s))
	for changed := true; changed; {
		changed = false
		for i, state := range slices.Backward(s) {
			if !hopeful[i] && (state.complete || slices.ContainsFunc(state.steps, func(t step) bool { return hopeful[t.to] })) {
				hopeful[i], changed = true, true
			}
		}
	}
	return hopeful
}

func (s space) alwaysCompletes() bool { return !slices.Contains(s.hopeful(), false) }

// after returns whether the states, or those that silent steps lead to, hold a
// complete one, and where each node that can occur there leads.
func (s space) after(states []int) (complete bool, next map[string][]int) {
	next = map[string][]int{}
	seen := map[int]bool{}
	for queue := slices.Clone(states); len(queue) > 0; queue = queue[1:] {
		if seen[queue[0]] {
			continue
		}
		seen[queue[0]], complete = true, complete || s[queue[0]].complete
		for _, t := range s[queue[0]].steps {
			if t.node == "" {
				queue = append(queue, t.to)
			} else {
				next[t.node] = append(next[t.node], t.to)
			}
		}
	}
	for node, to := range next {
		slices.Sort(to)
		next[node] = slices.Compact(to)
	}
	return complete, next
}

// sameSequences fails unless a game and a net allow the same sequences of
// nodes, and complete after the same ones. It looks at up to limit situations.
func sameSequences(game, net space, limit int) error {
	type situation struct {
		game, net []int
		sequence  string
	}
	seen := map[string]bool{}
	for queue := []situation{{[]int{0}, []int{0}, ""}}; len(queue) > 0 && len(seen) < limit; queue = queue[1:] {
		at := queue[0]
		gameComplete, gameNext := game.after(at.game)
		netComplete, netNext := net.after(at.net)
		gameNodes, netNodes := slices.Sorted(maps.Keys(gameNext)), slices.Sorted(maps.Keys(netNext))
		if gameComplete != netComplete || !slices.Equal(gameNodes, netNodes) {
			return fmt.Errorf("after <%s> the diagram allows %v (complete: %t) and the net %v (complete: %t)",
				strings.TrimSpace(at.sequence), gameNodes, gameComplete, netNodes, netComplete)
		}
		for _, node := range gameNodes {
			if key := keyOf(gameNext[node], netNext[node]); !seen[key] {
				seen[key], queue = true, append(queue, situation{gameNext[node], netNext[node], at.sequence + " " + node})
			}
		}
	}
	return nil
}
