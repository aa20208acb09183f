package index

import (
	"context"
	"slices"

	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/suggest"
	"github.com/pqlc/pqlc/nets/facts"
)

// The size of the sample from which suggestions are made.
const (
	// maxWholeIndex is the most models that are all read. That takes about a tenth of a second.
	maxWholeIndex = 5000
	// In a larger index, a term gets so many models that have it, and as many that have its neighbours.
	modelsOfTerm = 16
	// It also gets a few models for each of the labels that share most words with it, or with its first wordings.
	similarLabels, modelsOfLabel, wordingsSought = 48, 2, 8
)

// A sampler gathers queryable models, each once.
type sampler struct {
	index  *Index
	seen   map[Model]bool
	models []suggest.Model
}

// sample returns the models in which to look for the wordings of some terms, and sets
// what is sought for each term. Both point into the mapped files.
func (ix *Index) sample(ctx context.Context, terms []suggest.Term) []suggest.Model {
	s := &sampler{index: ix, seen: map[Model]bool{}}
	if ix.Len() <= maxWholeIndex {
		for model := range ix.Models("/") {
			s.add(model)
		}
		return s.models
	}
	for i := range terms {
		term := &terms[i]
		for _, neighbour := range s.neighbours(term.Label, s.addHaving(term.Label, modelsOfTerm, "")) {
			for _, model := range s.addHaving(neighbour, modelsOfTerm/2, term.Label) {
				term.Sought = append(term.Sought, model.forSuggestions().Labels...)
			}
		}
		undecided := func(label string) bool {
			_, decided := ix.Glossary().Lookup(label)
			return !decided && !slices.Contains(term.Refused, label)
		}
		queries := append([]string{term.Label}, term.Wordings[:min(len(term.Wordings), wordingsSought)]...)
		for _, match := range ix.collection().Overlapping(ctx, queries, similarLabels, undecided) {
			s.addHaving(match.Label, modelsOfLabel, "")
			term.Sought = append(term.Sought, match.Label)
		}
	}
	return s.models
}

// addHaving adds up to n models that have one label and lack another, and returns them.
func (s *sampler) addHaving(label string, n int, lacking string) (models []Model) {
	// A common label may stand in a million models that all have the other too.
	const maxTried = 1000
	for _, part := range s.index.segments {
		number, known := part.FindLabel(label)
		if !known {
			continue
		}
		unwanted, canHave := part.FindLabel(lacking)
		posting, tried := part.Posting(number), 0
		for m := range posting.All() {
			if tried++; len(models) == n || tried > maxTried {
				break
			}
			if !part.deleted.Contains(m) && !(canHave && slices.Contains(part.ModelSlots(m), unwanted)) {
				models = append(models, part.Model(int(m)))
				s.add(part.Model(int(m)))
			}
		}
	}
	return models
}

// neighbours returns the label that most often comes directly before another in some
// models, and the one that most often comes after it. One model alone shows no habit.
func (s *sampler) neighbours(label string, models []Model) (commonest []string) {
	for _, before := range []bool{true, false} {
		counts, best := map[string]int{}, ""
		for _, model := range models {
			m := model.forSuggestions()
			x := slices.Index(m.Labels, label)
			for y, other := range m.Labels {
				if y == x || before && !m.Next.Has(y, x) || !before && !m.Next.Has(x, y) {
					continue
				}
				if counts[other]++; counts[other] > counts[best] {
					best = other
				}
			}
		}
		if counts[best] > 1 {
			commonest = append(commonest, best)
		}
	}
	return commonest
}

func (s *sampler) add(model Model) {
	if !s.seen[model] && model.Queryable() {
		s.seen[model], s.models = true, append(s.models, model.forSuggestions())
	}
}

func (m Model) forSuggestions() suggest.Model {
	data := m.segment.data
	slots := data.Slots(m.number)
	// The oldest format lacks the facts about traces, and working them out would analyse every model.
	matrix := func(choices ...Fact) suggest.Matrix {
		if at := slices.IndexFunc(choices, data.Stores); at >= 0 {
			return suggest.Matrix{Words: m.segment.ModelFact(choices[at], uint32(m.number)), Stride: Stride(len(slots))}
		}
		return suggest.Matrix{}
	}
	model := suggest.Model{
		Labels: make([]string, len(slots)),
		Later:  matrix(facts.Follows, facts.CausalPair), Next: matrix(facts.DirectlyFollows, facts.CausalPair), Together: matrix(facts.Together),
		Starts: matrix(facts.CanStart), Ends: matrix(facts.CanEnd), Always: matrix(facts.Always),
	}
	for slot, label := range slots {
		model.Labels[slot] = data.Label(label)
	}
	for tag := range data.Tags(m.number) {
		if tag.Property != segment.Role {
			continue
		}
		if model.Roles == nil {
			model.Roles = make([][]string, len(slots))
		}
		for slot := range slots {
			if tag.Has(slot) {
				model.Roles[slot] = append(model.Roles[slot], tag.Value)
			}
		}
	}
	return model
}
