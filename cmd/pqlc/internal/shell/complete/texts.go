package complete

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/vocabulary"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// texts returns the strings of one kind that go on from a prefix. A value is one of the attribute or property of.
func texts(ctx context.Context, ix *index.Index, prefix string, kind Kind, of string) []Suggestion {
	var candidates []string
	switch kind {
	case Folder:
		return locations(ctx, ix, prefix)
	case Label:
		return labels(ctx, ix, prefix, kind)
	case PropertyValue:
		property, known := index.LookupProperty(of)
		if values, err := ix.Values(property); known && err == nil {
			return labels(ctx, values, prefix, kind)
		}
	case Property:
		for _, property := range vocabulary.Properties {
			candidates = append(candidates, property.String())
		}
	case Attribute:
		candidates = ix.AttributeNames()
	case AttributeValue:
		candidates = attributeValues(ctx, ix, of, prefix)
	}
	var suggestions []Suggestion
	for _, text := range candidates {
		if hasPrefixFold(text, prefix) {
			suggestions = append(suggestions, Suggestion{grammar.Quote(text), kind})
		}
	}
	return suggestions
}

// attributeValues returns the first values that start with a prefix, each as some model spells it.
func attributeValues(ctx context.Context, ix *index.Index, attribute, prefix string) []string {
	spellings, prefix := map[string]string{}, nets.Normalize(prefix)
	for _, segment := range ix.Segments() {
		column, err := segment.Attribute(ctx, attribute)
		if err != nil {
			return nil
		}
		first, _ := column.Find(prefix)
		live, _ := segment.Scope(true)
		for number := first; number < min(first+Limit, column.Len()) && strings.HasPrefix(column.Value(number), prefix); number++ {
			posting := column.Posting(number)
			for model := range posting.All() {
				if bitset.From(live).Test(uint(model)) {
					spellings[column.Value(number)], _ = segment.Model(int(model)).Attribute(attribute)
					break
				}
			}
		}
	}
	return slices.Sorted(maps.Values(spellings))
}

func locations(ctx context.Context, ix *index.Index, prefix string) []Suggestion {
	prefix = "/" + strings.TrimPrefix(prefix, "/")
	folder := prefix[:strings.LastIndexByte(prefix, '/')+1]
	var suggestions []Suggestion
	for _, f := range ix.Folders(folder) {
		if hasPrefixFold(f.Path, prefix) {
			suggestions = append(suggestions, Suggestion{strings.TrimSuffix(grammar.Quote(f.Path+"/"), `"`), Folder})
		}
	}
	var path []byte
	for model := range ix.Models(folder) {
		if len(suggestions) >= Limit || ctx.Err() != nil {
			break
		}
		path = model.AppendPath(path[:0])
		if len(path) > len(folder) && !slices.Contains(path[len(folder):], '/') && hasPrefixFold(string(path), prefix) {
			suggestions = append(suggestions, Suggestion{grammar.Quote(string(path)), Model})
		}
	}
	return suggestions
}

// labels returns the labels that start with the typed text, or else those that hold it.
func labels(ctx context.Context, ix *index.Index, typed string, kind Kind) []Suggestion {
	wanted := nets.Normalize(typed)
	if wanted != "" && strings.HasSuffix(typed, " ") {
		wanted += " "
	}
	var starting, holding []string
	for label := range ix.Labels() {
		switch {
		case ctx.Err() != nil:
			return nil
		case strings.HasPrefix(label, wanted):
			starting = keepFirst(starting, label)
		case len(starting) == 0 && strings.Contains(label, wanted):
			holding = keepFirst(holding, label)
		}
	}
	if len(starting) == 0 {
		starting = holding
	}
	// Damage to the index leaves nothing to suggest, and the query reports it.
	matches, _ := vocabulary.Spell(ix, starting)
	suggestions := make([]Suggestion, len(matches))
	for i, match := range matches {
		suggestions[i] = Suggestion{grammar.Quote(match.Spelling), kind}
	}
	return suggestions
}

// keepFirst adds a label to a sorted list that keeps the first [Limit].
func keepFirst(sorted []string, label string) []string {
	if len(sorted) == Limit && label > sorted[Limit-1] {
		return sorted
	}
	at, _ := slices.BinarySearch(sorted, label)
	sorted = slices.Insert(sorted, at, label)
	return sorted[:min(len(sorted), Limit)]
}
