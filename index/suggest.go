package index

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index/internal/similar"
	"github.com/pqlc/pqlc/index/internal/suggest"
	"github.com/pqlc/pqlc/nets/facts"
)

// A Suggestion is an undecided label that may be a wording of a term. Its
// score estimates the probability that a person would accept it.
type Suggestion struct {
	Match
	// Why says in words what speaks for the label.
	Why string
	// SameWords says that the label differs from a known wording only in endings and small words, such as "the".
	SameWords bool
}

// Suggest returns the suggestions for each of some tasks, the likeliest first. A task is given as
// normalised labels: its term, and then any others that are known to be the same task. The
// labels are rated by their spelling, their place in the models and the glossary's decisions.
// In a large index only a sample of the models is read, so a far-fetched wording can be missed.
func (ix *Index) Suggest(ctx context.Context, tasks [][]string) (_ [][]Suggestion, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	if slices.ContainsFunc(tasks, func(labels []string) bool { return len(labels) == 0 }) {
		return nil, errors.New("a task has no term")
	}
	terms := ix.termsOf(tasks)
	found, err := suggest.Find(ctx, ix.sample(ctx, terms[:len(tasks)]), ix.queryable(), terms)
	if err != nil {
		return nil, err
	}
	spell := ix.speller(ctx)
	suggestions := make([][]Suggestion, len(tasks))
	for _, s := range found {
		if ix.meetByChance(terms[s.Term].Label, s.Label) {
			continue
		}
		match := Match{Label: strings.Clone(s.Label), Spelling: spell(s.Label), Score: s.Chance}
		suggestions[s.Term] = append(suggestions[s.Term], Suggestion{match, why(s.Grounds, spell), similar.SameWords(s.Like, s.Label)})
	}
	return suggestions, ctx.Err()
}

// meetByChance reports whether two labels share runs about as often as unrelated labels would. A wording
// stands in the place of its term, and so avoids it. A sample of the models is too small to show this.
func (ix *Index) meetByChance(term, label string) bool {
	const maxModels, leastMeetings = 2000, 3
	var models, common []uint32
	expected, meetings := 0.0, 0.0
	for _, s := range ix.segments {
		x, hasTerm := s.FindLabel(term)
		y, hasLabel := s.FindLabel(label)
		if !hasTerm || !hasLabel {
			continue
		}
		rarer, other := s.Posting(x), s.Posting(y)
		if rarer.Len() > other.Len() {
			rarer, other = other, rarer
		}
		if rarer.Len()*other.Len() < s.Len() {
			continue
		}
		models = models[:0]
		for model := range rarer.All() {
			if models = append(models, model); len(models) == maxModels {
				break
			}
		}
		expected += float64(len(models)) * float64(other.Len()) / float64(s.Len())
		common = other.AppendCommon(common[:0], models)
		for _, model := range common {
			slots := s.ModelSlots(model)
			together := suggest.Matrix{Words: s.ModelFact(facts.Together, model), Stride: Stride(len(slots))}
			if !s.deleted.Contains(model) && together.Has(slices.Index(slots, x), slices.Index(slots, y)) {
				meetings++
			}
		}
	}
	return meetings >= max(leastMeetings, expected/2)
}

func (ix *Index) queryable() (models int) {
	for _, s := range ix.segments {
		_, count := s.Scope(true)
		models += count
	}
	return models
}

// termsOf returns a term for each task, and then the glossary's other terms as their rivals.
func (ix *Index) termsOf(tasks [][]string) (terms []suggest.Term) {
	sought := map[string]bool{}
	for _, labels := range tasks {
		term := suggest.Term{Label: labels[0], Wordings: labels[1:]}
		if decided, ok := ix.Glossary().Lookup(term.Label); ok {
			term.Wordings, term.Refused = slices.Concat(term.Wordings, decided.Wordings), decided.Refused
		}
		terms, sought[term.Label] = append(terms, term), true
	}
	for _, other := range ix.Glossary().Terms() {
		if !sought[other.Label] {
			terms = append(terms, suggest.Term{Label: other.Label, Wordings: other.Wordings, Refused: other.Refused, Rival: true})
		}
	}
	return terms
}

// speller returns a function that spells a normalised label as a model does, if one has it.
func (ix *Index) speller(ctx context.Context) func(label string) string {
	spellings := map[string]string{}
	return func(label string) string {
		if _, known := spellings[label]; !known {
			spellings[label] = strings.Clone(label)
			for _, match := range ix.spell(ctx, []Match{{Label: spellings[label]}}) {
				spellings[label] = strings.Join(strings.Fields(match.Spelling), " ")
			}
		}
		return spellings[label]
	}
}

func why(g suggest.Grounds, spell func(label string) string) string {
	var reasons, shared []string
	if g.Like != "" {
		reasons = append(reasons, fmt.Sprintf(`spelt like "%s"`, spell(g.Like)))
	}
	if g.After != "" {
		shared = append(shared, fmt.Sprintf(`comes after "%s"`, spell(g.After)))
	}
	if g.Before != "" {
		shared = append(shared, fmt.Sprintf(`comes before "%s"`, spell(g.Before)))
	}
	if g.Role != "" {
		shared = append(shared, fmt.Sprintf(`is done by "%s"`, strings.Join(strings.Fields(g.Role), " ")))
	}
	if len(shared) > 0 {
		reasons = append(reasons, "like the term, it "+strings.Join(shared, " and "))
	}
	if g.Alone {
		reasons = append(reasons, "its models lack the term")
	}
	if len(reasons) == 0 {
		return "it resembles other suggestions for the term"
	}
	return strings.Join(reasons, "; ")
}
