package pnml

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// A dialect records which tool-specific features the reader has met in a net.
type dialect struct {
	// cornerPositions is set where a position is a node's corner, not its centre.
	cornerPositions bool
	// inSubprocess is set once a WoPeD subprocess page has been entered.
	inSubprocess  bool
	hasOperators  bool
	hasLogEvents  bool
	hasPriorities bool
	hasWork       bool
	// colour is the one colour that a PIPE net uses.
	colour   string
	dotSorts map[string]bool
	// choices are Yasper's XOR transitions.
	choices []int32
	// firstCopy is filled only for transitions with parallel arcs.
	firstCopy map[arcIdentity]*xmltree.Element
	// extension is the net's own <toolspecific> element, if [Write] wrote the file.
	extension *xmltree.Element
}

// The simplifications.
const (
	ignoredTime  = "times, rates and probabilities, and the precedence they imply, are ignored: any enabled transition may fire"
	ignoredData  = "data guards and variables are ignored: any enabled transition may fire"
	ignoredPorts = "ports are ignored: the net's partners are taken to be always ready"
)

func (r *reader) readType(net *xmltree.Element) *reading.Refusal {
	kind := net.Attr("type")
	if strings.HasSuffix(strings.ToLower(kind), "/yawl") {
		return unsupported(net, "is a YAWL net, with its own splits, joins and cancellation")
	}
	r.cornerPositions = strings.EqualFold(kind, "P/T net")
	return nil
}

// readNetLabel reads a child of a net or a page that is not a node or an arc.
func (r *reader) readNetLabel(e *xmltree.Element) *reading.Refusal {
	switch e.Name {
	case "name", "graphics", "token", "tokenclass", "labels", "definition", "stategroup":
	case "toolspecific":
		switch {
		case isTool(e, "WoPeD"):
			r.cornerPositions = true
		case isTool(e, ownTool):
			r.extension = e
		}
	case "declaration":
		r.readDeclarations(e)
	case "variables":
		if len(e.Children) > 0 {
			r.ignore(ignoredData)
		}
	case "instance", "interface", "initialmarkings":
		return unsupported(e, "is a construct that pqlc cannot translate")
	default:
		if e.Attr("source") != "" && e.Attr("target") != "" {
			return unsupported(e, "is a kind of arc that pqlc cannot translate")
		}
		return r.readOtherLabel(e, e)
	}
	return nil
}

// readOtherLabel deals with a label that the standard's place/transition nets lack.
func (r *reader) readOtherLabel(e, label *xmltree.Element) *reading.Refusal {
	switch label.Name {
	case "orientation", "description", "documentation", "comment", "note", "infiniteServer", "rate":
	case "tagged":
		if xmltree.IsTrue(textOf(label)) {
			return unsupported(e, "is <tagged>")
		}
	case "timed":
		if xmltree.IsTrue(textOf(label)) {
			r.ignore(ignoredTime)
		}
	case "delay", "time", "interval", "duration", "probability":
		r.ignore(ignoredTime)
	case "guard", "readVariable", "writeVariable":
		r.ignore(ignoredData)
	case "send", "receive", "synchronize":
		r.ignore(ignoredPorts)
	case "splitType", "joinType", "jointype", "uplink", "downlink", "create", "action", "expression", "transformation":
		return unsupported(e, "has <%s>", label.Name)
	default:
		if len(r.notes) < maxNotes {
			r.note(fmt.Sprintf("<%.40s> is not a known PNML label and is ignored", label.Name))
		}
	}
	return nil
}

// readNodeAttributes reads the XML attributes that some tools write in place of child elements.
func (r *reader) readNodeAttributes(e *xmltree.Element) *reading.Refusal {
	if guard := e.Attr("guard"); guard != "" && !xmltree.IsTrue(guard) {
		r.ignore(ignoredData)
	}
	if invariant := e.Attr("invariant"); invariant != "" && !strings.EqualFold(invariant, "< inf") || xmltree.IsTrue(e.Attr("urgent")) {
		r.ignore(ignoredTime)
	}
	return checkCapacity(e, e.Attr("capacity"))
}

// checkPriorities accepts priorities that are all the same. PIPE gives each
// transition one.
func (r *reader) checkPriorities() *reading.Refusal {
	if !r.hasPriorities {
		return nil
	}
	priority := func(e *xmltree.Element) string { return cmp.Or(textOf(e.Child("priority")), "1") }
	for _, e := range r.transitions[1:] {
		if first := r.transitions[0]; priority(e) != priority(first) {
			return unsupported(e, "has <priority> %.20s where another has %.20s", priority(e), priority(first))
		}
	}
	return nil
}

func isTool(data *xmltree.Element, tool string) bool {
	return strings.EqualFold(data.Attr("tool"), tool)
}

// isInvisible looks for ProM's mark of a silent transition.
func isInvisible(text string) bool { return strings.Contains(strings.ToLower(text), "$invisible$") }

// toolData returns an element's first <toolspecific> of a tool, or nil.
func toolData(e *xmltree.Element, tool string) *xmltree.Element {
	for _, child := range e.Children {
		if child.Name == "toolspecific" && isTool(child, tool) {
			return child
		}
	}
	return nil
}

// labelByTool returns a transition's label, which a <toolspecific> element may hide or replace.
func (r *reader) labelByTool(data *xmltree.Element, label string) string {
	if isInvisible(data.Attr("activity")) {
		return ""
	}
	switch {
	case isTool(data, "ProM"):
		if event := data.Child("logevent"); event != nil {
			return logEventLabel(event)
		}
		// Up to ProM 5, a transition is silent if it has no log event.
		if version := data.Attr("version"); r.hasLogEvents && version < "6" && data.Attr("activity") == "" {
			return ""
		}
	case isTool(data, "StochasticPetriNet"):
		r.ignore(ignoredTime)
		for property := range data.All("property") {
			if strings.EqualFold(property.Attr("key"), "invisible") && xmltree.IsTrue(property.Text) {
				return ""
			}
		}
	case isTool(data, "WoPeD"):
		r.hasOperators = r.hasOperators || data.Child("operator") != nil
	}
	return label
}

// logEventLabel names the activity, and its stage unless that is the usual one.
func logEventLabel(event *xmltree.Element) string {
	name, stage := textOf(event.Child("name")), textOf(event.Child("type"))
	switch lower := strings.ToLower(stage); {
	case isInvisible(stage), isInvisible(name), name == "":
		return ""
	case lower == "", lower == "complete", lower == "normal", strings.HasPrefix(lower, "unknown"):
		return name
	}
	return name + " (" + stage + ")"
}
