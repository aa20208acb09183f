package drawing

import (
	"math/bits"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/svg"
	"github.com/pqlc/pqlc/nets"
)

func (p *painter) bpmn(n *Node) symbol {
	switch shape := nets.Shape(n.Shape); {
	case shape == nets.Activity, shape == nets.Subprocess:
		return p.activity(n)
	case n.Shape.isGateway():
		return append(gateway(n), p.caption(n))
	case shape >= nets.PoolShape:
		return p.artifact(n)
	}
	return append(event(n), p.caption(n))
}

const triggers = nets.LinkTrigger<<1 - 1

func event(n *Node) symbol {
	w, h, markers, shape := n.Size[0], n.Size[1], n.element.Markers, nets.Shape(n.Shape)
	dashed, side := when(markers&nets.NonInterrupting != 0, " dashed"), min(w, h)
	s := symbol{oval("body"+dashed, w, h)}
	switch shape {
	case nets.TerminateEvent:
		return append(s, oval("solid", 0.6*w, 0.6*h))
	case nets.Event, nets.BoundaryEvent:
		s = append(s, oval("line"+dashed, w-6, h-6))
	}
	sign := triggerSigns[markers&triggers]
	if bits.OnesCount32(uint32(markers&triggers)) > 1 {
		sign = multipleSign
		if markers&nets.ParallelMarker != 0 {
			sign = parallelSign
		}
	}
	throws := shape == nets.EndEvent || n.element.Type == "intermediateThrowEvent"
	return append(s, sign.draw(throws).Transform("scale", side/40))
}

func gateway(n *Node) symbol {
	w, h := n.Size[0], n.Size[1]
	s, side := symbol{svg.Path("body", "M# 0L0 #L# 0L0 #Z", -w/2, -h/2, w/2, h/2)}, min(w, h)
	const cross, plus = "M-5.5-5.5 5.5 5.5M5.5-5.5-5.5 5.5", "M-8 0H8M0-8V8"
	switch shape := nets.Shape(n.Shape); {
	case n.element.Type == "complexGateway":
		return append(s, glyph("glyph", cross+plus, side))
	case shape == nets.XorGateway:
		return append(s, glyph("glyph", cross, side))
	case shape == nets.AndGateway:
		return append(s, glyph("glyph", plus, side))
	case shape == nets.OrGateway:
		return append(s, oval("glyph", 0.42*side, 0.42*side))
	case n.element.Markers&nets.ParallelMarker != 0:
		return append(s, oval("line", 0.56*side, 0.56*side), glyph("line", parallelSign.outline, 0.7*side))
	}
	return append(s, oval("line", 0.58*side, 0.58*side), oval("line", 0.46*side, 0.46*side), glyph("line", multipleSign.outline, 0.6*side))
}

func (p *painter) activity(n *Node) symbol {
	const radius = 9
	w, h, kind := n.Size[0], n.Size[1], n.element.Type
	s := symbol{roundedBox("body"+when(kind == "callActivity", " thick")+when(n.element.Markers&nets.EventSubprocess != 0, " dotted"), w, h, radius)}
	if kind == "transaction" {
		s = append(s, roundedBox("line", w-6, h-6, radius-3))
	}
	if sign, ok := taskSigns[kind]; ok {
		s = append(s, sign.draw(kind == "sendTask").Transform("translate", 14-w/2, 12-h/2).Transform("scale", 0.8))
	}
	markers := p.activityMarkers(n)
	s = append(s, markers...)
	if p.isOpen(n) {
		return append(s, heading(n))
	}
	if len(markers) > 0 {
		h -= 2 * markerSize
	}
	return append(s, inside(n.Name, w-10, max(h-4, n.Size[1]/2)), p.roles(n))
}

const markerSize = 15

// activityMarkers returns the row of signs at the bottom of an activity.
func (p *painter) activityMarkers(n *Node) (row symbol) {
	add := func(present bool, sign sign) {
		if present {
			row = append(row, sign.draw(false))
		}
	}
	markers := n.element.Markers
	add(markers&nets.LoopMarker != 0, loopSign)
	add(markers&nets.ParallelMarker != 0, parallelInstancesSign)
	add(markers&nets.SequentialMarker != 0, sequentialInstancesSign)
	add(markers&nets.CompensationTrigger != 0, compensationHandlerSign)
	add(!p.isOpen(n) && (nets.Shape(n.Shape) == nets.Subprocess || markers&nets.Collapsed != 0), collapsedSign)
	add(n.element.Type == "adHocSubProcess", adHocSign)
	for i, e := range row {
		e.Transform("translate", (markerSize+2)*(float64(i)-float64(len(row)-1)/2), n.Size[1]/2-markerSize/2-2)
	}
	return row
}

func (p *painter) artifact(n *Node) symbol {
	w, h := n.Size[0], n.Size[1]
	x, y := w/2, h/2
	switch nets.Shape(n.Shape) {
	case nets.PoolShape, nets.LaneShape:
		return append(p.swimlane(n), p.activityMarkers(n)...)
	case nets.DataObjectShape:
		fold := min(w, h) / 3
		s := symbol{svg.Path("body", "M# #H#L# #V#H#Z", -x, -y, x-fold, x, fold-y, y, -x), svg.Path("line", "M# #v#h#", x-fold, -y, fold, fold), p.caption(n)}
		if kind := n.element.Type; kind == "dataInput" || kind == "dataOutput" {
			s = append(s, triggerSigns[nets.LinkTrigger].draw(kind == "dataOutput").Transform("translate", 10-x, 10-y).Transform("scale", 0.6))
		}
		return append(s, p.activityMarkers(n)...)
	case nets.DataStoreShape:
		rim := h / 7
		ring := func(down float64) string { return svg.Format("M# #a# # 0 0 0 # 0", -x, rim-y+down, x, rim, w) }
		return symbol{
			svg.Path("body", "M# #a# # 0 0 1 # 0V#a# # 0 0 1 # 0Z", -x, rim-y, x, rim, w, y-rim, x, rim, -w),
			svg.Path("line", ring(0)+ring(h/10)+ring(h/5)), p.caption(n),
		}
	case nets.AnnotationShape:
		text := svg.Frame{X: 6 - x, Width: max(w-6, 40), Height: max(h, captionHeight/2), Hang: 0.5}
		return symbol{svg.Path("line", "M# #h-10V#h10", 10-x, -y, y), svg.Text("left", n.Name, text)}
	}
	name := heading(n)
	if n.caption != (box{}) {
		name = p.caption(n)
	}
	return symbol{roundedBox("line", w, h, 9), name}
}

// swimlane draws a pool or a lane, with its name along its short side. An empty pool has it in the middle.
func (p *painter) swimlane(n *Node) symbol {
	const band = 30
	w, h, pool := n.Size[0], n.Size[1], nets.Shape(n.Shape) == nets.PoolShape
	s := symbol{roundedBox("body", w, h, 0)}
	if pool && !p.holdsAnything(n) {
		return append(s, inside(n.Name, w, h))
	}
	header := svg.New("g")
	if n.element.Markers&nets.Vertical == 0 {
		header.Transform("rotate", -90)
		w, h = h, w
	}
	if pool {
		header.Add(svg.Path("line", "M# #H#", -w/2, band-h/2, w/2))
	}
	return append(s, header.Add(svg.Text("", n.Name, svg.Frame{Y: (band - h) / 2, Width: w - 6, Height: band, Hang: 0.5})))
}

func (p *painter) holdsAnything(pool *Node) bool {
	for i := range len(p.Nodes) + len(p.surroundings) {
		if n := p.end(i); n != pool && n.sheet == pool.sheet && n.box().area() < pool.box().area() && pool.box().holds(n.centre()) {
			return true
		}
	}
	return false
}
