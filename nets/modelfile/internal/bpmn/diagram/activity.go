package diagram

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// Activity is what a file says of a task, a call or a subprocess.
type Activity struct {
	Loop Loop
	// HasSkipExpression says that an engine may pass over the activity.
	HasSkipExpression bool
	// These count the tokens that the activity takes, and puts on each flow. Zero means one.
	StartQuantity, CompletionQuantity int
	IsForCompensation                 bool
	// TriggeredByEvent makes a subprocess an event subprocess.
	TriggeredByEvent bool
	// IsSequential says that an ad-hoc subprocess runs one activity at a time.
	IsSequential bool
	// CalledElement is the process that a call names, and Decision what a business rule task names.
	CalledElement, Decision string
	// MessageRef is the ID of the message of a send task or a receive task.
	MessageRef string
}

// A Loop is the loop characteristics of an activity.
type Loop struct {
	Kind LoopKind
	// Count is the text of loopMaximum, or of loopCardinality.
	Count string
	// TestBefore says that a standard loop may not run at all.
	TestBefore bool
	// OverCollection says that there is an instance for each item of a collection.
	OverCollection      bool
	CompletionCondition string
}

// A LoopKind is the marker of an activity that runs several times.
type LoopKind uint8

// The kinds of loop. The last two are multi-instance activities.
const (
	NoLoop LoopKind = iota
	StandardLoop
	SequentialInstances
	ParallelInstances
)

func readActivity(e *xmltree.Element) Activity {
	return Activity{
		Loop:               readLoop(e),
		HasSkipExpression:  engineAttr(e, "skipExpression") != "",
		StartQuantity:      Quantity(e.Attr("startQuantity")),
		CompletionQuantity: Quantity(e.Attr("completionQuantity")),
		IsForCompensation:  e.Flag("isForCompensation", false),
		TriggeredByEvent:   e.Flag("triggeredByEvent", false),
		IsSequential:       strings.EqualFold(e.Attr("ordering"), "sequential"),
		CalledElement:      strings.TrimSpace(cmp.Or(e.Attr("calledElement"), extension(e, "calledElement").Attr("processId"))),
		Decision:           readDecision(e),
		MessageRef:         reference(e, "messageRef"),
	}
}

// readDecision returns the decision that a task names, as Camunda 7, Camunda 8, jBPM or Flowable does.
func readDecision(e *xmltree.Element) string {
	decision := cmp.Or(engineAttr(e, "decisionRef"), engineAttr(extension(e, "calledDecision"), "decisionId"), engineAttr(e, "ruleFlowGroup"))
	if extensions := e.Child("extensionElements"); extensions != nil {
		for field := range extensions.All("field") {
			if field.Attr("name") == "decisionTableReferenceKey" {
				decision = cmp.Or(decision, field.Attr("stringValue"), field.Child("string").Content())
			}
		}
	}
	return strings.TrimSpace(decision)
}

// Quantity reads a start or completion quantity. What is no number counts as zero.
func Quantity(text string) int {
	if text == "" {
		return 0
	}
	count, _ := strconv.Atoi(strings.TrimSpace(text)) // a huge number gives the largest int
	return max(count, 0)
}

func readLoop(activity *xmltree.Element) Loop {
	if e := activity.Child("standardLoopCharacteristics"); e != nil {
		return Loop{Kind: StandardLoop, Count: e.Attr("loopMaximum"), TestBefore: e.Flag("testBefore", false)}
	}
	e := activity.Child("multiInstanceLoopCharacteristics")
	if e == nil {
		return Loop{}
	}
	loop := Loop{
		Kind: ParallelInstances, Count: e.Child("loopCardinality").Content(), CompletionCondition: e.Child("completionCondition").Content(),
		OverCollection: e.Child("loopDataInputRef") != nil || e.Child("inputDataItem") != nil || engineAttr(e, "collection") != "" ||
			extension(e, "collection") != nil || extension(e, "loopCharacteristics").Attr("inputCollection") != "",
	}
	if e.Flag("isSequential", false) {
		loop.Kind = SequentialInstances
	}
	return loop
}
