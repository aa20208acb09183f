package update

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index/internal/message"
	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/index/internal/segment"
)

// visitUntracked deals with the stored models that no file of the walk accounts for.
// Those whose files lay below a given path and are gone are pruned or reported. It
// returns the other files that the update bears on: those that were read with other
// options than the index now has, and those that link to other files.
func (u *updater) visitUntracked() (affected []trackedFile, err error) {
	files, err := storedFiles(u.before, &u.sources, u.isTracked, u.mayBeAffected())
	if err != nil {
		return nil, err
	}
	roots, folders := map[string]bool{}, map[[2]string]*scan.Folder{}
	for _, root := range u.tree.Roots {
		roots[root] = true
	}
	var unread []string
	for i := range files {
		f := &files[i]
		was := f.models[0].origin.Settings
		otherReading := Reading(was.Reading) != u.settings.reading
		linked := slices.ContainsFunc(f.models, func(m storedModel) bool { return len(m.origin.Links.Needs) > 0 })
		switch given := below(roots, f.absolute); {
		case given && (scan.Gone(f.absolute) || u.tree.Omits(f.absolute, f.indexPath)):
			u.reportGone(f)
			if u.Prune {
				continue
			}
		// Format 1 did not record the pattern of the hidden labels, so its files cannot be read as they were.
		case (otherReading || linked) && was.Revision != origin.FirstRevision && !scan.Gone(f.absolute):
			t, err := u.trackStored(f, folders)
			if err != nil {
				return nil, err
			}
			affected = append(affected, t)
			continue
		default:
			u.linker.define(definer{f.indexPath, f.absolute, f.models[0].origin.Digest, definedKeys(f.models), true})
		}
		u.followRelocation(f)
		if otherReading {
			unread = append(unread, f.indexPath)
		}
	}
	if len(unread) > 0 {
		slices.Sort(unread)
		u.warn("the index", "it now uses %v, but these files could not be read again and keep their old options: %s; index them again, or remove them", u.settings.reading, message.QuoteFirst(unread))
	}
	return affected, nil
}

// mayBeAffected returns a quick test that rules out most of a large index when a few files are updated.
func (u *updater) mayBeAffected() func(*origin.Origin) bool {
	all, roots := u.sources.Relocated(), map[string]bool{}
	for _, root := range u.tree.Roots {
		source := u.sources.Source(root)
		// The sources below a root that holds the index do not start with its own.
		all, roots[filepath.FromSlash(source)] = all || strings.Trim(source, "./") == "", true
	}
	return func(o *origin.Origin) bool {
		return all || Reading(o.Settings.Reading) != u.settings.reading || len(o.Links.Defines)+len(o.Links.Needs) > 0 ||
			below(roots, filepath.FromSlash(o.Source))
	}
}

func (u *updater) reportGone(f *storedFile) {
	for _, m := range f.models {
		if u.Prune {
			u.remove(m.Model)
			u.report.Removed++
		} else {
			u.report.Gone = append(u.report.Gone, m.Path())
		}
	}
}

// followRelocation records a file's new place, if its root has one.
func (u *updater) followRelocation(f *storedFile) {
	for _, m := range f.models {
		if u.sources.Relocated() && f.absolute != u.sources.Recorded(m.origin.Source) {
			m.origin.Source = u.sources.Source(f.absolute)
			u.edit(m.Model, &segment.Edit{Origin: m.origin.Encode(m.FileIndexPath())})
		}
	}
}

// trackStored prepares a file outside the walk for reading, with the labels hidden that were before.
func (u *updater) trackStored(f *storedFile, folders map[[2]string]*scan.Folder) (t trackedFile, err error) {
	t = trackedFile{file: f.stat(folders), source: u.sources.Source(f.absolute), previous: f.models}
	if _, known := u.folders[t.file.Folder]; !known {
		u.folders[t.file.Folder] = folderState{attributes: u.readAttributes(t.file.Folder.Attributes)}
	}
	t.settings.reading = u.settings.reading
	if pattern := f.models[0].origin.Settings.Silent; pattern != "" {
		t.settings.silent, err = regexp.Compile(pattern)
	}
	return t, err
}

// stat looks at a stored file. Files of one folder share it by way of the map.
func (f *storedFile) stat(folders map[[2]string]*scan.Folder) *scan.File {
	file := scan.Stat(f.absolute, f.indexPath)
	key := [2]string{file.Folder.Absolute, file.Folder.IndexPath}
	if folders[key] == nil {
		folders[key] = file.Folder
		file.Folder.FindAttributes()
	}
	file.Folder = folders[key]
	return file
}

func definedKeys(models []storedModel) (keys []uint64) {
	for i := range models {
		keys = append(keys, models[i].origin.Links.Defines...)
	}
	return keys
}

// below reports whether a clean path is one of the roots or lies below one.
func below(roots map[string]bool, file string) bool {
	for !roots[file] {
		parent := filepath.Dir(file)
		if parent == file {
			return false
		}
		file = parent
	}
	return true
}
