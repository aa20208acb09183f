package diagram

import (
	"cmp"
	"strings"

	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// Work says who performs a node, with what, and on which data.
type Work struct {
	Performers []Performer
	// Inputs and Outputs are the IDs of the data that its data associations name.
	Inputs, Outputs []string
	// Assignments are the texts in which the node may name a variable that it
	// writes: scripts, listeners, output mappings, form fields and result variables.
	Assignments []string
	// Parameters are the variables that it sets for what it holds or calls.
	Parameters []string
	// ReturnsAllVariables says that a call hands back whatever its process has set.
	ReturnsAllVariables bool
	// OperationRef is the ID of the operation that it invokes.
	OperationRef string
	// Implementations are the classes, delegates, topics, job types and forms that an engine runs for it.
	Implementations []string
}

// A Performer is a resource role, or those whom an engine assigns a task to.
type Performer struct {
	// Resource is the ID of a resource, and Assignees are the literal names in an expression.
	Resource  string
	Assignees []string
	// Name is that of the role itself. It stands in where the others give none.
	Name string
}

// Data is a data object or a data store. A reference without a name has that of the Object or Store with this ID.
type Data struct{ Name, Object, Store string }

// A Lane lists the IDs of its nodes. One without a name has that of the lane around it.
type Lane struct {
	Element
	Nodes []string
}

func (r reader) readLanes(container *xmltree.Element, outerName string) []*Lane {
	var lanes []*Lane
	for _, set := range container.Children {
		if set.Name != "laneSet" && set.Name != "childLaneSet" {
			continue
		}
		for e := range set.All("lane") {
			lane := &Lane{Element: r.element(e)}
			lane.Name = cmp.Or(lane.Name, outerName)
			for ref := range e.All("flowNodeRef") {
				lane.Nodes = append(lane.Nodes, xmltree.LocalName(ref.Text))
			}
			lanes = append(append(lanes, lane), r.readLanes(e, lane.Name)...)
		}
	}
	return lanes
}

func readWork(e *xmltree.Element) Work {
	var w Work
	for _, child := range e.Children {
		switch child.Name {
		case "resourceRole", "performer", "humanPerformer", "potentialOwner":
			assignment := child.Child("resourceAssignmentExpression")
			w.Performers = append(w.Performers, Performer{
				Resource: xmltree.LocalName(child.Child("resourceRef").Content()), Name: nameOf(child),
				Assignees: Literals(cmp.Or(assignment.Child("formalExpression"), assignment.Child("expression")).Content()),
			})
		case "dataInputAssociation":
			for ref := range child.All("sourceRef") {
				w.Inputs = append(w.Inputs, xmltree.LocalName(ref.Text))
			}
		case "dataOutputAssociation":
			w.Outputs = append(w.Outputs, xmltree.LocalName(child.Child("targetRef").Content()))
			for assignment := range child.All("assignment") {
				w.Assignments = appendText(w.Assignments, assignment.Child("to").Content())
			}
		case "ioSpecification":
			for output := range child.All("dataOutput") {
				w.Assignments = appendText(w.Assignments, nameOf(output))
			}
		case "script":
			w.Assignments = appendText(w.Assignments, child.Text)
		case "conditionalEventDefinition": // the event waits for something else to change its variables
			w.Assignments = appendText(w.Assignments, child.Child("condition").Content())
		case "multiInstanceLoopCharacteristics":
			w.Assignments = appendText(w.Assignments, child.Child("inputDataItem").Attr("name"), child.Child("loopDataOutputRef").Content())
			fallthrough
		case "messageEventDefinition", "errorEventDefinition", "escalationEventDefinition":
			w.readEngineAttrs(child)
			w.readExtensions(child.Child("extensionElements"))
		case "extensionElements":
			w.readExtensions(child)
		}
	}
	w.readEngineAttrs(e)
	if kind := engineAttr(e, "type"); (e.Name == "serviceTask" || e.Name == "sendTask") && kind != "external" && !strings.Contains(kind, ":") { // Flowable's built-in tasks, such as "mail"
		w.Implementations = appendText(w.Implementations, kind)
	}
	w.OperationRef = cmp.Or(reference(e, "operationRef"), xmltree.LocalName(e.Child("messageEventDefinition").Child("operationRef").Content()))
	return w
}

// readEngineAttrs reads the attributes that engines put on a node, or on one of its extension elements.
func (w *Work) readEngineAttrs(e *xmltree.Element) {
	for _, a := range e.Attrs {
		switch value := strings.TrimSpace(a.Value); a.Name {
		case "assignee", "candidateUsers", "candidateGroups":
			w.Performers = append(w.Performers, Performer{Assignees: Literals(value)})
		case "resultVariable", "resultVariableName", "outputVariableName", "errorCodeVariable", "errorMessageVariable", "escalationCodeVariable",
			"elementVariable", "inputElement", "outputCollection":
			w.Assignments = appendText(w.Assignments, value)
		case "expression":
			w.Assignments = appendText(w.Assignments, value)
			if e.Name != "script" {
				w.Implementations = appendText(w.Implementations, value)
			}
		case "class", "delegateExpression", "topic", "taskName", "formKey", "formRef", "formId", "externalReference":
			w.Implementations = appendText(w.Implementations, value)
		}
	}
}

// readExtensions finds what an engine runs and what that may write, however deep it lies in the extension elements.
func (w *Work) readExtensions(holder *xmltree.Element) {
	if holder == nil {
		return
	}
	for _, e := range holder.Children {
		switch e.Name {
		case "assignmentDefinition", "formDefinition", "calledDecision", "loopCharacteristics":
			w.readEngineAttrs(e)
		case "script":
			w.Assignments = appendText(w.Assignments, e.Text, e.Attr("expression"), e.Attr("resultVariable"))
		case "executionListener", "taskListener":
			w.readEngineAttrs(e)
			fallthrough
		case "taskDefinition":
			w.Implementations = appendText(w.Implementations, engineAttr(e, "type"))
		case "connectorId":
			w.Implementations = appendText(w.Implementations, strings.TrimSpace(e.Text))
		case "calledElement":
			w.ReturnsAllVariables = w.ReturnsAllVariables || e.Flag("propagateAllChildVariables", true)
		case "outputParameter":
			w.Assignments = appendText(w.Assignments, e.Attr("name"))
		case "field", "header": // built-in tasks and connectors take the name of their result as a setting
			if setting := strings.ToLower(e.Attr("name") + e.Attr("key")); strings.Contains(setting, "variable") || strings.Contains(setting, "result") {
				w.Assignments = appendText(w.Assignments, e.Attr("stringValue"), e.Attr("value"), e.Child("string").Content(), e.Child("expression").Content())
			}
		case "output", "out", "eventOutParameter", "variableAggregation":
			w.Assignments = appendText(w.Assignments, e.Attr("target"))
			w.ReturnsAllVariables = w.ReturnsAllVariables || e.Attr("variables") == "all"
		case "inputParameter", "input", "in":
			if target := cmp.Or(e.Attr("target"), e.Attr("name")); target != strings.TrimSpace(strings.TrimPrefix(e.Attr("source"), "=")) {
				w.Parameters = appendText(w.Parameters, target)
			}
		case "formField", "formProperty":
			if e.Flag("writable", true) {
				w.Assignments = appendText(w.Assignments, cmp.Or(e.Attr("variable"), e.Attr("id")))
			}
		}
		if strings.Contains(e.Text, "setVariable") {
			w.Assignments = append(w.Assignments, e.Text)
		}
		w.readExtensions(e)
	}
}

// Literals returns the items of a list such as "user(kim), sales, ${boss}" that are no expressions.
func Literals(list string) []string {
	if list == "" || strings.HasPrefix(list, "=") {
		return nil
	}
	var names []string
	depth := 0
	separates := func(r rune) bool {
		switch r {
		case '{':
			depth++
		case '}':
			depth--
		}
		return r == ',' && depth <= 0
	}
	for item := range strings.FieldsFuncSeq(list, separates) {
		item = strings.TrimSpace(item)
		for _, wrapper := range [...]string{"user(", "group("} {
			if inner, ok := strings.CutPrefix(item, wrapper); ok {
				item = strings.TrimSpace(strings.TrimSuffix(inner, ")"))
			}
		}
		if !IsExpression(item) {
			names = appendText(names, item)
		}
	}
	return names
}
