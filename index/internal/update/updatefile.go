package update

import (
	"bytes"
	"context"
	"slices"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/nets"
)

// updateFile does the least that brings a file's models up to date: it reads the
// file only if its stamp has changed, and parses it only if its content or a file
// that it links to has. It is not done if it has to wait for the links to be resolved.
func (u *updater) updateFile(ctx context.Context, t *trackedFile, buffer *[]byte) (done bool, err error) {
	file := t.file
	now := origin.Origin{Source: t.source, IndexPath: file.IndexPath, Stamp: file.Stamp(0), Settings: t.settings.stored()}
	var loaded *content
	read := func() {
		// An edit within one tick of the file's clock can leave the stamp of a fresh file as it is.
		stable := file.Stable(u.clock())
		c := load(file, buffer, 0)
		loaded, now.Digest = &c, c.digest
		if !stable || c.err != nil {
			now.Stamp = 0
		}
	}
	if file.Err == nil && len(t.previous) > 0 && t.previous[0].origin.Stamp == now.Stamp {
		now.Digest = t.previous[0].origin.Digest
	} else {
		read()
	}

	if u.isCurrent(t, &now) {
		if !u.linker.resolved() {
			u.linker.define(definer{indexPath: file.IndexPath, file: file.Absolute(), digest: now.Digest, keys: definedKeys(t.previous)})
		}
		linksChanged := false
		for i := range t.previous {
			links := &t.previous[i].origin.Links
			if len(links.Needs) > 0 && !u.linker.resolved() {
				return false, nil
			}
			linksChanged = linksChanged || links.Digest != u.linker.digest(links.Needs, file.IndexPath)
		}
		if !linksChanged {
			for i := range t.previous {
				now.Models = t.previous[i].origin.Models
				u.keep(t, &t.previous[i], now)
			}
			return true, nil
		}
	}
	if loaded == nil {
		read()
	}
	return u.replaceAll(ctx, t, *loaded, now)
}

// isCurrent reports whether all models of a file are stored, and each is as reading the file alone would give it.
func (u *updater) isCurrent(t *trackedFile, now *origin.Origin) bool {
	counted := false
	for i := range t.previous {
		was := &t.previous[i].origin
		if !u.isReusable(was, now) || was.Models != 0 && was.Models != len(t.previous) {
			return false
		}
		counted = counted || was.Models != 0
	}
	return counted
}

// isReusable reports whether a model was read from the same content in the same way, and is not worth another try.
func (u *updater) isReusable(was, now *origin.Origin) bool {
	return was.Digest == now.Digest && was.Settings == now.Settings && !was.Retry(u.budget())
}

// keep holds on to a model's analysis, and stores it again if its attributes or its origin have changed.
func (u *updater) keep(t *trackedFile, m *storedModel, now origin.Origin) {
	was := &m.origin
	now.Exhausted, now.Links, now.Attributes = was.Exhausted, was.Links, was.Attributes
	attributes := u.folders[t.file.Folder].attributes.lookup(t.file.Name, m.Part(), was.Attributes, m)
	updated := !slices.Equal(attributes, ownAttributes(m.Model))
	if t.given || updated {
		u.reportKept(t, m, updated)
	}

	stamp := now.Stamp
	now.Stamp = was.Stamp
	changed := updated || !bytes.Equal(now.Encode(m.FileIndexPath()), m.Segment.Data.Origin(m.Number))
	if !changed && (stamp == was.Stamp || stamp == 0) {
		return
	}
	now.Stamp = stamp
	edit := &segment.Edit{Origin: now.Encode(m.FileIndexPath())}
	if updated {
		edit.AttributeNames, edit.AttributeValues = splitAttributes(attributes)
	}
	if changed {
		u.edit(m.Model, edit)
	} else {
		u.record(func(*Report) { u.restamped = append(u.restamped, restamp{m.Model, edit}) })
	}
}

func (u *updater) reportKept(t *trackedFile, m *storedModel, updated bool) {
	finding := Finding{Verdict: m.Verdict()}
	if finding.Verdict != nets.Sound {
		finding = Finding{m.Path(), t.file.Path(), m.Verdict(), m.Reason(), m.Notes()}
	}
	u.countJoinable(&m.origin.Links)
	if u.reworded.has(m.Model) {
		return // it is reported when it has been analysed again
	}
	u.record(func(report *Report) {
		if finding.Verdict == nets.Unsupported {
			report.addFormat(m.Segment.Data.Format(m.Number))
		}
		report.addVerdict(finding)
		if updated {
			report.Updated++
		} else {
			report.Unchanged++
		}
	})
}

// A restamp is a model whose file has new metadata and its old content.
type restamp struct {
	store.Model
	edit *segment.Edit
}

// New metadata alone is not worth a commit, until there are minRestamped such models.
// From then on, one commit is cheaper than reading their files at every update.
const minRestamped = 256

func (u *updater) restamp() {
	if len(u.restamped) >= minRestamped {
		for _, m := range u.restamped {
			u.edit(m.Model, m.edit)
		}
	}
}
