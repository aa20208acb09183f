package index

import (
	"github.com/pqlc/pqlc/index/internal/update"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// Options adjust how models are read, analysed and stored. The zero value is the defaults.
// Its fields are described at [update.Options], and those of the other aliases in that package too.
type Options = update.Options

// A Reading is a set of options for reading model files. An index remembers its own.
type Reading = update.Reading

// The reading options, which [modelfile.Options] defines.
const (
	EndToEnd       = update.EndToEnd
	Completed      = update.Completed
	ActivitiesOnly = update.ActivitiesOnly
	StableData     = update.StableData
)

// Reading returns the options that the index remembers.
func (ix *Index) Reading() Reading { return Reading(ix.snapshot.Settings.Reading) }

// Progress says how far a write or a check has come.
type Progress = update.Progress

// A Stage is a part of the work.
type Stage = update.Stage

// The stages, in their order.
const (
	// Waiting means that another writer has the index.
	Waiting   = update.Waiting
	Analysing = update.Analysing
	Storing   = update.Storing
)

// A Source is a model that has no file.
type Source = update.Source

// An Attribute is a named value of a model.
type Attribute = modelfile.Attribute

// UnreadableAttributes is an attribute that each model of a folder has while the folder's
// attributes.csv cannot be read. Its value says why. The model's other attributes may be
// missing or out of date.
const UnreadableAttributes = update.UnreadableAttributes

// A Report says what became of the given files or sources.
type Report = update.Report

// A Finding is the outcome of reading and analysing one model, or of failing to read a file or folder.
type Finding = update.Finding

// References is the outcome of [CheckReferences].
type References = update.References

// A Status says how the files differ from what an index has of them.
type Status = update.Status

// A ConflictError says that two different sources claim one path. Nothing was written.
type ConflictError = update.ConflictError
