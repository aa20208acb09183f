package index

import (
	"fmt"
	"path/filepath"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/scan"
)

// A sourceBase is the resolved folder of an index. Source files are recorded
// relative to it, so that a project can be moved or copied with its index.
type sourceBase string

func findBase(dir string) (sourceBase, error) {
	if dir == "" {
		return "", nil
	}
	resolved, err := scan.Resolve(dir)
	return sourceBase(resolved), err
}

// source returns how an origin records an absolute path.
func (b sourceBase) source(absolute string) string {
	if relative, err := filepath.Rel(string(b), absolute); err == nil {
		return filepath.ToSlash(relative)
	}
	return filepath.ToSlash(absolute)
}

// absolute is the inverse of source.
func (b sourceBase) absolute(source string) string {
	if source = filepath.FromSlash(source); filepath.IsAbs(source) {
		return source
	}
	return filepath.Join(string(b), source)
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
