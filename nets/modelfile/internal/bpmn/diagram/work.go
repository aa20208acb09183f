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
		case "script":
			w.Assignments = appendText(w.Assignments, child.Text)
		case "extensionElements", "messageEventDefinition":
			w.readExtensions(child)
		}
	}
	w.readEngineAttrs(e)
	return w
}

// readEngineAttrs reads the attributes that engines put on a node, or on one of its extension elements.
func (w *Work) readEngineAttrs(e *xmltree.Element) {
	for _, a := range e.Attrs {
		switch value := strings.TrimSpace(a.Value); a.Name {
		case "assignee", "candidateUsers", "candidateGroups":
			w.Performers = append(w.Performers, Performer{Assignees: Literals(value)})
		case "resultVariable", "resultVariableName", "errorCodeVariable", "errorMessageVariable":
			w.Assignments = appendText(w.Assignments, value)
		case "class", "delegateExpression", "expression", "topic", "formKey", "formRef", "formId":
			w.Implementations = appendText(w.Implementations, value)
		}
	}
}

func (w *Work) readExtensions(holder *xmltree.Element) {
	w.readEngineAttrs(holder)
	for _, e := range holder.Children {
		switch e.Name {
		case "assignmentDefinition", "formDefinition", "calledDecision":
			w.readEngineAttrs(e)
		case "taskDefinition":
			w.Implementations = appendText(w.Implementations, engineAttr(e, "type"))
		default:
			w.readAssignments(e)
		}
	}
}

// readAssignments finds the scripts and outputs in an extension element, however deep they lie.
func (w *Work) readAssignments(e *xmltree.Element) {
	switch e.Name {
	case "script", "executionListener", "taskListener":
		w.Assignments = appendText(w.Assignments, e.Text, e.Attr("expression"), e.Attr("resultVariable"))
	case "outputParameter":
		w.Assignments = appendText(w.Assignments, e.Attr("name"))
	case "output", "out":
		w.Assignments = appendText(w.Assignments, e.Attr("target"))
	case "formField", "formProperty":
		w.Assignments = appendText(w.Assignments, cmp.Or(e.Attr("variable"), e.Attr("id")))
	}
	for _, child := range e.Children {
		w.readAssignments(child)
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
