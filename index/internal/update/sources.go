package update

import (
	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/store"
)

// A storedModel is a model with its decoded origin.
type storedModel struct {
	store.Model
	origin origin.Origin
}

func withOrigin(m store.Model) (storedModel, error) {
	o, err := m.Origin()
	return storedModel{m, o}, err
}

// A storedFile is a file, and the models that an index has of it.
type storedFile struct {
	fileKey
	models []storedModel
}

// A fileKey tells files apart. One file that was indexed into two folders counts twice.
type fileKey struct{ absolute, indexPath string }

// storedFiles returns the files of the models that have one, are not skipped, and have a wanted origin.
func storedFiles(ix *store.Snapshot, sources *origin.Sources, skip func(store.Model) bool, wanted func(*origin.Origin) bool) (files []storedFile, err error) {
	numbers := map[fileKey]int{}
	for _, s := range ix.Segments {
		for number := range s.LiveModels {
			if skip(s.Model(number)) || len(s.Data.Origin(number)) == 0 {
				continue
			}
			m, err := withOrigin(s.Model(number))
			if err != nil {
				return nil, err
			}
			if m.origin.Source == "" || wanted != nil && !wanted(&m.origin) {
				continue
			}
			key := fileKey{sources.Absolute(m.origin.Source), m.origin.IndexPath}
			at, known := numbers[key]
			if !known {
				at, numbers[key], files = len(files), len(files), append(files, storedFile{fileKey: key})
			}
			files[at].models = append(files[at].models, m)
		}
	}
	return files, nil
}
