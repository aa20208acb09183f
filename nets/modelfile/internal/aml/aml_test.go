package aml_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/aml"
	"github.com/pqlc/pqlc/nets/modelfile/internal/epc"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

func read(doc *xmltree.Document) ([]reading.Model, error) {
	return epc.Format(aml.Chains).Read(doc, reading.Options{})
}

// export draws the function Check twice, in two languages and both kinds of
// text, beside a role and an organisational chart.
const export = `<!DOCTYPE AML SYSTEM "ARIS-Export.dtd" [<!ENTITY English "1033"><!ENTITY German "1031">]>
<AML><Language LocaleId="&English;"/><Language LocaleId="&German;"/>
<Group>
  <Model Model.ID="m1" Model.Type="MT_EEPC_COLUMN">
    <AttrDef AttrDef.Type="AT_NAME"><AttrValue LocaleId="&German;">Verkauf</AttrValue></AttrDef>
    <ObjOcc ObjOcc.ID="o1" ObjDef.IdRef="ordered" SymbolNum="ST_EV">
      <Position Pos.X="10" Pos.Y="20"/><Size Size.dX="250" Size.dY="150"/>
      <CxnOcc ToObjOcc.IdRef="o2"><Position Pos.X="135" Pos.Y="170"/><Position Pos.X="135" Pos.Y="250"/></CxnOcc>
    </ObjOcc>
    <ObjOcc ObjOcc.ID="o2" ObjDef.IdRef="check" SymbolNum="ST_FUNC"><CxnOcc ToObjOcc.IdRef="o3"/><CxnOcc ToObjOcc.IdRef="o6"/></ObjOcc>
    <ObjOcc ObjOcc.ID="o3" ObjDef.IdRef="rule"><CxnOcc ToObjOcc.IdRef="o4"/><CxnOcc ToObjOcc.IdRef="o5"/></ObjOcc>
    <ObjOcc ObjOcc.ID="o4" ObjDef.IdRef="check" SymbolNum="ST_SYS_FUNC_ACT"/>
    <ObjOcc ObjOcc.ID="o5" ObjDef.IdRef="ship" SymbolNum="ST_PRCS_IF"/>
    <ObjOcc ObjOcc.ID="o6" ObjDef.IdRef="team" SymbolNum="ST_ORG_UNIT_1"><CxnOcc ToObjOcc.IdRef="o2"/></ObjOcc>
  </Model>
  <Model Model.ID="m2" Model.Type="MT_ORG_CHRT"><ObjOcc ObjOcc.ID="o7" ObjDef.IdRef="team"/></Model>
  <Group>
    <ObjDef ObjDef.ID="ordered" TypeNum="OT_EVT"><AttrDef AttrDef.Type="AT_NAME"><AttrValue LocaleId="&English;">
      <StyledElement><Paragraph/><StyledElement><PlainText TextValue="Or"/><Bold/><PlainText TextValue="der"/></StyledElement></StyledElement>
      <StyledElement><Paragraph/><StyledElement><PlainText TextValue="received"/></StyledElement></StyledElement>
    </AttrValue></AttrDef></ObjDef>
    <ObjDef ObjDef.ID="check" TypeNum="OT_FUNC"><AttrDef AttrDef.Type="AT_NAME">
      <AttrValue LocaleId="&German;">Pruefen</AttrValue><AttrValue LocaleId="&English;">Check</AttrValue>
    </AttrDef></ObjDef>
    <ObjDef ObjDef.ID="ship" TypeNum="OT_FUNC" LinkedModels.IdRefs="m9"><AttrDef AttrDef.Type="AT_NAME"><AttrValue>Ship</AttrValue></AttrDef></ObjDef>
    <ObjDef ObjDef.ID="rule" TypeNum="OT_RULE" SymbolNum="ST_OPR_XOR_1"/>
    <ObjDef ObjDef.ID="team" TypeNum="OT_ORG_UNIT"/>
  </Group>
</Group></AML>`

func edited(old, replacement string) []byte {
	return []byte(strings.Replace(export, old, replacement, 1))
}

func TestExport(t *testing.T) {
	m := ReadOne(t, read, []byte(export))
	if m.ID != "m1" || m.Name != "Verkauf" || !m.Noted(`not followed, and the node is one step: process interface "Ship"`) {
		t.Errorf("got %+v", m.Model)
	}
	d := m.Net.Diagram
	want := nets.Node{ID: "o1", Name: "Order\nreceived", Shape: nets.Event, Type: "event", Line: 6, At: nets.Point{X: 10, Y: 20}, Size: nets.Point{X: 250, Y: 150}}
	if len(d.Nodes) != 5 || d.Nodes[0] != want || len(d.Edges) != 4 || len(d.Edges[0].Route) != 2 {
		t.Errorf("got %+v", d)
	}
}

func TestResources(t *testing.T) {
	for _, c := range []struct{ object, connection, want string }{
		{"OT_ORG_UNIT", "CT_EXEC_1", "[X] [] []"},
		{"ot_pos", "", "[X] [] []"},
		{"OT_POS", "CT_MUST_BE_INFO_ABT_1", ""},
		{"OT_APPL_SYS_TYPE", "CT_CAN_SUPP_1", ""},
		{"OT_INFO_CARR", "CT_PROV_INP_FOR", "[] [X] [X]"},
		{"OT_CLST", "CT_READ_1", "[] [X] []"},
	} {
		// The lines in both directions have the one definition.
		text := strings.NewReplacer(`<CxnOcc `, `<CxnOcc CxnDef.IdRef="c" `, `TypeNum="OT_ORG_UNIT"/>`, fmt.Sprintf(
			`TypeNum=%q><AttrDef AttrDef.Type="AT_NAME"><AttrValue>X</AttrValue></AttrDef><CxnDef CxnDef.ID="c" CxnDef.Type=%q/></ObjDef>`,
			c.object, c.connection)).Replace(export)
		d := ReadOne(t, read, []byte(text)).Net.Diagram
		got := ""
		if work := d.Nodes[1].Work; work != nil {
			got = fmt.Sprint(work.Roles, work.Reads, work.Writes)
		}
		if got != c.want || len(d.Surroundings) != 1 || len(d.Links) != 2 {
			t.Errorf("%s by %s: got %s, want %s, in %+v", c.object, c.connection, got, c.want, d)
		}
	}
}

func TestRules(t *testing.T) {
	for symbol, facts := range map[string][]Fact{
		"ST_OPR_XOR_1": {Optional("Ship"), Repeats("Check"), Chain("Check Ship")},
		"ST_OPR_AND_1": {Always("Ship"), Repeats("Check")},
		"ST_OPR_OR_1":  {Optional("Ship"), Sequence("Order_received Check Ship Check")},
	} {
		t.Run(symbol, func(t *testing.T) { ReadOne(t, read, edited("ST_OPR_XOR_1", symbol)).AssertSound(t, "", facts...) })
	}
}

func TestDerivedModelType(t *testing.T) {
	if m := ReadOne(t, read, edited("MT_EEPC_COLUMN", "5c0f1a20-0000-11e0-0000-000000000000")); m.Net == nil {
		t.Error(m.Reason)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		data    []byte
		verdict nets.Verdict
		reason  string
	}{
		{edited("ST_OPR_XOR_1", "ST_XOR_AND"), nets.Unsupported, "rule o3 with the symbol ST_XOR_AND"},
		{edited("MT_EEPC_COLUMN", "MT_BPMN_PROCESS_DIAGRAM"), nets.Unsupported, "MT_BPMN_PROCESS_DIAGRAM"},
		{edited("MT_EEPC_COLUMN", "MT_FUNC_TREE"), nets.Unsupported, "has no EPC, but only models of the type MT_FUNC_TREE, MT_ORG_CHRT"},
		{edited(`ToObjOcc.IdRef="o4"`, `ToObjOcc.IdRef="gone"`), nets.Unsound, `the target "gone" of the connection on line 11`},
		{edited(`ObjDef.ID="ship"`, ""), nets.Unreadable, `line 13: the export lacks the object definition "ship"`},
		{edited(`ObjOcc.ID="o5"`, `ObjOcc.ID="o4"`), nets.Unreadable, `two occurrences have the id "o4"`},
	} {
		if m := ReadOne(t, read, c.data); m.Net != nil || m.Verdict != c.verdict || !strings.Contains(m.Reason, c.reason) {
			t.Errorf("got %v: %s\nwant %v: %s", m.Verdict, m.Reason, c.verdict, c.reason)
		}
	}
}

func TestPublicExport(t *testing.T) {
	for name, data := range Collection(t, "epc", ".aml") {
		m := ReadOne(t, read, data)
		if o := m.Check(t, 2000); !o.Listed || len(m.Net.Diagram.Edges) != strings.Count(string(data), "<CxnOcc ") {
			t.Errorf("%s: %v, listed: %t, with %d arcs", name, o.Verdict, o.Listed, len(m.Net.Diagram.Edges))
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(export))
	f.Fuzz(func(t *testing.T, data []byte) { Validate(t, read, data) })
}
