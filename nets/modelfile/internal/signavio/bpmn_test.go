package signavio_test

import (
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/signavio"
)

func TestCollapsedEventSubprocessIsAnOptionalStep(t *testing.T) {
	_, file, err := signavio.Convert([]byte(`{
		"resourceId": "canvas", "stencil": {"id": "BPMNDiagram"}, "stencilset": {"namespace": "http://b3mn.org/stencilset/bpmn2.0#"},
		"childShapes": [
			{"resourceId": "a", "stencil": {"id": "Task"}, "properties": {"name": "Work"}},
			{"resourceId": "h", "stencil": {"id": "CollapsedEventSubprocess"}, "properties": {"name": "Handle"}}
		]}`), "diagram")
	if err != nil {
		t.Fatal(err)
	}
	models := bpmn.Models(file, reading.Options{})
	if len(models) != 1 || models[0].Net == nil {
		t.Fatalf("got %+v", models)
	}
	analysis := nets.Analyze(t.Context(), models[0].Net, nets.Budget{})
	if analysis.Verdict != nets.Sound {
		t.Fatal(analysis.Reason)
	}
	flowtest.Assert(t, models[0].Net, analysis.Relations, flowtest.Always("Work"), flowtest.Optional("Handle"))
}
