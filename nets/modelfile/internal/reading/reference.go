package reading

// A ReferenceKind says what one model expects to find in another.
type ReferenceKind string

// The kinds of reference.
const (
	Call    ReferenceKind = "call"
	Message ReferenceKind = "message"
	Signal  ReferenceKind = "signal"
)

// References are what a file expects of other processes, and what it has for them.
// They are read from the file itself, so a model that has no net has them too.
type References struct {
	Uses    []Use
	Targets []Target
}

// A Use is a node's call, or a message or signal that it throws.
type Use struct {
	Kind ReferenceKind
	// Name is what the node names, as the file spells it.
	Name string
	// Keys find its target. A key counts only if none before it finds anything.
	Keys []string
	// Model is the ID of the node's model. Node is the node's ID, and Title is how a message refers to it.
	Model, Node, Title string
	Line               int
}

// A Target is a process that can be called, or a message or signal that is caught.
type Target struct {
	Kind ReferenceKind
	Key  string
	// Name is how a use would spell the key. It is empty if that would be no help to someone who misspelt it.
	Name string
}
