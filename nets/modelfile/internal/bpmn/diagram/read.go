package diagram

import (
	"cmp"
	"strings"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/drawing"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

type reader struct {
	*File
	figures drawing.Figures
}

// Read returns what a BPMN 2.0 XML file says, given its root.
func Read(root *xmltree.Element) *File {
	r := reader{
		File:    &File{Namespace: root.Attr("targetNamespace"), Declarations: map[string]*Declaration{}, Data: map[string]Data{}},
		figures: drawing.Read(root),
	}
	for _, e := range root.Children {
		r.declare(e)
	}
	for _, e := range root.Children {
		switch kind := strings.ToLower(e.Attr("importType")); {
		case e.Name == "import" && (kind == "" || strings.Contains(kind, "bpmn")):
			r.Imports = append(r.Imports, Import{e.Attr("location"), e.Attr("namespace")})
		case e.Name == "process":
			p := &Process{Element: r.element(e), IsExecutable: e.Flag("isExecutable", false), Others: map[string]*Element{}}
			p.IsAdHoc, p.Content = xmltree.IsTrue(engineAttr(e, "adHoc")), r.readContent(e, p, nil)
			r.Processes = append(r.Processes, p)
		case e.Name == "choreography" && e.Child("sequenceFlow") != nil:
			r.Processes = append(r.Processes, &Process{Element: r.element(e)})
		case e.Name == "collaboration":
			r.readCollaboration(e)
		}
	}
	r.Dress()
	return r.File
}

func (r reader) element(e *xmltree.Element) Element {
	return Element{ID: e.Attr("id"), Name: nameOf(e), Type: e.Name, Line: e.Line(), Figure: r.figures.Of(e)}
}

func (r reader) connection(e *xmltree.Element) Connection {
	return Connection{r.element(e), [2]string{reference(e, "sourceRef"), reference(e, "targetRef")}}
}

// declare records a top-level element.
func (r reader) declare(e *xmltree.Element) {
	id := reference(e, "id")
	d := &Declaration{Name: nameOf(e), Code: strings.TrimSpace(cmp.Or(e.Attr("errorCode"), e.Attr("escalationCode"))), Event: readDefinition(e)}
	if id != "" {
		r.Declarations[id] = d
	}
	for operation := range e.All("operation") { // jBPM names a service's class in its interface
		if id := reference(operation, "id"); id != "" {
			r.Declarations[id] = &Declaration{Name: cmp.Or(engineAttr(e, "implementationRef"), nameOf(e))}
		}
	}
	if d.Event != nil || e.Name == "error" || e.Name == "escalation" || e.Name == "resource" || e.Name == "dataStore" {
		r.Exports = append(r.Exports, id)
	}
	r.readArtifact(e)
}

func (r reader) readCollaboration(collaboration *xmltree.Element) {
	for _, e := range collaboration.Children {
		switch e.Name {
		case "participant":
			r.Participants = append(r.Participants, &Participant{r.element(e), reference(e, "processRef")})
		case "messageFlow":
			r.MessageFlows = append(r.MessageFlows, new(r.connection(e)))
		default:
			r.readArtifact(e)
		}
	}
}

// readContent reads what a process holds, or else one of its subprocesses.
func (r reader) readContent(container *xmltree.Element, p *Process, subprocess *Node) Content {
	c := Content{Lanes: r.readLanes(container, "")}
	for _, e := range container.Children {
		kind, isNode := kindOf[e.Name]
		switch {
		case isNode:
			c.Nodes = append(c.Nodes, r.readNode(e, kind, p))
		case e.Name == "sequenceFlow":
			condition := e.Child("conditionExpression")
			p.SequenceFlows = append(p.SequenceFlows, &SequenceFlow{
				Connection: r.connection(e), Subprocess: subprocess,
				Condition: condition.Content(), HasCondition: condition != nil, HasSkipExpression: engineAttr(e, "skipExpression") != "",
				Assignments: readWork(e).Assignments,
			})
		default:
			if e.Attr("id") != "" {
				p.Others[reference(e, "id")] = new(r.element(e))
			}
			if e.Name != "ioSpecification" || subprocess == nil {
				r.readArtifact(e)
			}
		}
	}
	return c
}

func (r reader) readNode(e *xmltree.Element, kind Kind, p *Process) *Node {
	n := &Node{
		Element: r.element(e), Kind: kind, Default: reference(e, "default"), Instantiates: e.Flag("instantiate", false),
		IsParallel:  e.Flag("parallelMultiple", false) || strings.EqualFold(e.Attr("eventGatewayType"), "parallel"),
		Definitions: r.readDefinitions(e), Boundary: readBoundary(e), Work: readWork(e),
	}
	if n.IsActivity() {
		n.Activity = readActivity(e)
	}
	if n.IsSubprocess() {
		n.Content = r.readContent(e, p, n)
	}
	return n
}

// readArtifact reads an element if it is an association or data, and else does nothing.
func (r reader) readArtifact(e *xmltree.Element) {
	switch e.Name {
	case "association":
		direction := strings.ToLower(e.Attr("associationDirection"))
		r.Associations = append(r.Associations, &Association{
			Ends:       [2]string{reference(e, "sourceRef"), reference(e, "targetRef")},
			Arrowheads: [2]bool{direction == "both", direction == "both" || direction == "one"},
		})
	case "dataObject", "dataStore", "dataInput", "dataOutput", "dataObjectReference", "dataStoreReference":
		if id := reference(e, "id"); id != "" {
			r.Data[id] = Data{Name: nameOf(e), Object: reference(e, "dataObjectRef"), Store: reference(e, "dataStoreRef")}
		}
	case "ioSpecification":
		for _, child := range e.Children {
			r.readArtifact(child)
		}
	}
}

func nameOf(e *xmltree.Element) string { return strings.TrimSpace(e.Attr("name")) }

// reference returns the ID in an attribute. Many are written with a prefix.
func reference(e *xmltree.Element, attribute string) string {
	return xmltree.LocalName(e.Attr(attribute))
}

// engineAttr returns an attribute of any namespace. Activiti, Camunda and
// Flowable extend BPMN with the same attributes, each in a namespace of its own.
func engineAttr(e *xmltree.Element, name string) string {
	if e != nil {
		for _, a := range e.Attrs {
			if a.Name == name && strings.TrimSpace(a.Value) != "" {
				return strings.TrimSpace(a.Value)
			}
		}
	}
	return ""
}

// extension returns one of an element's extension elements, or nil.
func extension(e *xmltree.Element, name string) *xmltree.Element {
	return e.Child("extensionElements").Child(name)
}

// IsExpression reports whether an engine computes a value, in JUEL or in FEEL.
func IsExpression(value string) bool {
	return strings.HasPrefix(value, "=") || strings.HasPrefix(value, "$") || strings.Contains(value, "${") || strings.Contains(value, "#{")
}

// appendText adds the texts that are not empty.
func appendText(list []string, texts ...string) []string {
	for _, text := range texts {
		if text != "" {
			list = append(list, text)
		}
	}
	return list
}
