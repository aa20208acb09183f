package update

import (
	"context"
	"fmt"
	"path"
	"runtime/debug"
	"slices"

	"github.com/pqlc/pqlc/index/internal/glossary"
	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
)

// An otherIndex is one that models are copied from.
type otherIndex struct {
	*store.Snapshot
	dir   string
	files origin.Sources
	roots []otherRoot
}

// Merge copies the models of the indexes in other folders.
func (t Target) Merge(ctx context.Context, others []string, options Options) (Report, error) {
	options, err := options.withDefaults()
	if err != nil {
		return Report{}, err
	}
	m := merger{reporter: reporter{options: &options}}
	for _, dir := range others {
		if scan.SameFile(dir, t.Dir) {
			return Report{}, fmt.Errorf("cannot merge %s into itself", dir)
		}
		snapshot, err := store.OpenVerified(store.Disk(dir))
		if err != nil {
			return Report{}, err
		}
		defer snapshot.Close()
		files, err := origin.NewSources(dir, snapshot.Settings.Roots)
		if err != nil {
			return Report{}, err
		}
		m.others = append(m.others, otherIndex{Snapshot: snapshot, dir: dir, files: files})
	}
	err = t.write(ctx, store.Create, &options, func(c *change) error {
		m.change, options.Into = c, c.before.StoredSpelling(options.Into)
		for i := range m.others {
			if err := m.copyAll(ctx, &m.others[i], m.others[:i]); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return Report{}, err
	}
	return m.finish(), nil
}

type merger struct {
	*change
	reporter
	others []otherIndex
}

func (m *merger) copyAll(ctx context.Context, from *otherIndex, earlier []otherIndex) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer from.Recover(&err)
	if err := m.mergeReading(from, earlier); err != nil {
		return err
	}
	if err := m.mergeGlossary(from, earlier); err != nil {
		return err
	}
	from.findRoots()
	for model := range from.Models("/") {
		if err := ctx.Err(); err != nil {
			return err
		}
		stored, err := withOrigin(model)
		if err != nil {
			return err
		}
		at := path.Join(m.options.Into, model.MappedPath())
		finding := Finding{Path: at, Verdict: model.Verdict(), Reason: model.Reason()}
		if holder, name, taken := m.holder(at, model.MappedPath(), earlier); taken {
			if !sameModel(holder, model) {
				return &ConflictError{at, name, "the index " + from.dir}
			}
			m.report.Unchanged++
			m.report.addVerdict(finding)
			continue
		}
		m.report.addStored(finding)
		m.Copy(model.Segment, model.Number, m.rebase(from, &stored, at))
	}
	for _, root := range from.roots {
		if root.present {
			root.Source, root.Into = m.sources.Source(root.Absolute), path.Join(m.options.Into, root.Into)
			m.Settings.Roots = addRoot(m.Settings.Roots, root.Root)
		}
	}
	return nil
}

// mergeReading takes over another index's reading options if there is no model yet, and refuses any that differ.
func (m *merger) mergeReading(from *otherIndex, earlier []otherIndex) error {
	if own := Reading(m.Settings.Reading); m.isEmpty(earlier) {
		m.Settings.Reading = from.Settings.Reading
	} else if own != Reading(from.Settings.Reading) && from.Len() > 0 {
		return fmt.Errorf("the index %s was made with %v, but the models that it would join were read with %v; index one of them again with the options of the other", from.dir, Reading(from.Settings.Reading), own)
	}
	return nil
}

// mergeGlossary is like mergeReading. Two glossaries agree if they hold the same decisions.
func (m *merger) mergeGlossary(from *otherIndex, earlier []otherIndex) error {
	theirs := Remembered(from.Snapshot, from.dir)
	if m.isEmpty(earlier) {
		if scan.Gone(theirs.File()) {
			theirs = glossary.Restore("", theirs.Terms()) // the file is on another machine
		}
		return m.remember(theirs)
	}
	own := new(glossary.Glossary)
	if m.Settings.Glossary != nil {
		own = glossary.Restore("", m.Settings.Glossary.Terms)
	}
	if from.Len() == 0 || own.Equal(theirs) {
		return nil
	}
	return fmt.Errorf(`the index %s has another glossary than the models that it would join; `+
		`give all of them the same one with "pqlc index --glossary FILE -i DIR", or none with --no-glossary`, from.dir)
}

// isEmpty reports whether the target has no model, even after the earlier indexes were copied in.
func (m *merger) isEmpty(earlier []otherIndex) bool {
	return m.before.Len() == 0 && !slices.ContainsFunc(earlier, func(other otherIndex) bool { return other.Len() > 0 })
}

// An otherRoot is a root of an index that is being merged.
type otherRoot struct {
	origin.Root
	// same says that the folder on this machine is the very one that was indexed.
	same bool
	// present says that it is that folder, or at least has the file of some model.
	present bool
}

func (o *otherIndex) findRoots() {
	for _, root := range o.Settings.Roots {
		folder := o.files.Absolute(root.Source)
		same := folder == root.Absolute && scan.IsFolder(folder) && scan.Inode(folder) == root.Inode
		root.Absolute = folder
		o.roots = append(o.roots, otherRoot{root, same, same})
	}
}

// isHere reports whether a model's file is on this machine, or was until it was deleted.
func (o *otherIndex) isHere(file string) bool {
	exists := !scan.Gone(file)
	here := exists
	for i := range o.roots {
		if root := &o.roots[i]; scan.Contains(root.Absolute, file) {
			root.present, here = root.present || exists, here || root.same
		}
	}
	return here
}

// holder finds the model that already has a path. It looks for the new path in the
// target, and for the original path in the indexes that were merged before.
func (m *merger) holder(at, original string, earlier []otherIndex) (holder store.Model, name string, taken bool) {
	if holder, taken = m.before.ModelAt(at); taken {
		return holder, "a stored model", true
	}
	for _, d := range earlier {
		if holder, taken = d.ModelAt(original); taken {
			return holder, "the index " + d.dir, true
		}
	}
	return store.Model{}, "", false
}

// sameModel reports whether two stored models differ at most in their paths and origins.
func sameModel(a, b store.Model) bool {
	x, y := a.Segment.Data, b.Segment.Data
	if x.Name(a.Number) != y.Name(b.Number) || x.Format(a.Number) != y.Format(b.Number) || a.Verdict() != b.Verdict() ||
		a.Reason() != b.Reason() || !slices.Equal(ownAttributes(a), ownAttributes(b)) {
		return false
	}
	// The nets are encoded anew, as they may have been stored by different releases.
	first, firstErr := x.DecodeNet(a.Number)
	second, secondErr := y.DecodeNet(b.Number)
	if first == nil || second == nil {
		return first == second && firstErr == nil && secondErr == nil
	}
	return slices.Equal(first.Encode(nil, nil), second.Encode(nil, nil))
}

// rebase records a model's file relative to the target. A file that is on another
// machine is not recorded, so that pruning here leaves the model alone.
func (m *merger) rebase(from *otherIndex, model *storedModel, at string) *segment.Edit {
	edit := &segment.Edit{Path: at}
	if o := model.origin; o.HasFile() {
		file := from.files.Absolute(o.Source)
		if o.Source == "" || !from.isHere(file) {
			o.Source = ""
		} else {
			o.Source = m.sources.Source(file)
		}
		o.IndexPath = path.Join(m.options.Into, o.IndexPath)
		edit.Origin = o.Encode(segment.FileOf(at, model.Part()))
	}
	return edit
}
