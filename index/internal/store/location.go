package store

import (
	"iter"
	"path"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"

	"github.com/pqlc/pqlc/index/internal/segment"
)

// CleanLocation returns a location with a leading slash, and no trailing one but for the root.
func CleanLocation(location string) string { return path.Clean("/" + location) }

// Children returns the models and folders directly in a folder, once for each
// segment that has them, with their live models. A folder ends in a slash.
// The strings point into the segments.
func (s *Snapshot) Children(folder string) iter.Seq2[string, int] {
	prefix := strings.TrimSuffix(folder, "/") + "/"
	return func(yield func(string, int) bool) {
		for _, stored := range s.Segments {
			for start := stored.Data.Seek(prefix); start < stored.Data.Len() && strings.HasPrefix(stored.Data.Path(start), prefix); {
				child, end := stored.Data.Path(start), start+1
				if slash := strings.IndexByte(child[len(prefix):], '/'); slash >= 0 {
					child = child[:len(prefix)+slash+1]
					end = max(end, stored.Data.Below(child, start).End)
				}
				if live := stored.LiveIn(segment.Range{Start: start, End: end}); live > 0 && !yield(child, live) {
					return
				}
				start = end
			}
		}
	}
}

// IsFolder reports whether any model lies below a clean location.
func (s *Snapshot) IsFolder(location string) bool {
	for range s.Children(location) {
		return true
	}
	return location == "/"
}

// NearestLocation returns the folder or model whose path is most like a
// location, for a suggestion. It returns "/" if nothing is like it.
func (s *Snapshot) NearestLocation(location string) string {
	nearest := "/"
	for wanted := range strings.SplitSeq(s.StoredSpelling(CleanLocation(location))[1:], "/") {
		name, found := s.nearestChild(nearest, wanted)
		if !found {
			break
		}
		nearest = path.Join(nearest, name)
	}
	return nearest
}

// nearestChild finds the name in a folder that is fewest edits from the wanted
// one, with or without its extension and part, if that is at most half of it.
func (s *Snapshot) nearestChild(folder, wanted string) (best string, found bool) {
	target := strings.ToLower(wanted)
	length := utf8.RuneCountInString(target)
	least := length/2 + 1
	for child := range s.Children(folder) {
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

// StoredSpelling returns a location with each of its names as the index has it.
// Paths are stored as the file system spells them, and macOS may spell "é" as
// "e" and an accent, which looks the same and cannot be typed. So a name that the
// index lacks stands for one that is equal under Unicode normalisation.
func (s *Snapshot) StoredSpelling(location string) string {
	if isASCII(location) || s.has(location) {
		return location
	}
	folder, name := path.Split(location)
	folder = s.StoredSpelling(strings.TrimSuffix(folder, "/"))
	if location = folder + "/" + name; isASCII(name) || s.has(location) {
		return location
	}
	wanted := norm.NFC.String(name)
	for child := range s.Children(folder + "/") {
		child = strings.TrimSuffix(child[len(folder)+1:], "/")
		// The name may be that of a file whose parts are stored.
		for end := len(child); end >= 0; end = strings.LastIndexByte(child[:end], '#') {
			if norm.NFC.String(child[:end]) == wanted {
				return folder + "/" + child[:end]
			}
		}
	}
	return location
}

// has reports whether a live model is at or below a location that is spelled as stored.
func (s *Snapshot) has(location string) bool {
	for _, stored := range s.Segments {
		for r := range stored.Data.Ranges(location) {
			if stored.LiveIn(r) > 0 {
				return true
			}
		}
	}
	return false
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
