// This file pairs each file of a walk with the models that the index has for it.
// A model belongs to the file that its origin names. If that file is gone, as
// after its folder was renamed, the file that now has its index path takes over.
// The cost is one search of each segment's paths for each file.

package index

import (
	"iter"
	"path"
	"path/filepath"
	"slices"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/scan"
)

// A trackedFile is a file, and the stored models that it accounts for.
type trackedFile struct {
	file *scan.File
	// source is the file as origins record it.
	source   string
	previous []storedModel
}

// trackFiles pairs each file with its stored models. It refuses two model
// files at one path before any time goes into analysis.
func (u *updater) trackFiles() ([]trackedFile, error) {
	moved, err := u.movedModels()
	if err != nil {
		return nil, err
	}
	files := u.tree.Files
	tracked := make([]trackedFile, 0, len(files))
	for i, file := range files {
		shared := i > 0 && files[i-1].IndexPath == file.IndexPath || i+1 < len(files) && files[i+1].IndexPath == file.IndexPath
		if shared && !u.holdsModels(file) {
			u.reportForeign(file)
			continue
		}
		if last := len(tracked) - 1; last >= 0 && tracked[last].file.IndexPath == file.IndexPath {
			return nil, &ConflictError{file.IndexPath, tracked[last].file.Path(), file.Path()}
		}
		c := trackedFile{file: file, source: path.Join(u.folders[file.Folder].source, file.Name)}
		if c.previous, err = u.previousModels(&c, moved[file.IndexPath]); err != nil {
			return nil, err
		}
		tracked = append(tracked, c)
	}
	return tracked, u.reportSecondRoot(tracked)
}

// reportSecondRoot warns, once, if a new file is already stored at the path
// that it gets from another root, as after indexing a folder and then its subfolder.
func (u *updater) reportSecondRoot(tracked []trackedFile) error {
	for i := 0; i < len(tracked) && len(u.before.segments) > 0; i++ {
		c := &tracked[i]
		if len(c.previous) > 0 {
			continue
		}
		absolute := path.Join(filepath.ToSlash(c.file.Folder.Absolute), c.file.Name)
		for start := range len(absolute) {
			if absolute[start] != '/' {
				continue
			}
			for m := range u.before.modelsOfFile(absolute[start:]) {
				stored, err := m.withOrigin()
				if err != nil {
					return err
				}
				if u.isSource(c, &stored) {
					u.warn(c.file.Path(), "it is now stored twice, as %q and as %q, like any other file indexed "+
						"from both folders; to refresh a subfolder, index it into its place", absolute[start:], c.file.IndexPath)
					return nil
				}
			}
		}
	}
	return nil
}

func (u *updater) holdsModels(file *scan.File) bool {
	var data []byte
	err := readFile(file, &data)
	return len(u.parse(file, data, err)) > 0
}

// movedModels returns the models that were moved, by the index path of their file.
func (u *updater) movedModels() (map[string][]storedModel, error) {
	moved := map[string][]storedModel{}
	for _, s := range u.before.segments {
		if s.stored.Summary().Moved == 0 {
			continue
		}
		for number := range s.Len() {
			if origin.IsMoved(s.data.Origin(number)) && !s.deleted.ContainsInt(number) {
				m, err := s.Model(number).withOrigin()
				if err != nil {
					return nil, err
				}
				moved[m.origin.IndexPath] = append(moved[m.origin.IndexPath], m)
			}
		}
	}
	return moved, nil
}

// previousModels returns what a file's models replace: its own, wherever they
// were moved, and those at its path whose file is gone, as after a renaming.
func (u *updater) previousModels(c *trackedFile, moved []storedModel) (previous []storedModel, err error) {
	file := c.file
	for _, m := range moved {
		if u.isSource(c, &m) {
			previous = append(previous, m)
		}
	}
	livesElsewhere := len(previous) > 0
	var rivals []Model
	for m := range u.before.modelsOfFile(file.IndexPath) {
		stored, err := m.withOrigin()
		switch {
		case err != nil:
			return nil, err
		case u.isSource(c, &stored) || !livesElsewhere && u.isOrphan(&stored):
			previous = append(previous, stored)
		default:
			rivals = append(rivals, m)
		}
	}
	if len(previous) > 0 && (len(rivals) == 0 || livesElsewhere) {
		return previous, nil
	}
	if len(rivals) > 0 && u.holdsModels(file) {
		return nil, u.conflict(rivals[0], file.Path())
	}
	return nil, nil
}

func (u *updater) isSource(c *trackedFile, m *storedModel) bool {
	source := m.origin.Source
	return source == c.source || source != "" && scan.SameFile(u.base.absolute(source), c.file.Path())
}

// isOrphan reports whether a model came from a file that is not to be found on this machine.
func (u *updater) isOrphan(m *storedModel) bool {
	return m.origin.Models > 0 && (m.origin.Source == "" || scan.Gone(u.base.absolute(m.origin.Source)))
}

// modelsOfFile returns the model at a path, or the parts of the file at that path.
func (ix *Index) modelsOfFile(file string) iter.Seq[Model] {
	return func(yield func(Model) bool) {
		for _, s := range ix.segments {
			for _, r := range slices.AppendSeq([]Range{s.data.At(file)}, s.data.Parts(file)) {
				for number := r.Start; number < r.End; number++ {
					if m := s.Model(number); m.fileIndexPath() == file && !s.deleted.ContainsInt(number) && !yield(m) {
						return
					}
				}
			}
		}
	}
}
