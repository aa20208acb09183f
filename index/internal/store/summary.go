package store

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/nets"
)

// A Summary counts the live models of a segment. It is kept in the manifest
// so that nobody has to go through the models for it.
type Summary struct {
	Verdicts [nets.Unreadable + 1]int `json:"verdicts"`
	// Moved counts the models that are not at the path of their file.
	Moved int `json:"moved,omitempty"`
	// WithoutProperties counts the models that were migrated from format 1 and not read since.
	WithoutProperties int `json:"without_properties,omitempty"`
	// WithoutReferences counts those that [LacksReferences]. Formats 1 and 2 do not have this count.
	WithoutReferences int            `json:"without_references,omitempty"`
	Attributes        []AttributeUse `json:"attributes,omitempty"`
}

// An AttributeUse counts the models that have an attribute at a position among their own.
type AttributeUse struct {
	Name     string `json:"name"`
	Position int    `json:"position"`
	Models   int    `json:"models"`
}

// Compare orders by position, which keeps the column order of a table, and then by name.
func (u AttributeUse) Compare(other AttributeUse) int {
	return cmp.Or(cmp.Compare(u.Position, other.Position), strings.Compare(u.Name, other.Name))
}

func (s *Summary) addsUpTo(models int) bool {
	for _, count := range s.Verdicts {
		if count < 0 || count > models {
			return false
		}
		models -= count
	}
	return models == 0
}

// A tally is a summary that is being changed.
type tally struct {
	Summary
	// uses has keys whose Models is zero.
	uses map[AttributeUse]int
}

func (s Summary) tally() *tally {
	t := &tally{Summary: s, uses: map[AttributeUse]int{}}
	for _, use := range s.Attributes {
		t.uses[AttributeUse{Name: use.Name, Position: use.Position}] = use.Models
	}
	return t
}

// count adds a model for a step of 1, and takes it away for -1.
func (t *tally) count(data *segment.Segment, model, step int) {
	t.Verdicts[data.Verdict(model)] += step
	if origin.IsMoved(data.Origin(model)) {
		t.Moved += step
	}
	if data.Version() > 1 && data.LacksProperties(model) {
		t.WithoutProperties += step
	}
	if LacksReferences(data, model) {
		t.WithoutReferences += step
	}
	position := 0
	for name := range data.OwnAttributes(model) {
		t.uses[AttributeUse{Name: name, Position: position}] += step
		position++
	}
}

// LacksReferences reports whether a queryable model was read before references were stored, from a format that can have some.
func LacksReferences(data *segment.Segment, model int) bool {
	if format := data.Format(model); format == "pnml" || format == "ptml" || !data.IsQueryable(model) {
		return false
	}
	o, err := origin.Decode(data.Origin(model), segment.FileOf(data.Path(model), data.Part(model)))
	return err != nil || o.HasFile() && o.Settings.Revision < origin.ReferencesRevision
}

func (t *tally) summary() Summary {
	s := t.Summary
	s.Attributes = nil
	for _, use := range slices.SortedFunc(maps.Keys(t.uses), AttributeUse.Compare) {
		if models := t.uses[use]; models > 0 {
			s.Attributes = append(s.Attributes, AttributeUse{strings.Clone(use.Name), use.Position, models})
		}
	}
	return s
}
