package segment

import (
	"iter"
	"strings"
)

// Seek returns the first model whose path is not before the given one.
func (s *Segment) Seek(path string) int { return s.models.path.Search(0, s.Len(), path) }

// A Range is the models from Start up to End.
type Range struct{ Start, End int }

// Below returns the models whose paths start with a prefix that ends in a slash or "#".
// They must not come before the model near, and are sought from there.
func (s *Segment) Below(prefix string, near int) Range {
	last := len(prefix) - 1
	start := s.models.path.SearchNear(near, prefix)
	if start == s.Len() || !strings.HasPrefix(s.Path(start), prefix) {
		return Range{start, start}
	}
	return Range{start, s.models.path.SearchNear(start, prefix[:last]+string(rune(prefix[last]+1)))}
}

// At returns the model at a path, as a range that is empty if there is none.
func (s *Segment) At(path string) Range {
	start := s.Seek(path)
	if start < s.Len() && s.Path(start) == path {
		return Range{start, start + 1}
	}
	return Range{start, start}
}

// Parts returns the parts of a file, as ascending ranges that are not empty. A file
// or folder with "#" in its own name, such as "/C#" beside "/C", can lie among them.
// They are sought from at, which is the result of [Segment.At] for the file.
func (s *Segment) Parts(file string, at Range) iter.Seq[Range] {
	return func(yield func(Range) bool) {
		all := s.Below(file+"#", at.End)
		for model := all.Start; model < all.End; {
			run := Range{model, model}
			for run.End < all.End && s.Path(run.End)[len(file)+1:] == s.Part(run.End) && s.Part(run.End) != "" {
				run.End++
			}
			if run.End > run.Start {
				model = run.End
				if !yield(run) {
					return
				}
			} else if slash := strings.IndexByte(s.Path(model)[len(file):], '/'); slash >= 0 {
				model = max(model+1, s.Below(s.Path(model)[:len(file)+slash+1], model).End)
			} else {
				model++
			}
		}
	}
}

// Ranges returns the models at a location: the one at that path, the parts of
// that file, and all below that folder. The ranges are ascending and not empty.
func (s *Segment) Ranges(location string) iter.Seq[Range] {
	return func(yield func(Range) bool) {
		location := strings.TrimRight(location, "/")
		if location == "" {
			_ = s.Len() == 0 || yield(Range{0, s.Len()})
			return
		}
		at := s.At(location)
		if at.End > at.Start && !yield(at) {
			return
		}
		for r := range s.Parts(location, at) {
			if !yield(r) {
				return
			}
		}
		if r := s.Below(location+"/", at.End); r.End > r.Start {
			yield(r)
		}
	}
}
