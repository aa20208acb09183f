// Package scan finds the files below some paths, and tells cheaply whether
// they have changed.
package scan

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// AttributesName is the file that holds the attributes of a folder's models.
const AttributesName = "attributes.csv"

// A Tree is what a scan found.
type Tree struct {
	// Files are sorted by IndexPath. Two of them have the same one only if they are different files.
	Files   []*File
	Folders []*Folder
	// Roots are the paths that were asked for, absolute and with the links among their folders resolved.
	Roots []string
	// RootFolders are those of them that are folders.
	RootFolders []*Folder
	// Skipped are the hidden, special and repeated entries, and Failed the folders that could not be listed.
	Skipped []Problem
	Failed  []Problem
}

// A Folder is a place that holds files.
type Folder struct {
	// Path is how the user would name the folder, and Absolute the same below one of the roots.
	Path, Absolute string
	// IndexPath is the folder's location in an index.
	IndexPath string
	// Root is the folder that was asked for and holds this one, or is this one. It is nil if only files were.
	Root *Folder
	// Attributes is the folder's table of attributes, if it has one.
	Attributes *File
	// Listed is false if the scan saw only those of the folder's files that were named.
	Listed bool
}

// A Problem is an entry that was not read, and why.
type Problem struct {
	Path, IndexPath string
	Err             error
}

// Options adjust a scan.
type Options struct {
	// Into is the location of the roots in an index. It is clean and starts with a slash.
	Into string
	// Ignore picks out the names of files that are not worth mentioning.
	Ignore func(name string) bool
	// Jobs is the number of files whose metadata is read at once.
	Jobs int
}

// Why an entry is skipped.
var (
	ErrHidden  = errors.New("it is hidden")
	errSpecial = errors.New("it is not a regular file")
	errLoop    = errors.New("it links to a folder that contains it")
	errSeen    = errors.New("it links to a folder that is read under another name")
)

// Walk finds the files at and below the paths. It follows links, and enters
// each folder once for each path. It fails only if one of the paths is unusable.
func Walk(ctx context.Context, paths []string, options Options) (*Tree, error) {
	w := walker{ctx: ctx, Options: options, parents: map[string]*Folder{}}
	for _, root := range paths {
		if err := w.root(root); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(w.Files, func(a, b *File) int { return strings.Compare(a.IndexPath, b.IndexPath) })
	w.Files = slices.CompactFunc(w.Files, func(a, b *File) bool { return a.IndexPath == b.IndexPath && SameFile(a.Path(), b.Path()) })
	statAll(ctx, w.Files, options.Jobs)
	return &w.Tree, ctx.Err()
}

type walker struct {
	ctx context.Context
	Options
	Tree
	// parents holds the folders of the files that were named, by Path.
	parents map[string]*Folder
	// entered holds the resolved paths of the folders under the present root.
	entered map[string]bool
	// links are followed last, so that a folder is known by its own name if it can be.
	links []*Folder
}

func (w *walker) root(name string) error {
	info, err := os.Stat(name)
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", name, Cause(err))
	case info.Mode().IsRegular():
		return w.namedFile(name)
	case !info.IsDir():
		return fmt.Errorf("%s: %w", name, errSpecial)
	}
	resolved, err := Resolve(name)
	if err != nil {
		return err
	}
	w.Roots, w.entered = append(w.Roots, resolved), map[string]bool{}
	root := &Folder{Path: filepath.Clean(name), Absolute: resolved, IndexPath: w.Into}
	root.Root, w.RootFolders = root, append(w.RootFolders, root)
	if err := w.list(root, resolved); err != nil {
		return fmt.Errorf("%s: %w", name, Cause(err))
	}
	for len(w.links) > 0 {
		link := w.links[0]
		w.links = w.links[1:]
		w.follow(link)
	}
	return nil
}

func (w *walker) namedFile(name string) error {
	parent, base := filepath.Dir(name), filepath.Base(name)
	folder := w.parents[parent]
	if folder == nil {
		resolved, err := Resolve(parent)
		if err != nil {
			return err
		}
		folder = &Folder{Path: parent, Absolute: resolved, IndexPath: w.Into}
		folder.FindAttributes()
		w.parents[parent], w.Folders = folder, append(w.Folders, folder)
	}
	if !strings.EqualFold(base, AttributesName) {
		file := folder.file(base)
		file.Named = true
		w.Files, w.Roots = append(w.Files, file), append(w.Roots, file.Absolute())
	}
	return nil
}

// list reads a folder whose path without links is resolved.
func (w *walker) list(folder *Folder, resolved string) error {
	entries, err := os.ReadDir(resolved)
	if err != nil || w.ctx.Err() != nil {
		return err
	}
	folder.Listed, w.entered[resolved], w.Folders = true, true, append(w.Folders, folder)
	for _, entry := range entries {
		if w.Ignore == nil || !w.Ignore(entry.Name()) {
			w.visit(folder, resolved, entry)
		}
	}
	return nil
}

func (w *walker) visit(folder *Folder, resolved string, entry fs.DirEntry) {
	file, kind := folder.file(entry.Name()), entry.Type()
	skip := func(err error) { w.Skipped = append(w.Skipped, Problem{file.Path(), file.IndexPath, err}) }
	if strings.HasPrefix(file.Name, ".") {
		skip(ErrHidden)
		return
	}
	if kind&fs.ModeSymlink != 0 {
		target, err := os.Stat(file.Path())
		if err != nil {
			skip(fmt.Errorf("it is a broken link: %w", Cause(err)))
			return
		}
		kind = target.Mode()
	}
	switch {
	case kind.IsDir():
		child := &Folder{Path: file.Path(), Absolute: file.Absolute(), IndexPath: file.IndexPath, Root: folder.Root}
		if entry.IsDir() {
			w.enter(child, filepath.Join(resolved, file.Name))
		} else {
			w.links = append(w.links, child)
		}
	case !kind.IsRegular():
		skip(errSpecial)
	case strings.EqualFold(file.Name, AttributesName):
		file.Err, folder.Attributes = file.stat(), file
	default:
		w.Files = append(w.Files, file)
	}
}

func (w *walker) follow(link *Folder) {
	target, err := Resolve(link.Absolute)
	parent, parentErr := Resolve(filepath.Dir(link.Absolute))
	switch err = errors.Join(err, parentErr); {
	case err != nil:
		w.Failed = append(w.Failed, Problem{link.Path, link.IndexPath, Cause(err)})
	case Contains(target, parent):
		w.Skipped = append(w.Skipped, Problem{link.Path, link.IndexPath, errLoop})
	default:
		w.enter(link, target)
	}
}

func (w *walker) enter(folder *Folder, resolved string) {
	if w.entered[resolved] {
		w.Skipped = append(w.Skipped, Problem{folder.Path, folder.IndexPath, errSeen})
	} else if err := w.list(folder, resolved); err != nil && !errors.Is(err, fs.ErrNotExist) {
		w.Failed = append(w.Failed, Problem{folder.Path, folder.IndexPath, Cause(err)})
	}
}

// FindAttributes looks for the table of a folder that was not listed.
func (f *Folder) FindAttributes() {
	if attributes := f.file(AttributesName); attributes.stat() == nil {
		f.Attributes = attributes
	}
}

func (f *Folder) file(name string) *File {
	return &File{Folder: f, Name: name, IndexPath: strings.TrimSuffix(f.IndexPath, "/") + "/" + asText(name)}
}
