package ptml

import (
	"fmt"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

type operator uint8

const (
	unknown operator = iota
	task
	silent
	sequence
	choice
	parallel
	inclusive
	loop
)

// operators maps the name of an element, in lower case, to its operator. ProM's deferred choices and
// loops differ from the others only in who decides.
var operators = map[string]operator{
	"manualtask": task, "automatictask": silent, "sequence": sequence,
	"xor": choice, "def": choice, "and": parallel, "or": inclusive, "xorloop": loop, "defloop": loop,
}

// block adds the net of a node between two places.
func (t *translation) block(n *node, entry, exit int32) error {
	op := operators[strings.ToLower(n.Name)]
	t.size++
	switch {
	case op == unknown:
		return n.refuse(nets.Unsupported, "has no translation")
	case n.open:
		return n.refuse(nets.Unreadable, "is below itself")
	case t.depth == xmltree.MaxDepth:
		return n.refuse(nets.Unsupported, fmt.Sprintf("is deeper than the limit of %d", xmltree.MaxDepth))
	case (op == task || op == silent) && len(n.children) > 0:
		return n.refuse(nets.Unreadable, "has children")
	}
	if err := t.checkSize(); err != nil {
		return err
	}
	n.open, n.used = true, true
	t.depth++
	defer func() { n.open = false; t.depth-- }()

	switch {
	case op == task:
		t.step(n, strings.TrimSpace(n.Attr("name")), []int32{entry}, []int32{exit})
	case len(n.children) == 0:
		t.skip(n, entry, exit)
		if op != silent {
			t.notes.Add(noteEmpty, n.title())
		}
	case op == sequence:
		return t.sequence(n.children, entry, exit)
	case op == choice:
		return t.choice(n.children, entry, exit)
	case op == loop:
		return t.loop(n, entry, exit)
	default:
		return t.branches(n, op == inclusive, entry, exit)
	}
	return nil
}

func (t *translation) skip(n *node, from, to int32) { t.step(n, "", []int32{from}, []int32{to}) }

func (t *translation) sequence(children []*node, entry, exit int32) error {
	for i, child := range children {
		next := exit
		if i < len(children)-1 {
			next = t.place("")
		}
		if err := t.block(child, entry, next); err != nil {
			return err
		}
		entry = next
	}
	return nil
}

func (t *translation) choice(children []*node, entry, exit int32) error {
	for _, child := range children {
		if err := t.block(child, entry, exit); err != nil {
			return err
		}
	}
	return nil
}

// loop runs its first child, and then either the second and the first again, or
// the third, which leaves. A child that is missing does nothing.
func (t *translation) loop(n *node, entry, exit int32) error {
	before, after := t.place(""), t.place("")
	t.skip(n, entry, before)
	if err := t.block(n.children[0], before, after); err != nil {
		return err
	}
	redos := n.children[1:]
	switch len(redos) {
	case 0:
		t.skip(n, after, before)
	case 1:
	case 2:
		if err := t.block(redos[0], after, before); err != nil {
			return err
		}
		return t.block(redos[1], after, exit)
	default:
		t.notes.Record(n.title(), nets.Simplification{Kind: nets.Guessed, Note: noteRedos, Remedy: "give the loop three children"})
	}
	t.skip(n, after, exit)
	return t.choice(redos, after, before)
}

// branches runs all children concurrently. For an inclusive choice it runs any one or more of them.
func (t *translation) branches(n *node, inclusive bool, entry, exit int32) error {
	var entries, exits []int32
	var upstream [][]int32
	for _, child := range n.children {
		last, first := t.place(""), t.place("")
		if err := t.block(child, first, last); err != nil {
			return err
		}
		entries, exits = append(entries, first), append(exits, last)
		if inclusive && len(n.children) > 1 {
			// The branch's places are those from its entry on.
			var inside []int32
			for place := first; int(place) < len(t.net.Places); place++ {
				inside = append(inside, place)
			}
			upstream = append(upstream, inside)
			t.size += len(inside)
		}
	}
	t.step(n, "", []int32{entry}, entries).AnyOut = upstream != nil
	t.step(n, "", exits, []int32{exit}).Upstream = upstream
	return nil
}
