package origin

import (
	"path/filepath"

	"github.com/pqlc/pqlc/index/internal/scan"
)

// A Root is a folder of model files that was indexed.
type Root struct {
	// Source is the folder as origins record it. Absolute finds it after the index alone was moved.
	Source   string `json:"source"`
	Absolute string `json:"absolute"`
	// Inode recognises it after a renaming. It is zero where the system has none.
	Inode uint64 `json:"inode,omitempty"`
	// Into is its location in the index.
	Into string `json:"into"`
	// Shard and Shards are set if only a share of its files was taken.
	Shard  int `json:"shard,omitempty"`
	Shards int `json:"shards,omitempty"`
}

// Sources translate between files and how origins record them. Files are recorded
// relative to the index's folder, so that a project can be moved or copied with its index.
type Sources struct {
	// base is the index's folder, resolved. It is empty for an index in memory.
	base        string
	relocations []relocation
}

// A relocation says that the files which origins place below one folder are now below another.
type relocation struct{ from, to string }

// NewSources notices an index that was moved without its models: a root is then
// missing from beside the index, and still where it was.
func NewSources(dir string, roots []Root) (s Sources, err error) {
	if dir != "" {
		s.base, err = scan.Resolve(dir)
	}
	for _, root := range roots {
		if beside := s.Recorded(root.Source); beside != root.Absolute && !scan.IsFolder(beside) && scan.IsFolder(root.Absolute) {
			s.relocations = append(s.relocations, relocation{beside, root.Absolute})
		}
	}
	return s, err
}

// Source returns how an origin records an absolute path.
func (s *Sources) Source(absolute string) string {
	if relative, err := filepath.Rel(s.base, absolute); err == nil {
		return filepath.ToSlash(relative)
	}
	return filepath.ToSlash(absolute)
}

// Recorded is the inverse of [Sources.Source].
func (s *Sources) Recorded(source string) string {
	if source = filepath.FromSlash(source); filepath.IsAbs(source) {
		return source
	}
	return filepath.Join(s.base, source)
}

// Absolute returns where a recorded file or folder is now.
func (s *Sources) Absolute(source string) string {
	file := s.Recorded(source)
	var innermost relocation
	for _, r := range s.relocations {
		if len(r.from) >= len(innermost.from) && scan.Contains(r.from, file) {
			innermost = r
		}
	}
	return filepath.Join(innermost.to, file[len(innermost.from):])
}

// Relocate notes that the files which origins place below one folder are now below another.
func (s *Sources) Relocate(from, to string) {
	s.relocations = append(s.relocations, relocation{from, to})
}

// Relocated reports whether any folder is no longer where origins place it.
func (s *Sources) Relocated() bool { return len(s.relocations) > 0 }
