package nets

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A generator draws small nets: a block-structured one, which is sound, then
// changed at random so that it may use every extension and have every defect.
type generator struct {
	*rand.Rand
	net    Net
	labels int
	joins  []int
}

var alphabet = []string{"a", "b", "c", "d", "e", "f"}

func randomNet(seed uint64) *Net {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1))}
	g.labels = 2 + g.IntN(len(alphabet)-1)
	start, end := g.place(), g.place()
	g.net.Initial = []Arc{{start, 1}}
	g.block(start, end, 2+g.IntN(5))
	for range g.IntN(4) {
		g.mutate()
	}
	if g.IntN(4) == 0 && !slices.ContainsFunc(g.net.Transitions, func(t Transition) bool { return len(t.In) == 0 }) {
		g.addStarts(start)
	}
	for _, t := range g.joins {
		g.makeOrJoin(t)
	}
	return &g.net
}

func (g *generator) place() int32 {
	g.net.Places = append(g.net.Places, Place{})
	return int32(len(g.net.Places) - 1)
}

func (g *generator) anyPlace() int32 { return g.Int32N(int32(len(g.net.Places))) }

func arcsTo(places ...int32) (arcs []Arc) {
	for _, p := range places {
		arcs = withArc(arcs, p)
	}
	return arcs
}

func withArc(arcs []Arc, p int32) []Arc {
	if at := slices.IndexFunc(arcs, func(a Arc) bool { return a.Place == p }); at >= 0 {
		arcs[at].Weight++
		return arcs
	}
	return append(arcs, Arc{p, 1})
}

func (g *generator) transition(in, out []Arc) *Transition {
	t := Transition{In: in, Out: out}
	if g.IntN(4) > 0 {
		t.Label = alphabet[g.IntN(g.labels)]
	}
	g.net.Transitions = append(g.net.Transitions, t)
	return &g.net.Transitions[len(g.net.Transitions)-1]
}

func (g *generator) block(from, to int32, size int) {
	if size <= 1 {
		g.transition(arcsTo(from), arcsTo(to))
		return
	}
	left := 1 + g.IntN(size-1)
	switch kind := g.IntN(12); kind {
	case 0, 1, 2:
		middle := g.place()
		g.block(from, middle, left)
		g.block(middle, to, size-left)
	case 3, 4:
		g.block(from, to, left)
		g.block(from, to, size-left)
	case 5:
		head, tail := g.place(), g.place()
		g.transition(arcsTo(from), arcsTo(head))
		g.block(head, tail, size-1)
		g.transition(arcsTo(tail), arcsTo(head))
		g.transition(arcsTo(tail), arcsTo(to))
	case 6: // two tokens through one block
		head, tail := g.place(), g.place()
		g.transition(arcsTo(from), arcsTo(head, head))
		g.block(head, tail, left)
		g.transition(arcsTo(tail, tail), arcsTo(to))
	default:
		sizes := []int{left, size - left, 1}[:2+g.IntN(4)/3]
		g.branches(from, to, sizes, kind >= 10)
	}
}

func (g *generator) branches(from, to int32, sizes []int, inclusive bool) {
	var heads, tails []int32
	for _, size := range sizes {
		head, tail := g.place(), g.place()
		g.block(head, tail, size)
		heads, tails = append(heads, head), append(tails, tail)
	}
	g.transition(arcsTo(from), arcsTo(heads...)).AnyOut = inclusive
	if g.IntN(8) == 0 {
		return // the branches end on sinks of their own
	}
	if inclusive {
		g.joins = append(g.joins, len(g.net.Transitions))
	}
	g.transition(arcsTo(tails...), arcsTo(to))
}

func (g *generator) mutate() {
	i := g.IntN(len(g.net.Transitions))
	t, other := &g.net.Transitions[i], &g.net.Transitions[g.IntN(len(g.net.Transitions))]
	switch g.IntN(14) {
	case 0:
		t.In = withArc(t.In, g.anyPlace())
	case 1:
		t.Out = withArc(t.Out, g.anyPlace())
	case 2:
		g.transition(arcsTo(g.anyPlace()), arcsTo(g.anyPlace()))
	case 3: // a dependency across branches
		p := g.place()
		t.Out, other.In = withArc(t.Out, p), withArc(other.In, p)
	case 4:
		t.Inhibitors = append(t.Inhibitors, g.anyPlace())
	case 5:
		t.Resets = append(t.Resets, g.anyPlace(), g.anyPlace())
	case 6: // a shared resource
		p := g.place()
		t.In, t.Out = withArc(t.In, p), withArc(t.Out, p)
		other.In, other.Out = withArc(other.In, p), withArc(other.Out, p)
		g.net.Initial = withArc(g.net.Initial, p)
		g.net.Finals = append(g.net.Finals, arcsTo(1, p))
	case 7:
		g.net.Finals = append(g.net.Finals, nil, arcsTo(1), arcsTo(g.anyPlace(), g.anyPlace()), arcsTo(g.anyPlace()))
	case 8:
		t.Out = withArc(t.Out, g.place())
	case 9:
		t.AnyOut = len(t.Out) > 0
	case 10:
		g.joins = append(g.joins, i)
	case 11:
		g.net.Initial = withArc(g.net.Initial, g.anyPlace())
	case 12:
		g.transition(arcsTo(g.anyPlace())[:g.IntN(2)], arcsTo(g.anyPlace())[:g.IntN(2)]).Inhibitors = []int32{g.anyPlace()}
	case 13: // a terminate end
		stop := g.transition(arcsTo(g.anyPlace()), arcsTo(g.place()))
		for p := range int32(len(g.net.Places) - 1) {
			stop.Resets = append(stop.Resets, p)
		}
	}
}

// addStarts makes the net an EPC, whose further starts merge or synchronise with the first.
func (g *generator) addStarts(first int32) {
	n := &g.net
	n.Notation, n.Initial, n.Starts = EPC, nil, []int32{first}
	for range g.IntN(4) {
		target, start := g.anyPlace(), g.place()
		n.Starts = append(n.Starts, start)
		if g.IntN(3) > 0 {
			i := g.IntN(len(n.Transitions))
			target = g.place()
			n.Transitions[i].In = withArc(n.Transitions[i].In, target)
			if g.IntN(2) == 0 {
				g.joins = append(g.joins, i)
			}
		}
		g.transition(arcsTo(start), arcsTo(target))
	}
}

func (g *generator) makeOrJoin(join int) {
	t := &g.net.Transitions[join]
	t.Upstream = upstreamOf(&g.net, join)
	for i := range t.In {
		t.In[i].Weight = 1
		if g.IntN(20) == 0 { // a translation may list any place
			t.Upstream[i] = append(t.Upstream[i][:g.IntN(len(t.Upstream[i])+1)], g.anyPlace())
		}
	}
}

func upstreamOf(n *Net, join int) (lists [][]int32) {
	for _, input := range n.Transitions[join].In {
		found := []int32{input.Place}
		for at := 0; at < len(found); at++ {
			for i, t := range n.Transitions {
				if i == join || !slices.ContainsFunc(t.Out, func(a Arc) bool { return a.Place == found[at] }) {
					continue
				}
				for _, a := range t.In {
					if !slices.Contains(found, a.Place) {
						found = append(found, a.Place)
					}
				}
			}
		}
		lists = append(lists, found[1:])
	}
	return lists
}

// randomTask has one to three labels, which the net need not have.
func randomTask(r *rand.Rand) (task []string) {
	for range 1 + r.IntN(3)*r.IntN(2) {
		task = append(task, alphabet[r.IntN(1+r.IntN(len(alphabet)))])
	}
	return task
}

// randomPattern blurs a trace with wildcards, wider tasks and swaps.
func randomPattern(r *rand.Rand, trace []string) (pattern []Step) {
	for _, label := range trace {
		switch r.IntN(8) {
		case 0, 1:
			pattern = append(pattern, Step{Wildcard: true})
		case 2:
			pattern = append(pattern, Step{Task: randomTask(r)})
		default:
			pattern = append(pattern, Step{Task: []string{label}})
		}
	}
	if len(pattern) > 1 && r.IntN(2) == 0 {
		i, j := r.IntN(len(pattern)), r.IntN(len(pattern))
		pattern[i], pattern[j] = pattern[j], pattern[i]
	}
	return pattern
}

// describe prints a net for a failure message.
func describe(n *Net) string {
	var b strings.Builder
	fmt.Fprintf(&b, "initial %v starts %v finals %v\n", n.Initial, n.Starts, n.Finals)
	for i, t := range n.Transitions {
		fmt.Fprintf(&b, "t%d %q %v -> %v any=%v upstream=%v inhibitors=%v resets=%v\n", i, t.Label, t.In, t.Out, t.AnyOut, t.Upstream, t.Inhibitors, t.Resets)
	}
	return b.String()
}
