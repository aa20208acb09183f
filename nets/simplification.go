package nets

// A Simplification records where a net may behave otherwise than the model that it was made from.
type Simplification struct {
	Kind SimplificationKind
	// Note says what was assumed, and Remedy what a reader of the model can do to settle it.
	Note, Remedy string
	// Node is the construct that was simplified, or zero for the whole net.
	Node NodeID
	// Others are the further nodes that it touches. Its kind says what they are.
	Others []NodeID
	// Keys name the model that has the steps which are left out, the likeliest key first. See modelfile.Links.
	Keys []string
}

// A SimplificationKind says how the runs of a net differ from those of its model.
// Stored nets hold these numbers, so a new kind goes at the end.
type SimplificationKind uint8

// The kinds. A simplification that touches a node also touches what is inside the node.
const (
	// MaySkip adds runs in which the node, or one of the others inside it, is passed over.
	MaySkip SimplificationKind = iota
	// MayRepeat adds runs in which the node, or the others, occur more often.
	MayRepeat
	// MayOccur adds runs in which the node occurs though something would keep it from doing so.
	MayOccur
	// DoesNotWait adds runs in which the node occurs before any of the others, for one of which it would wait.
	DoesNotWait
	// AnyOrder adds runs in which the others occur in orders that the model does not allow.
	AnyOrder
	// FewerOverlaps drops interleavings among several instances of the node and the others.
	FewerOverlaps
	// FewerRepeats drops runs in which the node and the others occur more often.
	FewerRepeats
	// HiddenSteps leaves out the steps inside the node. Its note has the word "call" or "link", by which
	// an audit finds such models without decoding their nets.
	HiddenSteps
	// OtherPool leaves out the steps of a pool that the node exchanges messages or signals with.
	OtherPool
	// Guessed takes one of several ways to read the node and the others, so it may both add and drop runs.
	Guessed

	lastSimplificationKind = Guessed
)
