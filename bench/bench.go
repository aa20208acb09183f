// Package bench times queries and plans on an index, and generates collections
// and workloads to time. It is what "pqlc bench" runs.
package bench

import (
	"context"
	"fmt"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
)

// A Collection describes generated sound models, with the structural statistics
// of the PQL paper's synthetic nets. A small one is the beginning of a larger one.
type Collection struct {
	Models int
	// Hot draws labels from a Zipf distribution. Otherwise nearly every label is in one model only.
	Hot bool
	// Size is the mean number of tasks in a model, from 4 to 500. Zero means the paper's 10.95.
	Size int
	Seed uint64
	// Academic shapes labels and copies like those of SAP-SAM, in place of Hot.
	Academic bool
}

func (c Collection) generator() generate.Collection {
	return generate.Collection{Models: c.Models, Hot: c.Hot, Academic: c.Academic, Size: c.Size, Seed: c.Seed}
}

// AddTo stores the models in the index in a folder, as [index.Add] does.
func (c Collection) AddTo(ctx context.Context, dir string, options index.Options) error {
	return c.generator().AddTo(ctx, dir, options)
}

// WriteFiles writes the models as PNML files into a new or empty folder.
func (c Collection) WriteFiles(ctx context.Context, dir string) error {
	return c.generator().WriteFiles(ctx, dir)
}

// A Query is one thing to time.
type Query struct {
	Name, Category string
	// Text is a single query. If it is empty, Program is bound and run as it is.
	Text    string
	Program *ir.Program
}

// Workload returns the queries of "templates", "similar", "wide", "rules", "declare",
// "traces" or "audits": up to so many distinct instances of each shape, with labels
// from the index that make most answers neither empty nor everything.
func Workload(ix *index.Index, name string, instances int, seed uint64) ([]Query, error) {
	drawn, err := workload.Draw(ix, name, workload.Options{Instances: instances, Seed: seed})
	if err != nil {
		return nil, err
	}
	queries, counts := make([]Query, len(drawn)), map[string]int{}
	for i, q := range drawn {
		counts[q.ID]++
		queries[i] = Query{Name: fmt.Sprintf("%s#%d", q.ID, counts[q.ID]), Category: q.Category, Text: q.PQL()}
		if q.Similar {
			queries[i].Name, queries[i].Category = "~"+queries[i].Name, "~"+q.Category
		}
	}
	return queries, nil
}
