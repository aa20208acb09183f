package flowtest

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// readSignals gives each catcher of a signal a flow from each of its throws.
func (r *boardReader) readSignals() {
	name := func(p *piece, e event) string {
		if e.kind != "signal" || p.isActivity() {
			return ""
		}
		return nets.Normalize(cmp.Or(r.byID[e.reference].Attr("name"), e.reference, p.label))
	}
	for _, catcher := range r.pieces {
		to, startsPool := catcher, catcher.kind == "startEvent" && catcher.parent.parent == nil
		if catcher.kind == "startEvent" && !startsPool {
			to = catcher.parent
		}
		if catcher.isThrow() || to != catcher && !to.handler {
			continue
		}
		awaited := 0
		for _, e := range catcher.events {
			before := len(to.gets)
			for _, throw := range r.pieces {
				throws := slices.ContainsFunc(throw.events, func(thrown event) bool { return name(throw, thrown) == name(catcher, e) })
				if name(catcher, e) != "" && throw.isThrow() && throws && !(startsPool && throw.pool() == catcher.pool()) {
					flow := &messageFlow{to: to, slot: len(r.slots), isSignal: true}
					r.slots = append(r.slots, slot{to: to})
					throw.sends, to.gets, to.receives = append(throw.sends, flow), append(to.gets, flow), true
				}
			}
			awaited += min(len(to.gets)-before, 1)
		}
		to.served = to.served || 0 < awaited && awaited < len(catcher.events)
	}
}
