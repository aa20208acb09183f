package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// An architecture is the tables of docs/internals/architecture.md.
type architecture struct {
	// mayImport has, for each top folder, the others that it may use.
	mayImport map[string][]string
	// layers lists the packages inside some folders. Each may import those after it.
	layers []string
}

func readArchitecture(t *testing.T, tree fs.FS) architecture {
	page, err := fs.ReadFile(tree, "docs/internals/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	a := architecture{mayImport: map[string][]string{}}
	for _, row := range regexp.MustCompile("(?m)^\\| `([^`]+)` \\|(.*)\\|$").FindAllStringSubmatch(string(page), -1) {
		if cells := strings.Split(row[2], "|"); len(cells) == 1 {
			a.layers = append(a.layers, row[1])
		} else {
			a.mayImport[row[1]] = strings.Fields(strings.NewReplacer("`", "", ",", "").Replace(cells[1]))
		}
	}
	return a
}

// layerOf returns -1 for a package that no row names.
func (a architecture) layerOf(pkg string) int {
	return slices.IndexFunc(a.layers, func(layer string) bool {
		parent, many := strings.CutSuffix(layer, "…")
		return pkg == layer || many && strings.HasPrefix(pkg, parent)
	})
}

func topFolder(pkg string) string {
	folder, _, _ := strings.Cut(pkg, "/")
	return folder
}

// It reads the files, not the build, so that those of every system and module count.
func TestImportsFollowTheArchitecture(t *testing.T) {
	tree := os.DirFS(root)
	a, unseen := readArchitecture(t, tree), map[int]bool{}
	for i := range a.layers {
		unseen[i] = true
	}
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name()[0] == '.' || entry.Name() == "testdata"):
			return fs.SkipDir
		case path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		from, layer := topFolder(name), a.layerOf(path.Dir(name))
		allowed, listed := a.mayImport[from]
		delete(unseen, layer)
		if !listed || layer < 0 && slices.Contains(a.layers, from) {
			t.Errorf("%s lies outside the packages of the architecture", name)
		}
		for _, to := range importedPackages(t, tree, name) {
			if topFolder(to) != from && !slices.Contains(allowed, topFolder(to)) {
				t.Errorf("%s imports %s, but %s may import only %v", name, to, from, allowed)
			} else if topFolder(to) == from && a.layerOf(to) < layer {
				t.Errorf("%s imports %s, which stands above it", name, to)
			}
		}
		return nil
	})
	if err != nil || len(a.layers) == 0 {
		t.Fatalf("the page has %d layers; error %v", len(a.layers), err)
	}
	for i := range unseen {
		t.Errorf("the page names %s, which is no package", a.layers[i])
	}
}

func TestGeneratedGoHasNoInterpreterBehindIt(t *testing.T) {
	tree := os.DirFS(root)
	files, _ := fs.Glob(tree, "runtime/direct/*.go")
	if len(files) == 0 {
		t.Fatal("the package has no files")
	}
	for _, name := range files {
		for _, to := range importedPackages(t, tree, name) {
			if slices.Contains([]string{"bind", "graph", "execute"}, path.Base(to)) {
				t.Errorf("%s imports %s", name, to)
			}
		}
	}
}

// importedPackages returns a file's imports from this module.
func importedPackages(t *testing.T, tree fs.FS, name string) (packages []string) {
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
			packages = append(packages, inside)
		}
	}
	return packages
}
