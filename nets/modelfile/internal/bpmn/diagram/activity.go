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
