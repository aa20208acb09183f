package update

import (
	"context"

	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// References is the outcome of checking the calls, messages and signals of some files.
type References struct {
	// Checked counts the calls and throws, and Broken lists those that are not in order.
	Checked int
	Broken  []modelfile.BrokenReference
}

// CheckReferences reads the models at and below the paths, and analyses none.
// The report's LeftOut are the files and folders that could not be read.
func CheckReferences(ctx context.Context, paths []string, options Options) (References, Report, error) {
	a, err := newAnalyser(options)
	if err != nil {
		return References{}, Report{}, err
	}
	tree, err := a.walk(ctx, paths)
	if err != nil {
		return References{}, Report{}, err
	}
	a.reportSkipped(tree)
	var check modelfile.ReferenceCheck
	a.begin(len(tree.Files))
	buffers := make([][]byte, a.Jobs)
	err = a.each(ctx, len(tree.Files), func(ctx context.Context, worker, i int) error {
		defer a.advance()
		a.gatherReferences(ctx, tree.Files[i], &buffers[worker], &check)
		return ctx.Err()
	})
	if err != nil {
		return References{}, Report{}, err
	}
	broken, err := check.Broken(ctx)
	return References{check.Len(), broken}, a.finish(), err
}

func (a *analyser) gatherReferences(ctx context.Context, file *scan.File, buffer *[]byte, check *modelfile.ReferenceCheck) {
	found := false
	for models := range a.parse(ctx, file, load(file, buffer, 0), modelfile.Options{References: true}) {
		found = true
		a.record(func(report *Report) {
			for i := range models {
				m, path := &models[i], modelPath(file.IndexPath, models[i].Part)
				check.Add(m, path, file.Path())
				report.addFormat(m.Format)
				if m.Format == "" {
					report.addVerdict(Finding{Path: path, File: file.Path(), Verdict: m.Verdict, Reason: m.Reason})
				}
			}
		})
	}
	if !found {
		a.reportForeign(file)
	}
}
