// Package generate makes seeded collections of sound workflow nets with the
// structural statistics of the PQL paper's synthetic collection.
package generate

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// Limits of a collection.
const (
	// MaxModels is as many models as paths of fixed width can number.
	MaxModels = 100_000_000
	// MinSize and MaxSize bound the mean number of tasks. The largest model has
	// about six times the mean, which must stay well below the hot vocabulary.
	MinSize, MaxSize = 4, 500
)

// A Collection describes models. Model i does not depend on Models, so a small
// collection is the beginning of a larger one.
type Collection struct {
	Models int
	// Hot draws labels from a Zipf distribution. Otherwise nearly every label is in one model only.
	Hot bool
	// Academic shapes labels and copies like those of SAP-SAM instead.
	Academic bool
	// Owned gives each model the attribute Owner. Files do not get it.
	Owned bool
	// Size is the mean number of tasks in a model. Zero means the paper's 10.95.
	Size int
	Seed uint64
}

// Validate reports a field that is out of range.
func (c Collection) Validate() error {
	if c.Models < 1 || c.Models > MaxModels {
		return fmt.Errorf("the number of models is %d, and must be from 1 to %d", c.Models, MaxModels)
	}
	if c.Hot && c.Academic {
		return errors.New("a collection has one vocabulary: hot or academic")
	}
	if c.Size != 0 && (c.Size < MinSize || c.Size > MaxSize) {
		return fmt.Errorf("the mean model size is %d, and must be from %d to %d", c.Size, MinSize, MaxSize)
	}
	return nil
}

// Vocabulary returns "rare", "hot" or "academic".
func (c Collection) Vocabulary() string {
	switch {
	case c.Hot:
		return "hot"
	case c.Academic:
		return "academic"
	}
	return "rare"
}

// Owners is the number of values of the attribute Owner.
const Owners = 20

// Owner returns that of a model of an owned collection. It is independent of all else.
func Owner(model int) string { return fmt.Sprintf("Department %02d", mix(^uint64(model))%Owners) }

// Path returns the path of a model. A folder holds a thousand, and paths sort by number.
func Path(model int) string { return fmt.Sprintf("/%05d/%03d.pnml", model/1000, model%1000) }

// Net returns one model.
func (c Collection) Net(model int) *nets.Net {
	if c.Academic {
		model = c.original(model)
	}
	random := rand.New(rand.NewPCG(mix(c.Seed), mix(uint64(model))))
	net, tasks := grow(random, c.taskCount(random))
	c.label(random, model, net, tasks)
	return net
}

// meanTasks is the paper's mean number of observable transitions.
const meanTasks = 10.95

// taskCount draws from a shifted log-normal distribution that is fitted to the
// synthetic collection: median 8, deviation about 7.5, at most 67.
func (c Collection) taskCount(random *rand.Rand) int {
	tasks := min(4+math.Exp(1.49+0.96*random.NormFloat64()), 67)
	if c.Size != 0 {
		tasks *= float64(c.Size) / meanTasks
	} else if c.Academic {
		tasks *= academicTasks / meanTasks
	}
	return max(int(math.Round(tasks)), 3)
}

// Sources yields the models in path order.
func (c Collection) Sources() iter.Seq[index.Source] {
	return func(yield func(index.Source) bool) {
		for model := range c.Models {
			source := index.Source{Path: Path(model), Net: c.Net(model)}
			if c.Owned {
				source.Attributes = []index.Attribute{{Name: "Owner", Value: Owner(model)}}
			}
			if !yield(source) {
				return
			}
		}
	}
}

// AddTo stores the models in the index in a folder.
func (c Collection) AddTo(ctx context.Context, dir string, options index.Options) error {
	if err := c.Validate(); err != nil {
		return err
	}
	report, err := index.Add(ctx, dir, c.Sources(), options)
	if err == nil && len(report.LeftOut) > 0 {
		first := report.LeftOut[0]
		err = fmt.Errorf("%d generated models cannot be queried; %s is %v: %s", len(report.LeftOut), first.Path, first.Verdict, first.Reason)
	}
	return err
}

// WriteFiles writes the models as PNML files into a new or empty folder.
func (c Collection) WriteFiles(ctx context.Context, dir string) error {
	if err := c.Validate(); err != nil {
		return err
	}
	if entries, err := os.ReadDir(dir); len(entries) > 0 {
		return fmt.Errorf("%s is not empty: generated files go into a new or empty folder", dir)
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for model := range c.Models {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := c.WriteFile(dir, model); err != nil {
			return err
		}
	}
	return nil
}

// WriteFile writes one model below a folder, over any earlier version.
func (c Collection) WriteFile(dir string, model int) error {
	var text bytes.Buffer
	if err := modelfile.WritePNML(&text, c.Net(model), fmt.Sprint("Model ", model)); err != nil {
		return err
	}
	file := filepath.Join(dir, filepath.FromSlash(Path(model)))
	if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
		return err
	}
	return os.WriteFile(file, text.Bytes(), 0o666)
}

// mix is the SplitMix64 finaliser: neighbouring numbers give unrelated ones.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
