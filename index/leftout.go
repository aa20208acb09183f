package index

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/nets"
)

// LeftOut counts by verdict the models that a query does not range over, at the
// locations or, with none, anywhere. If unsound is false, it also returns how many
// of them a query would take in if it were true.
func (ix *Index) LeftOut(unsound bool, locations ...string) (counts Verdicts, unsoundWithRuns int) {
	for _, s := range ix.segments {
		if len(locations) > 0 {
			for model := range s.LeftOut(unsound, locations...).Iterate {
				m := s.Model(int(model))
				counts[m.Verdict()]++
				if m.Queryable() {
					unsoundWithRuns++
				}
			}
			continue
		}
		verdicts, withRuns := s.stored.Summary().Verdicts, 0
		if verdicts[nets.Unsound] > 0 {
			_, queryable := s.Scope(true)
			withRuns = queryable - verdicts[nets.Sound]
		}
		verdicts[nets.Sound] = 0
		if unsound {
			verdicts[nets.Unsound] -= withRuns
		} else {
			unsoundWithRuns += withRuns
		}
		for verdict, count := range verdicts {
			counts[verdict] += count
		}
	}
	return counts, unsoundWithRuns
}

// LeftOutWith returns, in path order, those of the models that [Index.LeftOut]
// counts which have one of the normalised labels.
func (ix *Index) LeftOutWith(labels []string, unsound bool, locations ...string) (models []Model) {
	for _, s := range ix.segments {
		if s.stored.Summary().Verdicts[nets.Sound] == s.Live() {
			continue
		}
		leftOut := s.LeftOut(unsound, locations...)
		candidates, found := leftOut.ToArray(), roaring.New()
		// Going through the shorter of the two keeps many rare labels cheap.
		addCommon := func(posting Posting) {
			if posting.Len() > len(candidates) {
				found.AddMany(posting.AppendCommon(nil, candidates))
				return
			}
			for model := range posting.All() {
				if leftOut.Contains(model) {
					found.Add(model)
				}
			}
		}
		for i := 0; i < len(labels) && len(candidates) > 0; i++ {
			// A model that cannot be queried is listed under its own wordings.
			unqueryable := s.Property(segment.Unqueryable)
			addCommon(unqueryable.PostingOf(labels[i]))
			if term, ok := ix.Glossary().Lookup(labels[i]); ok {
				for _, wording := range term.Wordings {
					addCommon(unqueryable.PostingOf(wording))
				}
			}
			if number, ok := s.FindLabel(labels[i]); ok {
				addCommon(s.Posting(number))
			}
		}
		for model := range found.Iterate {
			models = append(models, s.Model(int(model)))
		}
	}
	slices.SortFunc(models, Model.Compare)
	return models
}

// LeftOut returns the segment's share of the models that [Index.LeftOut] counts.
func (s *Segment) LeftOut(unsound bool, locations ...string) *roaring.Bitmap {
	if len(locations) == 0 {
		locations = []string{"/"}
	}
	words, inScope := s.Scope(unsound)
	models := roaring.New()
	if inScope == s.Live() {
		return models
	}
	for _, location := range locations {
		for r := range s.Ranges(location) {
			scope := bitset.From(words[:(r.End+63)/64]) // or each search would run to the end of the segment
			for model, ok := scope.NextClear(uint(r.Start)); ok && model < uint(r.End); model, ok = scope.NextClear(model + 1) {
				models.Add(uint32(model))
			}
		}
	}
	models.AndNot(s.deleted)
	return models
}
