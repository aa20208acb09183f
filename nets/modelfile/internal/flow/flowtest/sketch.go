// Package flowtest helps to test the translations of diagrams. It writes
// models from a short notation, states facts about their behaviour, and plays
// a token game on diagrams that shares no code with the translations.
package flowtest

import (
	"cmp"
	"fmt"
	"html"
	"strings"
	"unicode"
)

// A sketch is a diagram in the notation that [BPMN] describes.
type sketch struct {
	nodes []*sketchNode
	flows []sketchFlow
}

type sketchNode struct {
	id, kind, host string
	markers        []string
	fallback       string
	body           *sketch
}

type sketchFlow struct {
	id, from, to string
	// sign is the character before the target, or a letter of its name.
	sign      byte
	condition string
}

type sketchParser struct {
	words []string
	known map[string]*sketchNode
	flows int
	// messages lead to nodes that may be described later.
	messages [][2]string
}

func parseSketch(text string) (_ *sketch, messages [][2]string) {
	spaced := strings.NewReplacer("\n", " ; ", ";", " ; ", "{", " { ", "}", " } ").Replace(text)
	p := sketchParser{words: strings.Fields(spaced), known: map[string]*sketchNode{}}
	s := p.scope()
	return s, p.messages
}

func (p *sketchParser) scope() *sketch {
	s := &sketch{}
	var last *sketchNode
	for len(p.words) > 0 {
		word := p.words[0]
		p.words = p.words[1:]
		switch word {
		case ";":
			last = nil
		case "{":
			if body := p.scope(); last != nil {
				last.body = body
			}
		case "}":
			return s
		default:
			if to, ok := strings.CutPrefix(word, ">"); ok && last != nil {
				p.messages = append(p.messages, [2]string{last.id, to})
				continue
			}
			var condition string
			if inner, ok := strings.CutPrefix(word, "["); ok {
				end := strings.LastIndex(inner, "]")
				condition, word = inner[:end], "?"+inner[end+1:]
			}
			n := p.node(s, strings.TrimLeft(word, "?!~"))
			if last != nil {
				p.flows++
				id := fmt.Sprint("flow", p.flows)
				s.flows = append(s.flows, sketchFlow{id, last.id, n.id, word[0], condition})
				if word[0] == '!' {
					last.fallback = id
				}
			}
			last = n
		}
	}
	return s
}

func (p *sketchParser) node(s *sketch, word string) *sketchNode {
	parts := strings.Split(word, "+")
	id, host, _ := strings.Cut(parts[0], "@")
	id, kind, explicit := strings.Cut(id, ":")
	if p.known[id] == nil {
		if !explicit {
			kind = strings.TrimRightFunc(id, unicode.IsDigit)
		}
		p.known[id] = &sketchNode{id: id, kind: kind, host: host}
		s.nodes = append(s.nodes, p.known[id])
	}
	p.known[id].markers = append(p.known[id].markers, parts[1:]...)
	return p.known[id]
}

func (n *sketchNode) name() string {
	if strings.IndexFunc(n.id, unicode.IsUpper) == 0 {
		return n.id
	}
	return ""
}

var bpmnElements = map[string]string{
	"start": "startEvent", "end": "endEvent", "catch": "intermediateCatchEvent", "throw": "intermediateThrowEvent",
	"xor": "exclusiveGateway", "and": "parallelGateway", "or": "inclusiveGateway", "race": "eventBasedGateway",
	"complex": "complexGateway", "call": "callActivity", "adhoc": "adHocSubProcess",
}

var bpmnMarkers = map[string]struct{ attribute, child string }{
	"quiet":   {attribute: `cancelActivity="false" isInterrupting="false"`},
	"handler": {attribute: `triggeredByEvent="true"`},
	"each":    {child: `<multiInstanceLoopCharacteristics><loopDataInputRef>items</loopDataInputRef></multiInstanceLoopCharacteristics>`},
	"cycle":   {child: `<timerEventDefinition><timeCycle>R/P1D</timeCycle></timerEventDefinition>`},
	"all":     {child: `<terminateEventDefinition terminateAll="true"/>`},
	"nowait":  {child: `<compensateEventDefinition waitForCompletion="false"/>`},
	"undo":    {attribute: `isForCompensation="true"`},
}

// BPMN writes a file. Each line of the text, or each part between semicolons,
// is a path of nodes:
//
//	A             a task; a node is named after its ID if that starts with a capital
//	xor1          an ID, less its digits, is a kind: start end catch throw xor and or race complex call adhoc
//	Paid:end      a kind of those, or an element name, said outright
//	?A  !A  ~A    the flow to A is conditional, the default, or an association
//	[n>1]A        the flow to A has that condition
//	A+sets=n      A has a script that names the variable n
//	S{ … }        a subprocess
//	Late@S+timer  a boundary event on S, with an event definition
//	end+error=E1  the definition refers to E1, or is the link of that name
//	A+loop        a marker: loop while sequential parallel each handler undo,
//	              quiet (not interrupting), cycle (a timer), all (a terminate end),
//	              nowait (a compensation that does not wait)
//	A+parallel=3  a loop marker with its count; a final ? adds a completion condition
//	A+.name=value any attribute
//	A >B          A sends a message to B, and the path goes on from A
//	p:process{ … } a process; without any, the text is one
func BPMN(text string) []byte {
	var out strings.Builder
	out.WriteString(`<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">`)
	s, messages := parseSketch(text)
	if len(s.nodes) == 0 || s.nodes[0].kind != "process" {
		s = &sketch{nodes: []*sketchNode{{id: "process", kind: "process", body: s}}}
	}
	s.writeBPMN(&out)
	out.WriteString("<collaboration>\n")
	for _, m := range messages {
		fmt.Fprintf(&out, "<messageFlow sourceRef=%q targetRef=%q/>\n", m[0], m[1])
	}
	out.WriteString("</collaboration></definitions>\n")
	return []byte(out.String())
}

func (s *sketch) writeBPMN(out *strings.Builder) {
	for _, n := range s.nodes {
		element := n.bpmnElement()
		fmt.Fprintf(out, `<%s id=%q name=%q default=%q attachedToRef=%q`, element, n.id, n.name(), n.fallback, n.host)
		var children string
		for _, marker := range n.markers {
			word, value, _ := strings.Cut(marker, "=")
			switch m, known := bpmnMarkers[word]; {
			case known:
				out.WriteString(" " + m.attribute)
				children += m.child
			case strings.HasPrefix(word, "."):
				fmt.Fprintf(out, " %s=%q", word[1:], value)
			case word == "loop", word == "while":
				children += fmt.Sprintf("<standardLoopCharacteristics testBefore=\"%t\" loopMaximum=%q/>", word == "while", value)
			case word == "sequential", word == "parallel":
				children += multiInstance(word == "sequential", value)
			case word == "sets":
				children += "<script>" + value + " = next()</script>"
			case word == "link":
				children += fmt.Sprintf("<linkEventDefinition name=%q/>", value)
			case word == "compensate":
				children += fmt.Sprintf("<compensateEventDefinition activityRef=%q/>", value)
			default:
				children += fmt.Sprintf("<%sEventDefinition %[1]sRef=%q/>", word, value)
			}
		}
		out.WriteString(">" + children)
		if n.body != nil {
			out.WriteString("\n")
			n.body.writeBPMN(out)
		}
		fmt.Fprintf(out, "</%s>\n", element)
	}
	for _, f := range s.flows {
		if f.sign == '~' {
			fmt.Fprintf(out, "<association sourceRef=%q targetRef=%q/>\n", f.from, f.to)
			continue
		}
		fmt.Fprintf(out, `<sequenceFlow id=%q sourceRef=%q targetRef=%q>`, f.id, f.from, f.to)
		if f.sign == '?' {
			fmt.Fprintf(out, "<conditionExpression>${%s}</conditionExpression>", html.EscapeString(cmp.Or(f.condition, f.id)))
		}
		out.WriteString("</sequenceFlow>\n")
	}
}

func multiInstance(sequential bool, value string) string {
	var children string
	count, stopsEarly := strings.CutSuffix(value, "?")
	if count != "" {
		children = "<loopCardinality>" + count + "</loopCardinality>"
	}
	if stopsEarly {
		children += "<completionCondition>enough</completionCondition>"
	}
	return fmt.Sprintf("<multiInstanceLoopCharacteristics isSequential=\"%t\">%s</multiInstanceLoopCharacteristics>", sequential, children)
}

func (n *sketchNode) bpmnElement() string {
	switch element, short := bpmnElements[n.kind]; {
	case short:
		return element
	case n.host != "":
		return "boundaryEvent"
	case !strings.HasPrefix(n.id, n.kind), n.kind == "process":
		return n.kind
	case n.body != nil:
		return "subProcess"
	}
	return "task"
}

// EPML writes a file with one chain, from paths as for [BPMN]. An ID that
// starts with E is an event; and, or and xor are connectors; the rest are
// functions. Arcs have the IDs of their source nodes, as in real files.
func EPML(text string) []byte {
	var out strings.Builder
	out.WriteString(`<epml><epc epcId="1" name="chain">` + "\n")
	s, _ := parseSketch(text)
	for _, n := range s.nodes {
		element := "function"
		switch {
		case n.kind == "and", n.kind == "or", n.kind == "xor", !strings.HasPrefix(n.id, n.kind):
			element = n.kind
		case strings.HasPrefix(n.id, "E"):
			element = "event"
		}
		fmt.Fprintf(&out, "<%s id=%q><name>%s</name></%[1]s>\n", element, n.id, n.name())
	}
	for _, f := range s.flows {
		fmt.Fprintf(&out, "<arc id=%q><flow source=%[1]q target=%q/></arc>\n", f.from, f.to)
	}
	out.WriteString("</epc></epml>\n")
	return []byte(out.String())
}
