// Package catalog describes what an index holds: its models, folders and
// labels. Callers guard against damage, as [index.Index.Recover] says.
package catalog

import (
	"errors"
	"fmt"
	"iter"
	"path"
	"strconv"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// ErrNothingAt starts the error for an unknown location.
var ErrNothingAt = errors.New("the index has nothing at")

// Locate returns a location in its standard form, or an error if it has no model.
func Locate(ix *index.Index, location string) (string, error) {
	if _, ok := ix.Model(location); ok {
		return location, nil
	}
	clean := path.Clean("/" + location)
	for range ix.Models(clean) {
		return clean, nil
	}
	if clean == "/" {
		return clean, nil
	}
	if nearest := ix.NearestLocation(clean); nearest != "/" {
		return "", fmt.Errorf("%w %q; did you mean %q?", ErrNothingAt, location, nearest)
	}
	return "", fmt.Errorf("%w %q", ErrNothingAt, location)
}

// Models lists the models at or below a location, or only those that are not sound.
func Models(ix *index.Index, location string, leftOutOnly bool) output.Rows {
	all := func(yield func([]string) bool) {
		for model := range ix.Models(location) {
			if leftOutOnly && model.Verdict() == nets.Sound {
				continue
			}
			if !yield([]string{model.Path(), model.Verdict().String(), model.Reason()}) {
				return
			}
		}
	}
	return output.Rows{Columns: output.Columns("path", "verdict", "reason"), All: all}
}

// Folders lists the folders at any depth below a location, each before those in it.
func Folders(ix *index.Index, location string) output.Rows {
	return output.Rows{
		Columns: []output.Column{{Name: "path"}, {Name: "models", Kind: output.Integer}},
		All:     folders(ix, location),
	}
}

func folders(ix *index.Index, location string) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		for _, folder := range ix.Folders(location) {
			if !yield([]string{folder.Path, strconv.Itoa(folder.Models)}) {
				return
			}
			for row := range folders(ix, folder.Path) {
				if !yield(row) {
					return
				}
			}
		}
	}
}
