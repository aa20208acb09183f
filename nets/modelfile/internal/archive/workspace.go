package archive

// Signavio exports a workspace as an archive with a folder for each model:
//
//	model_ID/model_meta.json    its name and its latest revision
//	model_ID/model_N_.json      revision N
//
// A folder of the workspace may have its name in a directory_meta.json.

import (
	"cmp"
	"encoding/json"
	"errors"
	"path"
	"slices"
	"strconv"
	"strings"
)

// A Model is what a workspace says of one of its models.
type Model struct{ ID, Name, Folder string }

type metadata struct {
	Name         string
	HeadRevision json.Number
}

// findModels keeps one revision of each model of a workspace, and drops the other files of its folder.
func (a *Archive) findModels() error {
	models, folders := map[string]metadata{}, map[string]metadata{}
	for _, m := range a.Members {
		found := models
		if name := path.Base(m.Path); name == "directory_meta.json" {
			found = folders
		} else if name != "model_meta.json" {
			continue
		}
		data, err := a.Read(m, func([]byte) bool { return true })
		if errors.Is(err, ErrTooLarge) {
			return err
		}
		var meta metadata
		_ = json.Unmarshal(data, &meta) // without it, a model goes by its id and its highest revision
		found[path.Dir(m.Path)] = meta
	}
	latest := map[string]int{}
	for _, m := range a.Members {
		folder := path.Dir(m.Path)
		if meta, ok := models[folder]; ok {
			latest[folder] = max(latest[folder], rank(m, meta))
		}
	}
	for i, m := range a.Members {
		if folder := path.Dir(m.Path); latest[folder] > 0 && rank(m, models[folder]) == latest[folder] {
			id := strings.TrimPrefix(path.Base(folder), "model_")
			a.Members[i].Model = &Model{id, models[folder].Name, folderName(path.Dir(folder), folders)}
		}
	}
	a.Members = slices.DeleteFunc(a.Members, func(m Member) bool { return m.Model == nil && latest[path.Dir(m.Path)] > 0 })
	return nil
}

// rank is highest for a model's head revision, and zero for a file that is no revision.
func rank(m Member, meta metadata) int {
	text, starts := strings.CutPrefix(path.Base(m.Path), "model_")
	text, ends := strings.CutSuffix(text, "_.json")
	revision, err := strconv.ParseUint(text, 10, 30)
	switch {
	case !starts || !ends || err != nil:
		return 0
	case text == meta.HeadRevision.String():
		return 1<<30 + 1
	}
	return int(revision) + 1
}

// folderName returns a folder's path as the workspace shows it.
func folderName(folder string, folders map[string]metadata) string {
	var names []string
	for ; folder != "." && len(names) < 64; folder = path.Dir(folder) {
		names = append(names, cmp.Or(folders[folder].Name, path.Base(folder)))
	}
	slices.Reverse(names)
	return strings.Join(names, "/")
}
