package bpmn

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// nodeKinds are the flow nodes of a process, by element name.
var nodeKinds = map[string]struct {
	words string
	shape nets.Shape
}{
	"task":                   {"task", nets.Activity},
	"userTask":               {"task", nets.Activity},
	"manualTask":             {"task", nets.Activity},
	"serviceTask":            {"task", nets.Activity},
	"scriptTask":             {"task", nets.Activity},
	"businessRuleTask":       {"task", nets.Activity},
	"sendTask":               {"task", nets.Activity},
	"receiveTask":            {"task", nets.Activity},
	"callActivity":           {"call activity", nets.Activity},
	"subProcess":             {"subprocess", nets.Subprocess},
	"transaction":            {"transaction", nets.Subprocess},
	"adHocSubProcess":        {"ad-hoc subprocess", nets.Subprocess},
	"startEvent":             {"start event", nets.StartEvent},
	"intermediateCatchEvent": {"event", nets.Event},
	"intermediateThrowEvent": {"event", nets.Event},
	"boundaryEvent":          {"boundary event", nets.BoundaryEvent},
	"endEvent":               {"end event", nets.EndEvent},
	"exclusiveGateway":       {"exclusive gateway", nets.XorGateway},
	"parallelGateway":        {"parallel gateway", nets.AndGateway},
	"inclusiveGateway":       {"inclusive gateway", nets.OrGateway},
	"eventBasedGateway":      {"event-based gateway", nets.EventGateway},
	"complexGateway":         {"complex gateway", nets.OrGateway},
}

// title returns the words for an element in a message.
func title(e *xmltree.Element) string {
	words := e.Name
	if kind, ok := nodeKinds[e.Name]; ok {
		words = kind.words
	}
	return flow.Title(words, e.Attr("id"), e.Attr("name"))
}

// flag reads an attribute of the XML Schema type boolean.
func flag(e *xmltree.Element, name string, byDefault bool) bool {
	switch value := strings.TrimSpace(e.Attr(name)); {
	case value == "1", strings.EqualFold(value, "true"):
		return true
	case value == "0", strings.EqualFold(value, "false"):
		return false
	}
	return byDefault
}

func isFlowNode(e *xmltree.Element) bool {
	_, ok := nodeKinds[e.Name]
	return ok
}

// hasContent reports whether a process or subprocess holds a node. A boundary event
// does not count, since some tools write it inside the subprocess that it is on.
func hasContent(e *xmltree.Element) bool {
	return slices.ContainsFunc(e.Children, func(c *xmltree.Element) bool { return isFlowNode(c) && c.Name != "boundaryEvent" })
}

// eachInside visits what a process holds, in its subprocesses too.
func eachInside(container *xmltree.Element, visit func(*xmltree.Element)) {
	for _, e := range container.Children {
		if visit(e); nodeKinds[e.Name].shape == nets.Subprocess {
			eachInside(e, visit)
		}
	}
}

// localID strips the prefix from a reference, many of which are qualified names.
func localID(reference string) string {
	return strings.TrimSpace(reference[strings.LastIndexByte(reference, ':')+1:])
}

func nameOf(e *xmltree.Element) string { return strings.TrimSpace(e.Attr("name")) }

// engineAttr returns an attribute of any namespace. Activiti, Camunda and
// Flowable extend BPMN with the same attributes, each in a namespace of its own.
func engineAttr(e *xmltree.Element, name string) string {
	if e != nil {
		for _, a := range e.Attrs {
			if value := strings.TrimSpace(a.Value); a.Name == name && value != "" {
				return value
			}
		}
	}
	return ""
}

// extension returns one of an element's extension elements, or nil.
func extension(e *xmltree.Element, name string) *xmltree.Element {
	return e.Child("extensionElements").Child(name)
}
