package update

import (
	"context"
	"time"

	"github.com/pqlc/pqlc/index/internal/glossary"
	"github.com/pqlc/pqlc/index/internal/scan"
)

// Watching polls, which works on every file system, network shares included.
// The pause between two scans is restShare times as long as a scan, and at least minRest.
const (
	minRest   = 200 * time.Millisecond
	restShare = 10
)

// Watch updates the index whenever the files change, and tells updated of each report and each new error.
func (t Target) Watch(ctx context.Context, paths []string, options Options, updated func(Report, error)) error {
	w := watcher{Target: t, paths: paths, options: options}
	var failure string
	for first := true; ; first = false {
		report, news, err := w.poll(ctx)
		switch {
		case err == nil:
			if news || failure != "" {
				updated(report, nil)
			}
			failure = ""
		case ctx.Err() != nil:
			return nil
		case first:
			return err
		case err.Error() != failure:
			failure = err.Error()
			updated(Report{}, err)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(w.rest):
		}
	}
}

type watcher struct {
	Target
	paths   []string
	options Options

	// fingerprint is a hash of the files' metadata at the last update that worked.
	fingerprint uint64
	// updated says that there has been such an update.
	updated bool
	// stable says that the files were old enough for any later edit to change the fingerprint.
	stable bool
	// rest is the pause before the next scan.
	rest time.Duration
	// glossary is that of the last update that worked.
	glossary *glossary.Glossary
}

// maxRetryRest bounds the rest between failing updates, which doubles with each.
const maxRetryRest = 5 * time.Second

// poll updates the index if the files may have changed, and reports whether they had.
func (w *watcher) poll(ctx context.Context) (report Report, news bool, err error) {
	defer func(rest time.Duration) {
		if err != nil {
			w.stable, w.rest = false, max(w.rest, min(2*rest, maxRetryRest))
		}
	}(w.rest)
	a, err := newAnalyser(w.options)
	if err != nil {
		return Report{}, false, err
	}
	a.Into = w.storedSpelling(a.Into)
	start := time.Now()
	tree, err := a.walk(ctx, w.paths)
	// A missing file may be in the middle of being saved.
	reworded := !scan.Gone(w.glossary.File()) && w.glossary.Changed()
	w.rest = max(minRest, restShare*time.Since(start))
	if err != nil {
		return Report{}, false, err
	}
	fingerprint, stable := tree.Fingerprint(start)
	news = !w.updated || fingerprint != w.fingerprint || reworded
	if !news && w.stable {
		return Report{}, false, nil
	}
	if report, err = w.updateFrom(ctx, a, tree); err != nil {
		return Report{}, false, err
	}
	w.fingerprint, w.updated, w.stable = fingerprint, true, stable
	// From now on the index remembers the glossary, and each update reads its file again.
	w.glossary, w.options.Glossary = a.Glossary, nil
	return report, news || report.changedModels(), nil
}
