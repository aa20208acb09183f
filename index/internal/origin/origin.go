// Package origin encodes which file a stored model came from, in what state
// that file was and how it was read, so that an update can tell what it need
// not do again. docs/internals/index-format.md has the layout.
package origin

import (
	"time"

	"github.com/cespare/xxhash/v2"
)

// An Origin describes the file behind a model.
type Origin struct {
	// Source is the file, with slashes, relative to the index folder where it
	// can be. It is empty if the file is on another machine.
	Source string
	// IndexPath is the path that indexing gives the file. A move does not change it.
	IndexPath string
	// Stamp hashes the file's metadata and Digest its content, each with [Settings.Seed].
	// Stamp is zero if an edit might not have changed it.
	Stamp, Digest uint64
	Settings      Settings
	// Models is the number of models in the file. It may be zero in all but one
	// of them, since the first of a large file are stored before the last are read.
	Models int
	// Exhausted is the budget that the analysis ran out of, if any.
	Exhausted Budget
	Links     Links
	// Attributes are those that the file itself gives: a name, its value, and so on.
	Attributes []string
}

// HasFile reports whether the model was read from a file, and not added as a net.
func (o *Origin) HasFile() bool { return o.Settings.Revision > 0 }

// Settings are all that decides what is stored for a file, but for contents and the budget.
type Settings struct {
	// Revision is that of the readers and the analysis.
	Revision int
	// Reading has a bit for each reading option, and Silent is the pattern of
	// the hidden labels. Neither is recorded with [FirstRevision].
	Reading uint8
	Silent  string
}

// FirstRevision is that of every origin of format 1.
const FirstRevision = 1

// ReferencesRevision is the first that reads what a node calls, throws and catches, and how it is implemented.
const ReferencesRevision = 3

// Seed returns the seed of an origin's hashes. In format 1 it was a hash of the
// settings, which can be made again only for a file that was read without a pattern.
func (s Settings) Seed() uint64 {
	if s.Revision == FirstRevision {
		return xxhash.Sum64String("1")
	}
	return 0
}

// Links are how a model bears on other files, with each key hashed.
type Links struct {
	// Defines are the keys by which others can name the model, and Needs those that reading it looked for.
	Defines, Needs []uint64
	// Digest hashes the files that were found for Needs.
	Digest uint64
	// Calls are the keys that reading it end to end would look for.
	// Joinable says that this would join it with a model of its own file.
	Calls    []uint64
	Joinable bool
}

// A Budget is what one analysis may use.
type Budget struct {
	Time   time.Duration
	Memory int64
}

// Retry reports whether the analysis might get further under a budget.
func (o *Origin) Retry(b Budget) bool {
	return o.Exhausted != Budget{} && (b.Time > o.Exhausted.Time || b.Memory > o.Exhausted.Memory)
}
