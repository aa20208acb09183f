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
	// talkers are the nodes of the process that may send or receive a message.
	talkers *[]string
	// callee is what a call may name.
	callee string
	// hasData says that flows have conditions, that tasks write their variables, and that events throw and catch signals.
	hasData bool
}

// RandomProcess returns a diagram in the notation of [BPMN].
func RandomProcess(r *rand.Rand) string {
	return (&drafter{Rand: r, count: new(int), talkers: new([]string)}).scope(1+r.IntN(3), "")
}

// RandomCollaboration returns two pools with messages between them, and a process that they may call.
func RandomCollaboration(r *rand.Rand) string {
	count := new(int)
	var text string
	var talkers [3][]string
	for i, id := range [...]string{"left", "right", "called"} {
		d := &drafter{Rand: r, count: count, talkers: &talkers[i], callee: "called"}
		content := d.scope(1+r.IntN(2-i/2), "")
		if id == "called" && r.IntN(2) == 0 {
			content = d.withSecondStart(content)
		}
		text += id + ":process{" + content + "}; "
	}
	for range 1 + r.IntN(3) {
		from := r.IntN(2)
		text += talkers[from][r.IntN(len(talkers[from]))] + " >" + talkers[1-from][r.IntN(len(talkers[1-from]))] + "; "
	}
	return text
}

// RandomWithData returns one or two pools with conditions and signals, and a process that they may call.
func RandomWithData(r *rand.Rand) string {
	d := &drafter{Rand: r, count: new(int), talkers: new([]string), callee: "called", hasData: true}
	text := "left:process{" + d.scope(2+r.IntN(2), "") + "}; "
	if r.IntN(3) == 0 {
		text += "right:process{" + d.scope(1, d.pick("+signal=go", "")) + "}; "
	}
	d.callee = ""
	return text + "called:process{" + d.scope(1, "") + "}"
}

// conditions returns what to write before the two targets of a split.
func (d *drafter) conditions() (first, second string) {
	first, second, _ = strings.Cut(d.pick("[a] [!a]", "[!a] [a]", "[a] !", "[a] [b]", "[a] ", "[b] [!b]", "[n>1] [n<2]", "[n==1] [n!=1]", "[n>1] [n>2]", "[n<3] !"), " ")
	return " " + first, " " + second
}

// RandomChain returns a diagram in the notation of [EPML].
func RandomChain(r *rand.Rand) string {
	d := &drafter{Rand: r, isEPC: true, count: new(int), talkers: new([]string)}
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

// talker returns a node that may send or receive a message.
func (d *drafter) talker(node string) string {
	*d.talkers = append(*d.talkers, node)
	return node
}

func (d *drafter) trigger() string {
	if d.hasData && d.IntN(2) == 0 {
		return d.pick("+signal=go", "+signal=go+quiet")
	}
	return d.pick("+timer", "+timer+quiet", "+cycle+quiet", "+message", "+message+quiet", "+error", "+error=a", "+escalation", "+escalation+quiet")
}

func (d *drafter) scope(depth int, trigger string) string {
	s := &drafter{Rand: d.Rand, count: d.count, talkers: d.talkers, callee: d.callee, hasData: d.hasData}
	main := s.block(depth)
	if trigger != "" || s.IntN(5) > 0 {
		main = s.talker(s.node("start")) + trigger + " " + main + " " + s.talker(s.node("end"))
	} else {
		main = s.talker(s.node("T")) + " " + main
	}
	for depth > 0 && s.IntN(6) == 0 {
		id, content := s.node("H"), s.scope(s.IntN(depth), s.trigger())
		if s.IntN(3) == 0 {
			s.paths = append(s.paths, id+"+handler{"+s.withSecondStart(content)+"}")
			continue
		}
		s.paths = append(s.paths, id+"+handler{"+content+"}")
		if s.IntN(5) == 0 {
			s.paths = append(s.paths, s.node("B")+"@"+id+s.trigger()+" "+s.node("end"))
		}
	}
	if s.IntN(20) == 0 {
		s.paths = append(s.paths, s.talker(s.node("H"))+"+handler{}")
	}
	if s.IntN(20) == 0 {
		s.paths = append(s.paths, s.node("catch")+"+link=away "+s.pick(s.nodes...))
	}
	if s.IntN(4) == 0 {
		host := s.pick(s.nodes...)
		if strings.ContainsAny(host[:1], "TS") {
			s.paths = append(s.paths, s.node("B")+"@"+host+"+compensate ~"+s.node("U")+"+undo")
			s.paths = append(s.paths, s.pick(s.nodes...)+" "+s.node("throw")+s.pick("+compensate ", "+nowait ")+s.end())
		}
	}
	return s.finish(main)
}

// withSecondStart adds to a scope a start event with a trigger. It has a path of its own, or meets that of the first start.
func (d *drafter) withSecondStart(scope string) string {
	second := d.talker(d.node("start")) + d.trigger() + " " + d.node("T") + " "
	first, rest, _ := strings.Cut(scope, " ")
	if !strings.HasPrefix(first, "start") || d.IntN(2) == 0 {
		return scope + "; " + second + d.node("end")
	}
	merge := d.node("xor")
	return first + " " + merge + " " + rest + "; " + second + merge
}

func (d *drafter) end() string {
	return d.node("end") + d.pick("", "", "", "", "+terminate", "+all", "+error", "+error=a", "+escalation", "+compensate")
}

func (d *drafter) block(depth int) string {
	if d.hasData && d.IntN(8) == 0 {
		kind, marker, _ := strings.Cut(d.pick("T sets=a", "T sets=n", "throw signal=go", "throw signal=go", "catch signal=go"), " ")
		return d.inner(kind) + "+" + marker
	}
	if depth == 0 {
		return d.talker(d.inner("T"))
	}
	if !d.isEPC && d.IntN(8) == 0 {
		return d.inner("throw") + d.pick("+escalation", "+escalation", "+compensate", "+nowait") + " " + d.block(depth)
	}
	switch kind := d.IntN(20); {
	case d.hasData && kind > 14:
		return d.branches(1) + " " + d.branches(depth)
	case kind < 4:
		return d.block(depth-1) + " " + d.block(depth-1)
	case kind < 10:
		return d.branches(depth)
	case kind < 12:
		first, last := d.inner("xor"), d.inner("xor")
		d.paths = append(d.paths, last+" "+first)
		return first + " " + d.block(depth-1) + " " + last
	case d.isEPC:
		return d.inner("T")
	case kind == 12:
		race, merge := d.inner("race"), d.inner("xor")
		d.paths = append(d.paths, race+" "+d.talker(d.node("catch"))+" "+merge)
		return race + " " + d.talker(d.node("catch")) + " " + d.block(depth-1) + " " + merge
	}
	return d.activity(depth)
}

func (d *drafter) branches(depth int) string {
	kind := d.pick("xor", "and", "or")
	split := d.inner(kind)
	if d.IntN(8) == 0 {
		kind = d.pick("xor", "and", "or")
	}
	if !d.isEPC && d.IntN(5) == 0 {
		kind = "complex"
	}
	join, first, second := d.inner(kind), " ", " "
	if !d.isEPC && strings.HasPrefix(split, "or") {
		first, second = " ?", d.pick(" ?", " ?", " !", " ")
	}
	if d.hasData && !strings.HasPrefix(split, "and") {
		first, second = d.conditions()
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
	id := d.talker(d.inner("S"))
	markers := d.pick("", "", "", "+loop", "+while", "+each", d.pick("+loop", "+while", "+sequential", "+parallel", "+parallel")+"="+d.pick("2", "2", "3", "2?", "3?", "?", "0", "n"))
	if d.hasData { // the game does not tell overlapping instances apart, so it could not give each its variables
		markers = d.pick("", "", "+loop", "+while", "+sequential=2")
	}
	var text string
	switch kind := d.IntN(10); {
	case kind < 2:
		text = id + markers
	case kind < 4:
		text = id + ":call+.calledElement=" + d.callee + markers
	case kind < 5:
		s := &drafter{Rand: d.Rand, count: d.count, talkers: d.talkers, callee: d.callee, hasData: d.hasData}
		text = id + ":adhoc" + d.pick("", "+.ordering=Sequential") + "{" + s.finish(s.node("T")+"; "+s.block(depth-1)) + "}"
	default:
		text = id + markers + "{" + d.scope(depth-1, "") + "}"
	}
	merge := d.inner(d.pick("xor", "or"))
	for range d.IntN(3) {
		next := merge
		if d.IntN(2) == 0 {
			next = d.end()
		}
		if d.IntN(3) == 0 {
			next = d.talker(d.node("T")) + " " + next
		}
		d.paths = append(d.paths, d.talker(d.node("B"))+"@"+id+d.trigger()+" "+next)
	}
	return text + " " + merge
}
