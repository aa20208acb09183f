package diagram

import (
	"cmp"

	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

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

func readLoop(activity *xmltree.Element) Loop {
	if e := activity.Child("standardLoopCharacteristics"); e != nil {
		return Loop{Kind: StandardLoop, Count: cmp.Or(e.Attr("loopMaximum"), e.Child("loopMaximum").Content()), TestBefore: e.Flag("testBefore", false)}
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
