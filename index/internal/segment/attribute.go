package segment

import (
	"iter"
	"path"
	"strconv"
	"strings"
	"unicode"

	"github.com/pqlc/pqlc/nets"
)

// StandardAttributes are those that every model has.
var StandardAttributes = []string{"Path", "ID", "Name", "Location", "Format", "Sound"}

// FoldName returns one form for all the names that strings.EqualFold takes for the same.
func FoldName(name string) string {
	return strings.Map(func(r rune) rune {
		least := r
		for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
			least = min(least, other)
		}
		return least
	}, name)
}

// FileOf returns a model's path without its part.
func FileOf(path, part string) string {
	if at := len(path) - len(part) - 1; part != "" && at >= 0 && path[at] == '#' && path[at+1:] == part {
		return path[:at]
	}
	return path
}

func locationOf(modelPath, part string) string { return path.Dir(FileOf(modelPath, part)) }

func soundOf(verdict nets.Verdict) string { return strconv.FormatBool(verdict == nets.Sound) }

// OwnAttributes returns the names and values of a model's own attributes.
func (s *Segment) OwnAttributes(model int) iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		start, end := s.models.attributeNames.Range(model)
		for i := start; i < end && yield(s.models.attributeNames.Items.At(i), s.models.attributeValues.Items.At(i)); i++ {
		}
	}
}

func (s *Segment) ownAttribute(model int, name string) (string, bool) {
	start, end := s.models.attributeNames.Range(model)
	for i := start; i < end; i++ {
		if strings.EqualFold(s.models.attributeNames.Items.At(i), name) {
			return s.models.attributeValues.Items.At(i), true
		}
	}
	return "", false
}

// Attribute returns an attribute, named in any letter case. The model's own
// attributes can replace ID and Name, but no other standard one.
func (s *Segment) Attribute(model int, name string) (value string, ok bool) {
	is := func(standard string) bool { return strings.EqualFold(standard, name) }
	switch {
	case is("Path"):
		return s.Path(model), true
	case is("Location"):
		return locationOf(s.Path(model), s.Part(model)), true
	case is("Format"):
		return s.Format(model), true
	case is("Sound"):
		return soundOf(s.Verdict(model)), true
	}
	switch value, ok = s.ownAttribute(model, name); {
	case value == "" && is("Name"):
		return s.Name(model), true
	case value == "" && is("ID"):
		whole, part := s.Path(model), s.Part(model)
		if FileOf(whole, part) != whole {
			return part, true
		}
		return strings.TrimSuffix(path.Base(whole), path.Ext(whole)), true
	}
	return value, ok
}
