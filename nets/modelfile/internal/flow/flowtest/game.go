package flowtest

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"
)

// An instance is a running process or activity. Unlike a net, the game keeps
// the tokens of each instance apart, as the specification does.
type instance struct {
	of       *piece
	parent   *instance
	children []*instance
	// tokens is a sorted multiset of slots, and ended one of the doors of ends.
	tokens, ended []int
	// spent holds the doors of the non-interrupting events that have come.
	spent []int
	// fresh waits for one of the start events, and over has nothing left to do.
	fresh, over bool
}

// A move is a step of the game, at which a node occurs unless piece is nil.
type move struct {
	piece *piece
	// out holds the slots that the node marked.
	out  []int
	next *instance
}

func (x *instance) key() string {
	children := make([]string, len(x.children))
	for i, c := range x.children {
		children[i] = c.key()
	}
	slices.Sort(children)
	flags := strconv.FormatBool(x.fresh) + strconv.FormatBool(x.over)
	return keyOf([]int{x.of.door}, x.tokens, x.ended, x.spent) + flags + "(" + strings.Join(children, "") + ")"
}

// keyOf returns a string that tells lists of numbers apart.
func keyOf(lists ...[]int) string {
	var key []byte
	for _, list := range lists {
		key = binary.AppendUvarint(key, uint64(len(list)))
		for _, number := range list {
			key = binary.AppendUvarint(key, uint64(number))
		}
	}
	return string(key)
}

// fork copies the whole state, and returns the copy of x in it.
func (x *instance) fork() *instance {
	if x.parent == nil {
		return x.copyUnder(nil)
	}
	return x.parent.fork().children[slices.Index(x.parent.children, x)]
}

func (x *instance) copyUnder(parent *instance) *instance {
	y := *x
	y.parent, y.children = parent, make([]*instance, len(x.children))
	for i, c := range x.children {
		y.children[i] = c.copyUnder(&y)
	}
	return &y
}

func (x *instance) root() *instance {
	for x.parent != nil {
		x = x.parent
	}
	return x
}

func (x *instance) isQuiet() bool { return !x.fresh && len(x.tokens)+len(x.children) == 0 }

func (x *instance) hasEndedTwice() bool {
	return len(slices.Compact(slices.Clone(x.ended))) < len(x.ended)
}

func (x *instance) isComplete() bool { return x.isQuiet() && !x.hasEndedTwice() }

func (x *instance) clear() { x.tokens, x.ended, x.children, x.fresh = nil, nil, nil, false }

// leave removes the instance, and returns the one that held it.
func (x *instance) leave() *instance {
	x.parent.children = slices.DeleteFunc(x.parent.children, func(c *instance) bool { return c == x })
	return x.parent
}

func plus(multiset []int, more ...int) []int {
	return slices.Sorted(slices.Values(slices.Concat(multiset, more)))
}

func minus(multiset []int, less ...int) []int {
	multiset = slices.Clone(multiset)
	for _, item := range less {
		i := slices.Index(multiset, item)
		multiset = slices.Delete(multiset, i, i+1)
	}
	return multiset
}

// begin gives an instance its first tokens.
func (x *instance) begin() *instance {
	x.clear()
	x.over = false
	x.spent = slices.DeleteFunc(slices.Clone(x.spent), func(door int) bool {
		return slices.ContainsFunc(x.of.inside, func(p *piece) bool { return p.door == door })
	})
	if x.fresh = slices.ContainsFunc(x.of.inside, func(p *piece) bool { return p.starts }); x.fresh {
		return x
	}
	for _, p := range x.of.inside {
		if len(p.in) == 0 && p.kind != "boundaryEvent" && !p.handler && !p.is("link") {
			x.tokens = plus(x.tokens, p.door)
		}
	}
	return x
}

// A turn lists the moves that a state allows.
type turn struct {
	*board
	// only, if set, leaves out the other nodes, and the choices of a gateway
	// that do not lead to exactly its targets.
	only    *piece
	targets []*piece
	moves   []move
}

func (t *turn) play(x *instance) []move {
	for _, p := range x.of.inside {
		if t.only != nil && p != t.only {
			continue
		}
		for _, taken := range t.takes(x, p) {
			y := x.fork()
			y.tokens, y.fresh = minus(y.tokens, taken...), false
			t.occur(y, p)
		}
	}
	t.watch(x)
	if x.parent != nil && x.isComplete() {
		t.pass(x.fork().leave(), x.of, nil)
		if x.of.repeats {
			t.moves = append(t.moves, move{piece: x.of, next: x.fork().begin().root()})
		}
	}
	for _, c := range x.children {
		t.play(c)
	}
	return t.moves
}

// takes returns the sets of tokens with which a node can occur.
func (t *turn) takes(x *instance, p *piece) [][]int {
	if p.starts && x.fresh {
		return [][]int{nil}
	}
	isEmpty := func(s int) bool { return !slices.Contains(x.tokens, s) }
	marked := slices.DeleteFunc(append([]int{p.door}, p.in...), isEmpty)
	switch {
	case len(marked) == 0:
		return nil
	case p.kind == "parallelGateway" && slices.ContainsFunc(p.in, isEmpty), p.kind == "inclusiveGateway" && t.awaits(x, p, marked):
		return nil
	case p.kind == "parallelGateway", p.kind == "inclusiveGateway":
		return [][]int{marked}
	}
	return slices.Collect(slices.Chunk(marked, 1))
}

// awaits is the rule of BPMN's inclusive gateway: some token can reach an
// empty incoming flow, and no marked one, without passing the gateway.
func (t *turn) awaits(x *instance, join *piece, marked []int) bool {
	var positions []*piece
	for _, s := range x.tokens {
		positions = append(positions, t.slots[s].to)
	}
	for _, c := range x.children {
		// An event that may yet come without interrupting is a token of its own.
		running := &piece{out: c.of.out}
		for _, b := range c.of.around {
			if b.interrupts || b.thrownAt {
				running.around = append(running.around, b)
			} else if !slices.Contains(c.spent, b.door) {
				positions = append(positions, b)
			}
		}
		positions = append(positions, running)
	}
	return slices.ContainsFunc(positions, func(from *piece) bool {
		var toEmpty, toMarked bool
		seen := map[*piece]bool{join: true}
		for queue := []*piece{from}; len(queue) > 0; queue = queue[1:] {
			if p := queue[0]; !seen[p] {
				seen[p], queue = true, append(queue, p.around...)
				for _, s := range p.out {
					queue = append(queue, t.slots[s].to)
					if t.slots[s].to == join {
						toEmpty, toMarked = toEmpty || !slices.Contains(marked, s), toMarked || slices.Contains(marked, s)
					}
				}
			}
		}
		return toEmpty && !toMarked
	})
}

// occur plays a node whose tokens are taken. It may change x.
func (t *turn) occur(x *instance, p *piece) {
	catcher := p.catcher()
	switch {
	case len(p.inside)+len(p.around) > 0 || p.repeats:
		if p.skippable {
			t.pass(x, p, nil)
		}
		x.children = append(x.children, (&instance{of: p, parent: x}).begin())
	case catcher != nil:
		watched := x
		for watched.of != catcher.host && watched.of != catcher.parent {
			watched = watched.parent
		}
		holder := watched.trigger(catcher)
		if holder.tokens = plus(holder.tokens, catcher.door); !catcher.interrupts {
			t.pass(x, p, p)
			return
		}
		x = holder
	case p.kind == "endEvent" && (p.is("terminate") || p.is("error") || p.is("cancel")):
		if !p.is("terminate") {
			x = x.root()
		}
		x.clear()
		x.over = true
	default:
		t.pass(x, p, p)
		return
	}
	t.moves = append(t.moves, move{piece: p, next: x.root()})
}

// trigger does to an instance what its boundary event or event subprocess
// does, and returns the instance that the watcher's token belongs to.
func (x *instance) trigger(watcher *piece) *instance {
	switch {
	case watcher.handler && watcher.interrupts:
		x.clear()
		x.over = true
		return x
	case watcher.handler:
		return x
	case watcher.interrupts:
		return x.leave()
	}
	return x.parent
}

// watch plays the boundary events and event subprocesses that the outside world triggers.
func (t *turn) watch(x *instance) {
	for _, w := range slices.Concat(x.of.around, x.of.inside) {
		switch {
		case w.host != x.of && !w.handler, w.thrownAt && len(w.events) == 1, slices.Contains(x.spent, w.door):
			continue
		case w.handler && (x.fresh || x.over || w.interrupts && x.isQuiet()):
			continue
		case w.interrupts && len(x.of.inside) > 0 && x.isQuiet() && (!x.of.repeats || x.hasEndedTwice()):
			continue
		}
		y := x.fork()
		if !w.interrupts {
			y.spent = plus(y.spent, w.door)
		}
		t.occur(y.trigger(w), w)
	}
}

// pass adds a move for each way in which a node can send its token on.
func (t *turn) pass(x *instance, p, occurs *piece) {
	for _, out := range t.choices(p) {
		y := x.fork()
		if y.tokens = plus(y.tokens, out...); len(out) == 0 {
			y.ended = plus(y.ended, p.door)
		}
		t.moves = append(t.moves, move{occurs, out, y.root()})
	}
}

func (t *turn) choices(p *piece) [][]int {
	if len(p.out) == 0 {
		return [][]int{nil}
	}
	guided := p == t.only && p.isGateway() && len(p.in) > 0
	var always, fallback []int
	subsets := [][]int{nil}
	for _, s := range p.out {
		switch flow := t.slots[s]; {
		case p.chooses:
			subsets = append(subsets, []int{s})
		case flow.fallback:
			fallback = append(fallback, s)
		case !flow.conditional:
			always = append(always, s)
		case !guided || slices.Contains(t.targets, flow.to):
			for _, subset := range subsets {
				subsets = append(subsets, plus(subset, s))
			}
		}
	}
	subsets[0] = fallback
	var choices [][]int
	for _, subset := range subsets {
		out := plus(subset, always...)
		strays := slices.ContainsFunc(out, func(s int) bool { return !slices.Contains(t.targets, t.slots[s].to) })
		if len(out) > 0 && !(guided && (strays || len(out) != len(t.targets))) {
			choices = append(choices, out)
		}
	}
	return choices
}
