package index

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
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
	for child, count := range ix.children(ix.storedSpelling(cleanLocation(location))) {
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

// children returns the models and folders directly in a folder, once for each
// segment that has them, with their live models. A folder ends in a slash.
// The strings point into the segments.
func (ix *Index) children(folder string) iter.Seq2[string, int] {
	prefix := strings.TrimSuffix(folder, "/") + "/"
	return func(yield func(string, int) bool) {
		for _, s := range ix.segments {
			for start := s.data.Seek(prefix); start < s.Len() && strings.HasPrefix(s.data.Path(start), prefix); {
				child, end := s.data.Path(start), start+1
				if slash := strings.IndexByte(child[len(prefix):], '/'); slash >= 0 {
					child = child[:len(prefix)+slash+1]
					end = max(end, s.data.Below(child, start).End)
				}
				if live := end - start - s.deletedIn(start, end); live > 0 && !yield(child, live) {
					return
				}
				start = end
			}
		}
	}
}

// isFolder reports whether any model lies below a clean location.
func (ix *Index) isFolder(location string) bool {
	for range ix.children(location) {
		return true
	}
	return location == "/"
}

// NearestLocation returns the folder or model whose path is most like a
// location, for a suggestion. It returns "/" if nothing is like it.
func (ix *Index) NearestLocation(location string) string {
	nearest := "/"
	for wanted := range strings.SplitSeq(ix.storedSpelling(cleanLocation(location))[1:], "/") {
		name, found := ix.nearestChild(nearest, wanted)
		if !found {
			break
		}
		nearest = path.Join(nearest, name)
	}
	return nearest
}

// nearestChild finds the name in a folder that is fewest edits from the wanted
// one, with or without its extension and part, if that is at most half of it.
func (ix *Index) nearestChild(folder, wanted string) (best string, found bool) {
	target := strings.ToLower(wanted)
	length := utf8.RuneCountInString(target)
	least := length/2 + 1
	for child := range ix.children(folder) {
		name := path.Base(child)
		if name == wanted {
			return wanted, true
		}
		file, _, _ := strings.Cut(name, "#")
		for _, form := range [...]struct{ compared, suggested string }{
			{name, name}, {file, file}, {strings.TrimSuffix(file, path.Ext(file)), file},
		} {
			// The difference in length bounds the distance, and keeps a huge text from costing much.
			gap := utf8.RuneCountInString(form.compared) - length
			if max(gap, -gap) <= least && (!strings.HasSuffix(child, "/") || form.suggested == name) {
				d := levenshtein.ComputeDistance(target, strings.ToLower(form.compared))
				if d < least || d == least && found && form.suggested < best {
					best, least, found = form.suggested, d, true
				}
			}
		}
	}
	return best, found
}

// modelsAt returns the models at or below a location, which must have some.
func (ix *Index) modelsAt(location string) ([]Model, error) {
	if location == "" {
		return nil, errors.New(`the location is empty; the whole index is "/"`)
	}
	models := slices.Collect(ix.Models(location))
	if len(models) > 0 || cleanLocation(location) == "/" {
		return models, nil
	}
	if nearest := ix.NearestLocation(location); nearest != "/" {
		return nil, fmt.Errorf("the index has nothing at %q; did you mean %q?", location, nearest)
	}
	return nil, fmt.Errorf("the index has nothing at %q", location)
}
