package catalog

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/vocabulary"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
)

// A Search selects the labels at or below a location.
type Search struct {
	Location string
	// Like, unless empty, keeps only the labels to which Engine gives at least Threshold against it.
	Like      string
	Engine    index.Similarity
	Threshold float64
	// Near, unless empty, keeps only the labels that are spelt somewhat like it.
	Near string
	// Commonest sorts the labels by their number of models.
	Commonest bool
	// Properties adds a column for each property.
	Properties bool
	// ValuesOf, unless empty, names a property whose values are listed in place of the labels.
	ValuesOf string
}

// PrintLabels lists labels with the number of models that have each, and their scores if they have any.
func PrintLabels(c *console.Console, format output.Format, ix *index.Index, search Search) (err error) {
	columns := []output.Column{{Name: "label"}, {Name: "models", Kind: output.Integer}}
	var counts map[string]int
	if search.ValuesOf == "" {
		counts = vocabulary.Count(ix, search.Location)
	} else {
		// From here on, the values stand in for the labels.
		if ix, counts, err = valuesOf(ix, search); err != nil {
			return err
		}
		columns[0].Name = "value"
	}
	var matches []index.Match
	switch {
	case search.Near != "":
		matches = ix.Nearest(search.Near, math.MaxInt)
	case search.Like != "":
		matches, err = ix.Similar(search.Engine, search.Like, search.Threshold)
	default:
		matches, err = vocabulary.Spell(ix, slices.Collect(maps.Keys(counts)))
	}
	if search.Near != "" || search.Like != "" {
		columns = append(columns, output.Column{Name: "score", Kind: output.Decimal})
	}
	if err != nil {
		return err
	}
	present := slices.DeleteFunc(slices.Clone(matches), func(match index.Match) bool { return counts[match.Label] == 0 })
	if search.Commonest {
		slices.SortStableFunc(present, func(a, b index.Match) int { return counts[b.Label] - counts[a.Label] })
	}
	rows := make([][]string, len(present))
	for i, match := range present {
		rows[i] = []string{display.OneLine(match.Spelling), strconv.Itoa(counts[match.Label]), answer.Score(match.Score)}[:len(columns)]
	}
	if search.Properties {
		// An index of format 2 lacks only the references, and the other columns are still of use.
		errReferences := ix.RequireProperty(index.Calls)
		if errReferences != nil && ix.RequireProperties() == nil {
			c.Warnf("%v", errReferences)
		}
		for _, property := range vocabulary.Properties {
			if property.IsReference() && (errReferences != nil || !hasValues(ix, property)) {
				continue
			}
			if err := addProperty(ix, search.Location, property, present, rows); err != nil {
				return err
			}
			columns = append(columns, vocabulary.Column(property))
		}
	}
	err = output.Write(c, format, output.Rows{Columns: columns, All: slices.Values(rows)})
	if err == nil && search.Like != "" && len(matches) <= fewMatches {
		noteNearest(c, ix, search, matches)
	}
	return err
}

// valuesOf returns an index whose labels are a property's values, and the number of models with each.
func valuesOf(ix *index.Index, search Search) (values *index.Index, counts map[string]int, err error) {
	named, err := ir.ParseProperty(search.ValuesOf)
	property, _ := index.LookupProperty(string(named))
	if err = cmp.Or(err, ix.RequireProperty(property)); err != nil {
		return nil, nil, err
	}
	values, err = ix.Values(property)
	return values, vocabulary.UsageOf(ix, search.Location, property).Models, err
}

func hasValues(ix *index.Index, property index.Property) bool {
	return slices.ContainsFunc(ix.Segments(), func(s *index.Segment) bool { return s.Property(property).Len() > 0 })
}

// addProperty adds to the row of each label a cell with its values of a property.
func addProperty(ix *index.Index, location string, property index.Property, labels []index.Match, rows [][]string) error {
	if err := ix.RequireProperties(); err != nil {
		return err
	}
	values, err := ix.Values(property)
	if err != nil {
		return err
	}
	usage, spellings := vocabulary.UsageOf(ix, location, property), map[string]string{}
	matches, err := vocabulary.Spell(values, slices.Collect(maps.Keys(usage.Models)))
	for _, match := range matches {
		spellings[match.Label] = match.Spelling
	}
	for i, label := range labels {
		var spelled []string
		for _, value := range usage.Values[label.Label] {
			spelled = append(spelled, spellings[value])
		}
		rows[i] = append(rows[i], output.ListCell(spelled))
	}
	return err
}

// fewMatches is the most labels that --like can list and still point to --near.
const fewMatches = 3

// noteNearest names some labels that a search by --near would add to the matches.
func noteNearest(c *console.Console, ix *index.Index, search Search, matches []index.Match) {
	const named = 3
	var others []string
	for _, near := range ix.Nearest(search.Like, len(matches)+named) {
		if len(others) < named && !slices.ContainsFunc(matches, func(m index.Match) bool { return m.Label == near.Label }) {
			others = append(others, strconv.Quote(display.OneLine(near.Spelling)))
		}
	}
	if len(matches) == 0 {
		c.Notef("no label scores %v against %q", search.Threshold, search.Like)
	}
	if len(others) > 0 {
		c.Notef("--near searches more generously, and also finds %s", strings.Join(others, ", "))
	} else if len(matches) == 0 {
		c.Notef("--near searches more generously; try it with one word")
	}
}
