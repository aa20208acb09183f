// This file has the calls that change an index or read model files. Package update does their work.

package index

import (
	"context"
	"iter"

	"github.com/pqlc/pqlc/index/internal/update"
)

// Update brings the index in a folder in line with the model files at and below
// the paths, and creates it if need be. It analyses only new and changed files,
// and stored ones elsewhere that link to them or were read with other reading options.
// A file that cannot be read is a finding in the report, and stops no other.
// On an error the index is as it was, unless the error says otherwise.
func Update(ctx context.Context, dir string, paths []string, options Options) (Report, error) {
	return update.OnDisk(dir).Update(ctx, paths, options)
}

// Load is [Update] for a new index in memory.
func Load(ctx context.Context, paths []string, options Options) (*Index, Report, error) {
	return inMemory(func(to update.Target) (Report, error) { return to.Update(ctx, paths, options) })
}

// Add analyses nets and stores them in the index in a folder, which it creates
// if need be. A source replaces a model that an earlier Add gave the same path.
func Add(ctx context.Context, dir string, sources iter.Seq[Source], options Options) (Report, error) {
	return update.OnDisk(dir).Add(ctx, sources, options)
}

// FromNets is [Add] for a new index in memory.
func FromNets(ctx context.Context, sources iter.Seq[Source], options Options) (*Index, Report, error) {
	return inMemory(func(to update.Target) (Report, error) { return to.Add(ctx, sources, options) })
}

// Merge copies the models of other indexes into the one in a folder, which it
// creates if need be, without analysing them again. Of the options it uses Into
// and Progress. A model that is there already counts as unchanged, and two
// different models at one path are a [*ConflictError]. All must have the same reading options and glossary.
func Merge(ctx context.Context, dir string, others []string, options Options) (Report, error) {
	return update.OnDisk(dir).Merge(ctx, others, options)
}

// Remove drops the models at or below the locations, each of which must have
// some, and returns their number. Their files stay.
func Remove(ctx context.Context, dir string, locations ...string) (removed int, err error) {
	return update.OnDisk(dir).Remove(ctx, locations)
}

// Move gives a model, a file's models or a folder another location, and returns
// the number of models. If to is a folder, or ends in a slash, they go into it.
// A moved model stays tied to its file: updates refresh it where it now is.
func Move(ctx context.Context, dir, from, to string) (moved int, err error) {
	return update.OnDisk(dir).Move(ctx, from, to)
}

// Reset empties the index in a folder, even a damaged one. It touches no file but the index's own.
func Reset(ctx context.Context, dir string) error { return update.OnDisk(dir).Reset(ctx) }

// Compact merges an index into as few segments as hold it, without the deleted models.
func Compact(ctx context.Context, dir string) error { return update.OnDisk(dir).Compact(ctx) }

// Watch runs [Update] now, and again whenever the files change, until ctx ends;
// it then returns nil. It holds the writers' lock only during an update.
//
// If the first update fails, Watch returns its error. Otherwise updated gets
// its report, then that of each update that met changed files, and each new
// error. A failed update is tried again.
func Watch(ctx context.Context, dir string, paths []string, options Options, updated func(Report, error)) error {
	return update.OnDisk(dir).Watch(ctx, paths, options, updated)
}

// Check analyses the models at and below the paths, and stores nothing. It
// returns a finding for each model, and for each file or folder that cannot be
// read, in path order. The report counts no model as stored.
func Check(ctx context.Context, paths []string, options Options) ([]Finding, Report, error) {
	return update.Check(ctx, paths, options)
}

// CheckReferences finds, among the models at and below the paths, the calls that name no process or
// several, and the messages and signals that nothing catches. It analyses and stores nothing, and uses no
// reading option. The report's LeftOut are the files and folders that cannot be read.
func CheckReferences(ctx context.Context, paths []string, options Options) (References, Report, error) {
	return update.CheckReferences(ctx, paths, options)
}

// Status compares the index with the files that it was made from, and changes nothing. It reads
// the metadata of every file, and the content of those whose metadata has changed.
func (ix *Index) Status(ctx context.Context) (Status, error) {
	sources, err := ix.sources()
	if err != nil {
		return Status{}, err
	}
	status, err := update.Compare(ctx, ix.snapshot, sources)
	if g := ix.Glossary(); err == nil && g.Changed() {
		status.Glossary = g.File()
	}
	return status, err
}

// inMemory runs a write on a new index in memory, and opens the result.
func inMemory(write func(update.Target) (Report, error)) (*Index, Report, error) {
	to := update.InMemory()
	report, err := write(to)
	if err != nil {
		return nil, Report{}, err
	}
	ix, err := open(to)
	return ix, report, err
}
