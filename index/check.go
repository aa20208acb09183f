package index

import (
	"context"
	"slices"
)

// Check analyses the models at and below the paths, and stores nothing. It
// returns a finding for each model, and for each file or folder that cannot be
// read, in path order. The report counts no model as stored.
func Check(ctx context.Context, paths []string, options Options) ([]Finding, Report, error) {
	a, err := newAnalyser(options)
	if err != nil {
		return nil, Report{}, err
	}
	tree, err := a.walk(ctx, paths)
	if err != nil {
		return nil, Report{}, err
	}
	a.reportSkipped(tree)
	a.begin(len(tree.Files))
	var sound []Finding
	buffers := make([][]byte, min(a.Jobs, len(tree.Files)))
	err = a.each(ctx, len(tree.Files), func(ctx context.Context, worker, i int) error {
		defer a.advance()
		file := tree.Files[i]
		err := readFile(file, &buffers[worker])
		models := a.parse(file, buffers[worker], err)
		if len(models) == 0 {
			a.reportForeign(file)
		}
		return a.each(ctx, len(models), func(ctx context.Context, _, i int) error {
			analysis, err := a.analyse(ctx, &models[i])
			finding := Finding{modelPath(file.IndexPath, models[i].Part), file.Path(), analysis.Verdict, analysis.Reason, models[i].Notes}
			a.record(func(report *Report) {
				if report.addVerdict(finding); report.Sound > len(sound) {
					sound = append(sound, finding)
				}
			})
			return err
		})
	})
	if err != nil {
		return nil, Report{}, err
	}
	report := a.finish()
	findings := append(sound, report.LeftOut...)
	slices.SortFunc(findings, compareFindings)
	return findings, report, nil
}
