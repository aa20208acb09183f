package nets

// A Routing says what the firing of a transition has to do with the choices and conditions of its diagram.
type Routing struct {
	// Sets are the variables of conditions that the firing may change. It does so before it takes its branches.
	Sets []string
	// Branches are the flows that it takes, out of one node that has a choice or a condition.
	Branches []Branch
}

// A Branch is a flow that a transition takes.
type Branch struct {
	// Edge is a position in [Diagram.Edges].
	Edge int32
	// Place gets the flow's token. An OR-split takes the flow only if it chooses that place.
	Place int32
}
