package update

import (
	"context"
	"slices"

	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// Check returns a finding for each model at or below the paths, and stores nothing.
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
	a.judgesWhole, a.storesNothing = true, true
	c := checker{analyser: a}
	files, otherShards := a.splitShard(tree.Files)
	err = a.twoPasses(ctx, len(files), otherShards, func(ctx context.Context, i int, buffer *[]byte) (bool, error) {
		return c.checkFile(ctx, files[i], buffer)
	})
	if err != nil {
		return nil, Report{}, err
	}
	report := a.finish()
	findings := append(c.sound, report.LeftOut...)
	slices.SortFunc(findings, compareFindings)
	return findings, report, nil
}

type checker struct {
	*analyser
	// sound holds the findings that a report only counts.
	sound []Finding
}

func (c *checker) checkFile(ctx context.Context, file *scan.File, buffer *[]byte) (done bool, err error) {
	content, found := load(file, buffer, 0), false
	for models := range c.parse(ctx, file, content, c.linker.options(c.settings(0), file)) {
		found = true
		if !c.linker.admit(file, content.digest, models) {
			return false, nil
		}
		err := c.each(ctx, len(models), func(ctx context.Context, _, i int) error { return c.checkModel(ctx, file, &models[i]) })
		if err != nil {
			return false, err
		}
	}
	if !found {
		c.reportForeign(file)
	}
	return true, ctx.Err()
}

func (c *checker) checkModel(ctx context.Context, file *scan.File, model *modelfile.Model) error {
	analysis, err := c.analyse(ctx, model)
	finding := Finding{modelPath(file.IndexPath, model.Part), file.Path(), analysis.Verdict, analysis.Reason, model.Notes}
	links := c.linker.linksOf(model, file)
	c.countJoinable(&links)
	c.record(func(report *Report) {
		report.addFormat(model.Format)
		report.addVerdict(finding)
		if report.Sound > len(c.sound) {
			c.sound = append(c.sound, finding)
		}
	})
	return err
}
