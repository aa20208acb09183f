// This file keeps the index's list of roots, the folders that were indexed, and
// recognises a root that has been renamed. The origins of its stored models then get the
// new name. That includes the models whose files were deleted, so that pruning finds them.

package update

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/scan"
)

// updateRoots adds the folders of the walk to the index's roots, in place of their earlier names.
func (u *updater) updateRoots(moved map[string][]storedModel) error {
	var given []origin.Root
	for _, folder := range u.tree.RootFolders {
		root := origin.Root{
			Source: u.sources.Source(folder.Absolute), Absolute: folder.Absolute, Inode: scan.Inode(folder.Absolute),
			Into: folder.IndexPath, Shard: u.Shard, Shards: u.Shards,
		}
		former, err := u.formerPlace(folder, root, moved)
		if err != nil {
			return err
		}
		if former != "" {
			u.sources.Relocate(former, folder.Absolute)
		}
		given = append(given, root)
	}
	var roots []origin.Root
	for _, root := range u.Settings.Roots {
		if at := u.sources.Absolute(root.Source); at != u.sources.Recorded(root.Source) {
			root.Source, root.Absolute = u.sources.Source(at), at
		}
		roots = addRoot(roots, root)
	}
	for _, root := range given {
		roots = addRoot(roots, root)
	}
	u.Settings.Roots = roots
	return nil
}

// addRoot adds or replaces a root. Two different shards of it stand for all of it.
func addRoot(roots []origin.Root, root origin.Root) []origin.Root {
	at := slices.IndexFunc(roots, func(r origin.Root) bool { return r.Source == root.Source && r.Into == root.Into })
	if at < 0 {
		return append(roots, root)
	}
	if roots[at].Shard != root.Shard || roots[at].Shards != root.Shards {
		root.Shard, root.Shards = 0, 0
	}
	roots[at] = root
	return roots
}

// formerPlace returns where origins place the files of a root that is new to the
// index, if it is an old one under another name. Otherwise it returns "".
func (u *updater) formerPlace(folder *scan.Folder, root origin.Root, moved map[string][]storedModel) (string, error) {
	known := slices.DeleteFunc(slices.Clone(u.Settings.Roots), func(r origin.Root) bool { return r.Into != root.Into })
	if len(u.before.Segments) == 0 || slices.ContainsFunc(known, func(r origin.Root) bool { return r.Source == root.Source }) {
		return "", nil
	}
	for _, r := range known {
		recorded := u.sources.Recorded(r.Source)
		if r.Absolute == root.Absolute || r.Inode == root.Inode && r.Inode != 0 && !scan.IsFolder(recorded) {
			return recorded, nil
		}
	}
	// A copy has another inode, and format 1 recorded no roots. It is enough that
	// one file has the index path of a model whose whole root has gone.
	for _, file := range u.tree.Files {
		if file.Folder.Root != folder {
			continue
		}
		candidates, err := u.modelsOfFile(file.IndexPath)
		if err != nil {
			return "", err
		}
		below := strings.TrimPrefix(file.Absolute(), folder.Absolute)
		for _, m := range slices.Concat(candidates, moved[file.IndexPath]) {
			former, ok := strings.CutSuffix(u.sources.Recorded(m.origin.Source), below)
			if ok && m.origin.Source != "" && m.origin.IndexPath == file.IndexPath &&
				!scan.IsFolder(u.sources.Absolute(u.sources.Source(filepath.Clean(former)))) {
				return former, nil
			}
		}
	}
	return "", nil
}

// forgetRoots drops the roots at and below a location that was removed, so that their files do not count as new.
func (c *change) forgetRoots(location string) {
	c.Settings.Roots = slices.DeleteFunc(c.Settings.Roots, func(root origin.Root) bool {
		return root.Into == location || strings.HasPrefix(root.Into, strings.TrimSuffix(location, "/")+"/")
	})
}
