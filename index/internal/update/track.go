// This file pairs each file of a walk with the models that the index has for it.
// A model belongs to the file that its origin names. If that file is gone, the
// file that now has its index path takes over. The cost is one search of each
// segment's paths for each file.

package update

import (
	"context"
	"path"
	"path/filepath"
	"slices"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
)

// A trackedFile is a file, and the stored models that it accounts for.
type trackedFile struct {
	file *scan.File
	// source is the file as origins record it.
	source   string
	settings readSettings
	previous []storedModel
	// given is false for a file that is not at or below a path of the update.
	given bool
}

// trackFiles pairs each file with its stored models. It refuses two model
// files at one path before any time goes into analysis.
func (u *updater) trackFiles(ctx context.Context, files []*scan.File, moved map[string][]storedModel) ([]trackedFile, error) {
	tracked := make([]trackedFile, 0, len(files))
	for i, file := range files {
		shared := i > 0 && files[i-1].IndexPath == file.IndexPath || i+1 < len(files) && files[i+1].IndexPath == file.IndexPath
		if shared && !u.holdsModels(ctx, file) {
			u.reportForeign(file)
			continue
		}
		if last := len(tracked) - 1; last >= 0 && tracked[last].file.IndexPath == file.IndexPath {
			return nil, &ConflictError{file.IndexPath, tracked[last].file.Path(), file.Path()}
		}
		t := trackedFile{file: file, source: path.Join(u.folders[file.Folder].source, file.Name), settings: u.settings, given: true}
		if err := u.findPrevious(ctx, &t, moved[file.IndexPath]); err != nil {
			return nil, err
		}
		tracked = append(tracked, t)
	}
	return tracked, u.reportSecondRoot(tracked)
}

// reportSecondRoot warns, once, if a new file is already stored at the path
// that it gets from another root, as after indexing a folder and then its subfolder.
func (u *updater) reportSecondRoot(tracked []trackedFile) error {
	for i := 0; i < len(tracked) && len(u.before.Segments) > 0; i++ {
		t := &tracked[i]
		if len(t.previous) > 0 {
			continue
		}
		absolute := filepath.ToSlash(t.file.Absolute())
		for start := range len(absolute) {
			if absolute[start] != '/' {
				continue
			}
			models, err := u.modelsOfFile(absolute[start:])
			if err != nil {
				return err
			}
			if slices.ContainsFunc(models, func(m storedModel) bool { return u.isSource(t, &m) }) {
				u.warn(t.file.Path(), "the file is now stored twice, as %q and as %q, because both a folder and its subfolder "+
					"were indexed; to refresh only a subfolder, give its place in the index with --into", absolute[start:], t.file.IndexPath)
				return nil
			}
		}
	}
	return nil
}

// movedModels returns the models that were moved, by the index path of their file.
func (u *updater) movedModels() (map[string][]storedModel, error) {
	moved := map[string][]storedModel{}
	for _, s := range u.before.Segments {
		if s.Summary().Moved == 0 {
			continue
		}
		for number := range s.LiveModels {
			if origin.IsMoved(s.Data.Origin(number)) {
				m, err := withOrigin(s.Model(number))
				if err != nil {
					return nil, err
				}
				moved[m.origin.IndexPath] = append(moved[m.origin.IndexPath], m)
			}
		}
	}
	return moved, nil
}

// findPrevious finds the stored models that a file's models replace. Those are the file's own, wherever
// they were moved. They are also the orphans that have or had its index path, as after a renaming.
func (u *updater) findPrevious(ctx context.Context, t *trackedFile, moved []storedModel) error {
	inPlace, err := u.modelsOfFile(t.file.IndexPath)
	if err != nil {
		return err
	}
	take := func(models []storedModel, wanted func(*storedModel) bool) {
		for i := range models {
			if m := &models[i]; !u.isTracked(m.Model) && wanted(m) {
				t.previous = append(t.previous, *m)
				u.tracked[m.Segment].Set(uint(m.Number))
			}
		}
	}
	own := func(m *storedModel) bool { return u.isSource(t, m) }
	take(moved, own)
	livesElsewhere := len(t.previous) > 0
	take(inPlace, func(m *storedModel) bool { return own(m) || !livesElsewhere && u.isOrphan(m) })
	take(moved, func(m *storedModel) bool {
		return u.isOrphan(m) && (len(t.previous) == 0 || t.previous[0].origin.Source == m.origin.Source)
	})
	if slices.ContainsFunc(t.previous, func(m storedModel) bool { return m.FileIndexPath() != t.file.IndexPath }) {
		return nil // its models are not at its index path, so others may be
	}
	for _, rival := range inPlace {
		if !slices.ContainsFunc(t.previous, func(m storedModel) bool { return m.Model == rival.Model }) && u.holdsModels(ctx, t.file) {
			return u.conflict(rival.Model, t.file.Path())
		}
	}
	return nil
}

func (u *updater) isTracked(m store.Model) bool { return u.tracked[m.Segment].Test(uint(m.Number)) }

func (u *updater) isSource(t *trackedFile, m *storedModel) bool {
	source := m.origin.Source
	return source == t.source || source != "" && scan.SameFile(u.sources.Absolute(source), t.file.Path())
}

// isOrphan reports whether a model came from a file that is not to be found on this machine.
func (u *updater) isOrphan(m *storedModel) bool {
	return m.origin.HasFile() && (m.origin.Source == "" || scan.Gone(u.sources.Absolute(m.origin.Source)))
}

// modelsOfFile returns the model at a path, or the parts of the file at that path.
func (u *updater) modelsOfFile(file string) (models []storedModel, err error) {
	for _, s := range u.before.Segments {
		at := s.Data.At(file)
		for _, r := range slices.AppendSeq([]segment.Range{at}, s.Data.Parts(file, at)) {
			for number := r.Start; number < r.End; number++ {
				if m := s.Model(number); m.FileIndexPath() == file && !s.Deleted.ContainsInt(number) {
					stored, err := withOrigin(m)
					if err != nil {
						return nil, err
					}
					models = append(models, stored)
				}
			}
		}
	}
	return models, nil
}
