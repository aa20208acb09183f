package bpmn

import "github.com/pqlc/pqlc/nets"

// A watch is what a boundary event or an event subprocess waits for in a scope.
type watch struct {
	scope *scope
	// outside tells a boundary event from an event subprocess.
	outside bool
	kind    triggerKind
	code    string
	// anyCode stands for every watch of the kind, for a throw that names no code.
	anyCode bool
}

// pairThrows finds the catcher of each error, escalation and cancellation.
func (p *process) pairThrows() {
	watchers := map[watch]*node{}
	for _, n := range p.nodes {
		w := watch{scope: n.scope}
		switch {
		case n.host != nil && n.host.body != nil:
			w = watch{scope: n.host.body, outside: true}
		case !n.isHandler():
			continue
		}
		for _, t := range n.triggers {
			for _, key := range [...]watch{{w.scope, w.outside, t.kind, t.code, false}, {w.scope, w.outside, t.kind, "", true}} {
				if watchers[key] == nil {
					watchers[key] = n
				}
			}
		}
	}
	for _, n := range p.nodes {
		if n.shape != nets.EndEvent && n.element.Name != "intermediateThrowEvent" {
			continue
		}
		for _, t := range n.triggers {
			if n.catcher == nil && (t.kind == errorEvent || t.kind == escalationEvent || t.kind == cancelEvent) {
				n.catcher = nearestCatcher(watchers, n.scope, t)
			}
		}
		if n.catcher != nil {
			n.catcher.thrownAt = true
		}
	}
}

// nearestCatcher looks outwards from a scope: at its event subprocesses, then
// at its boundary events, and so on.
func nearestCatcher(watchers map[watch]*node, s *scope, thrown trigger) *node {
	// What an event subprocess throws passes those beside it, or it could catch its own.
	fromHandler := false
	for {
		for _, outside := range [...]bool{false, true} {
			if fromHandler && !outside {
				continue
			}
			for _, key := range [...]watch{
				{s, outside, thrown.kind, thrown.code, false},
				{s, outside, thrown.kind, "", false},
				{s, outside, thrown.kind, thrown.code, true},
			} {
				if catcher := watchers[key]; catcher != nil {
					return catcher
				}
			}
		}
		if s.owner == nil {
			return nil
		}
		fromHandler, s = s.owner.isHandler(), s.owner.scope
	}
}
