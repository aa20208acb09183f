// Package reading defines what the reader of each file format returns.
package reading

import (
	"fmt"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// MaxNodes limits the elements of one model, and the places and transitions of
// its net.
const MaxNodes = nets.MaxNodes

// Options are the reading options that bear on a translation.
type Options struct {
	// EndToEnd follows calls, hierarchy links and message flows.
	EndToEnd bool
	// Completed makes an activity's label mark its normal completion.
	Completed bool
	// StableData makes a variable keep its value from one condition to the next.
	StableData bool
	// Only, if set, is the one model to read.
	Only *Selection
	// Find, if set, returns other files that may define a key.
	Find func(key string) []File
}

// A File is a parsed file other than the one being read.
type File struct {
	Path string
	Root *xmltree.Element
	// BPMN is what the file says, if it is a BPMN diagram.
	BPMN *diagram.File
}

// A Model is one net, process or chain of a file.
//
// Its strings may share memory with the document that it was read from:
// package modelfile copies them before anyone else sees them.
type Model struct {
	ID, Name string
	// Net is nil if the model is refused. Verdict and Reason then say why.
	Net     *nets.Net
	Verdict nets.Verdict
	Reason  string
	// Notes are warnings, and simplifications that the translation made.
	Notes []string
	// Labels are the names of a refused model's steps.
	Labels []string

	// These are as in modelfile.Links.
	Defines, Needs, Calls []string
	Joinable              bool
	Apart                 []Model
	// Selection names the model for reading it again, and Details are what it could then do without.
	Selection Selection
	Details   []Detail
	// Callees is set if the model was selected. It can make the net of each callee by itself, in the least detail, or nil if that is refused.
	Callees map[Detail]func() *nets.Net
	// Discards are the transitions that drop a message which no pool has received.
	Discards []int
}

// A Refusal is the reason that a model has no net.
type Refusal struct {
	Verdict nets.Verdict
	Reason  string
}

func (r *Refusal) Error() string { return r.Reason }

// Refuse returns a [Refusal] with a formatted reason.
func Refuse(verdict nets.Verdict, format string, args ...any) *Refusal {
	return &Refusal{verdict, fmt.Sprintf(format, args...)}
}
