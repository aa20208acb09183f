package catalog

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/vocabulary"
	"github.com/pqlc/pqlc/index"
)

// A Search selects the labels at or below a location.
type Search struct {
	Location string
	// Like, unless empty, keeps only the labels to which Engine gives at least Threshold against it.
	Like      string
	Engine    index.Similarity
	Threshold float64
}

// PrintLabels lists labels with the number of models that have each, and their scores if they have any.
func PrintLabels(c *console.Console, format output.Format, ix *index.Index, search Search) (err error) {
	counts := vocabulary.Count(ix, search.Location)
	columns := []output.Column{{Name: "label"}, {Name: "models", Kind: output.Integer}}
	var matches []index.Match
	if search.Like == "" {
		matches, err = vocabulary.Spell(ix, slices.Collect(maps.Keys(counts)))
	} else {
		columns = append(columns, output.Column{Name: "score", Kind: output.Decimal})
		matches, err = ix.Similar(search.Engine, search.Like, search.Threshold)
	}
	if err != nil {
		return err
	}
	var rows [][]string
	for _, match := range matches {
		if count := counts[match.Label]; count > 0 {
			row := []string{vocabulary.OneLine(match.Spelling), strconv.Itoa(count), answer.Score(match.Score)}
			rows = append(rows, row[:len(columns)])
		}
	}
	err = output.Write(c, format, output.Rows{Columns: columns, All: slices.Values(rows)})
	if err == nil && search.Like != "" && len(matches) == 0 {
		noteNearest(c, ix, search)
	}
	return err
}

func noteNearest(c *console.Console, ix *index.Index, search Search) {
	const suggestions = 5
	var nearest []string
	for _, match := range ix.Nearest(search.Like, suggestions) {
		nearest = append(nearest, strconv.Quote(vocabulary.OneLine(match.Spelling)))
	}
	hint := ""
	if len(nearest) > 0 {
		hint = "; nearest: " + strings.Join(nearest, ", ")
	}
	c.Notef("no label scores %v against %q%s", search.Threshold, search.Like, hint)
}
