package update

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/sync/errgroup"

	"github.com/pqlc/pqlc/index/internal/glossary"
	"github.com/pqlc/pqlc/index/internal/origin"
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
	linker linker
	cache  analysisCache
	// running is a semaphore that limits the analyses under way, and so the memory. The number of
	// workers does not, because a worker starts further workers for the models of one file.
	running chan struct{}
	// judgesWhole says that a model keeps its signals, as it does its pools, even if it then cannot be queried.
	judgesWhole bool
	// storesNothing says that the relations of a model are of no use but to tell whether it needs a simpler reading.
	storesNothing bool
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

// each calls the function do for the numbers below n, on as many goroutines as there are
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
			a.warn(skipped.Path, "skipped, because %v", skipped.Err)
		}
	}
	for _, failed := range tree.Failed {
		a.unreadable(failed.IndexPath, failed.Path, "the folder cannot be read: "+failed.Err.Error())
	}
}

// splitShard divides files into those of the options' shard and the rest. A file's
// shard follows from its index path, so every machine divides them alike.
func (a *analyser) splitShard(files []*scan.File) (own, others []*scan.File) {
	if a.Shards <= 1 {
		return files, nil
	}
	for _, file := range files {
		if int(xxhash.Sum64String(file.IndexPath)%uint64(a.Shards))+1 == a.Shard {
			own = append(own, file)
		} else {
			others = append(others, file)
		}
	}
	return own, others
}

// reportForeign accounts for a file without models. One that was asked for by name is a finding.
func (a *analyser) reportForeign(file *scan.File) {
	if file.Named {
		a.unreadable(file.IndexPath, file.Path(), modelfile.ErrNotModel.Error())
	} else {
		a.passOver(file.Path())
	}
}

// analyse puts a model under the glossary, judges it within the budget, and adds to its notes what that shows.
// If the model can be queried only in less detail, analyse changes it so. It fails only if ctx ends, which is no verdict on the model.
func (a *analyser) analyse(ctx context.Context, model *modelfile.Model) (analysis analysedNet, err error) {
	analysis.Verdict, analysis.Reason = model.Verdict, model.Reason
	if model.Net != nil {
		model.Net = glossary.Apply(a.Glossary, model.Net)
		analysis = a.analyseNet(ctx, model.Net)
	}
	if analysis.Verdict != nets.Sound && ctx.Err() == nil {
		exhausted := analysis.Exhausted
		simpler, found := model.Simplify(analysis.Analysis, a.judgesWhole, func(net *nets.Net) nets.Analysis {
			tried := a.analyseNet(ctx, glossary.Apply(a.Glossary, net))
			exhausted = exhausted || tried.Exhausted
			return tried.Analysis
		})
		if found {
			*model = simpler
			model.Net = glossary.Apply(a.Glossary, model.Net)
			analysis = a.analyseNet(ctx, model.Net) // from the cache
		}
		analysis.Exhausted = exhausted // a larger budget might keep more
	}
	if len(analysis.Notes) > 0 {
		model.Notes = slices.Concat(model.Notes, analysis.Notes)
	}
	if analysis.Relations != nil && len(model.Links.Apart) > 0 {
		a.withinBudget(ctx, func(ctx context.Context, budget nets.Budget) {
			model.Notes = slices.Concat(model.Notes, model.Unreceived(ctx, budget))
		})
	}
	return analysis, ctx.Err()
}

func (a *analyser) analyseNet(ctx context.Context, net *nets.Net) analysedNet {
	analyze := nets.Analyze
	if a.storesNothing && net.Notation == nets.PetriNet { // only a diagram has a simpler reading
		analyze = nets.Check
	}
	analysis := a.cache.analyse(ctx, net, func() (fresh nets.Analysis) {
		a.withinBudget(ctx, func(ctx context.Context, budget nets.Budget) { fresh = analyze(ctx, net, budget) })
		return fresh
	})
	if analysis.Verdict != nets.Sound {
		return analysis
	}
	analysis.Reason = ""
	if live := withoutDeadLabels(net, analysis.Relations); live != nil {
		return a.analyseNet(ctx, live)
	}
	return analysis
}

// withoutDeadLabels returns a sound net with the labels hidden that no run has, or nil if it has none.
// Only a compensation handler can have such a label, and queries count on a sound model having none.
func withoutDeadLabels(net *nets.Net, r *nets.Relations) (live *nets.Net) {
	for i, label := range r.Labels {
		if r.Occurs[i/64]>>(i%64)&1 != 0 {
			continue
		}
		if live == nil {
			live = new(*net)
			live.Transitions = slices.Clone(net.Transitions)
		}
		for j := range live.Transitions {
			if t := &live.Transitions[j]; nets.Normalize(t.Label) == label {
				t.Label, t.Wording = "", ""
			}
		}
	}
	return live
}

// exhausted returns the budget if an analysis ran out of it, and else none.
func (a *analyser) exhausted(analysis *analysedNet) origin.Budget {
	if analysis.Exhausted {
		return a.budget()
	}
	return origin.Budget{}
}

// withinBudget runs one search of a net, when a job is free for it.
func (a *analyser) withinBudget(ctx context.Context, search func(context.Context, nets.Budget)) {
	a.running <- struct{}{}
	defer func() { <-a.running }()
	if a.Timeout == 0 {
		search(ctx, nets.Budget{Memory: a.Memory, Work: nets.DefaultWork})
		return
	}
	timed, cancel := context.WithTimeout(ctx, a.Timeout)
	defer cancel()
	search(timed, nets.Budget{Memory: a.Memory})
}

// newRow returns what is stored for an analysed model, but for its origin and attributes.
func newRow(path string, model *modelfile.Model, analysis *analysedNet) *segment.Row {
	row := &segment.Row{
		Path: path, Part: model.Part, Name: model.Name, Format: model.Format,
		Verdict: analysis.Verdict, Reason: strings.ToValidUTF8(analysis.Reason, "\uFFFD"), Notes: model.Notes, Net: analysis.encoded,
	}
	if analysis.Relations != nil {
		row.SetRelations(analysis.Relations)
		row.SetProperties(model.Net)
	} else {
		row.SetUnqueryable(model.Net, model.Labels)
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
