package nets

import "fmt"

// A Verdict is the outcome of reading and analysing a model.
type Verdict uint8

// The verdicts. Their numbers are part of the index format.
const (
	Sound Verdict = iota
	Unsound
	// Unsupported means that the model uses a construct without an exact translation.
	Unsupported
	// Undecided means that a budget ran out.
	Undecided
	Unreadable
)

func (v Verdict) String() string {
	names := [...]string{"sound", "unsound", "unsupported", "undecided", "unreadable"}
	if int(v) >= len(names) {
		return fmt.Sprintf("verdict(%d)", uint8(v))
	}
	return names[v]
}
