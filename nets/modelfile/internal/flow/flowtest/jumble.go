package flowtest

import (
	"math/rand/v2"
	"slices"
	"strings"
)

// RandomJumble returns two pools of nodes with any markers, joined in any way. Few make sense.
func RandomJumble(r *rand.Rand) string {
	d := &drafter{Rand: r, count: new(int)}
	text := "left:process{" + d.jumble(2) + "}; right:process" + d.pick("", "", "", "+.adHoc=true") + "{" + d.jumble(1) + "}"
	for range r.IntN(4) {
		text += "; " + d.pick(d.nodes...) + " >" + d.pick(d.nodes...)
	}
	return text
}

func (d *drafter) jumble(depth int) string {
	markers := strings.Fields(`message timer cycle error escalation cancel compensate nowait terminate all link quiet loop while each undo
		loop=2 parallel=2 parallel=2? sequential=2 parallel=0
		.instantiate=true .startQuantity=2 .completionQuantity=2 .calledElement=right .ordering=Sequential`)
	marked := func(text string) string {
		for d.IntN(2) == 0 {
			text += "+" + d.pick(markers...)
		}
		return text
	}
	var parts, sources, targets []string
	for range 1 + d.IntN(4) {
		kind := d.pick("T", "T", "S", "S", "H", "adhoc", "call", "start", "end", "end", "catch", "throw", "xor", "and", "or", "race", "complex")
		id := d.inner(kind)
		switch text := marked(id); {
		case kind == "H" && d.IntN(4) == 0:
			parts = append(parts, text+"+handler{}")
		case kind == "H":
			parts = append(parts, text+"+handler{"+marked(d.inner("start"))+" "+marked(d.inner("end"))+"}")
		case depth > 0 && (kind == "S" || kind == "adhoc"):
			parts = append(parts, text+"{"+d.jumble(depth-1)+"}")
		default:
			parts = append(parts, text)
		}
		for slices.Contains([]string{"T", "S", "H", "adhoc", "call"}, kind) && d.IntN(2) == 0 {
			boundary := d.inner("B")
			parts, sources = append(parts, marked(boundary+"@"+id)), append(sources, boundary)
		}
		if kind != "H" && kind != "end" {
			sources = append(sources, id)
		}
		if kind != "H" && kind != "start" {
			targets = append(targets, id)
		}
	}
	for i := d.IntN(5); i > 0 && len(sources)*len(targets) > 0; i-- {
		from, to := d.pick(sources...), d.pick(targets...)
		parts = append(parts, from+" "+d.pick("", "", "?", "!", "~")+to)
	}
	return strings.Join(parts, "; ")
}
