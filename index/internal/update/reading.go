package update

import (
	"regexp"
	"strings"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// A Reading is a set of options for reading model files. An index remembers its own.
type Reading uint8

// The reading options, which [modelfile.Options] defines. Their values are part of the index format.
const (
	EndToEnd Reading = 1 << iota
	Completed
	ActivitiesOnly
	StableData
)

// String returns the options as flags, such as "--end-to-end --completed".
func (r Reading) String() string {
	var flags []string
	for i, flag := range [...]string{"--end-to-end", "--completed", "--activities-only", "--stable-data"} {
		if r>>i&1 != 0 {
			flags = append(flags, flag)
		}
	}
	if len(flags) == 0 {
		return "no reading option"
	}
	return strings.Join(flags, " ")
}

// analysisRevision goes up whenever reading or analysing a file can give
// another result than before, so that the next update does every file again.
const analysisRevision = 3

// readSettings say how one file is read.
type readSettings struct {
	reading Reading
	silent  *regexp.Regexp
}

// settings applies the options to what an index remembers.
func (o *Options) settings(remembered Reading) readSettings {
	return readSettings{remembered&^o.Without | o.With, o.Silent}
}

func (s readSettings) options() modelfile.Options {
	return modelfile.Options{
		Silent: s.silent, EndToEnd: s.reading&EndToEnd != 0, Completed: s.reading&Completed != 0, ActivitiesOnly: s.reading&ActivitiesOnly != 0,
		StableData: s.reading&StableData != 0,
	}
}

// stored returns the settings as an origin records them.
func (s readSettings) stored() origin.Settings {
	stored := origin.Settings{Revision: analysisRevision, Reading: uint8(s.reading)}
	if s.silent != nil {
		if stored.Silent = s.silent.String(); stored.Silent == "" {
			stored.Silent = "(?:)" // the empty pattern hides every label
		}
	}
	return stored
}
