package flowtest

import (
	"encoding/binary"
	"slices"
	"strings"
)

// An instance is a running process or activity. Unlike a net, the game keeps
// the tokens of each instance apart, as the specification does.
//
// The outermost instance is the world. It is of no piece, its children are the
// pools, and its tokens are the messages on their way.
type instance struct {
	of       *piece
	parent   *instance
	children []*instance
	// tokens is a sorted multiset of slots. The other lists are sorted sets.
	tokens []int
	// spent has the doors of the watchers that cannot come again, and came those
	// of the non-interrupting ones that have put a token into this instance.
	spent, came []int
	// passed has the slots by which a token has come to an end.
	passed []int
	// due has the doors of the activities that a compensation has yet to see to.
	// In the world, it has those of the activities that have completed. The door
	// of an activity's piece again stands for its having completed several times.
	due []int
	// called has the doors of those that it has found completed, until their handlers start.
	called []int
	// known has, in the world, the numbers of the facts about variables.
	known []int
	// fired has the doors of the complex gateways that have fired and have yet to be reset.
	fired []int
	// rounds counts those that a loop has had, and begun the instances that a multi-instance has.
	// Both stop at one if the number is open.
	rounds, begun int
	// more says that a multi-instance has a further instance to begin, and cutOff that one has met its completion condition.
	more, cutOff bool
	// fresh waits for one of the start events, open is an ad-hoc subprocess that
	// goes on, and stopped has been interrupted by an event subprocess.
	fresh, open, stopped bool
	// faulty says, of the world, that a join has been found missing.
	faulty bool
}

func (x *instance) key() string {
	children := make([]string, len(x.children))
	for i, c := range x.children {
		children[i] = c.key()
	}
	slices.Sort(children)
	var head []int
	for i, set := range [...]bool{x.fresh, x.open, x.stopped, x.faulty, x.more, x.cutOff} {
		if set {
			head = append(head, i)
		}
	}
	if x.of != nil {
		head = append(head, x.of.door, x.rounds, x.begun)
	}
	return keyOf(head, x.tokens, x.spent, x.came, x.passed, x.due, x.called, x.fired, x.known) + "(" + strings.Join(children, "") + ")"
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

func (x *instance) world() *instance {
	for x.parent != nil {
		x = x.parent
	}
	return x
}

// chain returns the pieces of the instance and of those around it.
func (x *instance) chain(inner ...*piece) chain {
	for ; x.of != nil; x = x.parent {
		inner = append(inner, x.of)
	}
	return inner
}

func (x *instance) runs(test func(*piece) bool) bool {
	return slices.ContainsFunc(x.children, func(c *instance) bool { return test(c.of) })
}

// isQuiet reports whether every token of the instance has ended.
func (x *instance) isQuiet() bool {
	return !x.fresh && !x.open && !x.more && !x.cutOff && len(x.tokens)+len(x.children)+len(x.due)+len(x.called) == 0
}

func (x *instance) clear() {
	x.tokens, x.children, x.came, x.passed, x.due, x.called, x.fresh, x.open = nil, nil, nil, nil, nil, nil, false, false
	x.fired, x.more, x.cutOff = nil, false, false
}

// enter adds an instance of a piece, with its first tokens.
func (x *instance) enter(p *piece) *instance {
	c := &instance{of: p, parent: x}
	x.children = append(x.children, c)
	return c.begin()
}

// begin starts an instance, or the next round of one.
func (x *instance) begin() *instance {
	x.clear()
	isInside := func(door int) bool {
		return slices.ContainsFunc(x.of.inside, func(p *piece) bool { return p.door == door })
	}
	x.spent = slices.DeleteFunc(slices.Clone(x.spent), isInside)
	for _, p := range x.of.forgets {
		x.world().due = slices.DeleteFunc(slices.Clone(x.world().due), func(door int) bool { return door == p.door || door == p.again.door })
	}
	x.stopped, x.open, x.more, x.rounds = false, x.of.isAdHoc(), x.of.overlaps, min(x.rounds+1, max(x.of.count, 1))
	if x.of.rerun != nil {
		x.called = []int{x.of.rerun.door}
	}
	x.fresh = slices.ContainsFunc(x.of.inside, func(p *piece) bool { return p.starts })
	for _, p := range x.of.inside {
		if p.isSource() && !x.fresh && !x.open && !p.isInstance {
			x.tokens = plus(x.tokens, p.door)
		}
	}
	for _, p := range x.of.undoes() {
		x.due = plus(x.due, p.door, p.again.door)
	}
	return x
}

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

func union(set []int, more ...int) []int { return slices.Compact(plus(set, more...)) }
