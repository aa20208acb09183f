package bpmn

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// A linkKey is one of the ways in which tools say which link events belong together.
type linkKey struct {
	scope *scope
	by    linkClue
	text  string
}

// The clues, strongest first.
type linkClue uint8

const (
	byTarget linkClue = iota
	bySource
	byLinkName
	byEventName
	byNothing
)

// link joins each throwing link event to the one that catches it. One that nothing catches is an end.
func (p *process) link() error {
	catches := map[linkKey][]*node{}
	for _, n := range p.own {
		if link := n.link(); link != nil && n.element.Name == "intermediateCatchEvent" {
			keys := append(n.linkNames(link), linkKey{n.scope, byTarget, link.Attr("id")}, linkKey{n.scope, byTarget, n.element.Attr("id")})
			for source := range link.All("source") {
				keys = append(keys, linkKey{n.scope, bySource, localID(source.Text)})
			}
			for _, key := range keys {
				if key.text != "" || key.by == byNothing {
					catches[key] = append(catches[key], n)
				}
			}
		}
	}
	for _, n := range p.own {
		if !n.throwsLink() || p.hasOutgoing(n) {
			continue
		}
		link := n.link()
		keys := []linkKey{{n.scope, byTarget, localID(link.Child("target").Content())}, {n.scope, bySource, link.Attr("id")}}
		keys = append(keys, n.linkNames(link)...)
		only := slices.IndexFunc(keys, func(key linkKey) bool { return len(catches[key]) == 1 })
		switch {
		case only >= 0:
			p.noteIf(keys[only].by == byNothing, noteOnlyLink, n)
			n.always = append(n.always, p.graph.AddJump(n.id, catches[keys[only]][0].id))
		case slices.ContainsFunc(keys, func(key linkKey) bool { return len(catches[key]) > 1 }):
			return reading.Refuse(nets.Unsound, "dangling link: %s leads to several catching link events", title(n.element))
		default:
			p.note(noteLinkEnd, n)
		}
	}
	return nil
}

// findEntrances finds the catching links by which another diagram leads into the process.
// One with the name of a throw that cannot lead to it, such as one in a subprocess, is a slip.
func (p *process) findEntrances(s *scope) {
	thrown := map[string]bool{}
	for _, n := range p.own {
		if n.isThrow() && n.has(linkEvent) {
			thrown[n.linkName()] = true
		}
	}
	for _, n := range s.nodes {
		n.isEntrance = n.element.Name == "intermediateCatchEvent" && n.has(linkEvent) && !p.hasIncoming(n) && !thrown[n.linkName()]
	}
}

func (n *node) linkName() string {
	return cmp.Or(nets.Normalize(n.link().Attr("name")), nets.Normalize(n.element.Attr("name")))
}

func (n *node) throwsLink() bool {
	return n.element.Name == "intermediateThrowEvent" && n.has(linkEvent)
}

// link returns the node's link event definition, or nil.
func (n *node) link() *xmltree.Element {
	for _, t := range n.triggers {
		if t.kind == linkEvent {
			return t.element
		}
	}
	return nil
}

func (n *node) linkNames(link *xmltree.Element) []linkKey {
	linkName, eventName := nets.Normalize(link.Attr("name")), nets.Normalize(n.element.Attr("name"))
	keys := []linkKey{{n.scope, byLinkName, linkName}, {n.scope, byEventName, eventName}}
	if linkName == "" {
		keys = append(keys, linkKey{n.scope, byNothing, ""})
	}
	return keys
}
