// Package workload fills query shapes with the labels of an index.
package workload

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/index"
)

// Names are those of the built-in workloads.
var Names = []string{"templates", "similar", "wide", "rules", "declare", "traces", "audits"}

// maxLabelsForLike is the vocabulary up to which a LIKE of one letter is a task that anybody would write.
const maxLabelsForLike = 100_000

// Options say how labels are drawn.
type Options struct {
	// Instances is the most queries for each shape. There are fewer where the
	// shape has no placeholder, or the index too few labels, since none is repeated.
	Instances int
	Seed      uint64
	// MaxModels, unless zero, admits only the labels that at most so many models of a segment have.
	MaxModels int
	// Commonest gives the first query of each shape the index's commonest labels. "audits" always does so.
	Commonest bool
}

// Draw returns a built-in workload for an index. With equal options, "similar" and "rules" have the labels of "templates".
func Draw(ix *index.Index, name string, options Options) ([]query.Query, error) {
	if !slices.Contains(Names, name) {
		return nil, fmt.Errorf("there is no workload %q: choose from %s", name, strings.Join(Names, ", "))
	}
	if options.Instances < 1 {
		return nil, fmt.Errorf("the number of instances is %d, and must be at least 1", options.Instances)
	}
	d := newDrawer(ix, rand.New(rand.NewPCG(options.Seed, 0)), options.MaxModels)
	shapes, fill := query.Templates(), d.fill
	switch name {
	case "wide":
		shapes = query.Wide()
	case "declare":
		shapes, fill = query.Declare(), d.fillFromTrace
	case "traces":
		shapes, fill = query.Traces(), d.fillFromTrace
	case "audits":
		shapes, fill, options.Commonest = query.Audits(), d.fillByUse, true
		if slices.ContainsFunc(ix.Segments(), func(s *index.Segment) bool { return s.LabelCount() > maxLabelsForLike }) {
			shapes = slices.DeleteFunc(shapes, func(s *query.Shape) bool { return strings.HasSuffix(s.Category, ".like") })
		}
	}
	var queries []query.Query
	for _, shape := range shapes {
		seen, asked := map[string]bool{}, shape
		if name == "rules" {
			asked = shape.WithOrderRules()
		}
		for tries := 0; len(seen) < options.Instances && tries < 4*options.Instances; tries++ {
			labels, ok := fill(shape)
			if ok && options.Commonest && tries == 0 {
				labels = d.commonest(shape.Placeholders)
			}
			if !ok {
				return nil, errors.New("the index has no sound model with enough labels to draw a workload from")
			}
			if key := strings.Join(labels, "\n"); !seen[key] {
				seen[key] = true
				queries = append(queries, query.Query{Shape: asked, Labels: labels, Similar: name == "similar"})
			}
		}
	}
	return queries, nil
}
