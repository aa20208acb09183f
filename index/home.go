package index

import (
	"fmt"
	"path/filepath"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/scan"
)

// A home is the resolved folder of an index. Source files are recorded
// relative to it, so that a project can be moved or copied with its index.
type home string

func findHome(dir string) (home, error) {
	if dir == "" {
		return "", nil
	}
	resolved, err := scan.Resolve(dir)
	return home(resolved), err
}

// source returns how an origin records an absolute path.
func (h home) source(absolute string) string {
	if relative, err := filepath.Rel(string(h), absolute); err == nil {
		return filepath.ToSlash(relative)
	}
	return filepath.ToSlash(absolute)
}

// absolute is the inverse of source.
func (h home) absolute(source string) string {
	if source = filepath.FromSlash(source); filepath.IsAbs(source) {
		return source
	}
	return filepath.Join(string(h), source)
}

// A sourced model is a stored one with its origin.
type sourced struct {
	Model
	origin origin.Origin
}

func (m Model) sourced() (sourced, error) {
	file, _ := m.split()
	o, err := origin.Decode(m.segment.data.Origin(m.number), file)
	if err != nil {
		if damage := m.segment.stored.Trust(); damage != nil {
			return sourced{}, damage
		}
		return sourced{}, fmt.Errorf("model %q: %w", m.path(), err)
	}
	return sourced{m, o}, nil
}
