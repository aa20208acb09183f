package flowtest

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// A boardReader reads BPMN processes afresh from their file. They must be ones
// that the translation accepts, and call only processes of the same file.
type boardReader struct {
	*board
	endToEnd bool
	// all lists every element of the file, and byID has those with an ID.
	all  []*xmltree.Element
	byID map[string]*xmltree.Element
	// ignoresQuantities takes the translation's word that start quantities cannot be met.
	ignoresQuantities bool
}

func processBoard(definitions *xmltree.Element, m reading.Model, options reading.Options) *board {
	r := boardReader{
		board:    &board{completed: options.Completed, hasStableData: options.StableData, occursWithout: map[*piece]map[*piece]bool{}},
		endToEnd: options.EndToEnd, byID: map[string]*xmltree.Element{},
		ignoresQuantities: Model{Model: m}.Noted("quantities are ignored"),
	}
	r.all = []*xmltree.Element{definitions}
	for i := 0; i < len(r.all); i++ {
		r.all = append(r.all, r.all[i].Children...)
		r.byID[r.all[i].Attr("id")] = cmp.Or(r.byID[r.all[i].Attr("id")], r.all[i])
	}
	r.byID[""] = nil
	inPools := map[string]*piece{}
	for id := range strings.SplitSeq(m.ID, "+") {
		maps.Copy(inPools, r.readProcess(r.byID[id], r.add(&piece{}), nil))
	}
	if r.endToEnd {
		r.readMessages(inPools)
		r.listPieces()
		r.readSignals()
	}
	for _, pool := range r.pools {
		sources := slices.DeleteFunc(slices.Clone(pool.inside), func(p *piece) bool { return !p.isSource() })
		if len(sources) == 1 && r.awaited(sources[0]) != nil && !sources[0].receivesLast() {
			sources[0].starts = true
		}
	}
	r.listPieces()
	r.markCatchers()
	r.markForgetting()
	r.markReminders()
	return r.board
}

func unprefixed(name string) string { return name[strings.LastIndex(name, ":")+1:] }

func (r *boardReader) named(name string) []*xmltree.Element {
	return slices.DeleteFunc(slices.Clone(r.all), func(e *xmltree.Element) bool { return e.Name != name })
}

// anyAttr returns an attribute of any namespace.
func anyAttr(e *xmltree.Element, name string) string {
	if e != nil {
		if i := slices.IndexFunc(e.Attrs, func(a xmltree.Attr) bool { return a.Name == name }); i >= 0 {
			return e.Attrs[i].Value
		}
	}
	return ""
}

// readProcess fills a pool or a call, and returns the process's own pieces by their IDs.
func (r *boardReader) readProcess(process *xmltree.Element, holder *piece, callers []*xmltree.Element) map[string]*piece {
	if anyAttr(process, "adHoc") == "true" {
		holder.inside = []*piece{r.add(&piece{kind: "adHocSubProcess", parent: holder, silent: true})}
		holder = holder.inside[0]
	}
	own := map[string]*piece{}
	var pieces []*piece
	var flows []*xmltree.Element
	var readInside func(container *xmltree.Element, parent *piece)
	readInside = func(container *xmltree.Element, parent *piece) {
		for _, e := range container.Children {
			if e.Name == "sequenceFlow" {
				flows = append(flows, e)
			} else if isNode(e) {
				p := r.readPiece(e, parent)
				own[p.id], pieces = p, append(pieces, p)
				content := r.readRepetition(p, e)
				if content != p {
					pieces = append(pieces, content)
				}
				readInside(e, content)
			}
		}
	}
	readInside(process, holder)
	callers = append(slices.Clip(callers), process)
	for _, p := range pieces {
		if p.host = own[unprefixed(r.byID[p.id].Attr("attachedToRef"))]; p.host != nil {
			p.parent, p.host.around = p.host.parent, append(p.host.around, p)
		}
		p.parent.inside = append(p.parent.inside, p)
		if callee := r.callee(r.byID[p.id]); callee != nil && !p.overlaps && !slices.Contains(callers, callee) {
			r.readProcess(callee, p, callers)
		}
	}
	for _, e := range flows {
		r.readFlow(e, flows, own, process.Attr("isExecutable") == "true")
	}
	for _, e := range r.named("association") {
		from, to := own[unprefixed(e.Attr("sourceRef"))], own[unprefixed(e.Attr("targetRef"))]
		if from != nil && to != nil && from.host != nil && from.compensates && len(from.out) == 0 && to.isActivity() && to != from.host {
			r.connect(slot{from: from, to: to})
		}
	}
	for _, p := range pieces {
		r.readLink(p)
		p.starts = p.starts && p.isSource() && !p.parent.isAdHoc()
	}
	markEntrances(holder, pieces)
	r.dropUnused(holder, len(callers) > 1, pieces)
	maps.DeleteFunc(own, func(_ string, p *piece) bool { return !holder.within(func(q *piece) bool { return q == p }) })
	for _, p := range slices.Backward(pieces) {
		if p.handler {
			r.splitHandler(p)
		}
	}
	r.markCompensations(pieces)
	return own
}

func isNode(e *xmltree.Element) bool {
	hasSuffix := func(suffix string) bool { return strings.HasSuffix(strings.ToLower(e.Name), suffix) }
	return slices.ContainsFunc([]string{"task", "activity", "subprocess", "transaction", "event", "gateway"}, hasSuffix)
}

func (r *boardReader) callee(call *xmltree.Element) *xmltree.Element {
	if !r.endToEnd || call.Name != "callActivity" {
		return nil
	}
	called := cmp.Or(call.Attr("calledElement"), call.Attr("name"))
	for _, e := range r.named("process") {
		fits := e.Attr("id") == unprefixed(called) || nets.Normalize(e.Attr("name")) == nets.Normalize(called)
		if called != "" && fits && slices.ContainsFunc(e.Children, isNode) {
			return e
		}
	}
	return nil
}

func (r *boardReader) readPiece(e *xmltree.Element, parent *piece) *piece {
	p := r.add(&piece{
		id: e.Attr("id"), kind: e.Name, parent: parent, events: r.readEvents(e),
		starts:     e.Name == "startEvent" || e.Attr("instantiate") == "true",
		chooses:    e.Name == "exclusiveGateway" || e.Name == "eventBasedGateway" && e.Attr("eventGatewayType") != "Parallel",
		handler:    e.Attr("triggeredByEvent") == "true",
		sequential: e.Attr("ordering") == "Sequential",
		script:     e.Child("script").Content(),
	})
	p.interrupts = e.Attr("cancelActivity") != "false" && e.Attr("isInterrupting") != "false" || p.is("error") || p.is("cancel")
	p.interrupts = p.interrupts && !p.handler // until its start event says so
	p.compensates = p.isActivity() && e.Attr("isForCompensation") == "true" || e.Name == "boundaryEvent" && p.is("compensate")
	takes, _ := strconv.Atoi(e.Attr("startQuantity"))
	gives, _ := strconv.Atoi(e.Attr("completionQuantity"))
	if p.isActivity() && parent.kind != "adHocSubProcess" && (takes <= 1 || !r.ignoresQuantities) {
		p.takes, p.gives = max(takes-1, 0), max(gives-1, 0)
	}
	if !p.isGateway() {
		p.label = strings.TrimSpace(e.Attr("name"))
	}
	return p
}

func (r *boardReader) readEvents(node *xmltree.Element) []event {
	var events []event
	for _, e := range node.Children {
		if e.Name == "eventDefinitionRef" {
			e = cmp.Or(r.byID[unprefixed(e.Text)], e)
		}
		kind, ok := strings.CutSuffix(e.Name, "EventDefinition")
		if !ok {
			continue
		}
		found := event{
			kind: kind, reference: unprefixed(cmp.Or(e.Attr(kind+"Ref"), e.Attr("activityRef"))), endsAll: anyAttr(e, "terminateAll") == "true",
			recurs: kind == "message" || kind == "signal" || kind == "conditional" || e.Child("timeCycle") != nil,
		}
		found.goesOn = kind == "compensate" && e.Attr("waitForCompletion") == "false"
		declared := r.byID[found.reference]
		found.code = declared.Attr(kind + "Code")
		if declared == nil {
			found.code = found.reference
		}
		for _, name := range [...]string{declared.Attr("name"), node.Attr("name")} {
			if name = nets.Normalize(name); name != "" {
				found.names = append(found.names, name)
			}
		}
		if kind == "link" {
			found.code = nets.Normalize(e.Attr("name"))
		}
		events = append(events, found)
	}
	return events
}
