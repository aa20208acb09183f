package index

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
)

// A target is where a write goes. Tests swap its folder and its clock, and shrink its limits.
type target struct {
	folder store.Folder
	limits store.Limits
	// dir is empty for an index in memory.
	dir string
	// clock tells how fresh a file's time stamp is.
	clock func() time.Time
}

func onDisk(dir string) target { return target{store.Disk(dir), store.DefaultLimits, dir, time.Now} }

// inMemory runs a write on a new index in memory, and opens the result.
func inMemory(write func(target) (Report, error)) (*Index, Report, error) {
	to := target{folder: new(store.Memory), limits: store.DefaultLimits, clock: time.Now}
	report, err := write(to)
	if err != nil {
		return nil, Report{}, err
	}
	ix, err := to.open()
	return ix, report, err
}

// A change is a write in the making.
type change struct {
	*store.Transaction
	// before is the index as the change found it.
	before  *Index
	sources sourceMap
	// compact asks for as few segments as can be.
	compact bool
}

// write lets prepare make a change under the lock, and commits it.
func (t target) write(ctx context.Context, mode store.Mode, options *Options, prepare func(*change) error) (err error) {
	transaction, err := store.Begin(ctx, t.folder, mode, func() { options.tell(Progress{Stage: Waiting}) })
	if err != nil {
		return err
	}
	defer transaction.Close()
	transaction.Limits, transaction.Jobs = t.limits, cmp.Or(options.Jobs, runtime.GOMAXPROCS(0))
	c := &change{Transaction: transaction, before: view(transaction.Base, t.dir)}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer c.before.Recover(&err)
	if c.sources, err = c.before.sources(); err != nil {
		return err
	}
	if err := prepare(c); err != nil {
		return err
	}
	options.tell(Progress{Stage: Storing})
	return c.Commit(c.compact)
}

func (c *change) remove(m Model) { c.Delete(m.segment.stored, m.number) }

// edit stores one of the index's models again, with a change that needs no analysis.
func (c *change) edit(m Model, edit *segment.Edit) {
	c.remove(m)
	c.Copy(m.segment.stored, m.number, edit)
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
func (c *change) conflict(stored Model, second string) error {
	holder, err := stored.withOrigin()
	if err != nil {
		return err
	}
	first := "a stored model"
	if holder.origin.Source != "" {
		first = c.sources.absolute(holder.origin.Source)
	}
	return &ConflictError{stored.Path(), first, second}
}
