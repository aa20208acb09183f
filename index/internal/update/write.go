package update

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
	"time"
	"unicode"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
)

// A Target is where a write goes. Tests swap its folder and its clock, and shrink its limits.
type Target struct {
	Folder store.Folder
	Limits store.Limits
	// Dir is the folder on disk that model files are recorded relative to. It is empty for an index in memory.
	Dir string
	// Clock tells how fresh a file's time stamp is.
	Clock func() time.Time
}

// OnDisk returns the index in a folder as a target.
func OnDisk(dir string) Target { return Target{store.Disk(dir), store.DefaultLimits, dir, time.Now} }

// InMemory returns a new index in memory as a target.
func InMemory() Target { return Target{new(store.Memory), store.DefaultLimits, "", time.Now} }

// storedSpelling is [store.Snapshot.StoredSpelling] before a write has opened the index. The write reports any failure.
func (t Target) storedSpelling(location string) (spelled string) {
	spelled = location
	if !strings.ContainsFunc(location, func(r rune) bool { return r > unicode.MaxASCII }) {
		return location
	}
	if ix, err := store.Open(t.Folder); err == nil {
		defer ix.Close()
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		defer ix.Recover(&err)
		spelled = ix.StoredSpelling(location)
	}
	return spelled
}

// A change is a write in the making.
type change struct {
	*store.Transaction
	// before is the index as the change found it.
	before *store.Snapshot
	// dir is [Target.Dir].
	dir      string
	sources  origin.Sources
	reworded rewordedModels
	// compact asks for as few segments as can be.
	compact bool
}

// write lets prepare make a change under the lock, and commits it.
func (t Target) write(ctx context.Context, mode store.Mode, options *Options, prepare func(*change) error) (err error) {
	transaction, err := store.Begin(ctx, t.Folder, mode, func() { options.tell(Progress{Stage: Waiting}) })
	if err != nil {
		return err
	}
	defer transaction.Close()
	transaction.Limits, transaction.Jobs = t.Limits, cmp.Or(options.Jobs, runtime.GOMAXPROCS(0))
	c := &change{Transaction: transaction, before: transaction.Base, dir: t.Dir}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer c.before.Recover(&err)
	if c.sources, err = origin.NewSources(t.Dir, c.before.Settings.Roots); err != nil {
		return err
	}
	if err := prepare(c); err != nil {
		return err
	}
	options.tell(Progress{Stage: Storing})
	return c.Commit(c.compact)
}

func (c *change) remove(m store.Model) {
	c.reworded.forget(m)
	c.Delete(m.Segment, m.Number)
}

// edit stores one of the index's models again, with a change that needs no analysis.
func (c *change) edit(m store.Model, edit *segment.Edit) {
	if !c.reworded.postpone(m, edit) {
		c.remove(m)
		c.Copy(m.Segment, m.Number, edit)
	}
}

// A ConflictError says that two different sources claim one path. Nothing was written.
type ConflictError struct {
	Path string
	// First and Second describe the sources.
	First, Second string
}

func (e *ConflictError) Error() string {
	return fmt.Sprintf("%s and %s both claim the path %q; put one of them into another folder of the index", e.First, e.Second, e.Path)
}

// conflict returns the error for a second source that claims a stored model's path.
func (c *change) conflict(stored store.Model, second string) error {
	holder, err := withOrigin(stored)
	if err != nil {
		return err
	}
	first := "a stored model"
	if holder.origin.Source != "" {
		first = c.sources.Absolute(holder.origin.Source)
	}
	return &ConflictError{stored.Path(), first, second}
}
