package flowtest

import (
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// readRepetition reads how often an activity runs. It returns the piece that holds the activity's
// content: the given one or, for parallel instances, a new one inside it.
func (r *boardReader) readRepetition(p *piece, e *xmltree.Element) *piece {
	loop, instances := e.Child("standardLoopCharacteristics"), e.Child("multiInstanceLoopCharacteristics")
	p.skippable = p.isActivity() && (loop.Attr("testBefore") == "true" || anyAttr(e, "skipExpression") != "")
	if !p.isActivity() || loop == nil && instances == nil {
		return p
	}
	if loop != nil {
		instances = nil
	}
	text := loop.Attr("loopMaximum") + instances.Child("loopCardinality").Content()
	count, err := strconv.Atoi(strings.Trim(text, "${}= "))
	hasItems := instances.Child("loopDataInputRef") != nil || instances.Child("inputDataItem") != nil || anyAttr(instances, "collection") != ""
	if count <= 10 {
		p.count = count
	}
	p.skippable = p.skippable || instances != nil && count == 0 && (hasItems || err != nil && text != "")
	p.stopsEarly = loop != nil || instances.Child("completionCondition").Content() != ""
	switch {
	case instances != nil && text == "0" && !hasItems && !p.handler:
		p.silent = true
	case count == 1:
	case instances == nil || instances.Attr("isSequential") == "true" || p.handler:
		p.repeats = true
	default:
		p.silent, p.overlaps = true, true
		return r.add(&piece{id: p.id, kind: p.kind, label: p.label, parent: p, events: p.events, sequential: p.sequential, isInstance: true})
	}
	return p
}

// playInstances begins the parallel instances of a multi-instance, and ends them by its completion condition.
// Two run at a time. Those of a task are single steps, which could not show that they overlap.
func (t *turn) playInstances(x *instance) {
	p := x.of
	switch {
	case x.cutOff:
		y := x.fork()
		y.clear()
		t.emit(move{}, y)
	case x.more && (len(x.children) == 0 || len(x.children) == 1 && p.inside[0].inside != nil):
		y := x.fork()
		y.begun = min(y.begun+1, max(p.count, 1))
		y.more = y.begun != p.count
		t.occur(y, p.inside[0])
	}
	if x.more && p.count == 0 && x.begun > 0 {
		y := x.fork()
		y.more = false
		t.emit(move{}, y)
	}
}

// activity returns the piece that has the flows and the boundary events of an instance.
func (p *piece) activity() *piece {
	if p.isInstance {
		return p.parent
	}
	return p
}
