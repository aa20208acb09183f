package signavio

import (
	"cmp"
	"encoding/json"
	"strconv"
	"strings"

	bpmn "github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

var gateways = map[string]bpmn.Kind{
	"Exclusive_Databased_Gateway": bpmn.ExclusiveGateway, "ParallelGateway": bpmn.ParallelGateway,
	"InclusiveGateway": bpmn.InclusiveGateway, "EventbasedGateway": bpmn.EventBasedGateway, "ComplexGateway": bpmn.ComplexGateway,
}

var tasks = map[string]string{
	"send": "sendTask", "receive": "receiveTask", "user": "userTask", "manual": "manualTask",
	"service": "serviceTask", "businessrule": "businessRuleTask", "script": "scriptTask",
}

// triggers are the middles of the stencils of events.
var triggers = map[string]bpmn.Trigger{
	"": bpmn.NoTrigger, "None": bpmn.NoTrigger, "Multiple": bpmn.NoTrigger, "ParallelMultiple": bpmn.NoTrigger,
	"Message": bpmn.Message, "Timer": bpmn.Timer, "Signal": bpmn.Signal, "Conditional": bpmn.Conditional, "Link": bpmn.Link, "Error": bpmn.Error,
	"Escalation": bpmn.Escalation, "Cancel": bpmn.Cancel, "Compensation": bpmn.Compensation, "Terminate": bpmn.Terminate,
}

// An event is what a stencil such as IntermediateMessageEventThrowing says.
type event struct {
	kind    bpmn.Kind
	trigger string
}

func eventOf(stencil string) (event, bool) {
	before, after, found := strings.Cut(stencil, "Event")
	if !found || after != "" && after != "Catching" && after != "Throwing" {
		return event{}, false
	}
	for position, kind := range map[string]bpmn.Kind{"Start": bpmn.StartEvent, "End": bpmn.EndEvent, "Intermediate": bpmn.CatchEvent} {
		trigger, matches := strings.CutPrefix(before, position)
		if _, known := triggers[trigger]; !matches || !known {
			continue
		}
		if after == "Throwing" || before == "Intermediate" {
			kind = bpmn.ThrowEvent
		}
		return event{kind, trigger}, true
	}
	return event{}, false
}

func isSubprocess(s *shape) bool {
	stencil := strings.TrimPrefix(s.stencil, "Collapsed")
	return stencil == "Subprocess" || stencil == "EventSubprocess"
}

func isActivity(s *shape) bool { return s.stencil == "Task" || isSubprocess(s) }

func isBoundary(s *shape) bool {
	return s.host != nil && isActivity(s.host) && strings.HasPrefix(s.stencil, "Intermediate")
}

func (s *shape) bpmnNode(kind bpmn.Kind) *bpmn.Node {
	return &bpmn.Node{Element: s.bpmnElement(kind.Type()), Kind: kind}
}

// flowNode returns the node of an activity, a gateway or an event, or else nil.
func (x *definitions) flowNode(s *shape) *bpmn.Node {
	if isActivity(s) {
		return x.activity(s)
	}
	if e, ok := eventOf(s.stencil); ok {
		return x.event(s, e)
	}
	kind, ok := gateways[s.stencil]
	if !ok {
		return nil
	}
	n := s.bpmnNode(kind)
	n.Instantiates = kind == bpmn.EventBasedGateway && strings.HasPrefix(s.choice("eventtype"), "instantiate")
	n.IsParallel = n.Instantiates && strings.HasSuffix(s.choice("eventtype"), "parallel")
	return n
}

func activityKind(s *shape) bpmn.Kind {
	// The first spelling is Signavio's own. A link to another diagram is a call too.
	calls := s.is("callacitivity") || s.is("callactivity") || s.linked() != "" && s.stencil != "Task"
	switch {
	case strings.HasSuffix(s.stencil, "EventSubprocess"):
	case calls && (s.stencil == "Task" || len(s.children) == 0):
		return bpmn.CallActivity
	case s.stencil == "Task":
		return bpmn.Task
	case s.is("isadhoc"):
		return bpmn.AdHocSubprocess
	case s.is("isatransaction"):
		return bpmn.Transaction
	}
	return bpmn.Subprocess
}

func (x *definitions) activity(s *shape) *bpmn.Node {
	n := s.bpmnNode(activityKind(s))
	n.Activity = bpmn.Activity{
		Loop: loop(s), StartQuantity: bpmn.Quantity(s.get("startquantity")), CompletionQuantity: bpmn.Quantity(s.get("completionquantity")),
		IsForCompensation: s.is("isforcompensation"), TriggeredByEvent: strings.HasSuffix(s.stencil, "EventSubprocess"),
		IsSequential: s.choice("adhocordering") == "sequential",
	}
	n.Performers = performers(s.get("resources"))
	switch n.Kind {
	case bpmn.CallActivity:
		n.CalledElement = cmp.Or(s.linked(), s.get("calledelement"))
	case bpmn.Task:
		// A task keeps the properties of the types that it had before.
		n.Type = cmp.Or(tasks[s.choice("tasktype")], n.Type)
		n.Figure.Type, n.Instantiates = n.Type, n.Type == "receiveTask" && s.is("instantiate")
		if n.Type == "scriptTask" && s.get("script") != "" {
			n.Assignments = []string{s.get("script")}
		}
		switch n.Type {
		case "sendTask", "receiveTask":
			n.MessageRef = x.declare("message", s.get("messageref"), "")
		case "businessRuleTask":
			n.Decision = s.get("decision")
		}
	}
	return n
}

func loop(s *shape) bpmn.Loop {
	instances := bpmn.Loop{
		Kind: bpmn.ParallelInstances, Count: s.get("loopcardinality"),
		OverCollection: s.get("loopdatainput") != "", CompletionCondition: s.get("completioncondition"),
	}
	switch s.choice("looptype") {
	case "standard":
		return bpmn.Loop{Kind: bpmn.StandardLoop, Count: s.get("loopmaximum"), TestBefore: s.is("testbefore")}
	case "sequential":
		instances.Kind = bpmn.SequentialInstances
		return instances
	case "parallel":
		return instances
	}
	return bpmn.Loop{}
}

func performers(resources string) []bpmn.Performer {
	var list struct {
		Items []struct {
			Expression string `json:"resourceassignmentexpr"`
		}
	}
	if resources == "" || json.Unmarshal([]byte(resources), &list) != nil {
		return nil
	}
	var all []bpmn.Performer
	for _, item := range list.Items {
		all = append(all, bpmn.Performer{Assignees: bpmn.Literals(strings.TrimSpace(item.Expression))})
	}
	return all
}

func (x *definitions) event(s *shape, e event) *bpmn.Node {
	n := s.bpmnNode(e.kind)
	switch {
	case isBoundary(s):
		n = s.bpmnNode(bpmn.BoundaryEvent)
		n.AttachedTo, n.NonInterrupting = s.host.key(), xmltree.IsFalse(cmp.Or(s.get("boundarycancelactivity2"), s.get("boundarycancelactivity")))
	case e.kind == bpmn.StartEvent:
		n.NonInterrupting = xmltree.IsFalse(s.get("isinterrupting"))
	}
	n.IsParallel = e.trigger == "ParallelMultiple"
	d := &bpmn.EventDefinition{Trigger: triggers[e.trigger]}
	switch d.Trigger {
	case bpmn.NoTrigger:
		return n
	case bpmn.Link:
		d.LinkName = s.name
	case bpmn.Timer:
		d.IsCycle = s.get("timecycle") != ""
	case bpmn.Error, bpmn.Escalation, bpmn.Signal, bpmn.Message:
		kind := strings.ToLower(e.trigger)
		d.Ref = x.declare(kind, s.get(kind+"name"), s.get(kind+"code"))
	case bpmn.Compensation:
		d.DoesNotWait = xmltree.IsFalse(s.get("waitforcompletion"))
		if named := s.get("activityref"); named != "" {
			d.ActivityRef = cmp.Or(x.byID[named].key(), x.activities[named].key(), named)
		}
	}
	n.Definitions = []*bpmn.EventDefinition{d}
	return n
}

// declare returns the id of an error, an escalation, a signal or a message, or "" for one that says nothing of itself.
func (x *definitions) declare(kind, name, code string) string {
	key := [3]string{kind, name, code}
	if x.declared[key] == "" && name+code != "" {
		x.declared[key] = kind + strconv.Itoa(len(x.declared))
		x.file.Declarations[x.declared[key]] = &bpmn.Declaration{Name: name, Code: code}
	}
	return x.declared[key]
}
