// Package suggest estimates which labels are wordings of a glossary's terms.
//
// Spelling alone cannot tell that "Invite bidders" means "Get offers". The
// models can: such a label stands between the same neighbours, in the same lane,
// and not in a run that already has the term. So a first round rates each label
// by its spelling, and each later round compares its place with that of the
// labels which the round before found likely. A person's decisions count as
// certain in every round, so each one improves the rest.
package suggest

import (
	"cmp"
	"context"
	"slices"
	"strings"
)

// A Term is a task whose wordings are sought. All its labels are normalised.
type Term struct {
	Label string
	// Wordings are known to be the task, and Refused are known not to be.
	Wordings, Refused []string
	// Sought are the labels for whose sake a sample has its models. In a sample, only these are rated.
	Sought []string
	// Rival is set for a term that gets no suggestions, and only competes for the labels.
	Rival bool
}

// A Suggestion is an undecided label that may be a wording of a term.
type Suggestion struct {
	// Term is a position among the terms that were given.
	Term  int
	Label string
	// Chance estimates the probability that a person would accept the label.
	Chance float64
	Grounds
}

// Grounds are what speaks for a suggestion. Those that do not apply are empty.
type Grounds struct {
	// Like is the wording of the term that the label is spelt most like.
	Like string
	// After and Before are neighbours of the label that the term has too.
	After, Before string
	// Role is a performer of both.
	Role string
	// Alone says that the label's models seem to have no other wording of the term.
	Alone bool
}

// leastChance is the chance below which a label is not worth a look.
const leastChance = 0.01

// Find returns the suggestions among the labels of some models, by term and then the likeliest first.
// The population is the number of models that these are a sample of.
func Find(ctx context.Context, models []Model, population int, terms []Term) ([]Suggestion, error) {
	s := newStudy(models, population, terms)
	// Comparing places a third time changes little. In a sample, few likely labels share a model, so once is enough.
	placeRounds := 2
	if s.isSample() {
		placeRounds = 1
	}
	for round := range 1 + placeRounds {
		for _, t := range s.terms {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if round == 0 {
				t.candidates = s.rateSpellings(t)
			} else if !t.Rival {
				t.candidates = s.ratePlaces(t, round == placeRounds)
			}
		}
		s.rankChances()
	}
	var found []Suggestion
	for number, t := range s.terms {
		for _, c := range t.candidates {
			if !t.Rival {
				found = append(found, Suggestion{number, s.labels[c.label].text, float64(c.chance), c.grounds})
			}
		}
	}
	slices.SortFunc(found, func(a, b Suggestion) int {
		return cmp.Or(a.Term-b.Term, cmp.Compare(b.Chance, a.Chance), strings.Compare(a.Label, b.Label))
	})
	return found, nil
}
