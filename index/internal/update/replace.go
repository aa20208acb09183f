package update

import (
	"cmp"
	"context"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// StandsAlone starts the note of a pool that could not be joined with the others.
const StandsAlone = "its pools cannot be queried together, so it stands alone: "

// A replacement stores the models of one file in place of its previous ones.
type replacement struct {
	*updater
	*trackedFile
	// now holds the fields that the new origins of all the file's models share.
	now origin.Origin
	// at is the path in the index below which the file's new models go.
	at string
	// byPart holds the previous models that have no successor yet.
	byPart map[string]*storedModel
	// previousAt holds the paths of all previous models.
	previousAt map[string]bool
}

// An outcome is one model of a file, ready to be stored.
type outcome struct {
	// row is nil if the previous model is kept. Its origin and attributes are not set.
	row      *segment.Row
	previous *storedModel
	origin   origin.Origin
}

// replaceAll parses a file, and analyses those of its models that have changed.
func (u *updater) replaceAll(ctx context.Context, t *trackedFile, c content, now origin.Origin) (done bool, err error) {
	r := replacement{updater: u, trackedFile: t, now: now, at: t.storedAt()}
	if len(t.previous) > 0 {
		r.byPart, r.previousAt = map[string]*storedModel{}, map[string]bool{}
	}
	for i := range t.previous {
		if m := &t.previous[i]; r.byPart[m.Part()] == nil {
			r.byPart[m.Part()] = m
		} else {
			r.drop(m) // an orphan of another file with the same index path
		}
		r.previousAt[t.previous[i].MappedPath()] = true
	}
	// A batch waits for the next, so that the last one can record how many models there are.
	var pending []outcome
	count := 0
	for models := range u.parse(ctx, t.file, c, u.linker.options(t.settings, t.file)) {
		if !u.linker.admit(t.file, c.digest, models) {
			return false, nil
		}
		if err := r.store(pending, 0); err != nil {
			return false, err
		}
		if pending, err = r.analyseAll(ctx, models); err != nil {
			return false, err
		}
		count += len(pending)
	}
	if err := ctx.Err(); err != nil {
		return false, err
	}
	if count == 0 {
		u.reportForeign(t.file)
	}
	if err := r.store(pending, count); err != nil {
		return false, err
	}
	for _, m := range r.byPart {
		r.drop(m)
	}
	return true, nil
}

func (r *replacement) drop(m *storedModel) {
	r.remove(m.Model)
	r.record(func(report *Report) { report.Removed++ })
}

// storedAt returns the file path for new models: the file's index path, unless it was moved whole.
func (t *trackedFile) storedAt() string {
	at := t.file.IndexPath
	for i, m := range t.previous {
		file := m.FileIndexPath()
		if modelPath(file, m.Part()) != m.MappedPath() || i > 0 && file != at {
			return t.file.IndexPath
		}
		at = file
	}
	return strings.Clone(at)
}

func (r *replacement) analyseAll(ctx context.Context, models []modelfile.Model) ([]outcome, error) {
	outcomes := make([][]outcome, len(models))
	err := r.each(ctx, len(models), func(ctx context.Context, _, i int) (err error) {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		defer r.before.Recover(&err)
		now := r.now
		now.Links = r.linker.linksOf(&models[i], r.file)
		outcomes[i], err = r.analyseModel(ctx, &models[i], now)
		return err
	})
	return slices.Concat(outcomes...), err
}

// analyseModel returns the outcome for a model, or those of its pools if it joins them and cannot be queried.
func (r *replacement) analyseModel(ctx context.Context, model *modelfile.Model, now origin.Origin) (outcomes []outcome, err error) {
	previous := r.byPart[model.Part]
	if previous != nil && r.isReusable(&previous.origin, &now) && previous.origin.Links.Digest == now.Links.Digest {
		return []outcome{{previous: previous, origin: now}}, nil
	}
	needs := len(model.Links.Needs)
	analysis, err := r.analyse(ctx, model)
	if err != nil {
		return nil, err
	}
	now.Exhausted = cmp.Or(r.exhausted(&analysis), now.Exhausted)
	if len(model.Links.Needs) > needs { // read in less detail, it got further and looked for more
		now.Links.Needs = slices.Concat(now.Links.Needs, hashKeys(model.Links.Needs))
		now.Links.Digest = r.linker.digest(now.Links.Needs, r.file.IndexPath)
	}
	if analysis.Relations == nil && len(model.Links.Apart) > 0 {
		for i := range model.Links.Apart {
			pool := &model.Links.Apart[i]
			pool.Notes = append(slices.Clip(pool.Notes), StandsAlone+analysis.Reason)
			now.Links.Defines = hashKeys(pool.Links.Defines)
			alone, err := r.analyseModel(ctx, pool, now)
			outcomes = append(outcomes, alone...)
			if err != nil {
				return nil, err
			}
		}
		return outcomes, nil
	}
	for _, attribute := range model.Attributes {
		now.Attributes = append(now.Attributes, attribute.Name, attribute.Value)
	}
	path := modelPath(r.at, model.Part)
	if previous != nil {
		path = previous.Path()
	}
	return []outcome{{newRow(path, model, &analysis), previous, now}}, nil
}

// store adds outcomes to the change, with the number of the file's models if it is known.
func (r *replacement) store(outcomes []outcome, count int) error {
	for _, o := range outcomes {
		o.origin.Models = count
		if o.previous != nil {
			delete(r.byPart, o.previous.Part())
		}
		if o.row == nil {
			r.keep(r.trackedFile, o.previous, o.origin)
			continue
		}
		if o.previous != nil {
			r.warnOfTakeover(o.previous)
			r.remove(o.previous.Model)
		} else if holder, taken := r.before.ModelAt(o.row.Path); taken && !r.previousAt[o.row.Path] {
			return r.conflict(holder, r.file.Path())
		}
		row := o.row
		row.Origin = o.origin.Encode(segment.FileOf(row.Path, row.Part))
		attributes := r.folders[r.file.Folder].attributes.lookup(r.file.Name, row.Part, o.origin.Attributes, o.previous)
		row.AttributeNames, row.AttributeValues = splitAttributes(attributes)
		r.countJoinable(&o.origin.Links)
		r.record(func(report *Report) {
			report.addFormat(row.Format)
			report.addStored(Finding{row.Path, r.file.Path(), row.Verdict, row.Reason, row.Notes})
		})
		if err := r.Add(row); err != nil {
			return err
		}
	}
	return nil
}

func (r *replacement) warnOfTakeover(previous *storedModel) {
	was := &previous.origin
	if was.Source != r.now.Source && was.Digest != r.now.Digest && was.Settings.Seed() == 0 && r.isOrphan(previous) {
		r.warn(r.file.Path(), "this file takes over the path %q from another file, which is gone", r.file.IndexPath)
	}
}
