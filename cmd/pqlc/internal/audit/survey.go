package audit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit/simplified"
	"github.com/pqlc/pqlc/index"
)

// A survey knows the simplifications of the models that an audit has judged. It decodes each net once for all rules.
type survey struct {
	index *index.Index
	// seen are the models whose notes have been read. noted are those of them that have any,
	// and hiding those with a note about steps that are left out.
	seen, noted, hiding ModelSet
	// summaries has nil for a model without a net.
	summaries map[index.Model]*simplified.Model
	definers  func(key string) []index.Model
	// err is the first failure to read the index.
	err error
}

func newSurvey(ix *index.Index) *survey {
	return &survey{index: ix, seen: emptySet(ix), noted: emptySet(ix), hiding: emptySet(ix), summaries: map[index.Model]*simplified.Model{}}
}

// candidates returns the models that may be in doubt, of those with a label of a clause and those without. It decodes no net:
// each simplification and each condition has a note, and a model can gain a label only by steps that are left out.
func (s *survey) candidates(withLabel, without ModelSet) ModelSet {
	unseen := withLabel.Or(without).AndNot(s.seen)
	var noted, hiding []index.Model
	for i, segment := range unseen.segments {
		for number := range roaring.Values(unseen.numbers[i]) {
			model := segment.Model(int(number))
			notes := model.Notes()
			if len(notes) > 0 {
				noted = append(noted, model)
			}
			if slices.ContainsFunc(notes, mayHideSteps) {
				hiding = append(hiding, model)
			}
		}
	}
	s.seen = s.seen.Or(unseen)
	s.noted, s.hiding = s.noted.Or(NewModelSet(s.index, slices.Values(noted))), s.hiding.Or(NewModelSet(s.index, slices.Values(hiding)))
	return withLabel.And(s.noted).Or(without.And(s.hiding))
}

// mayHideSteps reports whether a note may be that of [nets.HiddenSteps].
func mayHideSteps(note string) bool {
	return strings.Contains(note, "call") || strings.Contains(note, "link")
}

func (s *survey) summary(model index.Model) *simplified.Model {
	summary, known := s.summaries[model]
	if !known {
		net, err := model.Net()
		s.err = cmp.Or(s.err, err)
		if net != nil {
			summary = simplified.NewModel(net)
		}
		s.summaries[model] = summary
	}
	return summary
}

// definer returns the model that another one means by the first of some keys that any model has.
// Of several, it takes the one whose path has most in common with that of the asking model.
func (s *survey) definer(asking index.Model, keys []string) (model index.Model, found bool) {
	if s.definers == nil && s.err == nil && len(keys) > 0 {
		s.definers, s.err = s.index.Definers()
	}
	for i := 0; i < len(keys) && !found && s.err == nil; i++ {
		models := s.definers(keys[i])
		at, _ := slices.BinarySearchFunc(models, asking, index.Model.Compare)
		longest := -1
		for _, near := range models[max(at-1, 0):min(at+2, len(models))] {
			if length := sharedLength(near.Path(), asking.Path()); length > longest {
				model, longest, found = near, length, true
			}
		}
	}
	return model, found
}

func sharedLength(a, b string) (length int) {
	for length < min(len(a), len(b)) && a[length] == b[length] {
		length++
	}
	return length
}
