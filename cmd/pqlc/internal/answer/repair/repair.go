// Package repair carries out an INSERT: it repairs each model in the statement's
// scope that does not execute its pattern, says how in the modeller's words, and
// writes the repaired nets. It changes no source and no index.
package repair

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"

	goruntime "runtime"
)

// A Request is an INSERT that has been bound to an index.
type Request struct {
	Index   *index.Index
	Options runtime.Options
	Program *ir.Program
	Plan    *runtime.Plan
	Format  output.Format
	// Dir is where to write the repaired nets, or empty.
	Dir string
}

// A result is the outcome for one model.
type result struct {
	model index.Model
	edits []nets.Edit
	// err is why the model could not be repaired.
	err error
	// pnml is the repaired net until it has been written to file.
	pnml []byte
	file string
}

// batchSize is the most repaired nets that wait in memory to be written.
const batchSize = 256

// Print repairs the models and prints a row for each. It names the models that
// could not be repaired on standard error, and returns their number.
func Print(ctx context.Context, c *console.Console, r Request) (unrepaired int, err error) {
	pattern, spellings, err := r.pattern()
	if err != nil {
		return 0, err
	}
	results, err := r.scope(ctx)
	if err != nil {
		return 0, err
	}
	files := newFolder(r.Dir, r.Index)
	for batch := range slices.Chunk(results, batchSize) {
		if err := r.repairAll(ctx, batch, pattern, spellings); err != nil {
			return 0, err
		}
		if err := files.write(ctx, batch); err != nil {
			return 0, err
		}
	}
	var rows [][]string
	for _, result := range results {
		if result.err != nil {
			unrepaired++
			c.Warnf("%s was not repaired: %v", result.model.Path(), result.err)
		} else if len(result.edits) > 0 {
			rows = append(rows, result.row(r.Dir != ""))
		}
	}
	if err := output.Write(c, r.Format, output.Rows{Columns: columns(r.Dir != ""), All: slices.Values(rows)}); err != nil {
		return 0, err
	}
	if r.Format == output.Table {
		r.summarise(c, len(rows), len(results)-len(rows)-unrepaired)
	}
	return unrepaired, nil
}

func (r Request) summarise(c *console.Console, repaired, unchanged int) {
	hint := ""
	if r.Dir == "" && repaired > 0 {
		hint = "; --repaired DIR writes the nets"
	}
	c.Notef("(%s repaired, and %s needed no repair%s)", display.Count(repaired, "model"), display.Number(unchanged), hint)
}

// pattern returns the statement's steps, and for each the label that its author wrote.
func (r Request) pattern() (pattern []nets.Step, spellings []string, err error) {
	steps := r.Program.Insert.Pattern
	pattern, spellings = r.Plan.Steps(steps), make([]string, len(steps))
	for i, step := range steps {
		if step.Gap != ir.NoGap {
			continue
		}
		task := r.Program.Tasks[step.Task]
		spellings[i] = r.Index.Glossary().Reword(task.Label)
		if len(pattern[i].Task) == 0 {
			return nil, nil, fmt.Errorf("%v matches no label, so no model can be made to execute the pattern", task)
		}
	}
	return pattern, spellings, nil
}

// scope returns the models that INTO and WHERE select. It leaves the pattern out
// of the query, so that a model too hard to search does not stop the others.
func (r Request) scope(ctx context.Context) (results []result, err error) {
	plan, err := runtime.BindContext(ctx, r.Program.Answering(r.Program.Insert.Scope), r.Index, r.Options)
	if err != nil {
		return nil, err
	}
	answer, err := plan.Run(ctx)
	if err != nil {
		return nil, err
	}
	for model := range answer.Models() {
		results = append(results, result{model: model})
	}
	return results, nil
}

func (r Request) repairAll(ctx context.Context, batch []result, pattern []nets.Step, spellings []string) error {
	workers, working := errgroup.WithContext(ctx)
	workers.SetLimit(cmp.Or(r.Options.Threads, goruntime.GOMAXPROCS(0)))
	for i := range batch {
		workers.Go(func() (err error) {
			defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
			defer r.Index.Recover(&err)
			result := &batch[i]
			net, err := result.model.Net()
			if err == nil {
				result.err = r.repair(working, result, net, pattern, spellings)
			}
			return cmp.Or(err, working.Err())
		})
	}
	return workers.Wait()
}

func (r Request) repair(ctx context.Context, result *result, net *nets.Net, pattern []nets.Step, spellings []string) error {
	if result.model.Verdict() != nets.Sound {
		return errors.New("only a sound model can be")
	}
	repair, err := nets.NewExplorer(net, nets.Budget{Memory: r.Options.Memory, Work: nets.DefaultWork}).Repair(ctx, pattern, spellings)
	result.edits = repair.Edits
	if err == nil && len(repair.Edits) > 0 && r.Dir != "" {
		name, _ := result.model.Attribute("Name")
		result.pnml, err = pnml(ctx, repair.Net, name)
	}
	return err
}
