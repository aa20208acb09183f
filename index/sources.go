package index

import (
	"fmt"
	"path/filepath"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/index/internal/store"
)

// A sourceMap translates between files and how origins record them. They are recorded
// relative to the index's folder, so that a project can be moved or copied with its index.
type sourceMap struct {
	// base is the index's folder, resolved. It is empty for an index in memory.
	base        string
	relocations []relocation
}

// A relocation says that the files which origins place below one folder are now below another.
type relocation struct{ from, to string }

// newSourceMap notices an index that was moved without its models: a root is then
// missing from beside the index, and still where it was.
func newSourceMap(dir string, roots []store.Root) (s sourceMap, err error) {
	if dir != "" {
		s.base, err = scan.Resolve(dir)
	}
	for _, root := range roots {
		if beside := s.recorded(root.Source); beside != root.Absolute && !scan.IsFolder(beside) && scan.IsFolder(root.Absolute) {
			s.relocations = append(s.relocations, relocation{beside, root.Absolute})
		}
	}
	return s, err
}

// source returns how an origin records an absolute path.
func (s *sourceMap) source(absolute string) string {
	if relative, err := filepath.Rel(s.base, absolute); err == nil {
		return filepath.ToSlash(relative)
	}
	return filepath.ToSlash(absolute)
}

// recorded is the inverse of source.
func (s *sourceMap) recorded(source string) string {
	if source = filepath.FromSlash(source); filepath.IsAbs(source) {
		return source
	}
	return filepath.Join(s.base, source)
}

// absolute returns where a recorded file or folder is now.
func (s *sourceMap) absolute(source string) string {
	file := s.recorded(source)
	var innermost relocation
	for _, r := range s.relocations {
		if len(r.from) >= len(innermost.from) && scan.Contains(r.from, file) {
			innermost = r
		}
	}
	return filepath.Join(innermost.to, file[len(innermost.from):])
}

// A storedModel is a model with its decoded origin.
type storedModel struct {
	Model
	origin origin.Origin
}

func (m Model) withOrigin() (storedModel, error) {
	o, err := origin.Decode(m.segment.data.Origin(m.number), m.fileIndexPath())
	if err != nil {
		if damage := m.segment.stored.VerifyOnce(); damage != nil {
			return storedModel{}, damage
		}
		return storedModel{}, fmt.Errorf("model %q: %w", m.path(), err)
	}
	return storedModel{m, o}, nil
}

// A storedFile is a file, and the models that an index has of it.
type storedFile struct {
	fileKey
	models []storedModel
}

// A fileKey tells files apart. One file that was indexed into two folders counts twice.
type fileKey struct{ absolute, indexPath string }

// storedFiles returns the files of the models that have one, are not skipped, and have a wanted origin.
func (ix *Index) storedFiles(sources *sourceMap, skip func(Model) bool, wanted func(*origin.Origin) bool) (files []storedFile, err error) {
	numbers := map[fileKey]int{}
	for _, s := range ix.segments {
		for number := range s.stored.LiveModels {
			if skip(s.Model(number)) || len(s.data.Origin(number)) == 0 {
				continue
			}
			m, err := s.Model(number).withOrigin()
			if err != nil {
				return nil, err
			}
			if m.origin.Source == "" || wanted != nil && !wanted(&m.origin) {
				continue
			}
			key := fileKey{sources.absolute(m.origin.Source), m.origin.IndexPath}
			at, known := numbers[key]
			if !known {
				at, numbers[key], files = len(files), len(files), append(files, storedFile{fileKey: key})
			}
			files[at].models = append(files[at].models, m)
		}
	}
	return files, nil
}
