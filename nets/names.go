package nets

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// maxListed is how many names a sentence of a diagnosis lists.
const maxListed = 8

// transitionName returns the modeller's name for a transition.
func (n *Net) transitionName(i int32) string {
	t := &n.Transitions[i]
	if t.Name != "" && n.Notation != PetriNet {
		return printable(t.Name) // a phrase, with its own quotes
	}
	if name := cmp.Or(t.OwnLabel(), t.Name, n.nodeName(t.Node)); name != "" {
		return quoted(name)
	}
	return fmt.Sprintf("transition %d", i)
}

func (n *Net) transitionNames(transitions []int32) string {
	names := make([]string, len(transitions))
	for i, t := range transitions {
		names[i] = n.transitionName(t)
	}
	return listed(names)
}

// placeName returns the modeller's name for a place of a Petri net.
func (n *Net) placeName(i int32) string {
	p := &n.Places[i]
	if name := cmp.Or(p.Name, n.nodeName(p.Node)); name != "" {
		return "place " + quoted(name)
	}
	return fmt.Sprintf("place %d", i)
}

// whereabouts returns the words that follow "a token".
func (n *Net) whereabouts(i int32) string {
	if name := n.Places[i].Name; name != "" && n.Notation != PetriNet {
		return printable(name)
	}
	return "on " + n.placeName(i)
}

func (n *Net) nodeName(id NodeID) string {
	if node := n.Diagram.Node(id); node != nil {
		return cmp.Or(node.Name, node.ID)
	}
	return ""
}

// printable puts a phrase on one line, and replaces what a terminal would act on.
func printable(phrase string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return unicode.ReplacementChar
		}
		return r
	}, strings.Join(strings.Fields(phrase), " "))
}

func quoted(name string) string { return strconv.Quote(strings.Join(strings.Fields(name), " ")) }

// whereTokens says where the tokens are.
func (n *Net) whereTokens(tokens []Arc) string {
	var phrases []string
	for _, a := range tokens {
		if a.Weight == 1 {
			phrases = append(phrases, "a token "+n.whereabouts(a.Place))
		} else {
			phrases = append(phrases, fmt.Sprintf("%d tokens %s", a.Weight, n.whereabouts(a.Place)))
		}
	}
	return cmp.Or(listed(phrases), "no token left")
}

// history tells a run as the opening of a sentence.
func (n *Net) history(run Run) string {
	if len(run.Events) == 0 {
		return "at the start"
	}
	return "after " + listed(n.eventNames(run))
}

// eventNames names the visible events of a run, or all of them if none is visible.
func (n *Net) eventNames(run Run) []string {
	visible := func(event Occurrence) bool { return n.Transitions[event.Transition].Label != "" }
	all := !slices.ContainsFunc(run.Events, visible)
	var names []string
	for _, event := range run.Events {
		if t := &n.Transitions[event.Transition]; t.Label != "" {
			names = append(names, quoted(t.OwnLabel()))
		} else if all {
			names = append(names, n.transitionName(event.Transition))
		}
	}
	return names
}

// listed joins names with commas, leaving out the middle of a long list.
func listed(names []string) string {
	if len(names) <= maxListed {
		return strings.Join(names, ", ")
	}
	const head = 2
	tail := names[len(names)-(maxListed-head):]
	return fmt.Sprintf("%s, (%d more), %s", listed(names[:head]), len(names)-maxListed, listed(tail))
}
