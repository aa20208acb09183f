package resolve

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// A linkKey is one of the ways in which tools say which link events belong together.
type linkKey struct {
	scope *Scope
	by    linkClue
	text  string
}

type linkClue uint8

// The clues, strongest first.
const (
	byTarget linkClue = iota
	bySource
	byLinkName
	byEventName
	byNothing
)

// connectLinks joins each throwing link event to the one that catches it. One that nothing catches is an end.
func (p *process) connectLinks() error {
	catches := map[linkKey][]*Node{}
	for _, n := range Those(p.nodes, (*Node).catchesLink) {
		link := n.trigger(diagram.Link)
		keys := append(n.linkNames(), linkKey{n.Scope, byTarget, link.ID}, linkKey{n.Scope, byTarget, n.Node.ID})
		for _, source := range link.LinkSources {
			keys = append(keys, linkKey{n.Scope, bySource, source})
		}
		for _, key := range keys {
			if key.text != "" || key.by == byNothing {
				catches[key] = append(catches[key], n)
			}
		}
	}
	for _, n := range Those(p.nodes, (*Node).isUncaughtLink) {
		link := n.trigger(diagram.Link)
		keys := append([]linkKey{{n.Scope, byTarget, link.LinkTarget}, {n.Scope, bySource, link.ID}}, n.linkNames()...)
		only := slices.IndexFunc(keys, func(key linkKey) bool { return len(catches[key]) == 1 })
		switch {
		case only >= 0:
			p.noteIf(keys[only].by == byNothing, noteOnlyLink, n)
			p.connect(&Flow{From: n, To: catches[keys[only]][0]})
		case slices.ContainsFunc(keys, func(key linkKey) bool { return len(catches[key]) > 1 }):
			return reading.Refuse(nets.Unsound, "dangling link: %s leads to several catching link events", n.Title)
		default:
			p.note(noteLinkEnd, n)
		}
	}
	return nil
}

// findEntrances finds the catching links by which another diagram leads into the process.
// One with the name of a throw that cannot lead to it, such as one in a subprocess, is a slip.
func (p *process) findEntrances(s *Scope) {
	thrown := map[string]bool{}
	for _, n := range p.nodes {
		if n.IsThrow() && n.Has(diagram.Link) {
			thrown[n.linkName()] = true
		}
	}
	for _, n := range s.Nodes {
		n.isEntrance = n.catchesLink() && n.In == nil && !thrown[n.linkName()]
	}
}

func (n *Node) catchesLink() bool { return n.Kind == diagram.CatchEvent && n.Has(diagram.Link) }

func (n *Node) isUncaughtLink() bool {
	return n.Kind == diagram.ThrowEvent && n.Has(diagram.Link) && n.Out == nil
}

func (n *Node) linkName() string {
	return cmp.Or(nets.Normalize(n.trigger(diagram.Link).LinkName), nets.Normalize(n.Name))
}

func (n *Node) linkNames() []linkKey {
	linkName := nets.Normalize(n.trigger(diagram.Link).LinkName)
	keys := []linkKey{{n.Scope, byLinkName, linkName}, {n.Scope, byEventName, nets.Normalize(n.Name)}}
	if linkName == "" {
		keys = append(keys, linkKey{n.Scope, byNothing, ""})
	}
	return keys
}
