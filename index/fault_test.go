package index_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"sync"
	"syscall"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/testdata/draws"
)

// A faultyDisk fails one operation, or all from one on, and knows what a power cut would leave.
type faultyDisk struct {
	store.Memory

	mu sync.Mutex
	// failAt counts from one. Zero is never.
	operations, failAt int
	keepFailing        bool
	// entries is the folder as programs see it, durable as its last sync left it, and pending what came between.
	entries, durable map[string]*inode
	pending          []entryChange
}

// An inode holds the content of a file at its last sync.
type inode struct{ synced []byte }

// An entryChange creates a file if from is empty, removes it if to is, and else renames it.
type entryChange struct {
	from, to string
	file     *inode
}

func (c entryChange) apply(entries map[string]*inode) {
	delete(entries, c.from)
	if c.to != "" {
		entries[c.to] = c.file
	}
}

func newFaultyDisk(t *testing.T, from store.Folder) *faultyDisk {
	d := &faultyDisk{entries: map[string]*inode{}}
	names, err := from.List()
	must(t, err)
	for _, name := range names {
		data, err := from.Read(name)
		must(t, err)
		put(t, &d.Memory, name, data)
		d.entries[name] = &inode{data}
	}
	d.durable = maps.Clone(d.entries)
	return d
}

func put(t *testing.T, folder store.Folder, name string, data []byte) {
	file, err := folder.Create(name)
	must(t, err)
	_, err = file.Write(data)
	must(t, errors.Join(err, file.Close()))
}

// do runs an operation unless it is to fail.
func (d *faultyDisk) do(operation func() error) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.operations++; d.operations == d.failAt || d.keepFailing && d.operations > d.failAt {
		return syscall.ENOSPC
	}
	return operation()
}

func attempt[T any](d *faultyDisk, operation func(string) (T, error), name string) (result T, err error) {
	err = d.do(func() (err error) { result, err = operation(name); return err })
	return result, err
}

func (d *faultyDisk) change(from, to string, err error) error {
	if c := (entryChange{from, to, d.entries[from]}); err == nil {
		if from == "" {
			c.file = new(inode)
		}
		c.apply(d.entries)
		d.pending = append(d.pending, c)
	}
	return err
}

func (d *faultyDisk) Make() error                      { return d.do(d.Memory.Make) }
func (d *faultyDisk) Read(name string) ([]byte, error) { return attempt(d, d.Memory.Read, name) }

func (d *faultyDisk) Map(name string) (store.Mapping, error) { return attempt(d, d.Memory.Map, name) }

func (d *faultyDisk) List() ([]string, error) {
	return attempt(d, func(string) ([]string, error) { return d.Memory.List() }, "")
}

func (d *faultyDisk) Lock(ctx context.Context, waiting func()) (io.Closer, error) {
	return attempt(d, func(string) (io.Closer, error) { return d.Memory.Lock(ctx, waiting) }, "")
}

func (d *faultyDisk) Create(name string) (io.WriteCloser, error) {
	return attempt(d, func(string) (io.WriteCloser, error) {
		file, err := d.Memory.Create(name)
		return faultyFile{d, file}, d.change("", name, err)
	}, name)
}

func (d *faultyDisk) Rename(from, to string) error {
	return d.do(func() error { return d.change(from, to, d.Memory.Rename(from, to)) })
}

func (d *faultyDisk) Remove(name string) error {
	return d.do(func() error { return d.change(name, "", d.Memory.Remove(name)) })
}

func (d *faultyDisk) Sync(name string) error {
	return d.do(func() (err error) {
		if name == "" {
			d.durable, d.pending = maps.Clone(d.entries), nil
		} else {
			d.entries[name].synced, err = d.Memory.Read(name)
		}
		return err
	})
}

type faultyFile struct {
	disk *faultyDisk
	file io.WriteCloser
}

func (f faultyFile) Close() error { return f.disk.do(f.file.Close) }

// Write stores half of the data when it fails, as a full disk may.
func (f faultyFile) Write(data []byte) (int, error) {
	half, _ := f.file.Write(data[:len(data)/2])
	if err := f.disk.do(func() error { _, err := f.file.Write(data[half:]); return err }); err != nil {
		return half, err
	}
	return len(data), nil
}

// powerCuts returns what may be found after a power cut. Unsynced content is
// lost, and unsynced creations, renamings and removals are lost or kept by kind.
func (d *faultyDisk) powerCuts(t *testing.T) (folders []store.Folder) {
	var seen []map[string]*inode
	for kept := range 8 {
		entries := maps.Clone(d.durable)
		for _, c := range d.pending {
			if c.from == "" && kept&1 != 0 || c.to == "" && kept&2 != 0 || c.from != "" && c.to != "" && kept&4 != 0 {
				c.apply(entries)
			}
		}
		if slices.ContainsFunc(seen, func(other map[string]*inode) bool { return maps.Equal(entries, other) }) {
			continue
		}
		folder := new(store.Memory)
		for name, file := range entries {
			put(t, folder, name, file.synced)
		}
		seen, folders = append(seen, entries), append(folders, folder)
	}
	return folders
}

// stateOf lists the models of a folder, all of whose files must be whole.
func stateOf(t *testing.T, folder store.Folder) string {
	t.Helper()
	ix, err := index.Target{Folder: folder}.Open()
	if errors.Is(err, index.ErrNoIndex) {
		return "no index"
	}
	must(t, err)
	return listing(ix)
}

func TestFailureAtEveryFileOperation(t *testing.T) {
	p := newProject(t, files{"a.pnml": pnml("a"), "b.pnml": pnml("b"), "c/d.pnml": pnml("d"), "c/e.pnml": pnml("e")})
	limits := tinyLimits
	limits.SegmentModels = 4
	at := func(folder store.Folder) index.Target {
		return index.Target{Folder: folder, Limits: limits, Dir: p.models}
	}
	otherIndex := newProject(t, files{"m.pnml": pnml("m")})
	otherIndex.update(defaults, "1 stored")
	update := func(to index.Target) error { _, err := to.Update(pruning, p.models); return err }

	// Each write starts from what the one before it made.
	var start store.Folder = new(store.Memory)
	for _, step := range []struct {
		name  string
		edit  files
		write func(index.Target) error
	}{
		{"create", nil, update},
		{"merge", nil, func(to index.Target) error { _, err := to.Merge(defaults, otherIndex.dir); return err }},
		{"compact", nil, func(to index.Target) error { to.Limits.SegmentModels = 8; return to.Compact() }},
		{"update", files{"a.pnml": pnml("z")}, update},
		{"move", nil, func(to index.Target) error { _, err := to.Move("/c", "/f"); return err }},
		{"remove", nil, func(to index.Target) error { _, err := to.Remove("/b.pnml"); return err }},
		{"reset", nil, index.Target.Reset},
	} {
		p.write(step.edit)
		clean := newFaultyDisk(t, start)
		original := clean.entries["pqlc.manifest"]
		must(t, step.write(at(clean)))
		before, after := stateOf(t, start), stateOf(t, &clean.Memory)
		expect(t, step.name+" commits", clean.entries["pqlc.manifest"] != original, true)
		for fault := range 2 * clean.operations {
			if !draws.Includes(fault) {
				continue
			}
			disk := newFaultyDisk(t, start)
			disk.failAt, disk.keepFailing = fault/2+1, fault%2 == 1
			err := step.write(at(disk))
			what := fmt.Sprintf("%s, failing at operation %d (for good: %v) with %v", step.name, disk.failAt, disk.keepFailing, err)
			if err != nil && !errors.Is(err, syscall.ENOSPC) {
				t.Fatalf("%s: the cause is lost", what)
			}
			check := func(allowed ...string) {
				for _, folder := range append(disk.powerCuts(t), &disk.Memory) {
					if state := stateOf(t, folder); !slices.Contains(allowed, state) {
						t.Fatalf("%s: the index has %s, want one of %q", what, state, allowed)
					}
				}
			}
			if err == nil {
				check(after)
			} else {
				check(before, after)
			}

			disk.failAt, disk.keepFailing = 0, false
			if stateOf(t, &disk.Memory) != after {
				must(t, step.write(at(disk)))
				check(after)
			}
			_, err = at(disk).Remove()
			must(t, err)
			check(before, after)
			expectNoLeftovers(t, disk)
		}
		start = &clean.Memory
	}
}

// A fullDisk takes no more bytes than have been removed from it.
type fullDisk struct {
	store.Folder
	free int
}

func (d *fullDisk) Remove(name string) error {
	data, _ := d.Read(name)
	d.free += len(data)
	return d.Folder.Remove(name)
}

func (d *fullDisk) Create(name string) (io.WriteCloser, error) {
	file, err := d.Folder.Create(name)
	return limitedFile{file, d}, err
}

type limitedFile struct {
	io.WriteCloser
	disk *fullDisk
}

func (f limitedFile) Write(data []byte) (int, error) {
	if len(data) > f.disk.free {
		return 0, syscall.ENOSPC
	}
	f.disk.free -= len(data)
	return f.WriteCloser.Write(data)
}

func TestResetOnAFullDisk(t *testing.T) {
	start := store.Disk(shop(t).dir)
	before := stateOf(t, start)
	for failAt, done := 1, false; !done; failAt++ {
		disk := newFaultyDisk(t, start)
		disk.failAt, disk.keepFailing = failAt, true // the process is killed there
		to := index.Target{Folder: &fullDisk{Folder: disk}}
		err := to.Reset()
		if done = disk.operations < failAt; done {
			must(t, err)
		}
		for _, folder := range disk.powerCuts(t) {
			if state := stateOf(t, folder); state != "" && (err == nil || state != before && state != "no index") {
				t.Fatalf("killed at operation %d with %v, the index has %s", failAt, err, state)
			}
		}
		disk.failAt, disk.keepFailing = 0, false
		must(t, to.Reset())
		expect(t, "the models", stateOf(t, disk), "")
		expectNoLeftovers(t, disk)
	}
}
