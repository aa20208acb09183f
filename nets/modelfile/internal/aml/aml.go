// Package aml reads event-driven process chains from ARIS exports in the ARIS
// Markup Language.
//
// ARIS keeps an object's type and name in a definition, and draws it in models
// through occurrences. Control flow runs between occurrences, so an object
// that a model shows twice is two nodes with one label.
package aml

import (
	"cmp"
	"fmt"
	"slices"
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

// resources are the types of object that perform functions, or that those read
// and write. Any other is only drawn.
var resources = map[string]nets.Shape{
	"OT_ORG_UNIT": nets.UnitShape, "OT_ORG_UNIT_TYPE": nets.UnitShape, "OT_POS": nets.UnitShape,
	"OT_PERS": nets.UnitShape, "OT_PERS_TYPE": nets.UnitShape, "OT_GRP": nets.UnitShape,
	"OT_INFO_CARR": nets.DataObjectShape, "OT_CLST": nets.DataObjectShape,
	"OT_ENT_TYPE": nets.DataObjectShape, "OT_TECH_TRM": nets.DataObjectShape,
}

// useOf knows the types of connection that do not mean what their ends and direction suggest.
func useOf(connection string) epc.Use {
	switch {
	case strings.HasPrefix(connection, "CT_READ"):
		return epc.Reads
	case strings.HasPrefix(connection, "CT_MUST_"), strings.HasPrefix(connection, "CT_HAS_CONSLT"):
		return epc.Informed
	}
	return epc.AsDrawn
}

// code returns an attribute that holds one of ARIS's constants.
func code(e *xmltree.Element, name string) string { return strings.ToUpper(e.Attr(name)) }

// Recognize reports whether root is that of an AML file.
func Recognize(root *xmltree.Element) bool { return strings.EqualFold(root.Name, "AML") }

// Chains returns the chains of an export. Organisational charts, function trees
// and the like describe no behaviour, and are passed over. An export that has
// nothing else gives one refused chain, which says so.
func Chains(root *xmltree.Element) []*epc.Chain {
	x := export{locale: root.Child("Language").Attr("LocaleId"), definitions: map[string]object{}, uses: map[string]epc.Use{}}
	x.collect(root)
	if len(x.models) == 0 {
		return []*epc.Chain{x.withoutChains()}
	}
	chains := make([]*epc.Chain, len(x.models))
	for i, model := range x.models {
		chains[i] = &epc.Chain{ID: model.Attr("Model.ID"), Name: x.name(model)}
		x.read(model, chains[i])
	}
	return chains
}

// OtherModels returns the IDs of an export's models that are no chains.
func OtherModels(root *xmltree.Element) []string {
	x := export{definitions: map[string]object{}, uses: map[string]epc.Use{}}
	x.collect(root)
	return x.otherIDs
}

type export struct {
	// locale is the export's first language.
	locale      string
	definitions map[string]object
	// uses are by the ID of a connection's definition.
	uses   map[string]epc.Use
	models []*xmltree.Element
	// otherTypes and otherIDs are those of the models that are no chains.
	otherTypes, otherIDs []string
}

func (x *export) withoutChains() *epc.Chain {
	holds := "objects, and no model at all"
	if types := slices.Compact(slices.Sorted(slices.Values(x.otherTypes))); len(types) > 0 {
		holds = fmt.Sprintf("models of the type %.200s", strings.Join(types, ", "))
	}
	chain := new(epc.Chain)
	chain.Refuse(reading.Refuse(nets.Unsupported, "the ARIS export has no EPC, but only %s; export a group that holds EPCs", holds))
	return chain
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
			for connection := range e.All("CxnDef") {
				x.uses[connection.Attr("CxnDef.ID")] = useOf(code(connection, "CxnDef.Type"))
			}
		case "Model":
			if isChain(e) || isBPMN(e) {
				x.models = append(x.models, e)
			} else {
				x.otherTypes = append(x.otherTypes, cmp.Or(e.Attr("Model.Type"), "(none)"))
				x.otherIDs = append(x.otherIDs, e.Attr("Model.ID"))
			}
		}
	}
}

// isChain knows the EPC, its row, column and table layouts, the process chain
// diagram and the pictorial variants by their types. A type that an
// administrator derived is a GUID, so there it looks for an event.
func isChain(model *xmltree.Element) bool {
	switch kind := code(model, "Model.Type"); {
	case strings.Contains(kind, "EPC"), strings.HasPrefix(kind, "MT_PRCS_CHN_DGM"), kind == "MT_OFFICE_PROC", kind == "MT_IND_PROC":
		return true
	case strings.HasPrefix(kind, "MT_"):
		return false
	}
	for occurrence := range model.All("ObjOcc") {
		if code(occurrence, "SymbolNum") == "ST_EV" {
			return true
		}
	}
	return false
}

func isBPMN(model *xmltree.Element) bool {
	kind := code(model, "Model.Type")
	return strings.Contains(kind, "BPMN") && (strings.Contains(kind, "PROCESS") || strings.Contains(kind, "COLLABORATION"))
}

func (x *export) read(model *xmltree.Element, chain *epc.Chain) {
	if isBPMN(model) {
		chain.Refuse(reading.Refuse(nets.Unsupported, "ARIS model type %s: export it as BPMN 2.0", model.Attr("Model.Type")))
		return
	}
	nodes := map[string]nets.NodeID{}
	for occurrence := range model.All("ObjOcc") {
		id := occurrence.Attr("ObjOcc.ID")
		if _, taken := nodes[id]; taken {
			chain.Refuse(reading.Refuse(nets.Unreadable, "line %d: two occurrences have the id %q", occurrence.Line(), id))
		}
		nodes[id] = x.node(occurrence, chain)
	}
	if chain.Refused() {
		return
	}
	for occurrence := range model.All("ObjOcc") {
		from := nodes[occurrence.Attr("ObjOcc.ID")]
		for connection := range occurrence.All("CxnOcc") {
			target := connection.Attr("ToObjOcc.IdRef")
			if to, ok := nodes[target]; ok {
				chain.Connect(from, to, x.uses[connection.Attr("CxnDef.IdRef")], route(connection))
			} else if from > 0 {
				chain.Refuse(reading.Refuse(nets.Unsound, "dangling arc: the target %q of the connection on line %d is not in the model",
					target, connection.Line()))
			}
		}
	}
}

// node adds an occurrence to the chain, or refuses the chain and returns zero.
func (x *export) node(occurrence *xmltree.Element, chain *epc.Chain) nets.NodeID {
	reference := occurrence.Attr("ObjDef.IdRef")
	definition, ok := x.definitions[reference]
	if !ok {
		chain.Refuse(reading.Refuse(nets.Unreadable, "line %d: the export lacks the object definition %q", occurrence.Line(), reference))
		return 0
	}
	size := occurrence.Child("Size")
	drawn := nets.Node{
		ID: occurrence.Attr("ObjOcc.ID"), Name: definition.name, Line: int32(occurrence.Line()),
		At: point(occurrence.Child("Position")), Size: flow.ParsePoint(size.Attr("Size.dX"), size.Attr("Size.dY")),
	}
	symbol := cmp.Or(code(occurrence, "SymbolNum"), code(definition.Element, "SymbolNum"))
	var kind epc.Kind
	switch objectType := code(definition.Element, "TypeNum"); objectType {
	case "OT_EVT":
		kind = epc.Event
	case "OT_FUNC":
		kind = epc.Function
		if symbol == "ST_PRCS_IF" {
			kind = epc.Interface
		}
	case "OT_RULE":
		if kind, ok = rules[symbol]; !ok {
			chain.Refuse(reading.Refuse(nets.Unsupported, "%s with the symbol %s", flow.Title("rule", drawn.ID, drawn.Name), symbol))
			return 0
		}
	default:
		drawn.Shape, drawn.Type = cmp.Or(resources[objectType], nets.AnnotationShape), objectType
		return chain.AddResource(drawn)
	}
	node := chain.AddNode(kind, drawn)
	for model := range strings.FieldsSeq(definition.Attr("LinkedModels.IdRefs")) {
		chain.Link(node, model)
	}
	return node
}

func point(position *xmltree.Element) nets.Point {
	return flow.ParsePoint(position.Attr("Pos.X"), position.Attr("Pos.Y"))
}

func route(connection *xmltree.Element) []nets.Point {
	var points []nets.Point
	for position := range connection.All("Position") {
		points = append(points, point(position))
	}
	return points
}

// name returns the name in the export's first language, or else in any.
func (x *export) name(e *xmltree.Element) string {
	var fallback string
	for attribute := range e.All("AttrDef") {
		if code(attribute, "AttrDef.Type") != "AT_NAME" {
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
