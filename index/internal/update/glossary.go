// This file keeps every model of an index under the index's one glossary. A stored
// net has its nodes' own wordings, so a changed glossary needs no model file: the
// models that it touches are found by their postings, and are analysed again from their nets.

package update

import (
	"cmp"
	"context"
	"maps"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"github.com/pqlc/pqlc/index/internal/glossary"
	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// Remembered returns the glossary of the index in a folder, which is never nil.
func Remembered(ix *store.Snapshot, dir string) *glossary.Glossary {
	stored := ix.Settings.Glossary
	if stored == nil {
		return new(glossary.Glossary)
	}
	file := stored.Absolute
	// The file beside the index comes first, since a project is moved or copied with both.
	if sources, err := origin.NewSources(dir, nil); err == nil && file != "" && !scan.Gone(sources.Recorded(stored.Source)) {
		file = sources.Recorded(stored.Source)
	}
	return glossary.Restore(file, stored.Terms)
}

// remember makes a glossary that of the index.
func (c *change) remember(g *glossary.Glossary) error {
	if len(g.Terms()) == 0 && g.File() == "" {
		c.Settings.Glossary = nil
		return nil
	}
	stored := &store.Glossary{Terms: g.Terms()}
	if g.File() != "" {
		folder, err := scan.Resolve(filepath.Dir(g.File()))
		if err != nil {
			// The folder is gone, or is on another machine.
			if folder, err = filepath.Abs(filepath.Dir(g.File())); err != nil {
				return err
			}
		}
		stored.Absolute = filepath.Join(folder, filepath.Base(g.File()))
		stored.Source = c.sources.Source(stored.Absolute)
	}
	c.Settings.Glossary = stored
	return nil
}

// underGlossary runs a part of a change under the glossary of the options, or else under
// what the remembered file now says. Then it analyses the stored models that are left and need it.
func (a *analyser) underGlossary(ctx context.Context, c *change, prepare func() error) (err error) {
	before := Remembered(c.before, c.dir)
	switch file := before.File(); {
	case a.Glossary != nil:
	case file == "":
		a.Glossary = before
	case scan.Gone(file):
		a.Glossary = before
		a.warn(file, "the glossary is gone, so the index keeps the decisions that it had; give --glossary FILE or --no-glossary")
	default:
		if a.Glossary, err = glossary.Read(file); err != nil {
			return err
		}
		if warning := a.Glossary.Warning(); warning != "" {
			a.report.Warnings = append(a.report.Warnings, warning)
		}
	}
	if err := c.remember(a.Glossary); err != nil {
		return err
	}
	c.reworded.edits = modelsWorded(c.before, glossary.Changes(before, a.Glossary))
	if err := prepare(); err != nil {
		return err
	}
	return a.rewordAll(ctx, c)
}

// Overlay returns a snapshot as it would be under another glossary, and stores nothing.
func Overlay(ctx context.Context, ix *store.Snapshot, dir string, g *glossary.Glossary, options Options) (_ *store.Snapshot, _ Report, err error) {
	options.Glossary = cmp.Or(g, new(glossary.Glossary))
	a, err := newAnalyser(options)
	if err != nil {
		return nil, Report{}, err
	}
	transaction := ix.BeginOverlay(ctx)
	defer transaction.Close()
	transaction.Jobs = a.Jobs
	c := &change{Transaction: transaction, before: transaction.Base, dir: dir}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer c.before.Recover(&err)
	if err := a.underGlossary(ctx, c, func() error { return nil }); err != nil {
		return nil, Report{}, err
	}
	overlay, err := c.Overlay()
	return overlay, a.finish(), err
}

// rewordedModels are the stored models that a change of the glossary touches, and that
// the change has not removed. Each has the edit that is due to it as well, or nil.
type rewordedModels struct {
	mu    sync.Mutex
	edits map[store.Model]*segment.Edit
}

func (r *rewordedModels) has(m store.Model) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	_, ok := r.edits[m]
	return ok
}

func (r *rewordedModels) forget(m store.Model) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.edits, m)
}

// postpone keeps an edit until its model is analysed. It reports false if the model is not one of these.
func (r *rewordedModels) postpone(m store.Model, edit *segment.Edit) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	_, ok := r.edits[m]
	if ok {
		r.edits[m] = edit
	}
	return ok
}

// modelsWorded returns, without edits, the models whose nets have a node that is worded as one of the normalised labels.
func modelsWorded(ix *store.Snapshot, labels []string) map[store.Model]*segment.Edit {
	models := map[store.Model]*segment.Edit{}
	for _, s := range ix.Segments {
		add := func(posting segment.Posting) {
			for number := range posting.All() {
				if !s.Deleted.Contains(number) && len(s.Data.Net(int(number))) > 0 {
					models[s.Model(int(number))] = nil
				}
			}
		}
		for _, label := range labels {
			if number, ok := s.Data.FindLabel(label); ok {
				add(s.Data.Models(number))
			}
			add(s.Data.PropertyColumn(segment.Wording).PostingOf(label))
			add(s.Data.PropertyColumn(segment.Unqueryable).PostingOf(label))
		}
	}
	return models
}

func (a *analyser) rewordAll(ctx context.Context, c *change) error {
	models := slices.Collect(maps.Keys(c.reworded.edits))
	if len(models) == 0 {
		return nil
	}
	a.begin(len(models))
	return a.each(ctx, len(models), func(ctx context.Context, _, i int) (err error) {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		defer c.before.Recover(&err)
		defer a.advance()
		return a.reword(ctx, c, models[i], c.reworded.edits[models[i]])
	})
}

// reword stores a model again under the analyser's glossary, with an edit unless that is nil.
func (a *analyser) reword(ctx context.Context, c *change, m store.Model, edit *segment.Edit) error {
	data := m.Segment.Data
	net, err := data.DecodeNet(m.Number)
	if err != nil {
		return err
	}
	model := &modelfile.Model{Part: m.Part(), Name: data.Name(m.Number), Format: data.Format(m.Number), Net: net}
	analysis, err := a.analyse(ctx, model)
	if err != nil {
		return err
	}
	model.Notes = renewNotes(m.Notes(), analysis.Notes)
	row := newRow(m.Path(), model, &analysis)
	if data.LacksProperties(m.Number) && row.Queryable {
		row.SetWordings(model.Net)
	}
	row.AttributeNames, row.AttributeValues = splitAttributes(ownAttributes(m))
	was, err := m.Origin()
	if edit != nil {
		was, err = origin.Decode(edit.Origin, m.FileIndexPath())
		if edit.AttributeNames != nil {
			row.AttributeNames, row.AttributeValues = edit.AttributeNames, edit.AttributeValues
		}
	}
	if err != nil {
		return err
	}
	finding := Finding{Path: row.Path, Verdict: row.Verdict, Reason: row.Reason, Notes: analysis.Notes}
	if was.HasFile() {
		was.Exhausted = cmp.Or(a.exhausted(&analysis), was.Exhausted)
		row.Origin = was.Encode(m.FileIndexPath())
	}
	a.record(func(report *Report) { report.addStored(finding) })
	c.Delete(m.Segment, m.Number)
	return c.Add(row)
}

// renewNotes replaces the stored notes that a fresh analysis has made again. Such a
// note lists labels after a colon, so it is recognised by what stands before that.
func renewNotes(stored, fresh []string) []string {
	for _, note := range fresh {
		subject, _, _ := strings.Cut(note, ": ")
		stored = slices.DeleteFunc(stored, func(old string) bool { return strings.HasPrefix(old, subject) })
	}
	return append(stored, fresh...)
}
