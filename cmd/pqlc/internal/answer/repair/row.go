package repair

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
)

func columns(withFile bool) []output.Column {
	columns := []output.Column{{Name: "path"}, {Name: "added", Kind: output.Integer}, {Name: "skipped", Kind: output.Integer}, {Name: "repair"}}
	if withFile {
		columns = append(columns, output.Column{Name: "file"})
	}
	return columns
}

func (r *result) row(withFile bool) []string {
	var adds, skips []string
	for _, edit := range r.edits {
		switch label := display.OneLine(edit.Label); {
		case edit.Skip:
			skips = append(skips, label)
		case edit.After == "":
			adds = append(adds, "add "+label+" at the start")
		default:
			adds = append(adds, "add "+label+" after "+display.OneLine(edit.After))
		}
	}
	row := []string{r.model.Path(), strconv.Itoa(len(adds)), strconv.Itoa(len(skips))}
	words := withoutRepeats(adds)
	if len(skips) > 0 {
		words = append(words, "allow skipping "+strings.Join(withoutRepeats(skips), ", "))
	}
	row = append(row, strings.Join(words, "; "))
	if withFile {
		row = append(row, r.file)
	}
	return row
}

// withoutRepeats keeps the first of equal texts, since one change to a loop serves each of its rounds.
func withoutRepeats(texts []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(texts, func(text string) bool {
		again := seen[text]
		seen[text] = true
		return again
	})
}
