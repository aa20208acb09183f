package index

import (
	"context"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// updateFile does the least that brings a file's models up to date: it reads
// the file only if its stamp has changed, and parses it only if its content has.
func (u *updater) updateFile(ctx context.Context, c *trackedFile, buffer *[]byte) error {
	file := c.file
	now := origin.Origin{Source: c.source, IndexPath: file.IndexPath, Stamp: file.Stamp(u.settings), Models: len(c.previous)}
	if file.Err == nil && u.upToDate(c, func(was *origin.Origin) bool { return was.Stamp == now.Stamp }) {
		now.Digest = c.previous[0].origin.Digest
		return u.keepAll(c, now)
	}

	stable := file.Stable(u.clock())
	err := readFile(file, buffer)
	if !stable || err != nil {
		now.Stamp = 0
	}
	digest := xxhash.NewWithSeed(u.settings)
	if err != nil {
		digest.WriteString(scan.Cause(err).Error()) // the same failure is no change
	} else {
		digest.Write(*buffer)
	}
	now.Digest = digest.Sum64()
	if u.upToDate(c, func(was *origin.Origin) bool { return was.Digest == now.Digest }) {
		return u.keepAll(c, now)
	}

	models := u.parse(file, *buffer, err)
	now.Models = len(models)
	return u.replaceAll(ctx, c, models, now)
}

// upToDate reports whether all models of a file are stored, from the same state, and none is worth another try.
func (u *updater) upToDate(c *trackedFile, same func(*origin.Origin) bool) bool {
	for i := range c.previous {
		if was := &c.previous[i].origin; !same(was) || was.Models != len(c.previous) || was.Retry(u.budget()) {
			return false
		}
	}
	return len(c.previous) > 0
}

func (u *updater) keepAll(c *trackedFile, now origin.Origin) error {
	for i := range c.previous {
		if err := u.keep(c.file, &c.previous[i], now); err != nil {
			return err
		}
	}
	return nil
}

// keep holds on to a model's analysis, and stores it again if its attributes or its file's place have changed.
func (u *updater) keep(file *scan.File, m *storedModel, now origin.Origin) error {
	now.Exhausted = m.origin.Exhausted
	attributes := u.folders[file.Folder].attributes.lookup(file.Name, m.part(), m)
	updated := !slices.Equal(attributes, m.ownAttributes())
	finding := Finding{Verdict: m.Verdict()}
	if finding.Verdict != nets.Sound {
		finding = Finding{m.Path(), file.Path(), m.Verdict(), m.Reason(), m.Notes()}
	}
	u.record(func(report *Report) {
		if report.addVerdict(finding); updated {
			report.Updated++
		} else {
			report.Unchanged++
		}
	})
	if updated || now.Source != m.origin.Source || now.IndexPath != m.origin.IndexPath {
		return u.rewrite(m.Model, now, attributes)
	}
	if now.Stamp != m.origin.Stamp && now.Stamp != 0 {
		u.restampedMu.Lock()
		defer u.restampedMu.Unlock()
		u.restamped = append(u.restamped, restamp{m.Model, now})
	}
	return nil
}

// rewrite stores a model again with another origin and other attributes.
func (u *updater) rewrite(m Model, now origin.Origin, attributes []Attribute) error {
	edit := &segment.Edit{Origin: now.Encode(m.fileIndexPath())}
	edit.AttributeNames, edit.AttributeValues = splitAttributes(attributes)
	u.edit(m, edit)
	return nil
}

// A restamp is a model whose file has new metadata and its old content.
type restamp struct {
	Model
	now origin.Origin
}

// minRestamped is the number of models from which one commit is cheaper than reading their files at every update.
const minRestamped = 256

func (u *updater) restamp() error {
	if len(u.restamped) < minRestamped {
		return nil
	}
	for _, m := range u.restamped {
		if err := u.rewrite(m.Model, m.now, m.ownAttributes()); err != nil {
			return err
		}
	}
	return nil
}

// replaceAll stores a file's models in place of the previous ones.
func (u *updater) replaceAll(ctx context.Context, c *trackedFile, models []modelfile.Model, now origin.Origin) error {
	if len(models) == 0 {
		u.reportForeign(c.file)
	}
	byPart := make(map[string]*storedModel, len(c.previous))
	for i := range c.previous {
		byPart[c.previous[i].part()] = &c.previous[i]
	}
	at := c.storedAt()
	var succeeded []*storedModel
	if len(c.previous) > 0 {
		succeeded = make([]*storedModel, len(models))
	}
	err := u.each(ctx, len(models), func(ctx context.Context, _, i int) (err error) {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		defer u.before.Recover(&err)
		previous := byPart[models[i].Part]
		if previous == nil {
			return u.store(ctx, c, &models[i], modelPath(at, models[i].Part), now, nil)
		}
		succeeded[i] = previous
		if previous.origin.Digest == now.Digest && !previous.origin.Retry(u.budget()) {
			return u.keep(c.file, previous, now)
		}
		u.warnOfTakeover(c.file, previous, now)
		u.remove(previous.Model)
		return u.store(ctx, c, &models[i], previous.Path(), now, previous)
	})
	if err == nil && len(c.previous) > 0 {
		u.removeOthers(c.previous, succeeded)
	}
	return err
}

// removeOthers removes the previous models that have no successor.
func (u *updater) removeOthers(previous []storedModel, succeeded []*storedModel) {
	has := make(map[*storedModel]bool, len(succeeded))
	for _, m := range succeeded {
		has[m] = true
	}
	for i := range previous {
		if !has[&previous[i]] {
			u.remove(previous[i].Model)
			u.record(func(report *Report) { report.Removed++ })
		}
	}
}

// storedAt returns the file path for new models: the file's index path, unless it was moved whole.
func (c *trackedFile) storedAt() string {
	at := c.file.IndexPath
	for i, m := range c.previous {
		file := m.fileIndexPath()
		if modelPath(file, m.part()) != m.path() || i > 0 && file != at {
			return c.file.IndexPath
		}
		at = file
	}
	return strings.Clone(at)
}

func (u *updater) warnOfTakeover(file *scan.File, previous *storedModel, now origin.Origin) {
	if previous.origin.Source != now.Source && previous.origin.Digest != now.Digest && u.isOrphan(previous) {
		u.warn(file.Path(), "replaces what another file, now gone, had at %q", file.IndexPath)
	}
}

// store analyses a model and adds it at a path.
func (u *updater) store(ctx context.Context, c *trackedFile, model *modelfile.Model, path string, now origin.Origin, previous *storedModel) error {
	if previous == nil {
		holder, taken := u.before.modelAt(path)
		if taken && !slices.ContainsFunc(c.previous, func(m storedModel) bool { return m.Model == holder }) {
			return u.conflict(holder, c.file.Path())
		}
	}
	analysis, err := u.analyse(ctx, model)
	if err != nil {
		return err
	}
	if analysis.Exhausted {
		now.Exhausted = u.budget()
	}
	row := newRow(path, model, &analysis)
	row.Origin = now.Encode(segment.FileOf(path, model.Part))
	row.AttributeNames, row.AttributeValues = splitAttributes(u.folders[c.file.Folder].attributes.lookup(c.file.Name, model.Part, previous))
	finding := Finding{row.Path, c.file.Path(), row.Verdict, row.Reason, row.Notes}
	u.record(func(report *Report) { report.addStored(finding) })
	return u.Add(row)
}
