package signavio

import (
	"cmp"
	"encoding/json"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

var gateways = map[string]string{
	"Exclusive_Databased_Gateway": "exclusiveGateway", "ParallelGateway": "parallelGateway",
	"InclusiveGateway": "inclusiveGateway", "EventbasedGateway": "eventBasedGateway", "ComplexGateway": "complexGateway",
}

var tasks = map[string]string{
	"send": "sendTask", "receive": "receiveTask", "user": "userTask", "manual": "manualTask",
	"service": "serviceTask", "businessrule": "businessRuleTask", "script": "scriptTask",
}

var performers = map[string]string{"performer": "performer", "humanperformer": "humanPerformer", "potentialowner": "potentialOwner"}

// triggers are the middles of the stencils of events, with the starts of their definitions' names.
var triggers = map[string]string{
	"": "", "None": "", "Multiple": "", "ParallelMultiple": "",
	"Message": "message", "Timer": "timer", "Signal": "signal", "Conditional": "conditional", "Link": "link", "Error": "error",
	"Escalation": "escalation", "Cancel": "cancel", "Compensation": "compensate", "Terminate": "terminate",
}

// An event is what a stencil such as IntermediateMessageEventThrowing says.
type event struct{ element, trigger string }

func eventOf(stencil string) (event, bool) {
	before, after, found := strings.Cut(stencil, "Event")
	if !found || after != "" && after != "Catching" && after != "Throwing" {
		return event{}, false
	}
	for _, position := range [...][2]string{{"Start", "startEvent"}, {"End", "endEvent"}, {"Intermediate", "intermediateCatchEvent"}} {
		trigger, matches := strings.CutPrefix(before, position[0])
		if _, known := triggers[trigger]; !matches || !known {
			continue
		}
		if after == "Throwing" || before == "Intermediate" {
			return event{"intermediateThrowEvent", trigger}, true
		}
		return event{position[1], trigger}, true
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

// flowNode returns the element of an activity, a gateway or an event, or else nil.
func (x *definitions) flowNode(s *shape) *xmltree.Element {
	if isActivity(s) {
		return activity(s)
	}
	if kind, ok := eventOf(s.stencil); ok {
		return x.event(s, kind)
	}
	if gateways[s.stencil] == "" {
		return nil
	}
	e := s.element(gateways[s.stencil], "name", s.name)
	if kind := s.choice("eventtype"); e.Name == "eventBasedGateway" && strings.HasPrefix(kind, "instantiate") {
		if e.Set("instantiate", "true"); strings.HasSuffix(kind, "parallel") {
			e.Set("eventGatewayType", "Parallel")
		}
	}
	return e
}

func activity(s *shape) *xmltree.Element {
	e := s.element("subProcess", "name", s.name, "isForCompensation", s.get("isforcompensation"),
		"startQuantity", s.get("startquantity"), "completionQuantity", s.get("completionquantity"))
	// The first spelling is Signavio's own. A link to another diagram is a call too.
	calls := s.is("callacitivity") || s.is("callactivity") || s.linked() != "" && s.stencil != "Task"
	switch {
	case strings.HasSuffix(s.stencil, "EventSubprocess"):
		e.Set("triggeredByEvent", "true")
	case calls && (s.stencil == "Task" || len(s.children) == 0):
		e.Name = "callActivity"
		e.Set("calledElement", s.linked())
	case s.stencil == "Task":
		// A task keeps the properties of the types that it had before.
		if e.Name = cmp.Or(tasks[s.choice("tasktype")], "task"); e.Name == "receiveTask" {
			e.Set("instantiate", s.get("instantiate"))
		}
	case s.is("isadhoc"):
		e.Name = "adHocSubProcess"
		e.Set("ordering", s.get("adhocordering"))
	case s.is("isatransaction"):
		e.Name = "transaction"
	}

	switch loop := s.choice("looptype"); loop {
	case "standard":
		e.Add("standardLoopCharacteristics", "testBefore", s.get("testbefore"))
	case "parallel", "sequential":
		instances := e.Add("multiInstanceLoopCharacteristics", "isSequential", strconv.FormatBool(loop == "sequential"))
		addText(instances, "loopCardinality", s.get("loopcardinality"))
		addText(instances, "loopDataInputRef", s.get("loopdatainput"))
	}
	addPerformers(e, s.get("resources"))
	return e
}

func addText(parent *xmltree.Element, name, text string) {
	if text != "" {
		parent.Add(name).Text = text
	}
}

func addPerformers(activity *xmltree.Element, resources string) {
	var list struct {
		Items []struct {
			Kind       string `json:"resource_type"`
			Expression string `json:"resourceassignmentexpr"`
		}
	}
	if resources == "" || json.Unmarshal([]byte(resources), &list) != nil {
		return
	}
	for _, item := range list.Items {
		performer := activity.Add(cmp.Or(performers[strings.ToLower(item.Kind)], "performer"))
		addText(performer.Add("resourceAssignmentExpression"), "formalExpression", strings.TrimSpace(item.Expression))
	}
}

func (x *definitions) event(s *shape, kind event) *xmltree.Element {
	e := s.element(kind.element, "name", s.name)
	switch {
	case isBoundary(s):
		e.Name = "boundaryEvent"
		e.Set("attachedToRef", s.host.id)
		e.Set("cancelActivity", cmp.Or(s.get("boundarycancelactivity2"), s.get("boundarycancelactivity")))
	case e.Name == "startEvent":
		e.Set("isInterrupting", s.get("isinterrupting"))
	}
	trigger := triggers[kind.trigger]
	if trigger == "" {
		e.Set("parallelMultiple", strconv.FormatBool(kind.trigger == "ParallelMultiple"))
		return e
	}
	switch definition := e.Add(trigger + "EventDefinition"); trigger {
	case "link":
		definition.Set("name", s.name)
	case "timer":
		addText(definition, "timeCycle", s.get("timecycle"))
	case "error", "escalation":
		definition.Set(trigger+"Ref", x.declare(trigger, s.get(trigger+"name"), s.get(trigger+"code")))
	case "compensate":
		definition.Set("waitForCompletion", s.get("waitforcompletion"))
		if named := s.get("activityref"); named != "" {
			definition.Set("activityRef", cmp.Or(x.byID[named].reference(), x.activities[named].reference(), named))
		}
	}
	return e
}

// declare returns the id of an error or an escalation, or "" for one that says nothing of itself.
func (x *definitions) declare(kind, name, code string) string {
	key := [3]string{kind, name, code}
	if x.declared[key] == "" && name+code != "" {
		x.declared[key] = x.id + "-" + kind + strconv.Itoa(len(x.declared))
		x.root.Add(kind, "id", x.declared[key], "name", name, kind+"Code", code)
	}
	return x.declared[key]
}
