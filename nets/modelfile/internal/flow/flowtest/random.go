package flowtest

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A drafter draws random diagrams: blocks that fit together, most of the time,
// and a few stray flows. Each method returns a path from a first node to a last.
type drafter struct {
	*rand.Rand
	isEPC bool
	count *int
	// paths and nodes are those of the scope in hand.
	paths, nodes []string
}

// RandomProcess returns a diagram in the notation of [BPMN].
func RandomProcess(r *rand.Rand) string {
	return (&drafter{Rand: r, count: new(int)}).scope(3, "")
}

// RandomChain returns a diagram in the notation of [EPML].
func RandomChain(r *rand.Rand) string {
	d := &drafter{Rand: r, isEPC: true, count: new(int)}
	main := d.node("E") + " " + d.block(3) + " " + d.node("E")
	for range d.IntN(3) {
		d.paths = append(d.paths, d.node("E")+" "+d.pick(d.nodes...))
	}
	for range d.IntN(3) {
		d.paths = append(d.paths, d.pick(d.nodes...)+" "+d.node("E"))
	}
	return d.finish(main)
}

func (d *drafter) pick(options ...string) string { return options[d.IntN(len(options))] }

func (d *drafter) node(kind string) string {
	*d.count++
	return fmt.Sprint(kind, *d.count)
}

// inner returns a node that stray flows may touch.
func (d *drafter) inner(kind string) string {
	d.nodes = append(d.nodes, d.node(kind))
	return d.nodes[len(d.nodes)-1]
}

func (d *drafter) finish(main string) string {
	if d.IntN(6) == 0 {
		d.paths = append(d.paths, d.pick(d.nodes...)+" "+d.pick(d.nodes...))
	}
	return strings.Join(append([]string{main}, d.paths...), "; ")
}

func (d *drafter) scope(depth int, trigger string) string {
	s := &drafter{Rand: d.Rand, count: d.count}
	main := s.block(depth)
	if trigger != "" || s.IntN(5) > 0 {
		main = s.node("start") + trigger + " " + main + " " + s.node("end")
	} else {
		main = s.node("T") + " " + main
	}
	if depth > 0 && s.IntN(8) == 0 {
		trigger := s.pick("+timer", "+timer+quiet", "+error", "+escalation", "+escalation+quiet")
		s.paths = append(s.paths, s.node("H")+"+handler{"+s.scope(0, trigger)+"}")
	}
	return s.finish(main)
}

func (d *drafter) end() string {
	return d.node("end") + d.pick("", "", "", "+terminate", "+error", "+escalation")
}

func (d *drafter) block(depth int) string {
	if depth == 0 {
		return d.inner("T")
	}
	switch kind := d.IntN(9); {
	case kind < 2:
		return d.block(depth-1) + " " + d.block(depth-1)
	case kind < 5:
		return d.branches(depth)
	case kind == 5:
		first, last := d.inner("xor"), d.inner("xor")
		d.paths = append(d.paths, last+" "+first)
		return first + " " + d.block(depth-1) + " " + last
	case d.isEPC:
		return d.inner("T")
	}
	return d.activity(depth)
}

func (d *drafter) branches(depth int) string {
	kind := d.pick("xor", "and", "or")
	split := d.inner(kind)
	if d.IntN(8) == 0 {
		kind = d.pick("xor", "and", "or")
	}
	join, first, second := d.inner(kind), " ", " "
	if !d.isEPC && strings.HasPrefix(split, "or") {
		first, second = " ?", d.pick(" ?", " ?", " !", " ")
	}
	other := join
	if !d.isEPC && d.IntN(3) == 0 {
		other = d.end()
	}
	branch := split + second + d.block(depth-1) + " " + other
	d.paths = append(d.paths, branch)
	return split + first + d.block(depth-1) + " " + join
}

func (d *drafter) activity(depth int) string {
	id := d.inner("S")
	text := id + d.pick("", "", "", "", "+loop", "+while")
	if d.IntN(4) > 0 {
		text += "{" + d.scope(depth-1, "") + "}"
	}
	merge := d.inner(d.pick("xor", "or"))
	for range d.IntN(3) {
		trigger := d.pick("+timer", "+timer+quiet", "+error", "+escalation", "+escalation+quiet")
		next := merge
		if strings.HasPrefix(merge, "xor") && strings.HasSuffix(trigger, "quiet") || d.IntN(2) == 0 {
			next = d.end()
		}
		d.paths = append(d.paths, d.node("B")+"@"+id+trigger+" "+next)
	}
	return text + " " + merge
}
