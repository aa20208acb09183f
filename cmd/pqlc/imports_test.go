package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// mayImport is the table of docs/architecture.md: for each top folder, the others that it may use.
var mayImport = map[string][]string{
	"grammar":  nil,
	"ir":       nil,
	"compiler": {"grammar", "ir"},
	"nets":     nil,
	"index":    {"nets"},
	"runtime":  {"ir", "index", "nets"},
	"bench":    {"grammar", "ir", "compiler", "nets", "index", "runtime"},
	"cmd":      {"grammar", "ir", "compiler", "nets", "index", "runtime", "bench"},
}

// It reads the files, not the build, so that those of every system and module count.
func TestImportsFollowTheArchitecture(t *testing.T) {
	tree, crossings := os.DirFS(root), 0
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name()[0] == '.' || entry.Name() == "testdata"):
			return fs.SkipDir
		case path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		from, _, _ := strings.Cut(name, "/")
		allowed, listed := mayImport[from]
		if !listed {
			t.Errorf("%s lies outside the folders of the architecture", name)
		}
		for _, to := range importedFolders(t, tree, name) {
			if to == from {
				continue
			}
			if crossings++; !slices.Contains(allowed, to) {
				t.Errorf("%s imports %s, but %s may import only %v", name, to, from, allowed)
			}
		}
		return nil
	})
	if err != nil || crossings == 0 {
		t.Fatalf("found %d imports between folders; error %v", crossings, err)
	}
}

// importedFolders returns the top folder of each of a file's imports from this module.
func importedFolders(t *testing.T, tree fs.FS, name string) (folders []string) {
	t.Helper()
	source, err := fs.ReadFile(tree, name)
	if err != nil {
		t.Fatal(err)
	}
	file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
	if err != nil {
		t.Fatal(err)
	}
	for _, spec := range file.Imports {
		imported, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
		if inside, ok := strings.CutPrefix(imported, "github.com/pqlc/pqlc/"); ok {
			folder, _, _ := strings.Cut(inside, "/")
			folders = append(folders, folder)
		}
	}
	return folders
}
