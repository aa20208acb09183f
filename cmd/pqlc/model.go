package main

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/pqlc/pqlc/index"
)

// modelArgument names one model.
type modelArgument struct {
	Model string `arg:"" help:"The model's path in the index, its ID or name if that is unique, or a model file."`
}

// locate returns the model's path. If the argument is a file, or file#part,
// that the index has no model for, it makes that file the source.
func (a *modelArgument) locate(source *sourceFlags) string {
	file, part := a.Model, ""
	if at := strings.IndexByte(file, '#'); at >= 0 && !isFile(file) {
		file, part = file[:at], file[at:]
	}
	if len(source.Models) > 0 || !isFile(file) || isIndexed(source.dir(), a.Model) {
		return a.Model
	}
	source.Models = []string{file}
	return "/" + filepath.Base(file) + part
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func isIndexed(dir, path string) (found bool) {
	ix, err := index.Open(dir)
	if err != nil {
		return false
	}
	defer ix.Close()
	defer ix.Recover(&err)
	_, found = ix.Model("/" + strings.TrimPrefix(path, "/"))
	return found
}
