// Package check finds the faults that a plan and generated Go report alike,
// before either reads a model.
package check

import (
	"fmt"

	"github.com/pqlc/pqlc/index"
)

// Options fails on an option that is out of range.
func Options(threshold *float64, threads int, memory int64) error {
	switch {
	case threshold != nil && !(0 <= *threshold && *threshold <= 1):
		return fmt.Errorf("the threshold %v is not between 0 and 1", *threshold)
	case threads < 0:
		return fmt.Errorf("the number of threads, %d, is negative", threads)
	case memory < 0:
		return fmt.Errorf("the limit on memory, %d, is negative", memory)
	}
	return nil
}

// Location fails if an index has no model at or below a path.
func Location(ix *index.Index, path string) error {
	if path == "/" {
		return nil
	}
	for _, segment := range ix.Segments() {
		if _, found := segment.Within(path); found && path != "" {
			return nil
		}
	}
	if nearest := ix.NearestLocation(path); nearest != "" {
		return fmt.Errorf("the index has no folder or model %q; did you mean %q?", path, nearest)
	}
	return fmt.Errorf("the index has no folder or model %q", path)
}
