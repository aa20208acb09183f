package index

import (
	"context"
	"path/filepath"
	"runtime/debug"
	"sync"
	"time"

	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/index/internal/store"
)

// Update brings the index in a folder in line with the model files at and below
// the paths, and creates it if need be. It analyses only new and changed files.
// A file that cannot be read is a finding in the report, and stops no other.
// On an error the index is as it was, unless the error says otherwise.
func Update(ctx context.Context, dir string, paths []string, options Options) (Report, error) {
	return onDisk(dir).update(ctx, paths, options)
}

// Load is [Update] for a new index in memory.
func Load(ctx context.Context, paths []string, options Options) (*Index, Report, error) {
	return inMemory(func(to target) (Report, error) { return to.update(ctx, paths, options) })
}

func (t target) update(ctx context.Context, paths []string, options Options) (Report, error) {
	a, err := newAnalyser(options)
	if err != nil {
		return Report{}, err
	}
	// Walking comes first, so that a mistyped path leaves no empty index behind.
	tree, err := a.walk(ctx, paths)
	if err != nil {
		return Report{}, err
	}
	return t.updateFrom(ctx, a, tree)
}

func (t target) updateFrom(ctx context.Context, a *analyser, tree *scan.Tree) (Report, error) {
	err := t.write(ctx, store.Create, &a.Options, func(c *change) error {
		u := &updater{analyser: a, change: c, tree: tree, clock: t.clock, settings: a.settings()}
		return u.run(ctx)
	})
	if err != nil {
		return Report{}, err
	}
	return a.finish(), nil
}

// An updater compares a tree of files with an index, and makes up the difference.
type updater struct {
	*analyser
	*change
	tree     *scan.Tree
	clock    func() time.Time
	settings uint64
	folders  map[*scan.Folder]folderState

	// restamped holds the models whose files had to be read to see that they are unchanged.
	restampedMu sync.Mutex
	restamped   []restamp
}

// A folderState is what the files of one folder share.
type folderState struct {
	// source is the folder as origins record it.
	source     string
	attributes *attributeTable
}

func (u *updater) run(ctx context.Context) error {
	u.reportSkipped(u.tree)
	u.folders = make(map[*scan.Folder]folderState, len(u.tree.Folders))
	for _, folder := range u.tree.Folders {
		u.folders[folder] = folderState{u.base.source(folder.Absolute), u.readAttributes(folder.Attributes)}
	}
	tracked, err := u.trackFiles()
	if err != nil {
		return err
	}
	u.begin(len(tracked))
	buffers := make([][]byte, min(u.analyser.Jobs, len(tracked)))
	err = u.each(ctx, len(tracked), func(ctx context.Context, worker, i int) (err error) {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		defer u.before.Recover(&err)
		defer u.advance()
		return u.updateFile(ctx, &tracked[i], &buffers[worker])
	})
	if err != nil {
		return err
	}
	for folder, state := range u.folders {
		u.reportUnused(state.attributes, folder.Listed)
	}
	if err := u.restamp(); err != nil || !u.Prune {
		return err
	}
	return u.prune(tracked)
}

// prune removes the models that no file accounts for, if their own lay below a root and is gone.
func (u *updater) prune(tracked []trackedFile) error {
	accounted := map[*Segment][]bool{}
	for _, s := range u.before.segments {
		accounted[s] = make([]bool, s.Len())
	}
	for _, c := range tracked {
		for _, m := range c.previous {
			accounted[m.segment][m.number] = true
		}
	}
	roots := map[string]bool{}
	for _, root := range u.tree.Roots {
		roots[root] = true
	}
	for m := range u.before.Models("/") {
		if accounted[m.segment][m.number] {
			continue
		}
		stored, err := m.withOrigin()
		if err != nil {
			return err
		}
		if file := u.base.absolute(stored.origin.Source); stored.origin.Source != "" && below(roots, file) && scan.Gone(file) {
			u.remove(m)
			u.report.Removed++
		}
	}
	return nil
}

// below reports whether a clean path is one of the roots or lies below one.
func below(roots map[string]bool, file string) bool {
	for !roots[file] {
		parent := filepath.Dir(file)
		if parent == file {
			return false
		}
		file = parent
	}
	return true
}
