package index

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// An analyser reads and analyses models in parallel, and reports on them.
type analyser struct {
	Options
	reporter
	// running has a token for each analysis under way. The models of one file
	// are shared out again, so the workers alone do not bound the memory.
	running chan struct{}
}

func newAnalyser(options Options) (*analyser, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	a := &analyser{Options: options, running: make(chan struct{}, options.Jobs)}
	a.reporter.options = &a.Options
	return a, nil
}

// each calls do for the numbers below n, on as many goroutines as there are
// jobs, until one call fails. Calls with the same worker do not overlap.
func (a *analyser) each(ctx context.Context, n int, do func(ctx context.Context, worker, i int) error) error {
	if n == 1 {
		return do(ctx, 0, 0)
	}
	var next atomic.Int64
	workers, working := errgroup.WithContext(ctx)
	for worker := range min(n, a.Jobs) {
		workers.Go(func() error {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				if err := working.Err(); err != nil {
					return err
				}
				if err := do(working, worker, i); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return workers.Wait()
}

func (a *analyser) walk(ctx context.Context, paths []string) (*scan.Tree, error) {
	return scan.Walk(ctx, paths, scan.Options{Into: a.Into, Ignore: store.Owns, Jobs: a.Jobs})
}

// reportSkipped accounts for what a walk did not enter.
func (a *analyser) reportSkipped(tree *scan.Tree) {
	for _, skipped := range tree.Skipped {
		if errors.Is(skipped.Err, scan.ErrHidden) {
			a.passOver(skipped.Path)
		} else {
			a.warn(skipped.Path, "passed over, as %v", skipped.Err)
		}
	}
	for _, failed := range tree.Failed {
		a.unreadable(failed.IndexPath, failed.Path, "the folder cannot be read: "+failed.Err.Error())
	}
}

// readFile loads a file into a buffer, unless its start shows that it is no model.
func readFile(file *scan.File, buffer *[]byte) (err error) {
	*buffer, err = file.Read(*buffer, modelfile.MaxFileSize, func(head []byte) bool { return modelfile.Sniff(file.Name, head) })
	return err
}

// parse returns the models in what readFile gave: none for a file of another
// kind or one that has vanished, and an unreadable one for any other failure.
func (a *analyser) parse(file *scan.File, data []byte, err error) []modelfile.Model {
	var models []modelfile.Model
	switch {
	case err == nil:
		models, err = modelfile.Read(file.Name, data, modelfile.Options{Silent: a.Silent})
	case errors.Is(err, scan.ErrUnwanted) || scan.Gone(file.Path()):
		return nil
	case len(data) == 0 && !file.Named && !namedAsModel(file.Name):
		a.warn(file.Path(), "cannot be read: %v", scan.Cause(err))
		return nil
	}
	if err != nil && !errors.Is(err, modelfile.ErrNotModel) {
		return []modelfile.Model{{Verdict: nets.Unreadable, Reason: scan.Cause(err).Error()}}
	}
	return models
}

// namedAsModel reports whether a name alone suggests a model.
func namedAsModel(name string) bool {
	return modelfile.Sniff(name, []byte("not XML")) || strings.EqualFold(filepath.Ext(name), ".xml")
}

// reportForeign accounts for a file without models. One that was asked for by name is a finding.
func (a *analyser) reportForeign(file *scan.File) {
	if file.Named {
		a.unreadable(file.IndexPath, file.Path(), modelfile.ErrNotModel.Error())
	} else {
		a.passOver(file.Path())
	}
}

// analyse judges a model within the budget. It fails only if ctx ends, which is no verdict on the model.
func (a *analyser) analyse(ctx context.Context, model *modelfile.Model) (nets.Analysis, error) {
	if model.Net == nil {
		return nets.Analysis{Verdict: model.Verdict, Reason: model.Reason}, nil
	}
	a.running <- struct{}{}
	defer func() { <-a.running }()
	timed, cancel := context.WithTimeout(ctx, a.Timeout)
	defer cancel()
	analysis := nets.Analyze(timed, model.Net, nets.Budget{Memory: a.Memory})
	if analysis.Verdict == nets.Sound {
		analysis.Reason = ""
	}
	return analysis, ctx.Err()
}

// newRow returns what is stored for an analysed model, but for its origin and attributes.
func newRow(path string, model *modelfile.Model, analysis *nets.Analysis) *segment.Row {
	row := &segment.Row{
		Path: path, Part: model.Part, Name: model.Name, Format: model.Format,
		Verdict: analysis.Verdict, Reason: strings.ToValidUTF8(analysis.Reason, "\uFFFD"), Notes: model.Notes,
	}
	if analysis.Relations != nil {
		row.SetRelations(analysis.Relations)
		row.SetProperties(model.Net)
	} else {
		row.SetUnqueryable(model.Net, nil)
	}
	if model.Net != nil && (row.Queryable || model.Net.Validate() == nil) {
		row.Net = model.Net.Encode(nil, row.Spellings)
	}
	return row
}

// modelPath returns the path of a part of a file.
func modelPath(file, part string) string {
	if part == "" {
		return file
	}
	return file + "#" + part
}
