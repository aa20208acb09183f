package diagram

import "github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"

// Boundary is what a file says of a boundary event, besides its definitions.
type Boundary struct {
	// AttachedTo is the ID of the activity that the event is on.
	AttachedTo string
	// NonInterrupting says that the event leaves its activity running. The
	// start event of an event subprocess says the same of the scope around that.
	NonInterrupting bool
}

func readBoundary(e *xmltree.Element) Boundary {
	return Boundary{AttachedTo: reference(e, "attachedToRef"), NonInterrupting: !e.Flag("cancelActivity", true) || !e.Flag("isInterrupting", true)}
}
