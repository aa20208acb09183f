// Package update makes every change to an index: it finds and reads model files,
// analyses their models, and commits the difference. It also compares an index with its
// files. It knows an index only as a [store.Snapshot]. Package index exports its calls.
package update

import (
	"context"
	"runtime/debug"
	"time"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/index/internal/store"
)

// Update brings the index in line with the model files at and below the paths.
func (t Target) Update(ctx context.Context, paths []string, options Options) (Report, error) {
	a, err := newAnalyser(options)
	if err != nil {
		return Report{}, err
	}
	a.Into = t.storedSpelling(a.Into)
	// Walking comes first, so that a mistyped path leaves no empty index behind.
	tree, err := a.walk(ctx, paths)
	if err != nil {
		return Report{}, err
	}
	return t.updateFrom(ctx, a, tree)
}

func (t Target) updateFrom(ctx context.Context, a *analyser, tree *scan.Tree) (Report, error) {
	err := t.write(ctx, store.Create, &a.Options, func(c *change) error {
		u := &updater{analyser: a, change: c, tree: tree, clock: t.Clock, settings: a.settings(Reading(c.Settings.Reading))}
		return a.underGlossary(ctx, c, func() error { return u.run(ctx) })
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
	settings readSettings
	folders  map[*scan.Folder]folderState
	// tracked marks the stored models that a file of the tree accounts for.
	tracked map[*store.Segment]*bitset.BitSet
	// restamped holds the models whose files had to be read to see that they are unchanged.
	restamped []restamp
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
		u.folders[folder] = folderState{u.sources.Source(folder.Absolute), u.readAttributes(folder.Attributes)}
	}
	u.tracked = map[*store.Segment]*bitset.BitSet{}
	for _, s := range u.before.Segments {
		u.tracked[s] = bitset.New(uint(s.Data.Len()))
	}
	u.Settings.Reading = uint8(u.settings.reading)
	moved, err := u.movedModels()
	if err != nil {
		return err
	}
	if err := u.updateRoots(moved); err != nil {
		return err
	}
	own, otherShards := u.splitShard(u.tree.Files)
	files, err := u.trackFiles(ctx, own, moved)
	if err != nil {
		return err
	}
	affected, err := u.visitUntracked()
	if err != nil {
		return err
	}
	files = append(files, affected...)
	err = u.twoPasses(ctx, len(files), otherShards, func(ctx context.Context, i int, buffer *[]byte) (done bool, err error) {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		defer u.before.Recover(&err)
		return u.updateFile(ctx, &files[i], buffer)
	})
	if err != nil {
		return err
	}
	for folder, state := range u.folders {
		u.reportUnused(state.attributes, folder.Listed && len(otherShards) == 0)
	}
	u.restamp()
	return nil
}
