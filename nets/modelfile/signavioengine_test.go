package modelfile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets/modelfile"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
)

func TestSignavioConditionsAndSignals(t *testing.T) {
	var shapes []string
	// Each shape has its id, its stencil, one property, and the ids of what it leads to.
	for _, shape := range [][4]string{
		{"Check", "Task", "name=Check", "f1 f2"},
		{"f1", "SequenceFlow", "conditionexpression=${ok}", "Accept"}, {"f2", "SequenceFlow", "conditionexpression=${!ok}", "Reject"},
		{"Accept", "Task", "name=Accept", "f3"}, {"f3", "SequenceFlow", "name=", "x"},
		{"Reject", "Task", "name=Reject", "f4"}, {"f4", "SequenceFlow", "name=", "x"},
		{"x", "Exclusive_Databased_Gateway", "name=", "f5 f6"},
		{"f5", "SequenceFlow", "conditionexpression=${ok}", "Pay"}, {"f6", "SequenceFlow", "conditionexpression=${!ok}", "throw"},
		{"Pay", "Task", "name=Pay", "f7"}, {"f7", "SequenceFlow", "name=", "throw"},
		{"throw", "EndSignalEvent", "signalname=Decided", ""},
		{"catch", "IntermediateSignalEventCatching", "signalname=Decided", "f8"}, {"f8", "SequenceFlow", "name=", "File"},
		{"File", "Task", "name=File", ""},
	} {
		var outgoing []string
		for id := range strings.FieldsSeq(shape[3]) {
			outgoing = append(outgoing, fmt.Sprintf(`{"resourceId":%q}`, id))
		}
		key, value, _ := strings.Cut(shape[2], "=")
		shapes = append(shapes, fmt.Sprintf(`{"resourceId":%q,"stencil":{"id":%q},"properties":{%q:%q},"outgoing":[%s]}`,
			shape[0], shape[1], key, value, strings.Join(outgoing, ",")))
	}
	diagram := `{"resourceId":"canvas","stencil":{"id":"BPMNDiagram"},"stencilset":{"namespace":"http://b3mn.org/stencilset/bpmn2.0#"},"childShapes":[` + strings.Join(shapes, ",") + `]}`
	m := folder{"/d.json": diagram}.read(t, "/d.json", modelfile.Options{EndToEnd: true, StableData: true})[0]
	assertFacts(t, m, flowtest.Exclusive("Accept Reject"), flowtest.Inseparable("Accept Pay"), flowtest.Chain("Check File"))
}
