package findings

import (
	"os"
	"path/filepath"
	"sync"

	"github.com/pqlc/pqlc/index"
)

// A source is a file as a CI server names it.
type source struct {
	// path has slashes. It is relative to the working folder if it lies below that, and else absolute.
	path       string
	isRelative bool
}

// workingFolders has the working folder as the shell spells it, and without links.
var workingFolders = sync.OnceValue(func() []string {
	dir, err := os.Getwd()
	if err != nil {
		return nil
	}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		return []string{dir, resolved}
	}
	return []string{dir}
})

func newSource(file string) source {
	if absolute, err := filepath.Abs(file); err == nil {
		file = absolute
	}
	for _, dir := range workingFolders() {
		if relative, err := filepath.Rel(dir, file); err == nil && filepath.IsLocal(relative) {
			return source{path: filepath.ToSlash(relative), isRelative: true}
		}
	}
	return source{path: filepath.ToSlash(file)}
}

func sourceOf(model index.Model) (source, bool) {
	file, ok := model.File()
	return newSource(file), ok
}
