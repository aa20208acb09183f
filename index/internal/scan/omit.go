package scan

import (
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// Omits reports whether a stored file lies where the walk went, and yet the walk did not
// meet it. The name may still lead to a file: through a link to a folder that is now read
// under another name, or on a disk that ignores letter case, after a change of case.
func (t *Tree) Omits(absolute, indexPath string) bool {
	_, met := slices.BinarySearchFunc(t.Files, indexPath, func(f *File, path string) int { return strings.Compare(f.IndexPath, path) })
	if met || slices.ContainsFunc(t.Failed, func(p Problem) bool { return strings.HasPrefix(indexPath, p.IndexPath+"/") }) {
		return false
	}
	return slices.ContainsFunc(t.RootFolders, func(root *Folder) bool {
		if !Contains(root.Absolute, absolute) {
			return false
		}
		below := path.Join("/", filepath.ToSlash(absolute[len(root.Absolute):]))
		return !strings.Contains(below, "/.") && path.Join(root.IndexPath, asText(below)) == indexPath
	})
}
