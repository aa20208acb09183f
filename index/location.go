package index

import (
	"maps"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index/internal/store"
)

// A Folder is a location that has models below it.
type Folder struct {
	Path string
	// Models counts those at any depth.
	Models int
}

// Folders returns the folders directly below a location, in path order.
func (ix *Index) Folders(location string) []Folder {
	models := map[string]int{}
	for child, count := range ix.snapshot.Children(ix.snapshot.StoredSpelling(store.CleanLocation(location))) {
		if folder, ok := strings.CutSuffix(child, "/"); ok {
			models[folder] += count
		}
	}
	folders := make([]Folder, 0, len(models))
	for _, folder := range slices.Sorted(maps.Keys(models)) {
		folders = append(folders, Folder{strings.Clone(folder), models[folder]})
	}
	return folders
}

// NearestLocation returns the folder or model whose path is most like a
// location, for a suggestion. It returns "/" if nothing is like it.
func (ix *Index) NearestLocation(location string) string {
	return ix.snapshot.NearestLocation(location)
}
