// Package aml reads event-driven process chains from ARIS exports in the ARIS
// Markup Language.
//
// ARIS keeps an object's type and name in a definition, and draws it in models
// through occurrences. Control flow runs between occurrences, so an object
// that a model shows twice is two nodes with one label.
package aml

import (
	"cmp"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/epc"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

var rules = map[string]epc.Kind{
	"ST_OPR_AND_1": epc.And, "ST_OPR_AND_2": epc.And, "ST_OPR_AND_3": epc.And, "ST_AND": epc.And, "ST_AND_AND": epc.And,
	"ST_OPR_OR_1": epc.Or, "ST_OPR_OR_2": epc.Or, "ST_OPR_OR_3": epc.Or, "ST_OR": epc.Or, "ST_OR_OR": epc.Or,
	"ST_OPR_XOR_1": epc.Xor, "ST_OPR_XOR_2": epc.Xor, "ST_OPR_XOR_3": epc.Xor, "ST_XOR": epc.Xor, "ST_XOR_XOR": epc.Xor,
}

// Recognize reports whether root is that of an AML file.
func Recognize(root *xmltree.Element) bool { return root.Name == "AML" }

// Read returns a model for each chain that has a node. Organisational charts,
// function trees and the like describe no behaviour, and are passed over.
func Read(doc *xmltree.Document) ([]reading.Model, error) {
	x := export{locale: doc.Root.Child("Language").Attr("LocaleId"), definitions: map[string]object{}}
	x.collect(doc.Root)
	var models []reading.Model
	for _, m := range x.models {
		chain := epc.New()
		err := x.read(m, chain)
		if err == nil && chain.Empty() {
			continue
		}
		var net *nets.Net
		if err == nil {
			net, err = chain.Net()
		}
		models = append(models, flow.Model(m.Attr("Model.ID"), x.name(m), net, chain.Notes, err))
	}
	return models, nil
}

type export struct {
	// locale is the export's first language.
	locale      string
	definitions map[string]object
	models      []*xmltree.Element
}

// An object is a definition, with its name.
type object struct {
	*xmltree.Element
	name string
}

func (x *export) collect(group *xmltree.Element) {
	for _, e := range group.Children {
		switch e.Name {
		case "Group":
			x.collect(e)
		case "ObjDef":
			x.definitions[e.Attr("ObjDef.ID")] = object{e, x.name(e)}
		case "Model":
			if isChain(e) || isBPMN(e) {
				x.models = append(x.models, e)
			}
		}
	}
}

// isChain knows the EPC, its row, column and table layouts, the process chain
// diagram and the pictorial variants by their types. A type that an
// administrator derived is a GUID, so there it looks for an event.
func isChain(model *xmltree.Element) bool {
	switch kind := model.Attr("Model.Type"); {
	case strings.Contains(kind, "EPC"), strings.HasPrefix(kind, "MT_PRCS_CHN_DGM"), kind == "MT_OFFICE_PROC", kind == "MT_IND_PROC":
		return true
	case strings.HasPrefix(kind, "MT_"):
		return false
	}
	for occurrence := range model.All("ObjOcc") {
		if occurrence.Attr("SymbolNum") == "ST_EV" {
			return true
		}
	}
	return false
}

func isBPMN(model *xmltree.Element) bool {
	kind := model.Attr("Model.Type")
	return strings.Contains(kind, "BPMN") && (strings.Contains(kind, "PROCESS") || strings.Contains(kind, "COLLABORATION"))
}

func (x *export) read(model *xmltree.Element, chain *epc.Chain) error {
	if isBPMN(model) {
		return reading.Refuse(nets.Unsupported, "ARIS model type %s: export it as BPMN 2.0", model.Attr("Model.Type"))
	}
	// An occurrence outside control flow, such as a role, is node zero.
	nodes := map[string]nets.NodeID{}
	for occurrence := range model.All("ObjOcc") {
		id := occurrence.Attr("ObjOcc.ID")
		if _, taken := nodes[id]; taken {
			return reading.Refuse(nets.Unreadable, "line %d: two occurrences have the id %q", occurrence.Line(), id)
		}
		node, err := x.node(occurrence, chain)
		if err != nil {
			return err
		}
		nodes[id] = node
	}
	for occurrence := range model.All("ObjOcc") {
		from := nodes[occurrence.Attr("ObjOcc.ID")]
		for connection := range occurrence.All("CxnOcc") {
			target := connection.Attr("ToObjOcc.IdRef")
			switch to, ok := nodes[target]; {
			case from == 0:
			case !ok:
				return reading.Refuse(nets.Unsound, "dangling arc: the target %q of the connection on line %d is not in the model",
					target, connection.Line())
			case to != 0:
				chain.AddArc(from, to, route(connection))
			}
		}
	}
	return nil
}

func (x *export) node(occurrence *xmltree.Element, chain *epc.Chain) (nets.NodeID, error) {
	id, reference := occurrence.Attr("ObjOcc.ID"), occurrence.Attr("ObjDef.IdRef")
	definition, ok := x.definitions[reference]
	if !ok {
		return 0, reading.Refuse(nets.Unreadable, "line %d: the export lacks the object definition %q", occurrence.Line(), reference)
	}
	name, symbol := definition.name, cmp.Or(occurrence.Attr("SymbolNum"), definition.Attr("SymbolNum"))
	var kind epc.Kind
	switch definition.Attr("TypeNum") {
	case "OT_EVT":
		kind = epc.Event
	case "OT_FUNC":
		if kind = epc.Function; symbol == "ST_PRCS_IF" {
			kind = epc.Interface
		}
	case "OT_RULE":
		var known bool
		if kind, known = rules[symbol]; !known {
			return 0, reading.Refuse(nets.Unsupported, "%s with the symbol %s", flow.Title("rule", id, name), symbol)
		}
	default:
		return 0, nil
	}
	size := occurrence.Child("Size")
	node := chain.AddNode(kind, nets.Node{
		ID: id, Name: name,
		At: point(occurrence.Child("Position")), Size: flow.ParsePoint(size.Attr("Size.dX"), size.Attr("Size.dY")),
	})
	if strings.TrimSpace(definition.Attr("LinkedModels.IdRefs")) != "" {
		chain.Note(epc.NoteRefined, node)
	}
	return node, nil
}

func point(position *xmltree.Element) nets.Point {
	return flow.ParsePoint(position.Attr("Pos.X"), position.Attr("Pos.Y"))
}

func route(connection *xmltree.Element) []nets.Point {
	var points []nets.Point
	for position := range connection.All("Position") {
		points = append(points, point(position))
	}
	if len(points) < 2 {
		return nil
	}
	return points
}

// name returns the name in the export's first language, or else in any.
func (x *export) name(e *xmltree.Element) string {
	var fallback string
	for attribute := range e.All("AttrDef") {
		if attribute.Attr("AttrDef.Type") != "AT_NAME" {
			continue
		}
		for value := range attribute.All("AttrValue") {
			var text strings.Builder
			writeText(&text, value)
			name := strings.TrimSpace(text.String())
			if name != "" && value.Attr("LocaleId") == x.locale {
				return name
			}
			fallback = cmp.Or(fallback, name)
		}
	}
	return fallback
}

// writeText flattens a value, which is plain text up to ARIS 7.0 and styled text since.
func writeText(out *strings.Builder, e *xmltree.Element) {
	switch e.Name {
	case "Paragraph", "LineBreak":
		out.WriteByte('\n')
	case "PlainText":
		out.WriteString(e.Attr("TextValue"))
	}
	out.WriteString(e.Text)
	for _, child := range e.Children {
		writeText(out, child)
	}
}
