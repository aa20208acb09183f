package nets

import (
	"fmt"
	"slices"
)

// A Template is a kind of order rule, as the Declare language has them. A rule
// holds in a net if every trace obeys it. "Earlier" and "later" mean another
// event, also where the tasks X and Y overlap.
type Template uint8

// The templates.
const (
	// Precedence: each Y has an earlier X.
	Precedence Template = iota
	// Response: each X has a later Y.
	Response
	// AlternatePrecedence: each Y has an earlier X with no Y between them.
	AlternatePrecedence
	// AlternateResponse: each X has a later Y with no X between them.
	AlternateResponse
	// ChainPrecedence: each Y comes directly after an X.
	ChainPrecedence
	// ChainResponse: each X comes directly before a Y.
	ChainResponse
	// Succession is Precedence and Response.
	Succession
	// AlternateSuccession is AlternatePrecedence and AlternateResponse.
	AlternateSuccession
	// ChainSuccession is ChainPrecedence and ChainResponse.
	ChainSuccession
	// NotSuccession: no Y comes later than an X.
	NotSuccession
	// NotChainSuccession: no Y comes directly after an X.
	NotChainSuccession
	// RespondedExistence: if X occurs, Y does.
	RespondedExistence
	// CoExistence: both tasks occur, or neither.
	CoExistence
	// NotCoExistence: at most one of the tasks occurs.
	NotCoExistence
	// Choice: at least one of the tasks occurs.
	Choice
	// ExclusiveChoice: exactly one of the tasks occurs.
	ExclusiveChoice
	// Init: there is a first event, and it is an X.
	Init
	// End: there is a last event, and it is an X.
	End
	// AtLeast: X occurs Count times or more.
	AtLeast
	// AtMost: X occurs Count times or fewer.
	AtMost
	// Exactly: X occurs Count times.
	Exactly
)

var templateNames = [...]string{
	"Precedence", "Response", "AlternatePrecedence", "AlternateResponse", "ChainPrecedence", "ChainResponse",
	"Succession", "AlternateSuccession", "ChainSuccession", "NotSuccession", "NotChainSuccession",
	"RespondedExistence", "CoExistence", "NotCoExistence", "Choice", "ExclusiveChoice",
	"Init", "End", "AtLeast", "AtMost", "Exactly",
}

// String returns the template's name in PQL.
func (t Template) String() string {
	if int(t) >= len(templateNames) {
		return fmt.Sprintf("template(%d)", uint8(t))
	}
	return templateNames[t]
}

// LookupTemplate finds a template by its name, in the spelling of [Template.String].
func LookupTemplate(name string) (Template, bool) {
	at := slices.Index(templateNames[:], name)
	return Template(max(at, 0)), at >= 0
}

// A Rule is a template with its arguments. A task is a list of normalised
// labels, which may be empty. A template ignores the fields that it does not name.
type Rule struct {
	Template Template
	X, Y     []string
	Count    int
}
